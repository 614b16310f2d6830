"""What leaks into the room from a stove with a chimney."""

from collections.abc import Collection

from apps.engine.language.words import N_
from apps.engine.working.terms import WITHHELD, Term
from apps.engine.working.worksheet import Worksheet

from .plausibility import rounded

RATED = {"co": "CO", "pm": "PM"}
# Indoor and total emissions may be measured in separate burns.
INDOOR_SLACK = 1.25
WITHOUT_CHIMNEY = N_("Indoor masses are entered, but are used only for a stove with a chimney.")
MORE_THAN_FUEL = N_(
    "This comes to {value} g, which is more than the fuel that was burned. Check the reading and its unit."
)


def indoor_g(sheet: Worksheet, phase: str, key: str) -> Term:
    """What leaked from a chimney stove, which is a part of all that it emitted."""
    path = f"{phase}.indoor.{key}"
    grams, total_g = sheet.read(path), sheet.get(phase, key).value
    fuel_g = sheet.get(phase, "fuel_moist_g").value
    if grams.value is None:
        return grams
    if fuel_g and grams.value > fuel_g:
        sheet.error("emissions_exceed_fuel", path, MORE_THAN_FUEL, value=grams.value)
        return WITHHELD
    if total_g is not None and grams.value > INDOOR_SLACK * max(total_g, 0):
        sheet.warn(
            "indoor_above_total",
            path,
            N_("This is more than the phase's total emission of {total} g. Check both."),
            total=rounded(total_g),
        )
    return grams


def check_measured(general: Worksheet, measured: Collection[str]) -> None:
    if lacking := [name for key, name in RATED.items() if key not in measured]:
        general.warn(
            "no_indoor_masses",
            "stove.chimney",
            N_(
                "A stove with a chimney has indoor figures only from masses measured indoors. Enter them for each phase: {names}."
            ),
            names=", ".join(lacking),
        )
