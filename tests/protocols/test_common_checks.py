"""The checks that hold for every protocol."""

import copy
import json

import pytest

from apps.catalog import default_fuels
from apps.engine.checks import departure_kinds
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.made_up_iso import iso
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.comparison import unlike_conditions
from apps.protocols.registry import PROTOCOLS
from tests.support import BLANK, ROOT, changed, codes, results_of, shared

EXAMPLES = [togo, made_up.rocket, made_up.eptp, made_up.pot_swap, made_up.heating, iso, cct, ucet]
COMMON = {
    "copied_phase",
    "copied_replicate",
    "reading_apart",
    "fuel_values_disagree",
    "net_above_gross",
    "moisture_differs",
}


def departures(data):
    return {kind["code"]: kind["replicates"] for kind in results_of(data)["departures"]}


def with_moistures(data, *values):
    return changed(data, **{f"replicates__{index}__moisture_wet_pct": value for index, value in enumerate(values)})


def metered(data, reading):
    return changed(
        data, replicates__0__moisture_wet_pct=BLANK, replicates__0__moisture={"meter_dry_pct": [reading] * 9}
    )


@pytest.mark.parametrize("example", EXAMPLES)
def test_sound_sets_are_quiet(example):
    assert not codes(results_of(example())) & COMMON


def test_the_reference_cases_are_quiet():
    for path in shared("cases/wbt").glob("*.expected.json"):
        data = json.loads(path.with_name(path.name.replace(".expected", "")).read_text())
        assert not codes(results_of(data)) & COMMON, path.name


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_copied_replicate_is_a_departure_even_on_another_day(example):
    data = example()
    data["replicates"][1] = data["replicates"][0] | {"date": "2031-01-01", "air_c": 21.5, "notes": "Second run"}
    assert departures(data)["copied_replicate"] == [2]


def test_the_same_replicate_thrice_is_a_departure():
    data = json.loads(shared("cases/faults/documents/wbt-same-replicate-thrice.json").read_text())
    assert departures(data)["copied_replicate"] == [2, 3]


def test_a_copy_that_was_touched_up_or_moved_to_another_hour_is_found():
    data = togo()
    data["replicates"][1] = copy.deepcopy(data["replicates"][0])
    cold = "replicates__1__cold_start"
    moved = {f"{cold}__start__time": "14:33", f"{cold}__end__time": "15:13", f"{cold}__end__fuel_g": 335}
    assert departures(changed(data, **moved))["copied_replicate"] == [2]


def test_one_copied_phase_is_found_where_it_stands():
    data = togo()
    data["replicates"][1]["cold_start"] = data["replicates"][0]["cold_start"]
    fields = [f["field"] for f in results_of(data)["findings"] if f["code"] == "copied_replicate"]
    assert fields == ["replicates.1.cold_start"]


@pytest.mark.parametrize("example", [made_up.rocket, made_up.eptp])
def test_a_phase_copied_within_its_replicate_is_found_under_its_own_times(example):
    data = example()
    cold, hot = (data["replicates"][0][phase] for phase in ("cold_start", "hot_start"))
    hot["start"] = cold["start"] | {"time": hot["start"]["time"]}
    assert "copied_phase" not in departures(data)
    hot["end"] = cold["end"] | {"time": hot["end"]["time"]}
    assert departures(data)["copied_phase"] == [1]


@pytest.mark.parametrize(("second_start_s", "copied"), [(100, True), (9000, False)])
def test_a_log_may_serve_two_replicates_but_no_stretch_of_it_may(second_start_s, copied):
    def log(start_s):
        spans = [
            {"key": "before", "start_s": -600, "end_s": 0},
            {"key": "cold_start", "start_s": start_s, "end_s": start_s + 2400},
        ]
        return {"files": [{"name": "day.csv", "sha256": "0" * 64}], "spans": spans}

    data = changed(togo(), replicates__0__log=log(0), replicates__1__log=log(second_start_s))
    assert ("copied_replicate" in departures(data)) == copied


def test_an_excluded_copy_is_no_departure():
    data = togo()
    data["replicates"].append(data["replicates"][0] | {"excluded": "Entered twice"})
    assert "copied_replicate" not in departures(data)


def test_moisture_must_match_between_replicates():
    assert "moisture_differs" in departures(with_moistures(togo(), 6, 15, 30))
    assert "moisture_differs" not in departures(with_moistures(togo(), 8, 13, 10))


@pytest.mark.parametrize(("reading", "beyond"), [(55, True), (40, False), (6, False), (4, True)])
def test_a_meter_reads_from_6_to_40_percent(reading, beyond):
    assert ("meter_out_of_range" in departures(metered(made_up.rocket(), reading))) == beyond


