"""Meals by cook and by dish, which matter as much as the stove when two sets are compared."""

from collections.abc import Iterable, Sequence

from apps.engine.language.words import N_, tr
from apps.engine.protocol import Grouping, Ref

from .document import DRY_FUEL_METHODS, WBT_METHOD, CctDocument, CookingDocument, MealWorksheet
from .meal import is_begun
from .metrics import COOKING

COOK = N_("Cook {name}")


def _refs(*keys: str) -> tuple[Ref, ...]:
    return tuple(Ref(COOKING, key) for key in keys)


CCT_SAVINGS = _refs("specific_consumption_g_kg", "duration_min")
UCET_SAVINGS = _refs("fuel_energy_kj", "duration_min")
CCT_COOKS = Grouping(
    "cook",
    CCT_SAVINGS,
    COOK,
    one_sided=N_("These cooks have meals in only one of the two sets, so a difference may be theirs: {names}."),
    uneven=N_("The cooks' shares of the meals differ between the two sets. Go by each cook's own figures."),
    ungrouped=N_("Some meals have no cook's code. They count in the overall figures only."),
)
UCET_COOKS = CCT_COOKS._replace(metrics=(*_refs("efficiency_pct"), *UCET_SAVINGS))


def by_cook(meals: Sequence[MealWorksheet]) -> list[tuple[str, list[MealWorksheet]]]:
    """Each cook's label, and those of their meals that were begun."""
    meals = list(filter(is_begun, meals))
    return [
        (tr(COOK, name=name) if name else tr("Not stated"), [meals[index] for index in indexes])
        for name, indexes in CCT_COOKS.members([sheet.part for sheet in meals]).items()
    ]


def _distinct(names: Iterable[str]) -> list[str]:
    spellings = {name.casefold(): name for name in reversed([" ".join(name.split()) for name in names])}
    return [spellings[key] for key in sorted(spellings)]


def dishes(document: CookingDocument) -> dict[str, str]:
    named = [document.dish_of(meal) for meal in document.included] or [document.dish]
    return {N_("Dish"): ", ".join(_distinct(dish or tr("Not stated") for dish in named))}


def cct_basis(document: CctDocument) -> dict[str, str]:
    method = DRY_FUEL_METHODS[document.dry_fuel_method or WBT_METHOD]
    return dishes(document) | {N_("The equation of equivalent dry fuel"): tr(method)}
