"""A meal's ingredients: their mass, and the heat that warmed them."""

from apps.engine.language.words import N_
from apps.engine.working.terms import WITHHELD, ZERO, Term, total

from .document import MealWorksheet


def rows(sheet: MealWorksheet) -> list[str]:
    """The path of each ingredient that went into the meal. A mass of 0 says that one was left out."""
    paths = (f"ingredients.{index}" for index in range(sheet.count("ingredients")))
    return [path for path in paths if sheet.has(path) and sheet.value(f"{path}.mass_g") != 0]


def mass_g(sheet: MealWorksheet) -> Term:
    if not (listed := rows(sheet)):
        template = N_("No ingredient is entered. The efficiency needs each one, with the water.")
        sheet.warn("missing_reading", "ingredients.0.mass_g", template)
    return total(sheet.read(f"{row}.mass_g") for row in listed)


def sensible_energy_kj(sheet: MealWorksheet) -> Term:
    return total(_warming_j(sheet, row) for row in rows(sheet)) / 1000


def _warming_j(sheet: MealWorksheet, row: str) -> Term:
    """An ingredient with a specific heat of 0 needs no temperatures."""
    if not sheet.has(path := f"{row}.specific_heat_kj_kg_c"):
        template = N_("No specific heat is entered, so the efficiency is withheld. Type 0 for salt or spices.")
        sheet.warn("missing_reading", path, template)
        return WITHHELD
    if sheet.value(path) == 0 and None in (sheet.value(f"{row}.start_c"), sheet.value(f"{row}.end_c")):
        return ZERO
    return sheet.read(f"{row}.mass_g") * sheet.read(path) * (sheet.read(f"{row}.end_c") - sheet.read(f"{row}.start_c"))
