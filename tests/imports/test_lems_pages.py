"""LEMS folders through the import page and `wbt import`. The folders are made up."""

import html
import io
import json
import os
import re
import time
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from apps.accounts import disk, files
from apps.accounts.audit import Actor
from apps.accounts.models import AuditEntry
from apps.engine.language.words import brief
from apps.engine.readings.edits import Edit
from apps.imports import batches, folder_plan, services
from apps.imports.folder_import import Importer
from apps.imports.models import LogFile
from apps.operations.demo.togo import togo
from apps.testsets.models import Replicate, TestSet
from tests.imports.lems_folders import DRY_KJ_KG, Folder, replicates, zipped

# Most of these tests need neither three phases nor a log.
BRIEF = {"phases": ("hp",), "without": ("RawData",)}


class Page:
    """The preview, with the values that a browser would send back."""

    def __init__(self, browser, response):
        self.browser, self.response, self.html = browser, response, response.content.decode()
        self.text = " ".join(html.unescape(re.sub(r"<[^>]+>", " ", self.html)).split())

    def values(self):
        values = dict(re.findall(r'name="(seen-\d+)"\s+value="(\d+)"', self.html))
        values |= dict(re.findall(r'name="(answer-\w+)"\s+value="(\w+)"\s+checked', self.html))
        for name, options in re.findall(r'<select[^>]*name="(place-\d+|grouping)"(.*?)</select>', self.html, re.S):
            values[name] = re.search(r'value="([^"]*)"\s+selected', options)[1]
        return values

    def option(self, number, label):
        options = re.search(rf'name="place-{number}"(.*?)</select>', self.html, re.S)[1]
        return re.search(rf'value="([^"]*)"[^>]*>\s*{label}', options)[1]

    def press(self, action, changes=None):
        address = re.search(r'action="(/import/folders/[^"]+)"', self.html)[1]
        data = self.values() | (changes or {}) | {"action": action}
        return Page(self.browser, self.browser.post(address, data, follow=True))


def by_path(folders, under="years/"):
    return {f"{under}{each.name}/{name}": data for each in folders for name, data in each.files().items()}


@pytest.fixture
def send(lab):
    browser = lab.browser(lab.technician)

    def sent(chosen, field="folder"):
        uploads = [SimpleUploadedFile(path.rpartition("/")[2], data) for path, data in chosen.items()]
        return Page(browser, browser.post("/import/", {field: uploads, "paths": json.dumps([*chosen])}, follow=True))

    return sent


def sizes():
    return [each.replicates.count() for each in TestSet.objects.order_by("created_at")]


def figures(number=1):
    return TestSet.objects.get().snapshot()[1]["replicates"][number - 1]["high_power"]


@pytest.mark.parametrize("older", [False, True])
def test_a_folder_is_stored_with_its_log_and_gives_what_the_preview_showed(lab, send, older):
    folder = Folder(older=older, grid_k=15.3 if older else 14.0, slips=("static_pressure",))
    right = folder.results()
    preview = send(by_path([folder]) | {"years/rocket_1/rocket_1_TimeSeries.csv": b"not,needed"})
    assert "Static pressure: ours would be" in preview.text and "Not explained: 0." in preview.text
    assert "TimeSeries" not in preview.text and not TestSet.objects.exists()

    assert "Folders imported: 1." in preview.press("import").text
    stored = figures()
    assert stored["efficiency_no_char_pct"] == pytest.approx(right["eff_wo_char_hp"], rel=1e-6)
    assert (stored["co_g"], stored["pm_g"]) == pytest.approx(
        (right["CO_total_mass_hp"], right["PM_total_mass_hp"]), rel=2e-3
    )
    assert f"{stored['pm_g']:.4f}" in preview.text

    log = LogFile.objects.get()
    assert log.status == "ready" and files.path_of(log.sha256).read_bytes() == folder.log()
    outcome = preview.browser.get(f"/replicates/{log.replicate_id}/logs/", follow=True).content.decode()
    assert log.name in outcome and "09:52:00" in outcome
    entry = AuditEntry.objects.get(action="LEMS folder imported")
    assert entry.user == lab.technician and entry.changes["folder"][1].endswith("rocket_1")
    assert "LEMS folder imported" in preview.browser.get(f"/sets/{entry.test_set_id}/history/").content.decode()
    assert lab.technician in TestSet.objects.get().entered_by.all() and not batches.waiting_for(lab.technician)


