"""The findings of the cooking tests."""

import copy
import json

import pytest

from apps.engine.checks import departure_kinds
from apps.operations.demo import made_up_cooking
from apps.operations.demo.made_up_cooking import ucet
from apps.protocols.cooking import CCT, UCET
from apps.protocols.cooking.checks import looks_like_a_name
from tests.protocols.wbt_support import departures
from tests.support import BLANK, changed, codes, results_of, shared

MAIN = {"cct": "specific_consumption_g_kg", "ucet": "efficiency_with_char_pct"}
WATER, RICE, TOMATOES, OIL, SALT = (f"ingredients__{index}__" for index in range(5))
HEAT = "specific_heat_kj_kg_c"


def cct():
    return made_up_cooking.cct(meals_each=1)


def first_meal(data, changes):
    return changed(data, **{f"replicates__0__{path}": value for path, value in changes.items()})


def found(data):
    return {(f["code"], f["severity"], f["field"].removeprefix("replicates.0.")) for f in results_of(data)["findings"]}


def with_recipe(data):
    for meal in data["replicates"]:
        meal["ingredients"] = copy.deepcopy(ucet()["replicates"][0]["ingredients"])
    return data


@pytest.mark.parametrize("data", [*made_up_cooking.cooking_tests(), with_recipe(cct())])
def test_sound_sets_have_no_findings(data):
    assert found(data) == set()


BOTH = [
    ({"end__fuel_g": 3100}, "fuel_gained_mass", "error", "end.fuel_g"),
    ({"end__fuel_g": 3000}, "no_heat_released", "error", "end.fuel_g"),
    ({"end__char_g": 1100}, "char_exceeds_fuel", "error", "end.char_g"),
    ({"end__char_g": 36}, "char_below_container", "error", "end.char_g"),
    ({"end__pot_g": [4.28]}, "pot_lighter_than_empty", "error", "end.pot_g.0"),
    ({"end__time": "10:00:10"}, "firepower_impossible", "error", "start.fuel_g"),
    ({"pot_dry_g": [780, 500]}, "missing_reading", "warning", "end.pot_g.1"),
]
WITHHOLDING = [
    *((build, *case) for build in (cct, ucet) for case in BOTH),
    (
        cct,
        {"start__fuel_g": 3, "end__fuel_g": 2.28, "end__char_g": 0},
        "consumption_implausible",
        "error",
        "start.fuel_g",
    ),
    (ucet, {"end__fuel_g": 2900}, "efficiency_implausible", "error", "start.fuel_g"),
    (ucet, {"end__pot_g": [5100]}, "food_gained_mass", "error", "end.pot_g.0"),
    (ucet, {WATER + HEAT: 4190}, "impossible_value", "error", f"ingredients.0.{HEAT}"),
    (ucet, {WATER + "end_c": 210}, "above_boiling", "error", "ingredients.0.end_c"),
    (ucet, {WATER + "start_c": 99, WATER + "end_c": 23}, "food_not_heated", "error", "ingredients.0.end_c"),
    (ucet, {RICE + HEAT: BLANK}, "missing_reading", "warning", f"ingredients.1.{HEAT}"),
    (ucet, {SALT + "mass_g": BLANK}, "missing_reading", "warning", "ingredients.4.mass_g"),
    (ucet, {"ingredients": BLANK}, "missing_reading", "warning", "ingredients.0.mass_g"),
    (ucet, {"pressure_kpa": BLANK}, "missing_reading", "warning", "boiling_point_c"),
]


@pytest.mark.parametrize(("build", "changes", "code", "severity", "field"), WITHHOLDING)
def test_what_withholds_the_main_figure_says_so(build, changes, code, severity, field):
    data = first_meal(build(), changes)
    assert (code, severity, field) in found(data)
    assert MAIN[data["protocol"]] not in results_of(data)["replicates"][0]["cooking"]


@pytest.mark.parametrize("build", [cct, ucet])
def test_no_time_passed(build):
    data = first_meal(build(), {"end__time": "10:00"})
    assert ("zero_duration", "error", "end.time") in found(data)
    assert "firepower_w" not in results_of(data)["replicates"][0]["cooking"]


@pytest.mark.parametrize(
    ("build", "changes", "code", "field"),
    [
        (ucet, {OIL + "mass_g": 0.12}, "unusual_value", "ingredients.3.mass_g"),
        (ucet, {WATER + HEAT: 1}, "unusual_value", f"ingredients.0.{HEAT}"),
        (ucet, {TOMATOES + HEAT: 0.95}, "unusual_value", f"ingredients.2.{HEAT}"),
        (ucet, {RICE + HEAT: 0}, "heat_not_counted", f"ingredients.1.{HEAT}"),
        (ucet, {RICE + "end_c": 9.9}, "ingredient_cooled", "ingredients.1.end_c"),
        (ucet, {RICE + "end_c": 130}, "above_boiling", "ingredients.1.end_c"),
        (ucet, {OIL + "end_c": 350}, "above_boiling", "ingredients.3.end_c"),
        (ucet, {OIL + "mass_g": 1200}, "reading_apart", "ingredients.3.mass_g"),
        (ucet, {"end__pot_g": [1700]}, "evaporation_implausible", "end.pot_g.0"),
        (ucet, {"boiling_point_c": 92}, "pressure_vs_boiling_point", "pressure_kpa"),
        (ucet, {"moisture_wet_pct": 21}, "moisture_varies", ""),
        (ucet, {"cook": "Ama"}, "cook_named", "cook"),
        (cct, {"ingredients": [{"name": "Rice", "mass_g": 1000}]}, "food_gained_mass", "end.pot_g.0"),
        (cct, {"char_container_g": BLANK}, "no_char_container", "char_container_g"),
        (cct, {"end__char_g": BLANK}, "no_char", "end.char_g"),
        (cct, {"end__char_g": BLANK, "char_container_g": BLANK}, "blank_unlike_others", "end.char_g"),
        (cct, {"spilled_g": 2000}, "spillage_large", "spilled_g"),
        (cct, {"end__time": "11:53"}, "length_apart", "end.time"),
    ],
)
def test_a_doubtful_reading_is_questioned_and_still_used(build, changes, code, field):
    data = first_meal(build(), changes)
    assert (code, "warning", field) in found(data)
    assert MAIN[data["protocol"]] in results_of(data)["replicates"][0]["cooking"]


