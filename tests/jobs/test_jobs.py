import os
import threading
import time
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import OperationalError
from django.utils import timezone, translation

from apps.accounts import disk, files
from apps.accounts.audit import Actor, Refused
from apps.imports.models import LogFile
from apps.imports.tasks import read_log_file
from apps.jobs import attempts, dispatch, local, tasks, waiting, work
from apps.jobs.local import Rank
from apps.jobs.models import Job
from apps.operations import work as troubles
from apps.operations.demo import made_up
from apps.reports import glyphs, pdf
from apps.review import sharing
from apps.review.models import Report
from apps.testsets.models import TestSet
from tests.site.routes import LOG

BROWSER = {"Accept": "text/html,application/xhtml+xml", "Upgrade-Insecure-Requests": "1"}
MB = 2**20


@work.job("Dividing")
def divide(number, by):
    if number < 0:
        raise Refused("Not below zero.")
    return number / by, translation.get_language(), timezone.get_current_timezone_name()


@pytest.fixture
def no_worker(monkeypatch):
    """Jobs wait until the function that this gives is called."""
    monkeypatch.setattr(work, "_send", lambda job: None)
    return lambda: [tasks.run_job(str(job.pk)) for job in Job.objects.unfinished()]


def leave_free(monkeypatch, size_bytes):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(total=100 * MB, free=size_bytes))


def test_a_job_runs_once_in_its_starters_language_and_zone(lab, no_worker):
    with translation.override("fr"), timezone.override("Africa/Lome"):
        first, again, other = (divide.start(6, by, owner=lab.manager) for by in (3, 3, 2))
    assert first == again != other
    no_worker()
    assert work.value_of(first) == (2, "fr", "Africa/Lome")


def test_only_its_owner_reaches_a_job(lab):
    job, browser = divide.start(1, 0, owner=lab.technician), lab.browser(lab.manager)
    answers = [
        browser.get(f"/jobs/{job.pk}/"),
        browser.get(f"/jobs/{job.pk}/result/"),
        browser.post(f"/jobs/{job.pk}/retry/"),
    ]
    assert {each.status_code for each in answers} == {404}
    assert "ZeroDivisionError" in lab.browser(lab.technician).get(f"/jobs/{job.pk}/").text


def test_old_jobs_and_their_files_are_removed_and_lost_ones_sent_again(lab, monkeypatch):
    done, failed = divide.start(1, 1), divide.start(1, 0)
    with monkeypatch.context() as patch:
        patch.setattr(work, "_send", lambda job: None)
        lost = divide.start(2, 0, owner=lab.manager)
    Job.objects.update(changed_at=timezone.now() - timedelta(hours=2))
    tasks.sweep_jobs()
    assert dict(Job.objects.values_list("pk", "state")) == {failed.pk: "failed", lost.pk: "failed"}
    assert not done.folder.exists() and failed.folder.exists()


def test_failed_and_overdue_work_is_listed_but_not_a_refusal_or_another_labs(lab, other_lab):
    divide.start(-1, 1, owner=lab.manager), divide.start(1, 0, owner=other_lab.manager), divide.start(1, 0)
    test_set = lab.draft()
    TestSet.objects.update(calculated_by=0, updated_at=timezone.now() - timedelta(hours=1))
    assert [(each.what, each.failure[:4]) for each in troubles.troubles(lab.lab)] == [
        (f"Results of {test_set}", ""),
        ("Dividing", "Zero"),
    ]
    divide.start(1, 1)
    assert len(troubles.troubles(lab.lab)) == 1 and len(troubles.troubles()) == 2


def test_a_slow_approval_shows_progress_issues_once_and_leads_to_the_report(lab, no_worker):
    test_set, browser = lab.draft(made_up.rocket()), lab.browser(lab.manager)
    lab.act("submit", test_set, lab.technician)
    form = {"revision": test_set.revision, "language": "en"}
    first, second = (browser.post(f"/sets/{test_set.pk}/approve/", form, headers=BROWSER).url for _ in range(2))
    page = browser.get(first)
    assert first == second and "<progress" in page.text and page["Refresh"] and not Report.objects.exists()
    no_worker()
    assert "Approved, and issued as" in browser.get(first, follow=True).text and Report.objects.count() == 1


def test_an_approval_is_refused_if_the_set_is_recalled_while_it_waits(lab, no_worker):
    test_set, browser = lab.draft(made_up.rocket()), lab.browser(lab.manager)
    lab.act("submit", test_set, lab.technician)
    form = {"revision": test_set.revision, "language": "en"}
    address = browser.post(f"/sets/{test_set.pk}/approve/", form, headers=BROWSER).url
    lab.act("recall", test_set, lab.technician)
    no_worker()
    assert 'class="notice error"' in browser.get(address, follow=True).text and not Report.objects.exists()


@pytest.mark.parametrize("ticked", [True, False])
def test_the_approval_job_shares_as_the_withdrawn_report_was_if_asked(lab, ticked):
    earlier = lab.issue(made_up.rocket())
    test_set = earlier.test_set
    sharing.share(actor=Actor.of(lab.manager), report=earlier, public=False, partners=[lab.partner])
    for action, by in ("withdraw", lab.manager), ("correct", lab.technician), ("submit", lab.technician):
        lab.act(action, test_set, by)
    browser = lab.browser(lab.manager)
    assert "share_as_before" in browser.get(f"/sets/{test_set.pk}/review/").text
    form = {"revision": test_set.revision, "language": "en"} | ({"share_as_before": "on"} if ticked else {})
    browser.post(f"/sets/{test_set.pk}/approve/", form)
    assert list(Report.objects.get(revision=2).partners.all()) == [lab.partner] * ticked


