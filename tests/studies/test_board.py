"""What a study shows of its stoves: the board, the results and the planner."""

import statistics

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.accounts.audit import Actor, Refused
from apps.review import steps
from apps.studies import gathering, issuing, services, starting
from apps.studies.models import Group
from apps.studies.pasted import Listed
from tests.listed import words
from tests.studies.planned import add, form_on, new_study, page, readings

STEPS = {
    "DRAFT": "",
    "SUBMITTED": "submit",
    "RETURNED": "submit return",
    "APPROVED": "submit approve",
    "CORRECTING": "submit approve correct",
    "WITHDRAWN": "submit approve withdraw",
}


def stoves_at_every_stage(lab, study, suffix=""):
    starting.start_sets(actor=Actor.of(lab.technician), study=study, listed=[Listed(f"NEW{suffix}", "", 2020, "2020")])
    for index, (code, actions) in enumerate(STEPS.items()):
        test_set = lab.draft(readings(code + suffix, 1 + index / 20))
        add(lab, study, test_set)
        for action in actions.split():
            lab.act(action, test_set)


def approved(lab, study, *fuels):
    """Each one's mean efficiency, as its report gives it."""
    reports = [lab.issue(readings(f"S{fuel}", fuel)) for fuel in fuels]
    for report in reports:
        add(lab, study, report.test_set)
    return [report.results["summary"]["iwa"]["high_power_efficiency_pct"]["mean"] for report in reports]


def test_the_board_gives_each_stove_its_step_in_a_fixed_number_of_queries(lab):
    study, browser, counts = new_study(lab), lab.browser(lab.manager), []
    for suffix in ("", "-2"):
        stoves_at_every_stage(lab, study, suffix)
        with CaptureQueriesContext(connection) as queries:
            response = browser.get(page("study", study))
        counts.append(len(queries))
    assert counts[0] == counts[1]
    rows = {row.stove.serial: (row.stage_name, row.done, row.label) for row in response.context["board"].rows}
    assert {serial: row for serial, row in rows.items() if "-" not in serial} == {
        "NEW": ("Not started", 0, "Complete the general information"),
        "DRAFT": ("Being tested", 3, "Submit for review"),
        "SUBMITTED": ("Submitted", 4, "Review this test set"),
        "RETURNED": ("Returned", 3, "Answer the return"),
        "APPROVED": ("Approved", 5, ""),
        "CORRECTING": ("Approved", 5, ""),
        "WITHDRAWN": ("Withdrawn", 3, "Start a correction"),
    }
    assert "4 / 14" in words(browser.get(reverse("studies")).text)


def test_the_board_doubts_a_set_of_another_sample_or_model(lab):
    study = new_study(lab)
    add(lab, study, lab.draft(readings("A1") | {"sample": {"identity": "B2"}, "stove": {"name": "Other"}}))
    text = lab.browser(lab.technician).get(page("study", study)).text
    assert "another sample: “B2”" in text and "another stove model: “Other”" in text


def test_results_come_from_approved_revisions_and_name_the_rest(lab):
    study, browser = new_study(lab), lab.browser(lab.technician)
    stoves_at_every_stage(lab, study)
    counting = [study.stoves.get(serial=serial).test_set for serial in ("APPROVED", "CORRECTING")]
    issued = [each.reports.get().results["summary"] for each in counting]
    lab.type(counting[1], 1, "cold_start.end.fuel_g", "1")
    overall = study.snapshot()[1]["overall"]
    means = [each["iwa"]["high_power_efficiency_pct"]["mean"] for each in issued]
    assert (overall["n"], overall["mean"]) == (2, pytest.approx(statistics.mean(means)))
    response = browser.get(page("study-results", study), {"metric": "overall.benchmark_fuel_g"})
    assert "in no figure here: DRAFT, NEW, RETURNED, SUBMITTED, WITHDRAWN" in words(response.text)
    assert words(response.text).count("have no approved report") == 1
    fuel_g = statistics.mean(each["overall"]["benchmark_fuel_g"]["mean"] for each in issued)
    assert f"{fuel_g:.1f}" in words(response.text)
    assert browser.get(page("study-results", study), {"metric": "no.such"}).context["form"].errors


def test_a_stove_of_an_issued_study_goes_only_with_a_reason_that_the_report_prints(lab):
    study, technician = new_study(lab), Actor.of(lab.technician)
    approved(lab, study, 1, 1.1, 1.2)
    broken = add(lab, study, lab.draft(readings("BROKEN")))
    assert "BROKEN" in gathering.obstacles(study)[0]
    form_on(lab, "study-stove", study, broken).send(left_out="Dropped on the way")
    assert not gathering.obstacles(study)
    steps.take("submit", actor=technician, reviewed=study)
    study.refresh_from_db()
    seen = {"revision": study.revision, "seal_seen": issuing.draft_of(study).seal}
    issuing.approve(actor=Actor.of(lab.manager), study=study, site_url="http://testserver", **seen)
    steps.take("correct", actor=technician, reviewed=study, reason="One stove is another project's")
    study.refresh_from_db()
    stove = study.stoves.get(serial="S1.2")
    with pytest.raises(Refused, match="Leave it out instead"):
        services.remove_stove(actor=technician, stove=stove)
    form_on(lab, "study-stove", study, stove).send(left_out="Not of this project")
    assert study.snapshot()[1]["overall"]["n"] == 2
    text = lab.browser(lab.manager).get(page("study-review", study)).text
    assert "Dropped on the way" in text and "Not of this project" in text
    services.remove_stove(actor=technician, stove=add(lab, study, lab.draft(readings("BY MISTAKE"))))
    assert study.stoves.count() == 4


def test_the_planner_shares_the_stoves_among_the_groups_and_offers_earlier_figures(lab):
    study, browser = new_study(lab), lab.browser(lab.technician)
    for name, population in (("2020", 750_000), ("2021", 250_000)):
        services.save_group(actor=Actor.of(lab.technician), study=study, group=Group(name=name, population=population))
    means = approved(lab, study, 1, 1.2)
    response = browser.get(page("study-planner", study), {"mean": "30", "sd": "6"})
    # With a CoV of twice the precision, n ≥ 4 t². At 18 stoves that is 4 × 2.120² = 17.98, and at 17 it is 18.2.
    assert [share for _group, share, _alone in response.context["rows"]] == [14, 5]
    offer = response.context["offers"][0]
    typed = browser.get(f"{page('study-planner', study)}?{offer.query}").context["form"].cleaned_data
    assert typed == pytest.approx({"mean": statistics.mean(means), "sd": statistics.stdev(means)}, rel=1e-4)
    assert "ten times" in browser.get(page("study-planner", study), {"mean": "0.3", "sd": "6"}).text