@pytest.mark.parametrize("name", ["Dung", "Bouse de vache", "Residuos de cosecha", "Estiércol", "Rice husk"])
def test_a_meter_is_for_wood_only(name):
    data = metered(made_up.rocket(), 12)
    assert "meter_not_for_fuel" not in departures(data)
    assert departures(changed(data, fuel__name=name))["meter_not_for_fuel"] == [1]


def test_a_meter_that_an_oven_overrules_is_no_departure():
    data = changed(
        metered(made_up.rocket(), 55), replicates__0__moisture__oven_wet_g=200, replicates__0__moisture__oven_dry_g=178
    )
    assert "meter_out_of_range" not in departures(data)


@pytest.mark.parametrize(
    "fuel",
    [
        {"lhv_kj_kg": 15900},  # as received at 12 % moisture, beside a dry gross value
        {"carbon_fraction": 0.95},  # charcoal's
        {"hhv_kj_kg": 31000, "lhv_kj_kg": 29800},  # charcoal's, beside wood's carbon
        {"char_carbon_fraction": 0.5},
        {"state": "gas"},  # with a moisture
    ],
)
def test_fuel_values_that_contradict_each_other_are_a_departure(fuel):
    data = made_up.rocket()
    assert "fuel_values_disagree" in departures(data | {"fuel": data["fuel"] | fuel})


def test_every_default_fuel_is_consistent():
    woods = [(name, "solid", gross, gross - 1320, 29_500, 0.5) for name, gross in default_fuels.WOODS.items()]
    for row in (*default_fuels.OTHER_FUELS, *woods):
        names = ("name", "state", "hhv_kj_kg", "lhv_kj_kg", "char_lhv_kj_kg", "carbon_fraction")
        fuel = dict(zip(names, row, strict=True)) | {"char_carbon_fraction": 0.95}
        assert departures({"protocol": "wbt-4.2.3", "fuel": fuel}) == {}, row


def test_a_comparison_warns_of_unlike_moisture():
    dry, same, wet = (loading.load(with_moistures(togo(), *[value] * 4)) for value in (9, 11, 35))
    assert unlike_conditions(dry, wet) == ["Fuel moisture, wet basis (%) differs: 35 against the baseline's 9."]
    assert unlike_conditions(dry, same) == []


def test_fuel_left_over_may_differ_widely_where_the_results_do_not():
    data = changed(togo(), replicates__0__cold_start__start__fuel_g=280, replicates__0__cold_start__end__fuel_g=22)
    assert "reading_apart" not in codes(results_of(data))


@pytest.mark.parametrize(("received", "late"), [("2025-03-01", False), ("2025-03-02", True)])
@pytest.mark.parametrize("first_day", ["start_date", "replicates__0__date"])
def test_a_sample_received_after_testing_began_is_questioned(first_day, received, late):
    data = changed(togo(), **{first_day: "2025-03-01"}) | {"sample": {"received": received}}
    assert ("received_after_test" in codes(results_of(data))) == late


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_typed_deviation_is_a_departure_and_leaves_no_verdict_standing(example):
    results = results_of(example() | {"method_departures": "A lid {was} used."})
    assert "method_departure" in [kind["code"] for kind in results["departures"]]
    assert "The lab notes: A lid {was} used." in [finding["message"] for finding in results["findings"]]
    assert all(verdict["met"] is None for verdict in results["verdicts"].values())


def test_a_replicate_dated_outside_the_days_of_testing_is_questioned():
    data = changed(togo(), start_date="2025-03-01", end_date="2025-03-04", replicates__0__date="2024-03-02")
    assert "date_outside_test" in codes(results_of(data))
    assert "date_outside_test" not in codes(results_of(changed(data, replicates__0__date="2025-03-04")))


@pytest.mark.parametrize("protocol", PROTOCOLS.values(), ids=PROTOCOLS)
def test_the_table_of_checks_lists_every_departure(protocol):
    rows = [row for row in (ROOT / "docs" / "checks.md").read_text().splitlines() if row.endswith("| Departure |")]
    assert [code for code in departure_kinds(protocol) if not any(f"`{code}`" in row for row in rows)] == []


@pytest.mark.parametrize(
    ("example", "at"), [(made_up.rocket, "simmer__"), (made_up.eptp, "simmer__"), (made_up.pot_swap, "")]
)
@pytest.mark.parametrize(("co_ppm", "slipped"), [(0.0046, True), (0.3, False)])
@pytest.mark.parametrize("co2_ppm", [2000, None])
def test_co_typed_in_percent_is_told_from_a_clean_flame(example, at, co2_ppm, co_ppm, slipped):
    cells = {f"{at}exhaust__co_ppm": co_ppm, f"{at}exhaust__co2_ppm": co2_ppm, "background__co_ppm": 0}
    data = changed(example(), **{f"replicates__0__{path}": value for path, value in cells.items()})
    assert ("co_too_low" in codes(results_of(data))) == slipped