def test_a_pressure_typed_on_an_iso_logger_page_stays_out_of_the_set(lab, send):
    send(by_path([Folder(phases=("hp",))])).press("import")
    replicate, before = Replicate.objects.get(), TestSet.objects.get().cells
    stored = replicate.log_setup.cells
    typed = {
        path: Edit(text, [str(stored.get(path, ""))]) for path, text in (("pressure", "90"), ("pressure_unit", "kPa"))
    }
    assert services.save_settings(actor=Actor.of(lab.technician), replicate=replicate, typed=typed)[1].changed
    assert TestSet.objects.get().cells == before and figures()["co_g"] > 0


def test_results_follow_the_answer_about_the_heating_value(send):
    folders = replicates(2, older=True, heating_value=DRY_KJ_KG, **BRIEF)
    as_fired, dry = folders[0].results()["eff_wo_char_hp"], Folder(older=True).results()["eff_wo_char_hp"]
    preview = send(by_path(folders))
    (question,) = (name for name in preview.values() if name.startswith("answer-"))
    assert f"{as_fired:.1f} %)" in preview.text and f"{dry:.1f} %)" in preview.text
    assert f"{dry:.2f}" not in preview.text

    preview = preview.press("preview", {question: "dry"})
    assert f"{as_fired:.2f} {dry:.2f} ✓ Dry heating value" in preview.text
    preview.press("import")
    assert sizes() == [2] and figures()["efficiency_no_char_pct"] == pytest.approx(dry)


def test_a_zip_is_grouped_by_stove_and_a_refused_folder_stops_no_other(send):
    heater = Folder("heater", typed={"start_time_L1": "09:00:00"}, **BRIEF)
    others = [Folder(f"<b>{n}", number=n, stove="Other", **BRIEF) for n in (4, 5)]
    preview = send({"all.zip": zipped([*replicates(3, **BRIEF), heater, *others])}, "files")
    assert "Folders to import: 5, into test sets: 2. Left out: 0. Refused: 1." in preview.text
    assert re.search(r"heater ?: .*heating", preview.text) and "<b>4" not in preview.html
    assert "Folders imported: 5. Already here: 0. Refused: 1." in preview.press("import").text
    assert sorted(sizes()) == [2, 3]


def test_folders_of_one_name_in_two_years_are_kept_apart_and_can_be_grouped_so(send):
    first, second = Folder(**BRIEF), Folder(number=2, **BRIEF)
    preview = send(by_path([first], "lab/2024/") | by_path([second], "lab/2025/"))
    assert "Folders to import: 2, into test sets: 1." in preview.text
    preview.press("preview", {"grouping": "parent"}).press("import")
    assert sizes() == [1, 1]


def test_older_folders_name_no_stove_so_only_those_that_lie_together_make_a_set(send):
    one, two, three = replicates(3, older=True, **BRIEF)
    send(by_path([one, two], "lab/rocket/") | by_path([three], "lab/jiko/")).press("import")
    assert sorted(sizes()) == [1, 2]


def test_folders_are_moved_to_another_set_or_left_out(send):
    preview = send(by_path(replicates(5, **BRIEF)))
    another = preview.option(0, "Another new test set")
    preview = preview.press("preview", {"place-0": another, "place-3": another, "place-4": "out"})
    assert "Folders to import: 4, into test sets: 2. Left out: 1." in preview.text
    preview.press("import")
    names = [[each.cells["high_power.filter.name"] for each in made.replicates.all()] for made in TestSet.objects.all()]
    assert sorted(names) == [["1hp", "4hp"], ["2hp", "3hp"]]


