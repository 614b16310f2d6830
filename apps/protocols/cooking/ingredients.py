"""A meal's ingredients: their mass, the heat that warmed them, and the slips made in typing them."""

import re

from apps.engine.language.words import N_
from apps.engine.working.findings import MISSING_READING
from apps.engine.working.terms import WITHHELD, ZERO, Term, total

from ..boiling.plausibility import rounded
from .document import MealWorksheet, plain

SPECIFIC_HEAT = "specific_heat_kj_kg_c"
# Less than this of a food whose heat counts was more likely weighed in kilograms.
LEAST_G = 5
# No food but salt holds so little heat, and in kilocalories none holds more.
MOST_IN_KCAL = 1.05
WATER_KJ_KG_C = (4.0, 4.3)
# The real meals give 0 to as much as 7 % of their mass in one ingredient.
MOST_UNHEATED_SHARE = 0.15
# A probe near the bottom of a thick stew reads some degrees over the boiling point.
OVER_BOILING_C = 10
# Food that is mostly water stays below this even in a pressure cooker.
WATERY_KJ_KG_C, HOTTEST_WATERY_C = 3.5, 150
HOTTEST_OIL_C = 260
_OIL = re.compile(r"\b(oils?|fat|ghee|butter|lard|margarine?a?|huiles?|graisse|beurre|aceites?|grasa|mante\w+)\b")
_SALT = re.compile(r"\b(salt|sel|sal)\b")
_WATER = ("water", "eau", "agua")


def rows(sheet: MealWorksheet) -> list[str]:
    """The path of each ingredient that went into the meal. A mass of 0 says that one was left out."""
    paths = (f"ingredients.{index}" for index in range(sheet.count("ingredients")))
    return [path for path in paths if sheet.has(path) and sheet.value(f"{path}.mass_g") != 0]


def mass_g(sheet: MealWorksheet) -> Term:
    if not (listed := rows(sheet)):
        template = N_("No ingredient is entered. The efficiency needs each one, with the water.")
        sheet.warn(MISSING_READING, "ingredients.0.mass_g", template)
    return total(sheet.read(f"{row}.mass_g") for row in listed)


def masses_g(sheet: MealWorksheet) -> dict[str, float]:
    """Those that are usable, by row, for checks. Nothing is reported."""
    return {row: mass for row in rows(sheet) if (mass := sheet.value(f"{row}.mass_g"))}


def sensible_energy_kj(sheet: MealWorksheet, boiling_c: Term) -> Term:
    return total(_warming_j(sheet, row, boiling_c.value or 100) for row in rows(sheet)) / 1000


def _warming_j(sheet: MealWorksheet, row: str, boiling_c: float) -> Term:
    """An ingredient with a specific heat of 0 needs no temperatures."""
    if not sheet.has(path := f"{row}.{SPECIFIC_HEAT}"):
        template = N_("No specific heat is entered, so the efficiency is withheld. Type 0 for salt or spices.")
        sheet.warn(MISSING_READING, path, template)
        return WITHHELD
    _check_specific_heat(sheet, row)
    if sheet.value(path) == 0 and None in (sheet.value(f"{row}.start_c"), sheet.value(f"{row}.end_c")):
        return ZERO
    _check_unit_of_mass(sheet, row)
    rise_c = _end_c(sheet, row, boiling_c) - sheet.read(f"{row}.start_c")
    if rise_c.value is not None and rise_c.value < 0:
        sheet.warn(
            "ingredient_cooled",
            f"{row}.end_c",
            N_("This ingredient ends {value} °C colder than it started, which lowers the efficiency. Check both."),
            value=rounded(-rise_c.value),
        )
    return sheet.read(f"{row}.mass_g") * sheet.read(path) * rise_c


def _name(sheet: MealWorksheet, row: str) -> str:
    return plain(sheet.value(f"{row}.name"))


def _end_c(sheet: MealWorksheet, row: str, boiling_c: float) -> Term:
    end_c = sheet.read(path := f"{row}.end_c")
    if end_c.value is None:
        return end_c
    if _OIL.search(_name(sheet, row)):
        if end_c.value > HOTTEST_OIL_C:
            template = N_("Cooking oil burns before it reaches {value} °C. Is it in °F? Type °C.")
            sheet.warn("above_boiling", path, template, value=end_c.value)
        return end_c
    if end_c.value <= boiling_c + OVER_BOILING_C:
        return end_c
    watery = (sheet.value(f"{row}.{SPECIFIC_HEAT}") or 0) >= WATERY_KJ_KG_C
    impossible = watery and end_c.value > HOTTEST_WATERY_C
    (sheet.error if impossible else sheet.warn)(
        "above_boiling",
        path,
        N_("This is {value} °C above the boiling point. Only oil gets so hot in an open pot. Is it in °F? Type °C."),
        value=rounded(end_c.value - boiling_c),
    )
    return WITHHELD if impossible else end_c


def _check_unit_of_mass(sheet: MealWorksheet, row: str) -> None:
    mass, specific_heat = sheet.value(path := f"{row}.mass_g"), sheet.value(f"{row}.{SPECIFIC_HEAT}")
    if mass and mass < LEAST_G and (specific_heat or 0) > MOST_IN_KCAL:
        template = N_("{value} g is very little of a food. Was it weighed in kilograms? Type grams.")
        sheet.warn("unusual_value", path, template, value=mass)


def _check_specific_heat(sheet: MealWorksheet, row: str) -> None:
    if (value := sheet.value(path := f"{row}.{SPECIFIC_HEAT}")) is None:
        return
    name, masses = _name(sheet, row), masses_g(sheet)
    if name in _WATER and not WATER_KJ_KG_C[0] <= value <= WATER_KJ_KG_C[1]:
        sheet.warn("unusual_value", path, N_("Water has 4.19 kJ/(kg·°C), and not {value}."), value=value)
    elif 0 < value <= MOST_IN_KCAL and not _SALT.search(name):
        template = N_("Of foods, only salt has as little as {value}. Is it in kilocalories? Multiply it by 4.19.")
        sheet.warn("unusual_value", path, template, value=value)
    elif value == 0 and len(masses) == len(rows(sheet)) and masses[row] > MOST_UNHEATED_SHARE * sum(masses.values()):
        sheet.warn(
            "heat_not_counted",
            path,
            N_("This ingredient is {value} % of the meal. With a specific heat of 0, its warming is not counted."),
            value=round(100 * masses[row] / sum(masses.values())),
        )
