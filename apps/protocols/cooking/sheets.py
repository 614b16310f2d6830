"""The cooking tests' sheets."""

from apps.engine.language.words import N_
from apps.engine.readings import common_blocks as common
from apps.engine.readings.layout import Block, Column, Fields, Grid, Panel, Step, under

from .document import MAX_INGREDIENTS, MAX_POTS, CctDocument, CookingDocument, Ingredient, Meal

CARRIED = ("testers", "pot_dry_g.*", "char_container_g", "ingredients.*.name", "ingredients.*.specific_heat_kj_kg_c")
_BEFORE = ["date", "testers", "cook", "dish", "air_c", "pressure_kpa", "boiling_point_c", "moisture_wet_pct"]
_START = [*(f"pot_dry_g.{i}" for i in range(MAX_POTS)), "char_container_g", "kindling_g", "start.fuel_g", "start.time"]
_END = ["end.time", "end.fuel_g", *(f"end.pot_g.{i}" for i in range(MAX_POTS)), "end.char_g", "spilled_g"]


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


def replicate_sheet(document: CookingDocument, meal: Meal) -> list[Block]:
    names = " ".join(Ingredient.model_fields)
    panels = [
        Panel(N_("Ingredient {n}"), [Column("", under(f"ingredients.{index}", names))], index + 1)
        for index in range(MAX_INGREDIENTS)
    ]
    return [
        Fields(N_("Before the test"), _BEFORE),
        *common.MOISTURE,
        Grid(N_("Ingredients"), panels),
        Fields(N_("Start"), _START),
        Fields(N_("End"), [*_END, "duration_min"]),
        Fields(N_("Notes"), ["notes"], folded=True),
    ]


def steps(document: CookingDocument, meal: Meal) -> list[Step]:
    return []
