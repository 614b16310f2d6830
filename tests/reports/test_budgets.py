"""Budgets, expanded uncertainties and the advice that follows from them."""

import csv
import io
import math
import re
import statistics

import openpyxl
import pytest

from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.working.metrics import Metric
from apps.operations.demo import made_up
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.results import calculate, work_out
from apps.reports import equations, exports, tables, text
from apps.reports.uncertainty import budgets, expanded
from apps.reports.uncertainty import statement as uncertainty
from apps.reports.uncertainty.expanded import Uncertain
from apps.review.views.narrowing import narrowing, with_half_of, with_twice_the_replicates
from tests.support import ROOT, body, changed

FUEL = Ref("cold_start", "fuel_moist_g")
EFFICIENCY = Ref("iwa", "high_power_efficiency_pct")
TYPICAL = {"mass_g": 1, "temperature_c": 0.5, "moisture_points": 1, "calorific_pct": 1, "gas_pct": 2, "volume_pct": 2}
EXAMPLES = sorted((ROOT / "docs/examples").glob("*.json"))


def worked(data):
    document = loading.load(data)
    return document, calculate(document)


@pytest.mark.parametrize(
    ("figure", "k"),
    [
        (Uncertain(10, 1), 2),
        # From a table of Student's t: 2, 8 and endless degrees of freedom.
        (Uncertain(10, 1, n=3, scatter=1), 4.303),
        (Uncertain(10, math.sqrt(2), n=3, scatter=1), 2.306),
        (Uncertain(10, 1, n=3, scatter=0), 1.960),
    ],
)
def test_the_coverage_factor_follows_the_effective_degrees_of_freedom(figure, k):
    assert figure.k == pytest.approx(k, abs=5e-4)


@pytest.mark.parametrize(
    ("value", "u", "said"),
    [
        (31.2345, 0.0617, "31.23 ± 0.12"),
        (31.2345, 0.4988, "31.2 ± 1.0"),
        (12345.6, 617, "12300 ± 1200"),
        (0.001234, 0.00005, "0.00123 ± 0.00010"),
        (24.96, 0.6, "24.96 ± 1.2"),
    ],
)
def test_a_value_is_rounded_with_its_uncertainty_but_not_over_a_tier_limit(value, u, said):
    assert Uncertain(value, u).statement(Metric("key", "", "", "", 1, "higher", (25,))) == said


def test_a_budget_lists_the_largest_share_first():
    data = changed(togo(), uncertainty={"mass_g": 3}, replicates__0__uncertainties={"cold_start.end.fuel_g": 4})
    found = budgets.budget(work_out(loading.load(data)), FUEL, 1)
    assert [(line.size, line.effect, line.share_text) for line in found.lines] == [
        ("4 g", 4, "64.0"),
        ("3 g", 3, "36.0"),
    ]
    assert found.u_text == "5.0" and found.statement.endswith("± 10")


def test_a_means_budget_has_the_scatter_beside_what_is_shared_and_names_what_is_missing():
    document, results = worked(togo() | {"uncertainty": {"mass_g": 1, "calorific_pct": 1}})
    found = budgets.budget(work_out(document), EFFICIENCY)
    values = [each["iwa"][EFFICIENCY.metric] for each in results["replicates"]]
    (scatter,) = (line for line in found.lines if "Scatter" in line.label)
    assert scatter.effect == pytest.approx(statistics.stdev(values) / math.sqrt(len(values)))
    assert all("calorific" in line.label for line in found.lines if line is not scatter)
    (missing,) = (note for note in found.notes if "This figure rests on" in note)
    assert "moisture" in missing and "weighing" not in missing and "analyser" not in missing


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_budget_of_every_protocol_adds_up_to_the_stored_uncertainty(path):
    document, results = worked(loading.parse_json(path.read_bytes()) | {"uncertainty": TYPICAL})
    working = work_out(document)
    refs = [row.ref for table in tables.tables(results) for row in table.rows]
    for ref in [*refs, *(Ref(SET_SECTION, key) for key in results["test_set"])]:
        found, stored = budgets.budget(working, ref), expanded.of_set(results, ref)
        if stored:
            assert math.hypot(*(line.effect for line in found.lines)) == pytest.approx(stored.u), ref
        if u := expanded.of_replicate(results, 0, ref):
            assert math.hypot(*(line.effect for line in budgets.budget(working, ref, 1).lines)) == pytest.approx(u)
    assert uncertainty.statement(document, results).figures
    assert narrowing(document, results)
    assert "Uncertainty" in exports.workbook(document, results, [])