def test_a_folder_is_added_to_a_draft_unless_its_fuel_differs_or_the_draft_is_submitted(lab, send):
    send(by_path(replicates(2, **BRIEF))).press("import")
    test_set = TestSet.objects.get()
    other_fuel = Folder("oak", number=4, typed={"fuel_higher_heating_value_1": 18000}, **BRIEF)
    later = Folder("later", number=3, phases=("hp",))
    preview = send(by_path([later, other_fuel]))
    assert preview.option(0, "Add to") == str(test_set.pk)

    refused = preview.press("import", {"place-0": test_set.pk, "place-1": test_set.pk})
    assert re.search(r"oak ?: It cannot go into that test set, whose fuel differs.*16680.*19000", refused.text)
    assert "Replicate 3 ·" in refused.text and sizes() == [2]

    TestSet.objects.update(state="submitted")
    assert "under review" in refused.press("import").text and sizes() == [2]
    TestSet.objects.update(state="draft")
    refused.press("import")
    assert sizes() == [3] and figures(3)["co_g"] == pytest.approx(later.results()["CO_total_mass_hp"], rel=2e-3)


def test_a_folder_added_to_a_set_says_which_of_its_uncertainties_are_not_used(send):
    first, later = replicates(2, **BRIEF)
    send(by_path([first])).press("import")
    chosen = by_path([later]) | {"years/rocket_2/rocket_2_UCInputs.csv": b"time,CO,CO2\nrelative uncertainty,0.03,0\n"}
    inputs = "years/rocket_2/rocket_2_EnergyInputs.csv"
    chosen[inputs] = chosen[inputs].replace(b"20320.0,", b"20320.0,150")
    preview = send(chosen)
    assert "are not used" not in preview.text
    moved = preview.press("preview", {"place-0": TestSet.objects.get().pk})
    assert re.search(r"These of the folder are not used: [^;]+ ± 3; [^;]+ ± 150\.", moved.text)


def test_a_folder_that_is_here_already_is_noticed_however_it_comes(send):
    one, two = replicates(2, **BRIEF)
    stale = send(by_path([one]))
    preview = send(by_path([one]) | by_path([one], "years/copy/"))
    assert "It is a copy of" in preview.text
    preview.press("import")
    assert "have been imported" in preview.press("import").text
    assert "Folders imported: 0. Already here: 1." in stale.press("import").text and sizes() == [1]

    again = send({"again.zip": zipped([replace(one, name="renamed"), two])}, "files")
    assert "Already imported:" in again.text
    again.press("import")
    assert sizes() == [1, 1]
    TestSet.objects.update(deleted=True)
    assert "Already imported:" not in send(by_path([one])).text


def test_a_full_disk_leaves_no_half_set_and_the_upload_waits(lab, send, monkeypatch):
    preview = send(by_path([Folder("a", **BRIEF), Folder("b", number=2, stove="Other", phases=("hp",))]))

    def full(chunks):
        raise disk.NoRoom

    with monkeypatch.context() as patch:
        patch.setattr(files, "store", full)
        assert preview.press("import").response.status_code == 507
    assert sizes() == [1] and "not imported yet" in preview.browser.get("/import/").content.decode()
    assert "Folders imported: 1. Already here: 1." in preview.press("import").text
    assert sizes() == [1, 1] and LogFile.objects.count() == 1


def test_a_log_that_cannot_be_read_is_kept_with_the_readings(send):
    chosen = by_path([Folder(phases=("hp",))]) | {"years/rocket_1/rocket_1_RawData.csv": b"nothing to read\n"}
    send(chosen).press("import")
    assert LogFile.objects.get().status in ("failed", "needs_mapping") and "co_g" not in figures()
    assert figures()["efficiency_no_char_pct"] > 0


