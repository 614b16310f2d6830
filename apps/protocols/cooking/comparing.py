"""What a reader must know before comparing the results of cooking tests, and what their ± leaves out."""

from collections.abc import Iterable

from apps.engine.language.words import N_
from apps.engine.readings import uncertainty_notes
from apps.engine.working.statistics import average

from .document import CookingDocument

_NO_TIERS = N_("This test has no tiers, and its results cannot be compared with those of a water boiling test.")
_NOT_HOMES = N_("A few cooks and dishes do not show how much fuel homes will save. That needs a field test.")
CCT_CAUTIONS = (
    N_("The results hold for this dish, fuel and these cooks. Compare only stoves that cooked the same meal."),
    _NO_TIERS,
    _NOT_HOMES,
)
UCET_CAUTIONS = (
    N_("The cooks chose the meals and ran the stove freely, so a difference may come from them and not the stove."),
    N_("Steam counts as useful energy, so a meal that boils hard has a higher efficiency without saving fuel."),
    _NO_TIERS,
    _NOT_HOMES,
)
SPECIFIC_HEATS = N_(
    "The ingredients' specific heats count as exact, unless they have a ± of their own. The 90 % margin holds only the scatter between meals."
)
JUDGEMENT = N_("The cook's judgement of when a meal is done shows only in the scatter between meals.")


def conditions(document: CookingDocument) -> dict[str, float | None]:
    """The pots, what went into them and what came out."""
    meals = document.included
    return {
        N_("Pot mass (g)"): _mean_total(meal.pot_dry_g for meal in meals),
        N_("Ingredients (g)"): _mean_total((each.mass_g for each in meal.ingredients) for meal in meals),
        N_("Cooked food (g)"): _mean_total(
            [full - dry for full, dry in zip(meal.end.pot_g, meal.pot_dry_g, strict=False) if full and dry]
            for meal in meals
        ),
    }


def _mean_total(meals: Iterable[Iterable[float | None]]) -> float | None:
    totals = [grams for masses in meals if (grams := sum(filter(None, masses))) > 0]
    return average(totals) if totals else None


def cct_uncertainty_notes(document: CookingDocument) -> list[str]:
    return [*uncertainty_notes.of_readings(document), JUDGEMENT]


def ucet_uncertainty_notes(document: CookingDocument) -> list[str]:
    return [*uncertainty_notes.of_readings(document), SPECIFIC_HEATS]
