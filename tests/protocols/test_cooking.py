"""The cooking tests' equations, against real meals and against arithmetic done apart."""

import json
import math

import pytest
from pytest import approx

from apps.operations.demo.made_up_cooking import cct, cct_baseline, ucet
from apps.protocols import loading
from apps.protocols.comparison import unlike_conditions
from tests.support import BLANK, assert_holds, changed, codes, results_of, shared

CASES = [f"ucet-ghana-{stove}" for stove in ("aluminium", "gyapa", "iron")]
CASES += [f"cct-ghana-jollof-{stove}" for stove in ("gyapa", "iron")]
MEAL = {
    "air_c": 20,
    "moisture_wet_pct": 10,
    "pot_dry_g": [800, 500, 300],
    "kindling_g": 50,
    "char_container_g": 200,
    "spilled_g": 100,
    "ingredients": [
        {"name": "Water", "mass_g": 4000, "specific_heat_kj_kg_c": 4.19, "start_c": 20, "end_c": 95},
        {"name": "Palm oil", "mass_g": 200, "specific_heat_kj_kg_c": 1.67, "start_c": 25, "end_c": 175},
        {"name": "Salt", "mass_g": 30, "specific_heat_kj_kg_c": 0},
        {"name": "Meat", "mass_g": 0},
    ],
    "start": {"time": "23:30", "fuel_g": 2000},
    "end": {"time": "00:20", "fuel_g": 1050, "pot_g": [2800, 1500, 600], "char_g": 240},
}


def one_meal(protocol, general=None, **changes):
    data = {
        "protocol": protocol,
        "fuel": {"name": "Wood", "lhv_kj_kg": 18000, "char_lhv_kj_kg": 29000},
        "boiling_point_c": 93,
        "replicates": [changed(MEAL, **changes)],
    }
    return results_of(changed(data, **general or {}))["replicates"][0]["cooking"]


def rounding_of(key):
    """The stored grams and watts are whole, and the rest have three decimals."""
    return 1e-9 + (0.5 if key.endswith(("_g", "_w")) else 0.0005)


@pytest.mark.parametrize("name", CASES)
def test_real_meals_match_their_stored_results_and_raise_no_false_finding(name):
    data, expected = (json.loads(shared(f"cases/cooking/{name}{end}.json").read_text()) for end in ("", ".expected"))
    results = results_of(data)
    pairs = [(a["cooking"], b["cooking"]) for a, b in zip(expected["replicates"], results["replicates"], strict=True)]
    pairs.append((expected.get("test_set", {}), results["test_set"]))
    pairs.append((expected.get("summary", {}).get("cooking", {}), results["summary"]["cooking"]))
    for stored, ours in pairs:
        for key, value in stored.items():
            assert_holds(value, ours[key], path=key, absolute=rounding_of(key))
    assert codes(results) == ({"done_not_stated"} if data["protocol"] == "cct" else set())
    assert results["departures"] == []


def test_a_ucet_meal_with_kindling_char_spillage_and_three_pots():
    heat = 18000 * 0.9 - 244.3
    sensible, latent = 4 * 4.19 * 75 + 0.2 * 1.67 * 150, 0.83 * (2282.5 + 2266.9) / 2
    useful, net = sensible + latent, heat - 0.04 * 29000
    assert one_meal("ucet") == approx(
        {
            "duration_min": 50,
            "fuel_moist_g": 1000,
            "fuel_dry_g": 900,
            "net_char_g": 40,
            "effective_calorific_value_kj_kg": heat,
            "fuel_energy_kj": heat,
            "ingredients_g": 4230,
            "food_g": 3400,
            "water_vaporized_g": 830,
            "latent_heat_kj_kg": 2274.7,
            "sensible_energy_kj": sensible,
            "latent_energy_kj": latent,
            "useful_energy_kj": useful,
            "efficiency_pct": 100 * useful / heat,
            "efficiency_with_char_pct": 100 * useful / net,
            "cooking_power_w": useful / 3,
            "firepower_w": net / 3,
            "moist_burning_rate_g_min": 20,
        }
    )


@pytest.mark.parametrize(
    ("method", "dry_g"),
    [(None, (1000 * (16200 - 0.1 * (4.186 * 73 + 2257)) - 40 * 29000) / 18000), ("cct-2.0", 888 - 60)],
)
def test_a_cct_meal_by_each_method(method, dry_g):
    assert one_meal("cct", {"dry_fuel_method": method}, ingredients=BLANK) == approx(
        {
            "duration_min": 50,
            "fuel_moist_g": 1000,
            "net_char_g": 40,
            "food_g": 3400,
            "equivalent_dry_fuel_g": dry_g,
            "specific_consumption_g_kg": dry_g / 3.4,
            "specific_energy_kj_kg": 18 * dry_g / 3.4,
            "burning_rate_g_min": dry_g / 50,
            "firepower_w": 6 * dry_g,
        }
    )


AT_80_KPA = 1 / (1 / 373.15 - 8.314 * math.log(80 / 101.325) / 40650) - 273.15


@pytest.mark.parametrize(
    ("general", "own", "boiling_c"),
    [
        ({}, {"boiling_point_c": 92, "pressure_kpa": 80}, 92),
        ({}, {"pressure_kpa": 80}, 93),
        ({"boiling_point_c": BLANK, "altitude_m": 1500}, {"pressure_kpa": 80}, AT_80_KPA),
        ({"boiling_point_c": BLANK, "altitude_m": 1500}, {}, 95),
    ],
)
def test_where_the_boiling_point_comes_from(general, own, boiling_c):
    assert one_meal("ucet", general, **own)["latent_heat_kj_kg"] == approx(2282.5 - 2.6 * (boiling_c - 90))


def test_a_typed_duration_and_twenty_ingredients():
    water = MEAL["ingredients"][0] | {"mass_g": 200}
    found = one_meal("ucet", ingredients=[water] * 20, duration_min=40, start__time=BLANK, end__time=BLANK)
    assert (found["duration_min"], found["sensible_energy_kj"]) == approx((40, 4 * 4.19 * 75))


def test_the_margin_is_that_of_the_included_meals():
    results = results_of(changed(ucet(), replicates__2__excluded="The fire went out"))
    first, second = (meal["cooking"]["efficiency_pct"] for meal in results["replicates"][:2])
    margin = 6.31375 * abs(first - second) / 2  # Student's t for one degree of freedom
    assert results["test_set"] == approx(
        {"efficiency_margin_90_pct": margin, "efficiency_precision_90_pct": 200 * margin / (first + second)}, rel=1e-5
    )
    assert results_of(ucet() | {"replicates": ucet()["replicates"][:1]})["test_set"] == {}


def test_a_comparison_says_where_the_meals_were_of_another_size():
    baseline, larger = loading.load(cct_baseline()), cct()
    assert unlike_conditions(baseline, loading.load(larger)) == []
    for meal in larger["replicates"]:
        meal["end"]["pot_g"][0] += 700
    assert [text.split(" differs")[0] for text in unlike_conditions(baseline, loading.load(larger))] == [
        "Cooked food (g)"
    ]
