"""A study's statistics, by arithmetic done apart, and all that it must not pass over in silence."""

import math

import pytest
from scipy import stats

from apps.engine.language.errors import InputError
from apps.protocols.registry import PROTOCOLS
from apps.sampling import document
from apps.sampling.estimates import Target
from apps.sampling.planner import Expected, plan
from tests.sampling.support import DEPARTURE, MAIN, a_test, data_of, two_groups, worked_out
from tests.support import BLANK, assert_holds, changed, codes

FUEL = "overall.benchmark_fuel_g"
TARGET = Target(95, 10)


def test_groups_are_weighted_by_their_populations():
    results = worked_out(two_groups())
    a, b = 4 * (1 - 3 / 300) / 3, 80 / 3 * (1 - 4 / 100) / 4
    parts = (0.75**2 * a, 0.25**2 * b)
    df = sum(parts) ** 2 / (parts[0] ** 2 / 2 + parts[1] ** 2 / 3)
    margin = stats.t.ppf(0.975, df) * math.sqrt(sum(parts))
    assert_holds([{"mean": 32, "sd": 2, "se": math.sqrt(a), "t": 4.302653}, {"mean": 26}], results["groups"], rel=1e-6)
    overall = {"n": 7, "population": 400, "mean": 30.5, "df": df, "low": 30.5 - margin, "high": 30.5 + margin}
    overall |= {"sd": math.sqrt(0.75 * (4 + 1.5**2) + 0.25 * (80 / 3 + 4.5**2)), "precision_pct": margin / 0.305}
    assert_holds(overall, results["overall"])
    assert [each["met"] for each in (*results["groups"], results["overall"])] == [False, False, True]
    assert not results["findings"]
    assert [stove["age_years"] for stove in results["stoves"]] == [2] * 3 + [3] * 4


def test_testing_every_stove_leaves_no_sampling_error():
    assert_holds({"mean": 28, "se": 0, "low": 28, "met": True}, worked_out(data_of((1, 20), (2, 30, 34)))["overall"])


@pytest.mark.parametrize(
    ("data", "code", "severity", "mean"),
    [
        (data_of((9, 30, 32), (9,)), "empty_group", "error", None),
        (data_of((9,)), "no_stoves", "error", None),
        (data_of((9, 30, 32), (9, 21)), "one_stove", "warning", 26),
        (data_of((9, 30)), "one_stove", "warning", 30),
        (data_of((9, 30, 32), (None, 20, 22)), "no_population", "warning", None),
        (data_of((9, 30, 32), (1, 20, 22)), "above_population", "error", 30),
        (data_of((2, 30, 32, 34)), "above_population", "error", 32),
        (data_of((9, -1, 1)), "mean_not_positive", "warning", 0),
        (data_of((9, -30, -30.1)), "mean_not_positive", "warning", -30.05),
    ],
)
def test_what_cannot_be_judged_says_why(data, code, severity, mean):
    results = worked_out(data)
    assert code in codes(results, severity)
    assert_holds({"mean": mean, "precision_pct": None, "met": None}, results["overall"])


@pytest.mark.parametrize(
    ("change", "code", "severity", "n"),
    [
        ({"tested": BLANK}, "stove_not_approved", "warning", 6),
        ({"tested__means": {FUEL: 900}}, "stove_no_value", "warning", 6),
        ({"excluded": "Cracked"}, "stove_excluded", "warning", 6),
        ({"serial": "a 1"}, "stove_repeated", "error", 6),
        ({"tested__report__number": "R-A1"}, "stove_repeated", "error", 6),
        ({"group": "Z"}, "stove_no_group", "error", 6),
        ({"tested__counts": {MAIN: 2}}, "few_replicates", "warning", 7),
        ({"tested__means": a_test(30, "A1")["means"]}, "same_results", "warning", 7),
        ({"sold_in": 2027}, "tested_before_sale", "warning", 7),
        ({"tested__model": "Gyapa"}, "mixed_models", "warning", 7),
        ({"tested__fuel": "Wood"}, "mixed_fuels", "warning", 7),
        ({"tested__calculator": 2}, "mixed_calculators", "warning", 7),
        ({"tested__basis": {"Dish": "Rice"}}, "mixed_basis", "warning", 7),
        ({"tested__names": {"iwa": "NOx"}}, "mixed_names", "error", 7),
        ({"tested__made_up": True}, "made_up", "warning", 7),
        ({"tested__departures": [DEPARTURE]}, "stove_departure", "warning", 7),
    ],
)
def test_what_is_amiss_with_one_stove_is_said(change, code, severity, n):
    results = worked_out(changed(two_groups(), **{f"stoves__6__{path}": value for path, value in change.items()}))
    assert codes(results) == codes(results, severity) == {code}
    assert results["overall"]["n"] == n


