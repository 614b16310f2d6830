"""The safety index of the Biomass Stove Safety Protocol, as the WBT and ISO 19867-1 both take it."""

from typing import Any

from apps.engine.language.words import N_
from apps.engine.protocol import SET_SECTION
from apps.engine.readings import fields as f
from apps.engine.readings.fields import Number, Part
from apps.engine.readings.layout import Fields, under
from apps.engine.working.metrics import Metric
from apps.engine.working.terms import WITHHELD, total
from apps.engine.working.worksheet import Worksheet

RATING = (1, 4)
SAFETY_WEIGHTS = {
    "sharp_edges": 1.5,
    "tipping": 3,
    "fuel_containment": 2.5,
    "obstructions": 2,
    "surface_temperature": 2,
    "heat_transmission": 2.5,
    "handle_temperature": 2,
    "chimney_shielding": 2.5,
    "flames_around_pot": 3,
    "flames_leaving": 4,
}


INDEX = Metric("safety_index", N_("Safety index"), "", "S", 1, "higher")


class SafetyRatings(Part):
    """The ten tests of the Biomass Stove Safety Protocol, each rated 1 (poor) to 4 (best)."""

    sharp_edges: Number = f.number(N_("Sharp edges and points"), "", "S1", possible=RATING)
    tipping: Number = f.number(N_("Tipping"), "", "S2", possible=RATING)
    fuel_containment: Number = f.number(N_("Containment of fuel"), "", "S3", possible=RATING)
    obstructions: Number = f.number(N_("Obstructions near the cooking surface"), "", "S4", possible=RATING)
    surface_temperature: Number = f.number(N_("Surface temperature"), "", "S5", possible=RATING)
    heat_transmission: Number = f.number(N_("Heat transmission to the surroundings"), "", "S6", possible=RATING)
    handle_temperature: Number = f.number(N_("Handle temperature"), "", "S7", possible=RATING)
    chimney_shielding: Number = f.number(N_("Chimney shielding"), "", "S8", possible=RATING)
    flames_around_pot: Number = f.number(N_("Flames around the pot"), "", "S9", possible=RATING)
    flames_leaving: Number = f.number(N_("Flames or fuel leaving the chamber"), "", "S10", possible=RATING)


BLOCK = Fields(
    N_("Safety"),
    ["safety_index", *under("safety_ratings", " ".join(SafetyRatings.model_fields))],
    N_("Type the index, or rate all ten tests from 1 (poor) to 4 (best)."),
    folded=True,
)


def typed_index() -> Any:
    return f.number(INDEX.label, "", INDEX.symbol, possible=(0, 100), usual=(25, 100))


def put_index(general: Worksheet) -> None:
    rated = (
        total(weight * general.read(f"safety_ratings.{name}") for name, weight in SAFETY_WEIGHTS.items())
        if general.has("safety_ratings")
        else WITHHELD
    )
    index = general.put(
        SET_SECTION, "safety_index", general.read("safety_index") if general.has("safety_index") else rated
    )
    if rated.value is not None and index.value is not None and abs(rated.value - index.value) > 1e-9:
        general.warn(
            "safety_disagrees",
            "safety_index",
            N_("The ten ratings give {value}. The index that was typed is used."),
            value=rated.value,
        )
