"""The Uncontrolled Cooking Efficiency Test: the share of the fuel's energy that went into a meal."""

import math
from collections.abc import Sequence

from apps.engine.checks import fuel_values
from apps.engine.language.words import N_
from apps.engine.physics import fuel, heat, water
from apps.engine.protocol import SET_SECTION
from apps.engine.working.statistics import summarize, t_quantile
from apps.engine.working.terms import WITHHELD, Term, named
from apps.engine.working.worksheet import Worksheet

from ..boiling import fuel_and_char, phase_equations, plausibility
from . import checks, ingredients, meal
from .document import CookingDocument, MealWorksheet
from .metrics import COOKING

CONFIDENCE = 0.90
# A sauce may be boiled down by half.
MOST_VAPORIZED_PCT = 70
_IMPOSSIBLE = N_(
    "By these readings the food took up {value} % of the fuel's heat, which no stove does. Check the masses of fuel, char, ingredients and pots, and the calorific value."
)
_FUEL_RESULTS = ("fuel_moist_g", "fuel_dry_g", "fuel_energy_kj")
_FOOD_RESULTS = ("water_vaporized_g", "sensible_energy_kj", "latent_energy_kj")


def calculate(sheet: MealWorksheet) -> None:
    if meal.is_begun(sheet):
        _work_out(sheet)
    checks.check_meal(sheet)


def _work_out(sheet: MealWorksheet) -> None:
    minutes, moist_g, char_g, food_g = meal.weigh(sheet)
    fuel_kj = _fuel_energy_kj(sheet, moist_g)
    net_kj = _net_of_char_kj(sheet, fuel_kj, char_g)
    useful_kj = _useful_energy_kj(sheet, food_g)
    if not _is_possible(sheet, useful_kj=useful_kj, fuel_kj=fuel_kj, net_kj=net_kj):
        # Nothing tells which reading is wrong, so both the fuel's results and the food's must go.
        plausibility.withhold(sheet, COOKING, *_FUEL_RESULTS, *_FOOD_RESULTS)
        return
    useful_kj = sheet.put(COOKING, "useful_energy_kj", useful_kj)
    efficiency = sheet.put(COOKING, "efficiency_pct", heat.efficiency_pct(useful_kj=useful_kj, fuel_kj=fuel_kj))
    with_char = sheet.put(COOKING, "efficiency_with_char_pct", heat.efficiency_pct(useful_kj=useful_kj, fuel_kj=net_kj))
    for each in (efficiency, with_char):
        phase_equations.check_efficiency(sheet, each, meal.FUEL_START)
    sheet.put(COOKING, "cooking_power_w", heat.power_w(kj=useful_kj, minutes=minutes))
    sheet.put(COOKING, "firepower_w", heat.power_w(kj=net_kj, minutes=minutes))
    sheet.put(COOKING, "moist_burning_rate_g_min", moist_g / minutes)


def _fuel_energy_kj(sheet: MealWorksheet, moist_g: Term) -> Term:
    moisture_pct = fuel.moisture_wet_pct(sheet)
    sheet.put(COOKING, "fuel_dry_g", fuel.dry_g(moist_g, moisture_pct))
    as_fired = fuel.as_fired_kj_kg(
        lhv_kj_kg=sheet.general.read("fuel.lhv_kj_kg"),
        moisture_pct=moisture_pct,
        water_loss_kj_kg=fuel.MOISTURE_LOSS_KJ_KG,
    )
    as_fired = fuel_and_char.heat_released(sheet, as_fired, "moisture_wet_pct")
    as_fired = sheet.put(COOKING, "effective_calorific_value_kj_kg", as_fired)
    return sheet.put(COOKING, "fuel_energy_kj", moist_g * as_fired / 1000)


def _net_of_char_kj(sheet: MealWorksheet, fuel_kj: Term, char_g: Term) -> Term:
    return fuel_and_char.heat_released(sheet, fuel_kj - meal.char_heat_j(sheet, char_g) / 1000, meal.CHAR)


