"""The equations, blanks, weights and tiers of ISO 19867-1, against arithmetic done by hand."""

import math
import statistics

import pytest

from apps.protocols import loading
from apps.protocols.comparison import unlike_conditions
from apps.protocols.iso import ISO
from tests.protocols.iso_support import FUEL_KJ, PHASES, USEFUL_KJ, first, found, iso_set, with_each, with_first
from tests.support import BLANK, assert_holds, changed, codes, results_of

EFFICIENCIES = [100 * useful / fuel for useful, fuel in zip(USEFUL_KJ, FUEL_KJ, strict=True)]
TIER_TABLE = {
    "efficiency_no_char_pct": (10, 20, 30, 40, 50),
    "efficiency_with_char_pct": (10, 20, 30, 40, 50),
    "indoor_co_g_mjd": (18.3, 11.5, 7.2, 4.4, 3.0),
    "indoor_pm_mg_mjd": (1030, 481, 218, 62, 5),
    "safety_index": (60, 68, 77, 86, 95),
}
# Student's t at 0.95, with four degrees of freedom.
T_FIVE = 2.131847


def test_a_sound_set_has_no_finding():
    assert found(iso_set()) == set()


def test_every_figure_of_a_phase():
    expected = {
        "fuel_moist_g": 600,
        "dry_fuel_g": 480,
        "net_char_g": 30,
        "fuel_energy_kj": 9600,
        "net_energy_kj": 8700,
        "useful_energy_kj": 2802,
        "cooking_power_w": 2802 / 1.8,
        "firepower_w": 8700 / 1.8,
        "efficiency_no_char_pct": 2802 / 96,
        "efficiency_with_char_pct": 2802 / 87,
        "char_energy_pct": 900 / 96,
        "char_mass_pct": 5,
        "burning_rate_g_min": 20,
        "dry_burning_rate_g_min": 16,
        "filter_gain_mg": 1.8,
        "filter_pm_ug_m3": 3000,
        "pm_g": 0.75,
        "pm_g_kg": 0.75 / 0.48,
        "pm_mg_mjd": 750 / 2.802,
        "pm_mg_mj_fuel": 750 / 8.7,
        "pm_mg_min": 25,
        "co_g_kg": 25,
        "co_g_mjd": 12 / 2.802,
        "indoor_co_g_mjd": 12 / 2.802,
        "mce_pct": 100 / (1 + 12 / 28.01 * 44.01 / 770),
    }
    assert_holds(expected, first(iso_set())["high_power"])


def test_the_boiling_point_is_the_replicates_then_the_sets_then_the_pressures_then_the_altitudes():
    data = iso_set(1, altitude_m=1500, boiling_point_c=95.5)
    by_pressure = with_first(changed(data, boiling_point_c=BLANK), pressure_kpa=85)
    ways = (with_first(data, boiling_point_c=93), data, by_pressure, with_first(by_pressure, pressure_kpa=BLANK))
    at_85_kpa = 1 / (1 / 373.14 - 8.314 * math.log(85 / 101.325) / 40650) - 273.15
    assert [first(way)["overall"]["boiling_point_c"] for way in ways] == pytest.approx([93, 95.5, at_85_kpa, 95])
    assert first(ways[0])["overall"]["latent_heat_kj_kg"] == pytest.approx((2282.5 + 2266.9) / 2)


def test_kindling_counts_only_in_the_phase_where_it_was_weighed():
    lit = {"high_power__start__fuel_2_g": 20, "high_power__end__fuel_2_g": 0, "moisture_2_wet_pct": 10}
    results = first(with_first(iso_set(1, fuel_2={"lhv_kj_kg": 19000}), **lit))
    assert results["high_power"]["fuel_energy_kj"] == pytest.approx(9600 + 0.02 * (17100 - 244.3))
    assert results["medium_power"]["fuel_energy_kj"] == 6400


def test_a_liquid_with_no_moisture_has_none():
    lit = {"high_power__start__fuel_3_g": 10, "high_power__end__fuel_3_g": 0}
    data = with_first(iso_set(1, fuel_3={"state": "liquid", "lhv_kj_kg": 43000}), **lit)
    assert first(data)["high_power"]["fuel_energy_kj"] == pytest.approx(10_030)


def test_a_second_pot_adds_its_heat():
    pots = {"start__pot_g": [6000, 2500], "end__pot_g": [5500, 2490], "start__water_c": [20, 20]}
    changes = {f"high_power__{path}": value for path, value in (pots | {"highest_water_c": [100, 45]}).items()}
    results = first(with_first(pot_dry_g=[1000, 500], **changes))
    assert results["high_power"]["useful_energy_kj"] == pytest.approx(2802 + 4.18 * 2 * 25 + 22.6)


