"""The Controlled Cooking Test: the fuel and the time that a standard meal takes."""

from collections.abc import Sequence

from apps.engine.language.words import N_
from apps.engine.physics import fuel
from apps.engine.working.terms import WITHHELD, Term
from apps.engine.working.worksheet import Worksheet

from ..boiling import fuel_and_char, plausibility
from . import checks, departures, ingredients, meal
from .document import CCT_METHOD, CctDocument, Meal
from .metrics import COOKING

# Of the CCT 2.0, from memory: a gram of moisture costs 0.12 g of dry wood besides its own mass, and char holds 1.5 times wood's heat.
MOISTURE_FACTOR = 1.12
CHAR_FACTOR = 1.5
# Warming a kilogram of food to the boil takes some 250 kJ, and beans on an open fire take a hundred times that.
POSSIBLE_KJ_KG = (100, 300_000)
PLAUSIBLE_KJ_KG = (350, 60_000)
# Stands in, for that check alone, where the calorific value is not known.
WOOD_KJ_KG = 18_000

CctWorksheet = Worksheet[Meal, CctDocument]


def calculate(sheet: CctWorksheet) -> None:
    if meal.is_begun(sheet):
        _work_out(sheet)
        _check_ingredients(sheet)
    checks.check_meal(sheet)


def conclude(general: departures.CctSet, meals: Sequence[CctWorksheet]) -> None:
    checks.check_set(general, meals)
    departures.check_controlled(general, list(filter(meal.is_begun, meals)))


def _work_out(sheet: CctWorksheet) -> None:
    minutes, moist_g, char_g, food_g = meal.weigh(sheet)
    lhv_kj_kg = sheet.general.read("fuel.lhv_kj_kg")
    dry_g = fuel_and_char.heat_released(sheet, _dry_fuel_g(sheet, moist_g, char_g, lhv_kj_kg), meal.FUEL_END)
    released_j = dry_g * (lhv_kj_kg.value or WOOD_KJ_KG)
    if not _is_possible(sheet, released_j=released_j, minutes=minutes, food_g=food_g):
        plausibility.withhold(sheet, COOKING, "fuel_moist_g", "food_g")
        return
    dry_g = sheet.put(COOKING, "equivalent_dry_fuel_g", dry_g)
    sheet.put(COOKING, "specific_consumption_g_kg", 1000 * dry_g / food_g)
    sheet.put(COOKING, "specific_energy_kj_kg", dry_g * lhv_kj_kg / food_g)
    sheet.put(COOKING, "burning_rate_g_min", dry_g / minutes)
    sheet.put(COOKING, "firepower_w", fuel.firepower_w(dry_fuel_g=dry_g, lhv_kj_kg=lhv_kj_kg, minutes=minutes))


def _dry_fuel_g(sheet: CctWorksheet, moist_g: Term, char_g: Term, lhv_kj_kg: Term) -> Term:
    moisture_pct = fuel.moisture_wet_pct(sheet)
    if sheet.general.part.dry_fuel_method == CCT_METHOD:
        return moist_g * (1 - MOISTURE_FACTOR * moisture_pct / 100) - CHAR_FACTOR * char_g
    loss = WITHHELD
    if moisture_pct.value != 0:
        loss = fuel.water_loss_kj_kg(
            boiling_c=meal.boiling_point_c(sheet),
            air_c=sheet.read("air_c"),
            latent_kj_kg=fuel.WBT_MOISTURE_LATENT_KJ_KG,
        )
    as_fired = fuel.as_fired_kj_kg(lhv_kj_kg=lhv_kj_kg, moisture_pct=moisture_pct, water_loss_kj_kg=loss)
    return fuel.equivalent_dry_fuel_g(
        moist_g=moist_g, as_fired_kj_kg=as_fired, char_heat_j=meal.char_heat_j(sheet, char_g), lhv_kj_kg=lhv_kj_kg
    )


def _check_ingredients(sheet: CctWorksheet) -> None:
    """No result rests on them, and the list may lack the water, so this is not the error that it is in the UCET."""
    masses = ingredients.masses_g(sheet)
    gained_g = (sheet.get(COOKING, "food_g") - sum(masses.values())).value
    if masses and len(masses) == len(ingredients.rows(sheet)) and gained_g is not None and round(gained_g, 6) > 0:
        sheet.warn("food_gained_mass", "end.pot_g.0", meal.FOOD_GAINED, value=plausibility.rounded(gained_g))


def _is_possible(sheet: CctWorksheet, *, released_j: Term, minutes: Term, food_g: Term) -> bool:
    """The test has no efficiency, so the energy for each kilogram of food stands in for one."""
    kj_kg = (released_j / food_g).value
    if kj_kg is not None and not PLAUSIBLE_KJ_KG[0] <= kj_kg <= PLAUSIBLE_KJ_KG[1]:
        possible = POSSIBLE_KJ_KG[0] <= kj_kg <= POSSIBLE_KJ_KG[1]
        (sheet.warn if possible else sheet.error)(
            "consumption_implausible",
            meal.FUEL_START,
            N_(
                "By these readings a kilogram of food took {value} kJ of fuel, where meals take {low} to {high}. Check the masses of fuel and food, and the calorific value."
            ),
            value=plausibility.rounded(kj_kg),
            low=float(PLAUSIBLE_KJ_KG[0]),
            high=float(PLAUSIBLE_KJ_KG[1]),
        )
        if not possible:
            return False
    return plausibility.firepower_is_possible(
        sheet, released_kj=released_j / 1000, minutes=minutes, water_g=food_g, path=meal.FUEL_START
    )
