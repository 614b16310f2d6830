"""The quality checks of ISO 19867-1 at their limits, and the checks of its procedure."""

import json

import pytest

from apps.engine.checks import departure_kinds
from apps.protocols import loading
from apps.protocols.iso import ISO, quality
from apps.protocols.results import work_out
from tests.protocols.iso_support import PHASES, first, found, iso_set, with_each, with_first
from tests.support import BLANK, changed, codes, results_of, shared

CO = {"span_ppm": 70, "zero_ppm": 0, "zero_before_ppm": 0.1, "span_before_ppm": 70.1}
LINE = {"volume_l": 0.7, "minutes": 1, "flow_l_min": 7}
QUALITY = {"co": CO, "co2": {"span_ppm": 5000}} | {f"{line}_leak": {**LINE} for line in ("gas", "filter", "filter_2")}
# Each code, with a cell and the values of it that just pass and just fail.
EDGES = [
    ("air_out_of_range", "air_end_c", 5, 4.9),
    ("air_out_of_range", "air_end_c", 40, 40.1),
    ("draughty", "wind_m_s", [0.99], [1]),
    ("draughty", "wind_m_s", [0, 0.99], [0, 1]),
    ("gas_bias", "quality.co.zero_before_ppm", -3.5, -3.51),
    ("gas_bias", "quality.co.span_before_ppm", 73.5, 73.51),
    ("gas_drift", "quality.co.zero_after_ppm", 2.2, 2.21),
    ("gas_drift", "quality.co.span_after_ppm", 68, 67.99),
    ("leak", "quality.gas_leak.change_kpa", 0.999, 1),
    ("leak", "quality.filter_leak.change_kpa", -0.999, -1),
    ("leak", "quality.filter_2_leak.change_kpa", 0.999, 1),
    ("induced_draft", "quality.draft_pa", 1.24, 1.25),
    ("induced_draft", "quality.draft_pa", -1.24, -1.25),
    ("smoke_escaped", "quality.captured", True, False),
    ("tunnel_unsteady", "low_power.exhaust.flow_cov_pct", 2.49, 2.5),
    ("filter_light", "low_power.filter.after_g", 0.1005, 0.10049),
    ("filter_flow_changed", "low_power.filter.flow_end_l_min", 15.99, 15.98),
    ("phase_length", "low_power.end.time", "10:36:00", "10:35:59"),
    ("phase_length", "low_power.end.time", "10:41:00", "10:41:01"),
]


def checked(path, value):
    data = with_first(quality=QUALITY, low_power__filter__flow_start_l_min=16.81)
    return with_first(data, **{path.replace(".", "__"): value})


def keys(results):
    return {section: list(values) for section, values in results["replicates"][0].items()}


@pytest.mark.parametrize(("code", "path", "passes", "fails"), EDGES)
def test_a_quality_check_fails_just_past_its_limit_as_a_departure_that_withholds_nothing(code, path, passes, fails):
    sound, failed = results_of(checked(path, passes)), results_of(checked(path, fails))
    assert sound["findings"] == []
    (finding,) = failed["findings"]
    assert (finding["code"], finding["severity"], finding["departure"]) == (code, "warning", True)
    assert finding["field"].startswith(f"replicates.0.{path}") and "{" not in finding["message"]
    assert keys(failed) == keys(sound)


@pytest.mark.parametrize(
    "blank",
    ["pressure_kpa", "quality__gas_leak__volume_l", "quality__gas_leak__minutes", "quality__gas_leak__flow_l_min"],
)
def test_a_check_with_a_blank_reading_is_skipped(blank):
    assert found(with_first(checked("quality.gas_leak.change_kpa", 50), **{blank: BLANK})) == set()


def test_the_table_of_outcomes_tells_passed_from_failed_and_not_entered():
    sheet = work_out(loading.load(checked("quality.co.zero_after_ppm", 7.1))).replicates[0]
    table = {outcome.title: (outcome.value, outcome.limit, outcome.passed) for outcome in quality.outcomes(sheet)}
    assert len(table) == len(quality.outcomes(sheet))
    assert table["CO analyser · Drift at zero"] == (pytest.approx(10), "≤ 3", False)
    assert table["Air temperature before"] == (20, "5 to 40", True)
    assert table["Wind after"] == (None, "< 1", None)


