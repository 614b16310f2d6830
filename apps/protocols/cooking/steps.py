"""The guided steps through one meal."""

from collections.abc import Sequence

from apps.engine.language.words import N_
from apps.engine.readings.layout import Grid, Step, Timer, under

from ..boiling import stove_kinds
from . import sheets
from .document import CctDocument, CookingDocument, Meal
from .ingredients import SPECIFIC_HEAT
from .metrics import COOKING


def _listing(title: str, instruction: str, grid: Grid, also: Sequence[str] = (), shows: Sequence[str] = ()) -> Step:
    return Step(title, instruction, [*grid.paths, *also], shows=shows, grid=grid)


def steps(document: CookingDocument, meal: Meal) -> list[Step]:
    is_controlled = isinstance(document, CctDocument)
    has_char = not stove_kinds.is_fluid(document)
    return [
        Step(
            N_("Before the test"),
            N_("Enter the cook's code, which is the same on every stove. Measure the air and the fuel's moisture."),
            sheets.before(document),
        ),
        _listing(
            sheets.POTS,
            N_("Weigh each pot empty and dry. Check any mass that is already here, and clear a pot that is not used."),
            sheets.pots(["pot_dry_g"]),
            ["char_container_g"] * has_char,
        ),
        _listing(
            sheets.INGREDIENTS,
            N_("Weigh out the recipe, the same for every meal. Entering it here is for the record."),
            sheets.ingredients(["name", "mass_g"]),
        )
        if is_controlled
        else _listing(
            sheets.INGREDIENTS,
            N_("Weigh each ingredient and all the water, and read their temperatures. Come back for any added later."),
            sheets.ingredients(["name", "mass_g", SPECIFIC_HEAT, "start_c"]),
        ),
        Step(
            N_("Lighting"),
            N_(
                "Weigh more fuel than the meal can need, and any kindling. Stamp the time when the cook lights the fire."
            ),
            ["start.fuel_g", *["kindling_g"] * has_char, "start.time"],
        ),
        Step(
            N_("Cooking"),
            N_("Let the cook work without advice. Stamp the time when the meal is done, as was agreed beforehand.")
            if is_controlled
            else N_(
                "Let the cook work freely, and note how hot the food gets. Stamp the time when the cook has finished."
            ),
            ["end.time"],
            Timer("start.time", "end.time"),
        ),
        Step(
            N_("Fuel"),
            N_("Put out the fire at once. Weigh all the unburned fuel, and apart from it any char in its container.")
            if has_char
            else N_("Turn off the stove at once, and weigh the fuel that is left."),
            ["end.fuel_g", *["end.char_g"] * has_char],
            shows=under(COOKING, "duration_min fuel_moist_g"),
        ),
        _listing(
            N_("Cooked food"),
            N_("Weigh each pot with its food before any is served, and any food that was spilled."),
            sheets.pots(["end.pot_g"], grows=False),
            ["spilled_g"],
            under(COOKING, "food_g specific_consumption_g_kg" if is_controlled else "food_g"),
        ),
        *([] if is_controlled else [_temperatures()]),
    ]


def _temperatures() -> Step:
    return _listing(
        N_("Temperatures"),
        N_("Enter the highest temperature that each ingredient reached."),
        sheets.ingredients(["end_c"]),
        shows=under(COOKING, "efficiency_pct"),
    )
