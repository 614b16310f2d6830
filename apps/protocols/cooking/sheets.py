"""The sheets that both cooking tests share."""

from collections.abc import Sequence

from apps.engine.language.words import N_
from apps.engine.readings import common_blocks as common
from apps.engine.readings.layout import Block, Column, Fields, Grid, Guesses, Items, Panel, under

from .document import MAX_INGREDIENTS, MAX_POTS, CctDocument, CookingDocument, Ingredient, Meal
from .ingredients import SPECIFIC_HEAT
from .metrics import COOKING

# The recipe goes on to the next meal. Its masses are only offered there, and its temperatures are read afresh.
CARRIED = ("testers", "dish", "pot_dry_g.*", "char_container_g", "ingredients.*.name", f"ingredients.*.{SPECIFIC_HEAT}")
RECALLED = ("ingredients.*.name", "ingredients.*.mass_g")
# In kJ/(kg·°C), as Aprovecho Research Center took them for its meals in Accra.
SPECIFIC_HEATS = {
    N_("Water"): 4.19,
    N_("Tomatoes"): 3.98,
    N_("Carrots"): 3.81,
    N_("Peppers"): 3.81,
    N_("Onions"): 3.77,
    N_("Oil"): 1.67,
    N_("Rice"): 1.55,
    N_("Meat"): 1.3,
    N_("Salt"): 0.0,
    N_("Spices"): 0.0,
}
PAPER_INGREDIENTS = 10
POTS, INGREDIENTS = N_("Pots"), N_("Ingredients")
_POT_ROWS = {"pot_dry_g": N_("Empty and dry"), "end.pot_g": N_("With the cooked food")}


def general_sheet(document: CookingDocument) -> list[Block]:
    controlled = ["done_when", "done_defined", "one_lot", "dry_fuel_method"] * isinstance(document, CctDocument)
    return [
        common.TEST,
        Fields(N_("Method"), ["dish", "recipe", "pots", *controlled]),
        Fields(common.AMBIENT.title, [*common.AMBIENT.paths, "boiling_point_c"]),
        common.STOVE,
        common.SAMPLE,
        common.FUEL,
        common.UNCERTAINTY,
        common.NOTES,
    ]


def pots(lists: Sequence[str], *, grows: bool = True) -> Grid:
    panels = [Panel(N_("Pot {n}"), [Column("", [f"{each}.{n}" for each in lists])], n + 1) for n in range(MAX_POTS)]
    return Grid(POTS, panels, items=Items("pots", MAX_POTS, grows), rows=[_POT_ROWS[each] for each in lists])


def ingredients(fields: Sequence[str], *, note: str = "", folded: bool = False) -> Grid:
    """Only where they are named can more be added."""
    panels = [
        Panel(N_("Ingredient {n}"), [Column("", under(f"ingredients.{n}", " ".join(fields)))], n + 1)
        for n in range(MAX_INGREDIENTS)
    ]
    guesses = Guesses(SPECIFIC_HEAT, SPECIFIC_HEATS) if SPECIFIC_HEAT in fields else None
    items = Items("ingredients", PAPER_INGREDIENTS, "name" in fields, "name", guesses, often_alike="end_c")
    return Grid(INGREDIENTS, panels, note, folded, items=items)


def before(document: CookingDocument) -> list[str]:
    """A controlled test has one dish, and takes the boiling point from the set."""
    free = [] if isinstance(document, CctDocument) else ["pressure_kpa", "dish"]
    return ["cook", "air_c", "moisture_wet_pct", *free]


def replicate_sheet(document: CookingDocument, meal: Meal) -> list[Block]:
    is_controlled, first = isinstance(document, CctDocument), before(document)
    burn = Panel(
        N_("Cooking"),
        [
            Column(N_("Start"), [*under("start", "time fuel_g"), None]),
            Column(N_("End"), under("end", "time fuel_g char_g")),
        ],
        shows=under(COOKING, "duration_min fuel_moist_g"),
    )
    rare = [path for path in ("dish", "pressure_kpa", "boiling_point_c", "duration_min") if path not in first]
    return [
        Fields(
            N_("Before the test"),
            [*first, "date", "testers"],
            N_("Give each cook a code, the same on every stove. Reports show it, so do not use a name."),
        ),
        *common.MOISTURE,
        pots(list(_POT_ROWS)),
        ingredients(
            list(Ingredient.model_fields),
            note=N_("These are for the record. The results of a controlled test do not use them.")
            if is_controlled
            else N_("List everything that goes into the pots, with all the water."),
            folded=is_controlled,
        ),
        Grid(N_("Time and fuel"), [burn]),
        Fields(N_("Kindling, char and spills, if any"), ["kindling_g", "char_container_g", "spilled_g"]),
        Fields(N_("Notes, and readings that are seldom needed"), [*rare, "notes"], folded=True),
    ]