@pytest.mark.parametrize(("precision_g", "light"), [(0.00009, False), (0.000091, True)])
def test_the_least_gain_follows_the_balance(precision_g, light):
    assert ("filter_light" in codes(results_of(iso_set(uncertainty={"filter_g": precision_g})))) == light


@pytest.mark.parametrize(("end", "outside"), [("09:29", True), ("10:05", False), ("10:06", True)])
def test_a_lone_phase_may_last_65_minutes(end, outside):
    data = with_each(iso_set(), medium_power=BLANK, low_power=BLANK, high_power__end__time=end)
    assert codes(results_of(data)) == ({"phase_length"} if outside else set())


def test_firepower_must_fall_and_not_merely_hold():
    as_medium = {"end__fuel_g": 600, "end__char_g": 320, "totals__co2_g": 510}
    data = with_first(**{f"low_power__{path}": value for path, value in as_medium.items()})
    assert found(data) == {("power_order", "low_power.end.fuel_g")}


def test_no_departure_cites_the_wbt():
    assert all(kind.section.startswith("ISO") for kind in departure_kinds(ISO).values())


@pytest.mark.parametrize(
    ("changes", "code", "field"),
    [
        ({"low_power__start__time": "10:08:01", "low_power__end__time": "10:39"}, "long_pause", "low_power.start.time"),
        ({"low_power__start__time": "10:02"}, "phases_overlap", "low_power.start.time"),
        ({"low_power__start__water_c": [30.1]}, "start_water_not_ambient", "low_power.start.water_c.0"),
        ({"pressure_kpa": 90}, "pressure_vs_boiling_point", "pressure_kpa"),
        ({"high_power__highest_water_c": [104]}, "above_boiling", "high_power.highest_water_c.0"),
        ({"low_power__end__water_c": [75]}, "highest_not_highest", "low_power.highest_water_c.0"),
        ({"high_power__highest_water_c": [50]}, "evaporation_without_heat", "high_power.highest_water_c.0"),
        ({"low_power__highest_water_c": [70, 40]}, "pot_not_counted", "low_power.start.pot_g.1"),
        ({"low_power__start__char_g": BLANK, "low_power__end__char_g": 10}, "assumed_none", "low_power.start.char_g"),
        ({"low_power__filter__after_g": 0.1018}, "filter_repeated", "low_power.filter.before_g"),
        (
            {"high_power__filter__name": "7a", "low_power__filter__name": "7A"},
            "filter_repeated",
            "low_power.filter.before_g",
        ),
        ({"low_power__filter": BLANK}, "missing_reading", "low_power.filter.after_g"),
        ({"low_power__exhaust__duration_min": 20}, "sampling_time_differs", "low_power.exhaust.duration_min"),
        ({"low_power__totals__pm_g": 0.42}, "pm_disagrees", "low_power.totals.pm_g"),
        ({"low_power__totals__co2_g": 200}, "carbon_balance_implausible", "low_power.totals.co2_g"),
        ({"low_power__totals__co_g": 0}, "emission_implausible", "low_power.totals.co_g"),
        ({"low_power__indoor__co_g": 1}, "indoor_without_chimney", "low_power.indoor.co_g"),
        (
            {"low_power__totals__pm_g": 0.4, "low_power__exhaust__pm_optical": True},
            "optical_pm_alone",
            "low_power.totals.pm_g",
        ),
    ],
)
def test_a_slip_in_one_replicate_gets_one_finding_at_its_cell(changes, code, field):
    assert found(with_first(**changes)) == {(code, field)}


@pytest.mark.parametrize(
    ("changes", "code", "field"),
    [
        ({"fuel__lhv_kj_kg": 16000}, "as_fired_disagrees", "fuel.as_fired_kj_kg"),
        ({"fuel__as_fired_kj_kg": 18400}, "as_fired_looks_dry", "fuel.as_fired_kj_kg"),
        ({"fuel_2": {"lhv_kj_kg": 19000, "hhv_kj_kg": 18000}}, "net_above_gross", "fuel_2.lhv_kj_kg"),
        ({"fuel_3": {"name": "Kerosene"}}, "fuel_not_weighed", "fuel_3.name"),
        ({"fuel__state": "liquid", "safety_index": 80}, "safety_not_for_fuel", "safety_index"),
        ({"fuel__name": "Charcoal"}, "charcoal_as_char", "high_power.end.char_g"),
        ({"stove": {"chimney": True}}, "no_indoor_masses", "stove.chimney"),
        ({"boiling_point_c": BLANK, "altitude_m": 2000}, "pressure_vs_altitude", "pressure_kpa"),
        ({"weights": {"high_power": 0}}, "no_weight", "weights.high_power"),
        ({"replicates__0": {"air_c": 20}}, "replicate_empty", "high_power.start.time"),
    ],
)
def test_a_slip_in_the_set_is_found_at_its_cell(changes, code, field):
    assert (code, field) in found(iso_set(**changes))


