"""What both cooking tests take from a meal: its time, its fuel and char, and the food in its pots."""

from typing import NamedTuple

from apps.engine.language.words import N_
from apps.engine.physics import water
from apps.engine.physics.gas import KELVIN
from apps.engine.working.terms import WITHHELD, ZERO, Term, total

from ..boiling import fuel_and_char, phase_equations
from .document import MAX_POTS, MealWorksheet
from .metrics import COOKING

# Beans or tripe may simmer for half a working day.
LONG_MEAL_MIN = 360
FUEL_START, FUEL_END, CHAR = "start.fuel_g", "end.fuel_g", "end.char_g"
FOOD_GAINED = N_(
    "The food weighs {value} g more than its ingredients. Check the masses, and that all the water is listed."
)


class Weighed(NamedTuple):
    minutes: Term
    moist_g: Term
    char_g: Term
    food_g: Term


def is_begun(sheet: MealWorksheet) -> bool:
    """What a new meal takes from the last one does not begin it."""
    weighed = (f"ingredients.{index}.mass_g" for index in range(sheet.count("ingredients")))
    return any(map(sheet.has, ("start", "end", "duration_min", *weighed)))


def weigh(sheet: MealWorksheet) -> Weighed:
    minutes = sheet.put(COOKING, "duration_min", phase_equations.duration_min(sheet, "", long_min=LONG_MEAL_MIN))
    moist_g = sheet.put(COOKING, "fuel_moist_g", _fuel_moist_g(sheet))
    char_g = sheet.put(COOKING, "net_char_g", _net_char_g(sheet, moist_g))
    return Weighed(minutes, moist_g, char_g, sheet.put(COOKING, "food_g", _food_g(sheet)))


def boiling_point_c(sheet: MealWorksheet) -> Term:
    """As typed for the meal or the set, else from the air's pressure, else from the altitude."""
    if sheet.has("boiling_point_c"):
        return sheet.read("boiling_point_c")
    if sheet.has("pressure_kpa") and not sheet.general.has("boiling_point_c"):
        return water.boiling_point_under(sheet.read("pressure_kpa"), at_sea_level_k=KELVIN + 100)
    return water.boiling_point_c(sheet.general)


def char_heat_j(sheet: MealWorksheet, char_g: Term) -> Term:
    """The char's calorific value is asked for only where there is char."""
    needed = char_g.value or sheet.general.value("fuel.char_lhv_kj_kg") is not None
    return char_g * sheet.general.read("fuel.char_lhv_kj_kg") if needed else char_g


def _fuel_moist_g(sheet: MealWorksheet) -> Term:
    kindling_g = sheet.read_mass("kindling_g") if sheet.has("kindling_g") else None
    return fuel_and_char.heat_released(
        sheet, fuel_and_char.fuel_moist_g(sheet, FUEL_START, FUEL_END, added_g=kindling_g), FUEL_END
    )


def _net_char_g(sheet: MealWorksheet, moist_g: Term) -> Term:
    if not sheet.has(CHAR):
        if sheet.has(FUEL_END) and sheet.value("char_container_g"):
            sheet.warn("no_char", CHAR, fuel_and_char.NO_CHAR)
        return ZERO
    if sheet.has("char_container_g"):
        char_g = fuel_and_char.weighed_char_g(sheet, CHAR)
    elif (char_g := sheet.read_mass(CHAR)).value:
        sheet.warn(
            "no_char_container",
            "char_container_g",
            N_("No container is entered, so all of this mass counts as char. Type 0 if the scale was tared."),
        )
    possible = fuel_and_char.char_is_possible(sheet, CHAR, char_g=char_g.value, moist_g=moist_g.value)
    return char_g if possible else WITHHELD


def _food_g(sheet: MealWorksheet) -> Term:
    """A pot that was weighed only empty withholds it: its food would otherwise pass for steam."""
    pots = [index for index in range(MAX_POTS) if sheet.has(f"pot_dry_g.{index}") or sheet.has(f"end.pot_g.{index}")]
    food_g = total(
        sheet.require(
            sheet.read(f"end.pot_g.{index}") - sheet.read(f"pot_dry_g.{index}"),
            lambda g: g > 0,
            "pot_lighter_than_empty",
            f"end.pot_g.{index}",
            N_("The pot with food weighs no more than the dry pot. Check both masses."),
        )
        for index in pots or [0]
    )
    return food_g + sheet.read_mass("spilled_g") if sheet.has("spilled_g") else food_g