@pytest.mark.parametrize("name", ["Oil", "Huile de palme", "Aceite", "Ghee"])
def test_oil_may_be_hotter_than_boiling_water(name):
    assert found(first_meal(ucet(), {OIL + "name": name, OIL + "end_c": 180})) == set()


@pytest.mark.parametrize("cook", ["1", "A", "AB", "ABC", "C1", "Cook 2", "Cuisinière B", "GH-ACCRA-07", "Hogar 12"])
def test_a_code_is_no_name(cook):
    assert not looks_like_a_name(cook)


@pytest.mark.parametrize("cook", ["Ama", "ama", "AMA MENSAH", "Mme Koné", "J. Pérez", "Cook 2 (Abena)"])
def test_a_name_is_no_code(cook):
    assert looks_like_a_name(cook)


def test_meals_that_are_empty_unnamed_or_cooked_at_once():
    data = changed(cct(), dish=BLANK, replicates__0__date="2025-03-01", replicates__1__date="2025-03-01")
    data["replicates"].append({"pot_dry_g": [780], "ingredients": [{"name": "Rice"}]})
    assert codes(results_of(data)) == {"dish_not_stated", "replicates_overlap", "replicate_empty"}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"replicates__2__excluded": "Burnt"}, {"too_few_replicates"}),
        ({"replicates__1__dish": "Beans"}, {"dish_differs"}),
        ({"replicates__1__dish": "rice  with Tomatoes"}, set()),
        ({"replicates__1__end__pot_g": [3300]}, {"amounts_differ"}),
        ({"replicates__1__ingredients__1__mass_g": 1200}, {"amounts_differ"}),
        ({"replicates__1__ingredients__2__mass_g": 0}, {"amounts_differ"}),
        ({"replicates__1__ingredients__4__mass_g": 40}, set()),
        ({"replicates__1__ingredients": ucet()["replicates"][0]["ingredients"][::-1]}, set()),
        ({"one_lot": False}, {"not_one_lot"}),
        ({"replicates__1__moisture_wet_pct": 21}, {"moisture_differs"}),
        ({"done_defined": False}, {"done_not_defined"}),
        ({"dry_fuel_method": "cct-2.0"}, set()),
        ({"dry_fuel_method": "cct-2.0", "fuel__name": "Charcoal"}, {"char_factor_not_for_fuel"}),
        ({"fuel__name": "Charcoal"}, set()),
    ],
)
def test_the_ccts_departures(changes, expected):
    assert departures(changed(with_recipe(cct()), **changes)) == expected


@pytest.mark.parametrize("protocol", [CCT, UCET], ids=["cct", "ucet"])
def test_no_departure_cites_the_wbt(protocol):
    assert [kind.code for kind in departure_kinds(protocol).values() if "WBT" in kind.section] == []


def test_one_recipe_does_not_make_a_meal_a_copy():
    data = with_recipe(cct())
    data["replicates"][1] = changed(data["replicates"][0], end__fuel_g=2250, end__pot_g=[4300])
    assert departures(data) == set()


def test_a_slip_in_a_recipe_is_found_though_it_brings_the_meal_nearer_the_others():
    data = json.loads(shared("cases/cooking/ucet-ghana-aluminium.json").read_text())
    data = first_meal(data | {"replicates": data["replicates"][:3]}, {"ingredients__1__mass_g": 25.95})
    assert found(data) == {("reading_apart", "warning", "ingredients.1.mass_g")}


def test_another_dish_is_no_slip():
    tea = {"name": "Water", "mass_g": 500, "specific_heat_kj_kg_c": 4.19, "start_c": 23, "end_c": 99}
    ended = {"time": "10:09", "fuel_g": 2920, "pot_g": [1250], "char_g": 255}
    data = ucet()
    data["replicates"].append(data["replicates"][0] | {"dish": "Tea", "ingredients": [tea], "end": ended})
    assert not codes(results_of(data)) & {"reading_apart", "length_apart"}


@pytest.mark.parametrize("build", [cct, ucet])
def test_a_change_of_the_clocks_during_a_meal_is_noticed(build):
    night = {"date": "2025-03-30", "start__time": "01:40", "end__time": "03:32"}
    assert "clocks_changed" in codes(results_of(first_meal(build() | {"time_zone": "Europe/Paris"}, night)))
