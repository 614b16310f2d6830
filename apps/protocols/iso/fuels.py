"""A replicate's fuels: their moisture, and the heat of each as it is fired."""

from typing import NamedTuple

from apps.engine.physics import fuel
from apps.engine.working.terms import ZERO, Term

from ..boiling import fuel_and_char
from .document import FUELS, MOISTURES, PHASES, IsoWorksheet
from .metrics import OVERALL


class Fired(NamedTuple):
    moisture_pct: Term
    kj_kg: Term


def weighed(sheet: IsoWorksheet, phase: str) -> list[str]:
    """The first fuel, and each other that was weighed in this phase."""
    return [
        name
        for name in FUELS
        if name == FUELS[0] or any(sheet.has(f"{phase}.{moment}.{name}_g") for moment in ("start", "end"))
    ]


def fed_g(sheet: IsoWorksheet, phase: str, name: str) -> Term:
    return fuel_and_char.fuel_moist_g(sheet, f"{phase}.start.{name}_g", f"{phase}.end.{name}_g")


def as_fired(sheet: IsoWorksheet) -> dict[str, Fired]:
    """Each fuel that the replicate burned."""
    found = {}
    for name in dict.fromkeys(name for phase in PHASES for name in weighed(sheet, phase)):
        moisture = moisture_pct(sheet, name)
        if sheet.general.has(typed := f"{name}.as_fired_kj_kg"):
            kj_kg = sheet.general.read(typed)
        else:
            kj_kg = fuel.as_fired_kj_kg(
                lhv_kj_kg=sheet.general.read(f"{name}.lhv_kj_kg"),
                moisture_pct=moisture,
                water_loss_kj_kg=fuel.MOISTURE_LOSS_KJ_KG,
            )
        found[name] = Fired(moisture, sheet.put(OVERALL, f"as_fired{name.removeprefix('fuel')}_kj_kg", kj_kg))
    return found


def moisture_pct(sheet: IsoWorksheet, name: str) -> Term:
    """A liquid or a gas has none, unless some is entered."""
    first = name == FUELS[0]
    entered = sheet.has(MOISTURES[name]) or (first and sheet.has("moisture"))
    if not entered and sheet.general.value(f"{name}.state") in ("liquid", "gas"):
        return ZERO
    return (
        sheet.put(OVERALL, "moisture_wet_pct", fuel.moisture_wet_pct(sheet)) if first else sheet.read(MOISTURES[name])
    )