def test_approval_warns_first_of_characters_that_no_font_has(lab, real_pdf):
    unassigned = "\U00016fe3"
    assert glyphs.missing(unassigned)
    for name, warned in (("Plain", False), (f"Stove {unassigned}", True)):
        test_set = lab.draft(made_up.rocket() | {"testers": name})
        lab.act("submit", test_set, lab.technician)
        page = lab.browser(lab.manager).get(f"/sets/{test_set.pk}/review/")
        assert (glyphs.warning(unassigned) in page.text) is warned


def test_a_program_gets_a_sentence_for_a_pdf_that_failed(lab, monkeypatch):
    test_set = lab.draft()
    monkeypatch.setattr(pdf, "print_page", lambda *_, **__: bytearray(2**62))
    answer = lab.api(lab.manager).get(f"/api/v1/test-sets/{test_set.pk}/pdf/")
    assert (answer.status_code, answer.json()["error"]["message"]) == (500, attempts.OUT_OF_MEMORY)


def test_a_log_that_cannot_be_reduced_can_still_be_removed(lab, upload, monkeypatch):
    browser, url = lab.browser(lab.technician), f"/replicates/{lab.draft(made_up.rocket()).replicates.first().pk}/logs/"
    browser.post(url, {"logs": upload.file("log.csv", LOG), "purpose": "exhaust"})
    monkeypatch.setattr("apps.imports.log_layout.outcome", lambda *_: 1 / 0)
    page = browser.get(url).text
    assert "ZeroDivisionError" in page and "Try again" in page and f"/logs/{LogFile.objects.get().pk}/remove/" in page


def test_a_logs_cache_is_left_out_where_it_would_use_the_reserve(lab, upload, monkeypatch, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    monkeypatch.setattr("apps.imports.services.queue.send", lambda task, row_id: None)
    url = f"/replicates/{lab.draft(made_up.rocket()).replicates.first().pk}/logs/"
    lab.browser(lab.technician).post(url, {"logs": upload.file("log.csv", LOG), "purpose": "exhaust"})
    leave_free(monkeypatch, 8 * MB)
    read_log_file(str(LogFile.objects.get().pk))
    assert "Taken from the log" in lab.browser(lab.technician).get(url).text and not list(tmp_path.glob("cache/*"))


def test_a_file_stops_at_the_reserve_and_leaves_nothing(monkeypatch, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    leave_free(monkeypatch, 9 * MB)
    with pytest.raises(disk.NoRoom):
        files.store([bytes(MB), bytes(2 * MB)])
    assert not list(files.root().iterdir())


def test_a_draft_is_tidied_away_only_once_nobody_holds_it(tmp_path):
    (left := tmp_path / f"partial-{0:032}").touch()
    with disk.draft(tmp_path) as draft:
        disk.tidy(tmp_path, idle_s=-1)
        assert os.path.exists(draft.name) and not left.exists()


def test_a_stored_file_is_replaced_only_if_it_is_damaged(monkeypatch, settings, tmp_path):
    """Windows refuses to replace a file that is open."""
    settings.DATA_DIR = tmp_path
    path = files.path_of(files.store([b"log"]))
    with monkeypatch.context() as windows:
        windows.setattr(os, "replace", lambda *_: pytest.fail("replaced"))
        assert files.store([b"log"]) == path.name
    path.write_bytes(b"rot")
    files.store([b"log"])
    assert path.read_bytes() == b"log" and not list(files.root().glob("partial-*"))


def test_a_database_that_is_away_uses_up_no_attempt(monkeypatch):
    def away():
        raise OperationalError

    monkeypatch.setattr(dispatch, "role", dispatch.Role(embeds=True))
    for _ in range(attempts.MAX_ATTEMPTS + 1):
        with pytest.raises(OperationalError):
            attempts.counted(tasks.run_job, "away", due=lambda: True, work=away, give_up=pytest.fail)


def test_a_lane_merges_a_burst_serves_the_awaited_first_and_never_runs_one_row_twice_at_once(monkeypatch):
    monkeypatch.setattr(local, "WORKERS", 0)
    monkeypatch.setattr(local, "HELP_AFTER_S", 0)
    lane = local.Lane("test", print, print, lasting=False)
    for row, rank in ("a", Rank.SWEPT), ("b", Rank.NEW), ("b", Rank.NEW), ("c", Rank.NEW), ("c", Rank.AWAITED):
        lane.put(("task", row), rank, settle_s=60 if row == "c" else 0)
    assert [lane.take(first=True, seconds=1)[0][1] for _ in range(3)] == ["c", "b", "a"]
    lane.put(("task", "b"), Rank.AWAITED)
    assert lane.take(first=False, seconds=0.05) is None
    lane.release(("task", "b"), first=True)
    assert lane.take(first=True, seconds=1)[0][1] == "b"


def test_each_waiting_request_adds_a_thread_up_to_a_limit(monkeypatch):
    added, done = [], threading.Event()
    monkeypatch.setattr(dispatch, "is_eager", lambda: False)
    monkeypatch.setattr(dispatch, "hurry", lambda *_, **__: None)
    monkeypatch.setattr(waiting, "add_threads", [added.append])
    monkeypatch.setattr(waiting, "MOST_WAITING", 1)
    first = threading.Thread(target=waiting.for_task, args=(tasks.run_job, "a", done.is_set, 60))
    first.start()
    while not added:
        time.sleep(0.01)
    assert not waiting.for_task(tasks.run_job, "b", done.is_set, 60)
    done.set()
    first.join()
    assert (max(added), added[-1]) == (1, 0)
