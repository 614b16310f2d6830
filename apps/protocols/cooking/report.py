"""What the cooking tests' reports hold beyond every report's."""

from collections.abc import Sequence
from functools import partial

from apps.engine.language.words import MISSING, N_, brief, tr
from apps.engine.protocol import SET_SECTION, Meaning, Ref, ReportPlan
from apps.engine.working.exhibits import Entry, Exhibit, SummaryTable
from apps.engine.working.metrics import Metric
from apps.engine.working.statistics import summarize
from apps.engine.working.worksheet import Worksheet

from .document import CctDocument, Meal, MealWorksheet, UcetDocument
from .metrics import CCT_SECTIONS, COOKING, UCET_SECTIONS
from .report_groups import CCT_COOKS, UCET_COOKS, by_cook, dishes

MEALS_ABREAST = 5


def _cooks(metrics: Sequence[Metric], general: Worksheet, meals: Sequence[MealWorksheet]) -> list[Exhibit]:
    """With one cook, the summary says it all."""
    groups = by_cook(meals)
    rows = [(label, [Entry(str(len(own))), *(_spread(metric, own) for metric in metrics)]) for label, own in groups]
    columns = [tr("Meals"), *(f"{metric.title} ({metric.unit})" for metric in metrics)]
    return [Exhibit(tr("By cook"), columns, rows, tr("Mean ± SD"))] if len(groups) > 1 else []


def _spread(metric: Metric, meals: Sequence[MealWorksheet]) -> Entry:
    values = [value for sheet in meals if (value := sheet.get(COOKING, metric.key).value) is not None]
    return Entry(metric.show_spread(summarize(values)) if values else MISSING)


def _masses(meal: Meal) -> dict[str, tuple[str, float | None]]:
    """Each ingredient's name and mass, whatever the name's case. One that went in twice is added up."""
    found: dict[str, tuple[str, float | None]] = {}
    for number, each in enumerate(meal.ingredients, 1):
        if each.name or each.mass_g is not None:
            name = each.name or tr("Ingredient {n}", n=number)
            name, before_g = found.get(name.casefold(), (name, 0.0))
            found[name.casefold()] = name, None if before_g is None or each.mass_g is None else before_g + each.mass_g
    return found


def _meal_table(meals: Sequence[MealWorksheet]) -> Exhibit:
    masses = [_masses(sheet.part) for sheet in meals]
    names = {key: name for meal in masses for key, (name, _) in meal.items()}
    rows = [
        (tr("Dish"), [Entry(sheet.general.part.dish_of(sheet.part) or MISSING) for sheet in meals]),
        (tr("Cook's code"), [Entry(sheet.part.cook or MISSING) for sheet in meals]),
    ]
    for key, name in names.items():
        grams = (meal[key][1] if key in meal else None for meal in masses)
        rows.append((f"{name} (g)", [Entry(MISSING if g is None else brief(g, 6)) for g in grams]))
    return Exhibit(tr("Meals"), [tr("Replicate {n}", n=sheet.number) for sheet in meals], rows)


def _meals(general: Worksheet, meals: Sequence[MealWorksheet]) -> list[Exhibit]:
    return [_meal_table(meals[first : first + MEALS_ABREAST]) for first in range(0, len(meals), MEALS_ABREAST)]


_TIME = Meaning(N_("A meal took {time} minutes to cook, on average."), {"time": Ref(COOKING, "duration_min")})
_CCT_MAIN = ("specific_consumption_g_kg", "duration_min")
_EFFICIENCIES = ("efficiency_pct", "efficiency_with_char_pct")

CCT_REPORT: ReportPlan[CctDocument, Meal] = ReportPlan(
    disclaimer=N_(
        "The makers of this software have seen only the opening of the CCT's protocol. Its equation for equivalent dry "
        "fuel is unconfirmed, and the fuel figures rest on it."
    ),
    facts=dishes,
    meanings=(
        Meaning(
            N_("Each kilogram of cooked food took {fuel} g of dry fuel, after allowing for moisture and char."),
            {"fuel": Ref(COOKING, "specific_consumption_g_kg")},
        ),
        Meaning(
            N_("A meal of {food} g took {fuel} g of fuel, as it was weighed."),
            {"food": Ref(COOKING, "food_g"), "fuel": Ref(COOKING, "fuel_moist_g")},
        ),
        _TIME,
    ),
    summary=lambda document: SummaryTable(
        (COOKING,),
        (*_CCT_MAIN, "equivalent_dry_fuel_g", "food_g", "net_char_g"),
        with_interval=_CCT_MAIN,
        note=N_("These figures hold for this dish. A saving needs the same dish and cooks on a baseline stove."),
    ),
    weighting=partial(_cooks, [CCT_SECTIONS[0].by_key[ref.metric] for ref in CCT_COOKS.metrics]),
    conditions=_meals,
)

UCET_REPORT: ReportPlan[UcetDocument, Meal] = ReportPlan(
    disclaimer=N_(
        "The makers of this software have not seen the UCET's protocol. The equations reproduce its authors' results, "
        "but their terms for kindling, char and spilled food are unconfirmed."
    ),
    facts=dishes,
    meanings=(
        Meaning(
            N_("{share} % of the heat from the fuel went into the food, with the cooks working freely."),
            {"share": Ref(COOKING, "efficiency_pct")},
        ),
        Meaning(
            N_("Meals vary. With 90 % confidence, that mean is known to within {precision} % of its own size."),
            {"precision": Ref(SET_SECTION, "efficiency_precision_90_pct")},
        ),
        _TIME,
    ),
    summary=lambda document: SummaryTable(
        (COOKING,),
        (*_EFFICIENCIES, "fuel_moist_g", "duration_min", "cooking_power_w", "firepower_w"),
        with_interval=_EFFICIENCIES,
    ),
    weighting=partial(_cooks, [UCET_SECTIONS[0].by_key[ref.metric] for ref in UCET_COOKS.metrics]),
    conditions=_meals,
)