def test_a_pause_of_five_minutes_is_allowed():
    assert found(with_first(low_power__start__time="10:08", low_power__end__time="10:38")) == set()


@pytest.mark.parametrize(
    ("left_out", "levels", "omitted"),
    [("medium_power", None, False), ("medium_power", "3", True), ("low_power", None, True)],
)
def test_a_stove_with_two_levels_runs_high_and_low(left_out, levels, omitted):
    data = with_each(iso_set(power_levels=levels), **{left_out: BLANK})
    assert ("phase_omitted" in codes(results_of(data))) == omitted


def test_emission_tiers_above_10_kw_are_a_departure_and_efficiency_alone_is_not():
    fierce = with_each(iso_set(), high_power__start__fuel_g=1700)
    assert "too_powerful_for_tiers" in codes(results_of(fierce))
    unmeasured = with_each(fierce, **{f"{phase}__{group}": BLANK for phase in PHASES for group in ("totals", "filter")})
    assert found(unmeasured) == set()


def test_co_without_pm_says_that_a_tier_is_missing():
    data = with_each(iso_set(), **{f"{phase}__filter": BLANK for phase in PHASES})
    assert found(data) == {("pollutant_not_measured", "")}


def test_indoor_masses_and_black_carbon_are_parts_of_their_totals():
    data = with_first(iso_set(stove={"chimney": True}), low_power__indoor__co_g=8, low_power__totals__bc_g=0.5)
    assert found(data) >= {("indoor_above_total", "low_power.indoor.co_g"), ("bc_above_pm", "low_power.totals.bc_g")}


def test_without_carbon_fractions_the_fuels_heat_checks_the_co2():
    data = iso_set(fuel__carbon_fraction=BLANK)
    assert found(data) == set()
    assert found(with_first(data, low_power__totals__co2_g=200)) == {
        ("carbon_balance_implausible", "low_power.totals.co2_g")
    }


def test_emissions_that_the_fuel_cannot_have_given_are_withheld():
    data = with_first(low_power__totals__co_g=6000)
    assert "co_g" not in first(data)["low_power"] and ("emissions_exceed_fuel", "low_power.totals.co_g") in found(data)


def test_a_replicate_on_a_warm_stove_is_a_departure():
    later = {f"{phase}__{end}__time": BLANK for phase in PHASES for end in ("start", "end")}
    later |= {f"{phase}__duration_min": 30 for phase in PHASES} | {"high_power__start__time": "10:45"}
    data = with_first(iso_set(replicates__1__date="2025-03-10"), date="2025-03-10", **later)
    assert found(data) == {("stove_not_cold", "high_power.start.time")}


def test_a_copy_is_found_under_another_days_air_and_instrument_checks():
    data = iso_set()
    fresh = {"air_end_c": 23, "humidity_pct": 40, "pressure_kpa": 99, "wind_m_s": [0.1, 0.2], "quality": QUALITY}
    copied = changed(data, replicates__1=data["replicates"][0] | fresh)
    assert found(copied) == {("copied_replicate", "replicates.1")}


def test_a_copied_phase_is_found_with_no_char_and_no_end_temperature():
    data = with_each(iso_set(1), high_power__start__char_g=BLANK, high_power__end__char_g=BLANK)
    assert ("copied_phase", "low_power") in found(with_first(data, low_power=data["replicates"][0]["high_power"]))


def test_the_common_checks_see_moisture_slipped_digits_and_changed_clocks():
    data = with_first(iso_set(time_zone="Europe/Paris"), moisture_wet_pct=14, low_power__totals__co_g=0.6)
    night = with_first(data, date="2025-03-30", high_power__start__time="01:45", high_power__end__time="03:15")
    assert codes(results_of(night)) >= {"moisture_differs", "reading_apart", "clocks_changed"}


@pytest.mark.parametrize("name", ["big-pot", "brick-three-pots"])
def test_a_real_sound_test_lacks_only_replicates(name):
    assert codes(results_of(json.loads(shared(f"cases/iso/{name}.json").read_text()))) == {"too_few_replicates"}