def _useful_energy_kj(sheet: MealWorksheet, food_g: Term) -> Term:
    boiling_c = meal.boiling_point_c(sheet)
    warming_kj = ingredients.sensible_energy_kj(sheet, boiling_c)
    raw_g = sheet.put(COOKING, "ingredients_g", ingredients.mass_g(sheet))
    vaporized_g = sheet.require(
        raw_g - food_g,
        lambda g: g > -1e-6,  # sums of floats that are equal on paper
        "food_gained_mass",
        "end.pot_g.0",
        meal.FOOD_GAINED,
    )
    if vaporized_g.value is None and None not in (raw_g.value, food_g.value):
        plausibility.withhold(sheet, COOKING, "ingredients_g", "food_g")
        return WITHHELD
    vaporized_g = sheet.put(COOKING, "water_vaporized_g", vaporized_g)
    sheet.expect(
        100 * vaporized_g / raw_g,
        -1,
        MOST_VAPORIZED_PCT,
        "evaporation_implausible",
        "end.pot_g.0",
        N_(
            "By these readings {value} % of the meal boiled away. Check the masses. Food that was taken out counts as spilled."
        ),
    )
    latent_kj_kg = sheet.put(COOKING, "latent_heat_kj_kg", water.latent_heat_kj_kg(boiling_c))
    sensible_kj = sheet.require(
        warming_kj,
        lambda kj: kj > 0,
        "food_not_heated",
        "ingredients.0.end_c",
        N_("By these readings the food was not warmed. Check the ingredients' temperatures and specific heats."),
    )
    sensible_kj = sheet.put(COOKING, "sensible_energy_kj", sensible_kj)
    return sensible_kj + sheet.put(COOKING, "latent_energy_kj", vaporized_g * latent_kj_kg / 1000)


def _is_possible(sheet: MealWorksheet, *, useful_kj: Term, fuel_kj: Term, net_kj: Term) -> bool:
    return all(
        plausibility.efficiency_is_possible(
            sheet, heat.efficiency_pct(useful_kj=useful_kj, fuel_kj=kj), meal.FUEL_START, template=_IMPOSSIBLE
        )
        for kj in (fuel_kj, net_kj)
    ) and plausibility.firepower_is_possible(
        sheet,
        released_kj=fuel_kj if net_kj.value is None else net_kj,
        minutes=sheet.get(COOKING, "duration_min"),
        water_g=sheet.get(COOKING, "ingredients_g"),
        path=meal.FUEL_START,
    )


def conclude(general: Worksheet[CookingDocument, CookingDocument], meals: Sequence[MealWorksheet]) -> None:
    _put_margin(general, meals)
    checks.check_set(general, meals)
    moistures = fuel_values.moistures_pct(meals)
    general.expect(
        Term(round(max(moistures) - min(moistures), 9) if moistures else None),
        0,
        fuel_values.SAME_MOISTURE_PCT,
        "moisture_varies",
        "",
        N_("The fuel's moisture differs by {value} points between the meals. Check that this is so."),
    )


def _put_margin(general: Worksheet, meals: Sequence[MealWorksheet]) -> None:
    """The margin is a measure of scatter, and so has no ± of its own."""
    found = [value for sheet in meals if (value := sheet.get(COOKING, "efficiency_pct").value) is not None]
    if not found or (sd := (summary := summarize(found))["sd"]) is None:
        return
    t = named(t_quantile((1 + CONFIDENCE) / 2, len(found) - 1), "t", N_("Student's t for 90 %, two-sided"))
    spread = named(sd, "SD", N_("Standard deviation of the efficiency"), "%")
    root_n = named(math.sqrt(len(found)), "√n", N_("Square root of the number of meals"))
    margin = general.put(SET_SECTION, "efficiency_margin_90_pct", t * spread / root_n)
    mean = named(summary["mean"], "η", N_("Mean efficiency"), "%")
    general.put(SET_SECTION, "efficiency_precision_90_pct", 100 * margin / mean)