def test_what_more_replicates_or_a_better_instrument_would_give():
    document = loading.load(togo() | {"uncertainty": {"mass_g": 1}})
    effects = work_out(document).propagation.effects_on_mean(work_out(document).counted(FUEL))
    now = Uncertain(100, 5, n=4, scatter=4)
    assert with_twice_the_replicates(now) == pytest.approx((100, math.sqrt(8 + 9), 8, math.sqrt(8), 0))
    # Eight weighings of 1 g, each a quarter of the mean, give 0.5 g² of the scatter.
    assert with_half_of(now, effects).u == pytest.approx(math.sqrt(25 - 0.375))


@pytest.mark.parametrize(
    ("size", "advice"), [(0.1, "More replicates."), (25, "A better instrument: Bomb · Each calorific value.")]
)
def test_the_review_names_what_would_narrow_a_result(size, advice):
    source = {"field": "calorific_pct", "instrument": "Bomb", "value": size}
    data = togo() | {"uncertainty": {"calorific_pct": size}, "uncertainty_sources": [source]}
    assert {row.ref: row.advice for row in narrowing(*worked(data))}[EFFICIENCY] == advice


def test_replicates_that_agree_too_well_do_not_pass_for_exact():
    varied = togo() | {"uncertainty": {"mass_g": 1}}
    alike = varied | {"replicates": [varied["replicates"][0]] * 3}
    for data, doubted in ((varied, False), (alike, True)):
        document, results = worked(data)
        for notes in (uncertainty.statement(document, results).notes, budgets.budget(work_out(document), FUEL).notes):
            assert any("agree more closely" in note for note in notes) == doubted
    # Two weighings of 1 g in each of three replicates.
    assert expanded.of_set(results, FUEL).predicted == pytest.approx(math.sqrt(2 / 3))
    assert tables.row(results, FUEL).u == ""


def test_results_without_the_keys_of_uncertainty_show_none():
    document, results = worked(togo() | {"uncertainty": TYPICAL})
    del results["uncertainty"], results["test_set_uncertainty"]
    assert uncertainty.statement(document, results) is None
    assert "±" not in "".join(text.results_text(document, results))


def test_with_none_entered_no_page_or_file_has_a_plus_minus(lab):
    test_set, browser = lab.draft(), lab.browser(lab.manager)
    for page in ("results/", "review/", "report/", "results/cold_start/fuel_moist_g/1/"):
        shown = browser.get(f"/sets/{test_set.pk}/{page}")
        assert shown.status_code == 200 and not re.search("±|ncertainty", shown.text), page
    assert not re.search(rb"u_mean|ci90|expanded_u", body(browser.get(f"/sets/{test_set.pk}/results.csv")))


def test_pages_and_files_of_an_issued_report_state_the_same_expanded_uncertainty(lab):
    report, browser = lab.issue(made_up.rocket() | {"uncertainty": TYPICAL}), lab.browser(lab.manager)
    figure = expanded.of_set(report.results, EFFICIENCY)
    said = figure.statement(report.method.metric(EFFICIENCY))
    own = f"/sets/{report.test_set_id}"
    for page in (f"/reports/{report.pk}/", f"{own}/review/", f"{own}/results/iwa/{EFFICIENCY.metric}/"):
        assert said in browser.get(page).text, page
    assert "do not use the measurement uncertainty" in browser.get(f"/reports/{report.pk}/").text
    assert "± u" in browser.get(f"{own}/results/").text
    assert said in "\n".join(text.results_text(report.document(), report.results))
    rows = csv.DictReader(io.StringIO(body(browser.get(f"{own}/results.csv")).decode("utf-8-sig")))
    tidy = {row["statistic"]: float(row["value"]) for row in rows if (row["section"], row["metric"]) == EFFICIENCY}
    assert tidy["expanded_u"] == pytest.approx(tidy["coverage_factor"] * tidy["u_mean"]) and tidy["u"] > 0
    sheet = openpyxl.load_workbook(io.BytesIO(body(browser.get(f"{own}/results.xlsx"))))["Uncertainty"]
    assert pytest.approx(tidy["expanded_u"]) in [row[6] for row in sheet.values]


def test_iso_shows_its_90_percent_interval_and_the_workbook_keeps_its_95():
    (path,) = (path for path in EXAMPLES if "iso" in path.stem)
    document, results = worked(loading.parse_json(path.read_bytes()))
    row = tables.row(results, Ref("combined", "efficiency_no_char_pct"))
    line = equations.of_statistics(row, "").lines[-1]
    assert line.symbol == "90 % interval" and row.summary["n"] == 5 and "2.13185" in line.in_numbers
    heading, *rows = exports.workbook(document, results, [])["Results"]
    (found,) = (each for each in rows if each[-2] == row.summary["ci90_low"])
    assert found[heading.index("95 % interval")] == row.summary["ci95_low"] and heading[-2] == "90 % interval"