def test_a_typed_baseline_takes_the_ends_of_the_stoves_interval():
    results = worked_out(two_groups(baseline={"figure": 10, "fuel_use": 4}))
    low, high = results["overall"]["low"], results["overall"]["high"]
    expected = {"share_pct": 100 - 1000 / 30.5, "low_pct": 100 - 1000 / low, "mass_high": 4 - 40 / high}
    assert_holds(expected, results["saving"]["overall"])
    assert worked_out(two_groups())["saving"] is None


def test_a_tested_baseline_adds_its_own_scatter_and_departures():
    baseline = {"tested": a_test(15, main_sd=1.5, departures=[DEPARTURE])}
    results = worked_out(data_of((None, 30, 32, 34), baseline=baseline))
    old, new = 1.5**2 / 3, 4 / 3
    parts = (old / 15**2, new / 32**2)
    t = stats.t.ppf(0.975, 2 * sum(parts) ** 2 / sum(part**2 for part in parts))
    ratios = [1 - results["saving"]["overall"][end] / 100 for end in ("low_pct", "high_pct")]
    # Fieller's ends are the ratios at which old − ratio × new just differs from zero.
    assert [(15 - r * 32) / math.sqrt(old + r * r * new) for r in ratios] == pytest.approx([-t, t])
    assert results["departures"][0]["baseline"]


def test_the_saving_is_on_the_main_figure_whichever_metric_is_reported():
    data = changed(two_groups(baseline={"figure": 10}), stoves__0__tested__means={FUEL: 900})
    results = worked_out(data, FUEL)
    assert results["saving"]["groups"][0]["share_pct"] == pytest.approx(100 - 1000 / 33)
    assert "saving_left_out" in codes(results)


def test_an_amount_of_fuel_is_saved_directly():
    main = str(PROTOCOLS["cct"].main_figure)
    stoves = [{"serial": str(n), "tested": a_test(0, n, means={main: n})} for n in (58, 60, 62)]
    results = worked_out({"protocol": "cct", "metric": main, "stoves": stoves, "baseline": {"figure": 200}})
    margin = 4.302653 * 2 / math.sqrt(3)
    assert_holds({"share_pct": 70, "low_pct": 70 - margin / 2}, results["saving"]["overall"], rel=1e-6)


@pytest.mark.parametrize(
    ("baseline", "code", "has_saving"),
    [
        ({"figure": 0.1}, "baseline_unusual", True),
        ({"figure": 40}, "saving_negative", True),
        ({"figure": 101}, "baseline_impossible", False),
        ({"fuel_use": 3}, "no_baseline", False),
        ({"awaited": True}, "baseline_not_approved", False),
        ({"figure": 10, "tested": a_test(12)}, "two_baselines", False),
        ({"tested": a_test(0)}, "baseline_no_value", False),
        ({"tested": a_test(30, "A1")}, "baseline_is_stove", False),
        ({"tested": a_test(12, replicates=1)}, "saving_no_interval", True),
        ({"tested": a_test(12, main_sd=1, fuel="Wood")}, "baseline_other_fuel", True),
    ],
)
def test_what_is_amiss_with_the_baseline_is_said(baseline, code, has_saving):
    results = worked_out(two_groups(baseline=baseline))
    assert code in codes(results)
    assert bool(results["saving"]) == has_saving


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"metric": "iwa.speed"}, "has no metric"),
        ({"protocol": "x"}, "Must be one of"),
        ({"confidence_pct": 0.95}, "confidence_pct: Must be at least 50"),
        ({"groups__1__name": "A"}, "same name"),
        ({"groups__1__population": 0}, "groups.1.population"),
    ],
)
def test_a_document_that_cannot_be_used_is_refused(change, said):
    with pytest.raises(InputError, match=said):
        document.load(changed(two_groups(), **change))


def test_every_main_figure_says_which_way_is_better():
    assert all(each.metric(each.main_figure).better for each in PROTOCOLS.values() if each.main_figure)


def test_the_planner_finds_the_fewest_stoves_that_meet_the_target():
    found = plan(TARGET, [Expected(30, 6)])
    # For 17 stoves, 2.120 × 20 % / √17 is 10.3 %. For 18, 2.110 × 20 % / √18 is 9.9 %.
    assert (found.by_z, found.by_t, found.total) == (pytest.approx(15.366, abs=1e-3), 18, 18)


def test_the_planner_shares_out_enough_for_an_interval_and_no_more_than_there_are():
    found = plan(TARGET, [Expected(30, 6)], [7500, 2479, 20, 1])
    # Of 20 stoves, the equation asks for 10.4 with the t of 10 stoves (2.262), and for 10.2 with that of 11 (2.228).
    assert (found.by_t, found.shares, found.alone) == (19, [15, 5, 2, 1], [18, 18, 11, 1])
    assert plan(TARGET, [Expected(30, 0)], [None, 50]).shares == [2, 2]


@pytest.mark.parametrize("sizes", [[], [Expected(0, 1)], [Expected(30, -1)], [Expected(30, 1, 0)], [Expected(1, 50)]])
def test_the_planner_refuses_what_it_cannot_use(sizes):
    with pytest.raises(InputError):
        plan(TARGET, sizes)