@pytest.mark.parametrize(("start", "end", "net_g"), [(BLANK, BLANK, 0), (BLANK, 25, 25), (320, 300, -20)])
def test_blank_char_is_none_and_net_char_may_be_negative(start, end, net_g):
    results = first(with_first(high_power__start__char_g=start, high_power__end__char_g=end))["high_power"]
    assert (results["net_char_g"], results["net_energy_kj"]) == pytest.approx((net_g, 9600 - 30 * net_g))


@pytest.mark.parametrize(
    ("path", "withheld", "kept"),
    [
        ("high_power.end.char_g", "efficiency_with_char_pct", "efficiency_no_char_pct"),
        ("high_power.end.time", "cooking_power_w", "efficiency_no_char_pct"),
        ("high_power.end.fuel_g", "efficiency_no_char_pct", "co_g_mjd"),
        ("high_power.exhaust.volume_m3", "pm_g", "filter_pm_ug_m3"),
        ("high_power.filter.flow_l_min", "pm_g", "filter_gain_mg"),
        ("moisture_wet_pct", "co_g_kg", "efficiency_no_char_pct"),
    ],
)
def test_a_blank_withholds_only_what_needs_it_and_is_named(path, withheld, kept):
    data = with_first(**{path.replace(".", "__"): BLANK})
    results = first(data)["high_power"]
    assert withheld not in results and kept in results and ("missing_reading", path) in found(data)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"end__fuel_g": 1001}, "fuel_gained_mass"),
        ({"end__pot_g": [990]}, "pot_lighter_than_empty"),
        ({"end__pot_g": [6021]}, "pot_gained_mass"),
        ({"end__fuel_g": 1000}, "no_fuel_burned"),
        ({"end__pot_g": [6000], "highest_water_c": [20]}, "water_not_heated"),
        ({"start__char_g": BLANK}, "char_exceeds_fuel"),
    ],
)
def test_readings_that_cannot_be_true_withhold_the_efficiency_with_an_error(changes, code):
    results = results_of(with_first(**{f"high_power__{path}": value for path, value in changes.items()}))
    assert code in codes(results, "error") and "efficiency_with_char_pct" not in results["replicates"][0]["high_power"]


def test_a_test_may_pass_midnight():
    times = zip(PHASES, (("23:15", "23:45"), ("23:48", "00:18"), ("00:21", "00:51")), strict=True)
    changes = {f"{p}__{end}__time": time for p, pair in times for end, time in zip(("start", "end"), pair, strict=True)}
    data = with_first(medium_power__boil_time="00:08", **changes)
    assert_holds({"duration_min": 30, "time_to_boil_min": 20}, first(data)["medium_power"])
    assert found(data) == set()


def test_a_typed_duration_replaces_the_clock():
    assert first(with_first(high_power__duration_min=32))["high_power"]["burning_rate_g_min"] == 600 / 32


def test_two_filters_are_summed_less_a_blank_each_and_the_background():
    second = {"before_g": 0.2, "after_g": 0.2008, "flow_start_l_min": 10.1, "flow_end_l_min": 9.9}
    data = with_first(high_power__filter_2=second, filter_blank_g=0.0001, background__pm_ug_m3=50)
    assert_holds({"filter_gain_mg": 2.4, "pm_g": (2400 / 0.9 - 50) * 250e-6}, first(data)["high_power"])


def test_a_train_weighed_as_0_and_0_adds_its_flow_and_takes_no_blank():
    data = with_each(
        iso_set(), high_power__filter_2={"before_g": 0, "after_g": 0, "flow_l_min": 20}, filter_blank_g=1e-4
    )
    assert first(data)["high_power"]["filter_pm_ug_m3"] == pytest.approx(1700 / 1.2)
    assert found(data) == set()


def test_black_carbon_is_scaled_from_the_air_sampled_to_the_tunnel():
    data = with_first(high_power__filter__bc_ug_cm2=30, high_power__filter__area_cm2=12)
    assert first(data)["high_power"]["bc_g"] == pytest.approx(360e-6 * 250 / 0.6)


def test_a_chimney_is_rated_on_its_indoor_masses_alone():
    data = with_each(iso_set(stove={"chimney": True}), **{f"{phase}__indoor__co_g": 1 for phase in PHASES})
    results = results_of(data)
    assert results["replicates"][0]["high_power"]["indoor_co_g_mjd"] == pytest.approx(1 / 2.802)
    assert (results["indicators"]["co"], results["indicators"]["pm"]) == (5, None)
    assert found(data) == {("no_indoor_masses", "stove.chimney")}