@pytest.mark.parametrize("name", ["pot_TE_DataEntryForm.xlsx", "renamed.xlsx"])
def test_a_data_entry_workbook_is_imported_alone(send, name):
    folder = Folder(older=True)
    preview = send({name: folder.workbook()}, "files")
    assert "LEMS stored no results" in preview.text and "answer-" in preview.html
    preview.press("import")
    assert figures()["efficiency_no_char_pct"] == pytest.approx(folder.results()["eff_wo_char_hp"])


def test_other_files_beside_the_folders_are_still_offered_or_named(send):
    chosen = by_path([Folder(**BRIEF)])
    mixed = send(chosen | {"years/togo.json": json.dumps(togo()).encode()})
    assert 'name="ticket"' in mixed.html and "/import/folders/?batch=" in mixed.html
    assert re.search(r"could not be read as a test set: 1 notes.txt", send(chosen | {"years/notes.txt": b"hello"}).text)
    assert "holds no LEMS test folder" in send({"empty.zip": zipped([])}, "files").text


def test_an_upload_is_its_senders_alone_and_goes_when_discarded_or_a_day_old(lab, send):
    preview, other = send(by_path([Folder(**BRIEF)])), send(by_path([Folder(**BRIEF)]))
    assert "has expired" in Page(lab.browser(lab.manager), preview.response).press("import").text
    other.press("discard")
    batches.sweep_batches()
    (batch,) = batches.waiting_for(lab.technician)
    os.utime(batch.folder, (time.time() - 90_000,) * 2)
    batches.sweep_batches()
    assert not batch.folder.exists() and "has expired" in preview.press("import").text and not sizes()


def test_the_command_does_the_same(lab, tmp_path, monkeypatch):
    monkeypatch.setattr("apps.operations.management.commands.import.migrate", lambda: None)

    def run(*arguments):
        out = io.StringIO()
        call_command("import", *map(str, arguments), stdout=out, stderr=out)
        return out.getvalue()

    one, two, three = replicates(3, older=True, heating_value=DRY_KJ_KG, phases=("hp",))
    one.write(tmp_path / "pot", workbook=True), two.write(tmp_path / "pot")
    assert "would be imported" in run(tmp_path / "pot", "--preview") and not sizes()
    assert "Dry heating value: ours would be" in run(tmp_path / "pot", "--heating-value", "dry")
    assert figures()["efficiency_no_char_pct"] == pytest.approx(Folder(older=True).results()["eff_wo_char_hp"])
    assert run(tmp_path / "pot").count("already here") == 2

    (tmp_path / "more.zip").write_bytes(zipped([three]))
    into = ("--into", TestSet.objects.get().pk)
    with pytest.raises(CommandError, match="1 of 1 LEMS folders"):
        run(tmp_path / "more.zip", *into)
    run(tmp_path / "more.zip", *into, "--heating-value", "dry")
    assert sizes() == [3] and figures(3)["co_g"] == pytest.approx(three.results()["CO_total_mass_hp"], rel=2e-3)


def test_folders_are_not_called_known_because_one_of_their_set_was_imported_meanwhile(lab, send, monkeypatch):
    one, two = replicates(2, **BRIEF)
    preview, make_plan = send(by_path([one, two])), folder_plan.make_plan

    def overtaken(*arguments):
        monkeypatch.setattr(folder_plan, "make_plan", make_plan)
        plan = make_plan(*arguments)
        Importer(Actor.of(lab.manager)).take(replace(plan.sets[0], members=plan.members[:1]))
        return plan

    monkeypatch.setattr(folder_plan, "make_plan", overtaken)
    again = preview.press("import")
    assert "Import the rest again." in again.text and "Already here: 0." in again.text and sizes() == [1]
    assert "Folders imported: 1. Already here: 1." in again.press("import").text


def test_the_reports_appendix_marks_what_a_folders_log_gave(send):
    done = send(by_path([Folder(phases=("hp",))])).press("import")
    page = Page(done.browser, done.browser.get(f"/sets/{TestSet.objects.get().pk}/report/"))
    appendix = page.text.partition("Appendix: every reading As on")[2]
    assert "* marks a value from a logger file." in appendix and f"{brief(figures()['co_g'])}*" in appendix
