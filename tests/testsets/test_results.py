from datetime import timedelta

import pytest
from django.utils import timezone

from apps.operations.demo import made_up
from apps.protocols.results import CALCULATOR_VERSION
from apps.testsets import queue, tasks
from apps.testsets.models import Result, TestSet


@pytest.fixture
def broker_down(monkeypatch):
    """Until `undo` is called, messages are lost."""
    with monkeypatch.context() as patch:
        yield lambda: patch.setattr(queue, "send", lambda task, row_id: None) or patch


def test_saving_stores_results_that_name_their_revision(lab):
    test_set = lab.draft()
    lab.type(test_set, 1, "cold_start.end.fuel_g", "300")
    result = Result.objects.get()
    assert (result.revision, result.data["replicates"][0]["cold_start"]["fuel_moist_g"]) == (test_set.revision, 290)


def test_stale_results_are_never_shown_and_the_sweep_renews_them(lab, broker_down):
    test_set, browser = lab.draft(), lab.browser(lab.technician)
    patch = broker_down()
    lab.type(test_set, 1, "cold_start.end.fuel_g", "300")
    for page in ("/sets/", f"/sets/{test_set.pk}/results/", f"/sets/{test_set.pk}/report/"):
        assert "0.0374" not in browser.get(page).text and "eing worked out" in browser.get(page).text
    assert browser.get(f"/sets/{test_set.pk}/report.pdf").status_code == 409
    patch.undo()
    TestSet.objects.update(queued_at=timezone.now() - timedelta(minutes=1))
    queue.sweep()
    assert "0.0374" in browser.get("/sets/").text


def test_a_task_overtaken_by_a_newer_change_stores_nothing(lab, monkeypatch):
    test_set, calculate = lab.draft(), tasks.calculate

    def slow(document):
        monkeypatch.setattr(tasks, "calculate", calculate)
        lab.type(test_set, 1, "cold_start.end.fuel_g", "300")
        return calculate(document)

    monkeypatch.setattr(tasks, "calculate", slow)
    TestSet.objects.update(calculated_by=0)
    tasks.calculate_results(str(test_set.pk))
    assert Result.objects.get().data["replicates"][0]["cold_start"]["fuel_moist_g"] == 290


def test_results_of_an_older_calculator_are_not_current(lab, monkeypatch):
    test_set = lab.draft()
    monkeypatch.setattr("apps.testsets.models.CALCULATOR_VERSION", CALCULATOR_VERSION + 1)
    assert test_set.snapshot() is None and TestSet.objects.stale().count() == 1


def test_a_failed_task_shows_its_reason_and_can_be_retried(lab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "calculate", lambda document: 1 / 0)
        test_set = lab.draft()
    browser = lab.browser(lab.technician)
    assert "ZeroDivisionError" in browser.get(f"/sets/{test_set.pk}/results/").text
    assert "0.0374" in browser.post(f"/sets/{test_set.pk}/results/retry/", follow=True).text


def test_the_results_page_flags_a_high_cov_and_marks_provisional_tiers(lab):
    browser = lab.browser(lab.technician)
    assert "▲ <a" in browser.get(f"/sets/{lab.draft(made_up.open_fire()).pk}/results/").text
    two = made_up.rocket() | {"replicates": made_up.rocket()["replicates"][:2]}
    assert "Provisional: fewer than 3" in browser.get(f"/sets/{lab.draft(two).pk}/results/").text


def test_an_unknown_figure_has_no_equation(lab):
    browser, base = lab.browser(lab.technician), f"/sets/{lab.draft().pk}/results"
    assert "590 − 332" in browser.get(f"{base}/cold_start/fuel_moist_g/1/").text
    assert {
        browser.get(f"{base}/{path}/").status_code
        for path in ("cold_start/nope/1", "nope/x", "cold_start/co_g/1", "iwa/high_power_efficiency_pct/9")
    } == {404}


@pytest.mark.parametrize("sets", [2, 9])
def test_query_counts_do_not_grow_with_the_lab(lab, sets, django_assert_num_queries):
    for number in range(sets):
        test_set = lab.draft(made_up.rocket() | {"code": str(number)})
        lab.act("submit", test_set)
        lab.issue(made_up.rocket() | {"code": f"issued {number}"})
    browser, api = lab.browser(lab.manager), lab.api(lab.manager)
    for client, url, queries in (
        (browser, "/sets/", 3),
        (browser, "/", 3 + 4 + 2 + 2),  # the queue, upkeep, first report and open sets, waiting and flagged studies
        (browser, "/reports/", 3),
        (browser, f"/sets/{test_set.pk}/results/", 5 + 1),  # and the studies that it is in
        (api, "/api/v1/test-sets/?protocol=wbt-4.2.3&efficiency_tier_min=1", 3),
        (api, "/api/v1/reports/?efficiency_tier_min=1", 3),
        (api, "/api/v1/changes/", 4),
    ):
        with django_assert_num_queries(queries):
            assert client.get(url).status_code == 200
    live = f"/replicates/{test_set.replicates.first().pk}/live/"
    with django_assert_num_queries(3):
        assert browser.post(live, {"edits": {}}, "application/json").status_code == 200
