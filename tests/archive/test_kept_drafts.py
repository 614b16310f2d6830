import os
import time

import pytest

from apps.accounts import disk, files
from apps.accounts.models import Lab, User
from apps.catalog.models import Customer, Stove, StovePhoto
from apps.jobs import kept
from apps.reports import pdf
from apps.testsets.models import Result, TestSet
from tests.support import changed


@pytest.fixture(autouse=True)
def _roomy(monkeypatch, tmp_path):
    monkeypatch.setattr(kept, "folder", lambda: tmp_path / "kept")
    monkeypatch.setattr(disk, "room", lambda *_: disk.Room(2**40, 2**41))


@pytest.fixture
def drawn(monkeypatch):
    """Each drawing gives other bytes."""
    made = []

    def print_page(*_, **__):
        made.append(f"%PDF {len(made)}".encode())
        return pdf.Printed(made[-1], "pdf")

    monkeypatch.setattr(pdf, "print_page", print_page)
    monkeypatch.setattr(pdf, "is_archival", lambda _: True)
    return made


def test_a_draft_is_drawn_again_after_each_change_and_only_then(lab, drawn, monkeypatch, upload):
    test_set, browser = lab.draft(), lab.browser(lab.technician)
    rows, labs = TestSet.objects.filter(pk=test_set.pk), Lab.objects.filter(pk=lab.lab.pk)
    customer = Customer.objects.create(lab=lab.lab, name="A donor")
    stove = Stove.objects.create(lab=lab.lab, name="A stove")
    rows.update(stove=stove)
    picture = files.store(upload.picture().chunks())
    results = Result.objects.filter(test_set=test_set)
    changes = {
        "nothing yet": lambda: None,
        "a reading": lambda: lab.type(test_set, 1, "notes", "Windy"),
        "the results": lambda: results.update(data=changed(results.get().data, indicators__efficiency=0)),
        "the lab": lambda: labs.update(accreditation="None claimed"),
        "the logo": lambda: labs.update(logo_sha256=picture),
        "the customer": lambda: rows.update(customer=customer),
        "their address": lambda: Customer.objects.update(address="Lomé"),
        "a photo": lambda: StovePhoto.objects.create(lab=lab.lab, stove=stove, name="a", sha256=picture),
        "a lost file": lambda: files.path_of(picture).unlink(),
        "a person": lambda: User.objects.filter(pk=lab.technician.pk).update(name="Ama"),
        "the language": lambda: User.objects.filter(pk=lab.technician.pk).update(language="fr"),
        "the product": lambda: monkeypatch.setattr(kept, "product", lambda: "another"),
    }
    for count, (name, change) in enumerate(changes.items(), 1):
        change()
        served = [browser.get(f"/sets/{test_set.pk}/report.pdf").content for _ in range(2)]
        assert (len(drawn), served) == (count, [drawn[-1]] * 2), name


def test_a_kept_draft_goes_only_to_those_who_may_see_the_set(lab, other_lab, drawn):
    pk = lab.draft().pk
    page, api = f"/sets/{pk}/report.pdf", f"/api/v1/test-sets/{pk}/pdf/"
    assert lab.browser(lab.technician).get(page).content == lab.api(lab.manager).get(api).content == drawn[0]
    assert lab.browser(lab.partner).get(page).status_code == lab.api(lab.partner).get(api).status_code == 403
    assert other_lab.browser(other_lab.manager).get(page).status_code == 404
    assert other_lab.api(other_lab.manager).get(api).status_code == 404


def test_a_draft_that_changed_while_it_was_drawn_is_not_kept(lab, drawn, monkeypatch):
    test_set, print_page = lab.draft(), pdf.print_page
    monkeypatch.setattr(pdf, "print_page", lambda *_, **__: test_set.entered_by.add(lab.manager) or print_page())
    lab.browser(lab.technician).get(f"/sets/{test_set.pk}/report.pdf")
    assert drawn and not list(kept.folder().glob("*"))


@pytest.mark.parametrize(("limit", "value"), [("MOST_FILES", 2), ("MOST_BYTES", 25), ("LIFE_S", 250)])
def test_the_oldest_go_first(monkeypatch, limit, value):
    for key, age_s in (("a", 300), ("b", 200)):
        kept.write(key, bytes(10))
        os.utime(next(kept.folder().glob(f"{key}*")), (time.time() - age_s,) * 2)
    monkeypatch.setattr(kept, limit, value)
    kept.write("c", bytes(10))
    assert [key for key in "abc" if kept.read(key)] == ["b", "c"]


def test_nothing_is_kept_on_a_disk_that_is_short_of_room(monkeypatch):
    kept.write("a", b"1")
    assert kept.read("a") == b"1"
    monkeypatch.setattr(disk, "room", lambda *_: disk.Room(disk.MOST_RESERVE_BYTES + 1000, 2**41))
    kept.write("b", b"2")
    assert not list(kept.folder().glob("*"))
