"""Where meals were not cooked as their test requires. We have read only the opening of the CCT, and none of the UCET."""

from collections.abc import Sequence
from dataclasses import replace

from apps.engine import checks
from apps.engine.checks import fuel_values
from apps.engine.language.words import N_
from apps.engine.working.departures import Departure
from apps.engine.working.worksheet import Worksheet

from ..boiling.plausibility import rounded
from ..boiling.same_conditions import spread
from . import ingredients
from .document import CCT_METHOD, CctDocument, MealWorksheet, plain
from .metrics import COOKING

CCT_SOURCE, UCET_SOURCE = "CCT 2.0", "UCET"
INGREDIENT_SLACK = 0.10
# Of the whole meal: a pinch more of salt changes no result.
NEGLIGIBLE_SHARE = 0.02
# The real meals of one recipe are up to 11 % apart.
FOOD_SLACK = 0.25
RICHEST_WOOD_KJ_KG = 23_000

CctSet = Worksheet[CctDocument, CctDocument]


def _common(source: str) -> tuple[Departure, ...]:
    return tuple(replace(kind, section=source) for kind in checks.DEPARTURES if kind.section.startswith("WBT"))


CCT_DEPARTURES = (
    Departure("too_few_replicates", N_("Fewer than three meals"), CCT_SOURCE),
    Departure("dish_differs", N_("Meals of different dishes"), CCT_SOURCE),
    Departure("amounts_differ", N_("Meals of different amounts"), CCT_SOURCE),
    Departure("not_one_lot", N_("Fuel or food not of one lot"), CCT_SOURCE),
    Departure("done_not_defined", N_("“Done” not defined beforehand"), "Scott 2022"),
    Departure("char_factor_not_for_fuel", N_("Wood's char factor used on another fuel"), CCT_SOURCE),
    *_common(CCT_SOURCE),
)
UCET_DEPARTURES = _common(UCET_SOURCE)


def check_controlled(general: CctSet, meals: Sequence[MealWorksheet]) -> None:
    if not meals:
        return
    _check_declared(general)
    _check_dishes(general, meals)
    _check_amounts(general, meals)
    _check_char_factor(general, meals)


def _check_declared(general: CctSet) -> None:
    """A blank does not say that the cooks had no definition, but only that the record has none."""
    document = general.part
    if document.one_lot is False:
        template = N_("The fuel or the food came from more than one lot, which may explain a difference between meals.")
        general.warn("not_one_lot", "one_lot", template)
    if document.done_defined is False:
        template = N_(
            "“Done” was not defined beforehand, so the cooking time and the fuel rest on each cook's judgement."
        )
        general.warn("done_not_defined", "done_defined", template)
    elif not (document.done_when or document.done_defined):
        template = N_("Nothing says when the meal counted as done. Enter the definition that the cooks followed.")
        general.warn("done_not_stated", "done_when", template)


def _check_dishes(general: CctSet, meals: Sequence[MealWorksheet]) -> None:
    dishes = [general.part.dish_of(sheet.part) for sheet in meals]
    standard = general.part.dish or next(filter(None, dishes), "")
    for sheet, dish in zip(meals, dishes, strict=True):
        if dish and plain(dish) != plain(standard):
            template = N_("This meal is “{dish}”, and the test's is “{standard}”. Every meal must be the same.")
            sheet.warn("dish_differs", "dish", template, dish=dish, standard=standard)


def _check_amounts(general: CctSet, meals: Sequence[MealWorksheet]) -> None:
    if apart := spread((sheet.get(COOKING, "food_g").value for sheet in meals), FOOD_SLACK):
        template = N_("The meals gave between {low} and {high} g of food. They should be of the same amounts.")
        general.warn("amounts_differ", "", template, low=rounded(apart[0]), high=rounded(apart[1]))
    names: dict[str, str] = {}
    recipes = [recipe for sheet in meals if (recipe := _recipe(sheet, names))]
    for key, name in names.items():
        masses = [recipe.get(key, 0) for recipe in recipes]
        low, high = min(masses), max(masses)
        if high - low > max(INGREDIENT_SLACK * low, NEGLIGIBLE_SHARE * sum(recipes[0].values())):
            general.repeat(
                "amounts_differ",
                "recipe",
                N_("The meals hold between {low} and {high} g of “{name}”. They should be of the same amounts."),
                {"name": name, "low": rounded(low), "high": rounded(high)},
            )


def _recipe(sheet: MealWorksheet, names: dict[str, str]) -> dict[str, float]:
    """Grams by name, in whatever order they were typed, if all are weighed. `names` gathers how each was written."""
    masses = ingredients.masses_g(sheet)
    recipe: dict[str, float] = {}
    if len(masses) < len(ingredients.rows(sheet)):
        return {}
    for row, mass in masses.items():
        name = sheet.value(f"{row}.name") or "?"
        names.setdefault(plain(name), name)
        recipe[plain(name)] = recipe.get(plain(name), 0) + mass
    return recipe


def _check_char_factor(general: CctSet, meals: Sequence[MealWorksheet]) -> None:
    if general.part.dry_fuel_method != CCT_METHOD or not any(sheet.get(COOKING, "net_char_g").value for sheet in meals):
        return
    if fuel_values.is_not_wood(general) or (general.value("fuel.lhv_kj_kg") or 0) > RICHEST_WOOD_KJ_KG:
        general.warn(
            "char_factor_not_for_fuel",
            "dry_fuel_method",
            N_("A gram of char is counted as 1.5 g of fuel, which suits only wood. Use the calorific values instead."),
        )