def test_combined_is_the_mean_of_ratios_and_the_whole_test_the_ratio_of_sums():
    results = first(iso_set())
    assert results["combined"]["efficiency_no_char_pct"] == pytest.approx(sum(EFFICIENCIES) / 3)
    assert results["whole_test"]["efficiency_no_char_pct"] == pytest.approx(5988 / 200)


def test_among_typed_weights_a_blank_weighs_nothing():
    data = iso_set(weights={"high_power": 3, "low_power": 1})
    results = first(data)
    assert results["combined"]["efficiency_no_char_pct"] == pytest.approx((3 * EFFICIENCIES[0] + EFFICIENCIES[2]) / 4)
    assert results["whole_test"]["efficiency_no_char_pct"] == pytest.approx(4073 / 136)
    assert found(data) == {("phase_not_weighted", "weights.medium_power")}


def test_a_weighted_phase_with_no_value_never_counts_as_zero():
    data = with_first(low_power__totals__co_g=BLANK)
    results = results_of(data)
    assert "co_g_mjd" not in results["replicates"][0]["combined"]
    assert results["tiers"]["indoor_co_g_mjd"] is None and results["provisional_tiers"]["indoor_co_g_mjd"] == 3
    assert found(data) == {("missing_reading", "low_power.totals.co_g")}


def test_a_replicate_that_lacks_a_weighted_phase_has_no_combined_figures():
    data = with_first(low_power=BLANK)
    assert not first(data).keys() & {"combined", "whole_test"}
    assert found(data) == {("phase_omitted", "low_power.start.time")}


@pytest.mark.parametrize("key", TIER_TABLE)
def test_a_value_on_a_limit_reaches_the_tier_and_the_next_one_short_does_not(key):
    metric, worse = ISO.metric(ISO.rated[key]), math.inf if key.startswith("indoor") else -math.inf
    for tier, limit in enumerate(TIER_TABLE[key], 1):
        assert (metric.tier(limit), metric.tier(math.nextafter(limit, worse))) == (tier, tier - 1)


@pytest.mark.parametrize(("score", "tier"), [(35, 0), (34.9, 1), (25, 1), (20, 2), (15, 3), (10, 4), (9.9, 5)])
def test_durability_must_be_below_its_limit(score, tier):
    assert results_of(iso_set(1, durability_score=score))["indicators"]["durability"] == tier


def test_a_tier_comes_from_the_worse_end_of_the_90_percent_interval():
    fed_g, co_g = (520, 560, 580, 600, 620), (9, 11, 12, 13, 15)
    data = iso_set(weights={"high_power": 1})
    for replicate, fuel, co in zip(data["replicates"], fed_g, co_g, strict=True):
        phase = replicate["high_power"]
        phase["end"]["fuel_g"], phase["totals"]["co_g"] = phase["start"]["fuel_g"] - fuel, co
    results = results_of(data)
    efficiencies = [280_200 / (16 * grams) for grams in fed_g]
    lowest = statistics.mean(efficiencies) - T_FIVE * statistics.stdev(efficiencies) / math.sqrt(5)
    highest = (12 + T_FIVE) / 2.802  # the SD of the CO is √5
    summary = results["summary"]["combined"]
    assert summary["efficiency_no_char_pct"]["ci90_low"] == pytest.approx(lowest)
    assert summary["indoor_co_g_mjd"]["ci90_high"] == pytest.approx(highest)
    assert lowest < 30 < statistics.mean(efficiencies) and results["indicators"]["efficiency"] == 2
    assert 12 / 2.802 < 4.4 < highest and results["indicators"]["co"] == 3


@pytest.mark.parametrize("replicates", [1, 4])
def test_under_five_replicates_a_tier_is_provisional_and_that_is_a_departure(replicates):
    results = results_of(iso_set(replicates))
    assert (results["tiers"]["efficiency_no_char_pct"], results["provisional_tiers"]["efficiency_no_char_pct"]) == (
        None,
        3,
    )
    assert [kind["code"] for kind in results["departures"]] == ["too_few_replicates"]


def test_a_comparison_warns_of_unlike_water():
    less = with_each(iso_set(), **{f"{phase}__start__pot_g": [3500] for phase in PHASES})
    assert unlike_conditions(loading.load(iso_set()), loading.load(less)) == [
        "Water mass (g) differs: 2500 against the baseline's 5000."
    ]
