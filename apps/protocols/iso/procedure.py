"""One replicate against the procedure, and its readings against each other. Nothing here withholds a result."""

import math

from apps.engine.language.words import N_
from apps.engine.physics import water
from apps.engine.working.terms import Term

from ..boiling import fuel_and_char, phase_order, stove_kinds, water_checks
from ..boiling.document import MAX_POTS
from ..boiling.plausibility import rounded
from .document import PHASES, IsoWorksheet, phases_run
from .energy import pots_weighed
from .metrics import OVERALL

PAUSE_MIN = 5
# Two readings of one pot may be this far out of order, by the probe's place in it.
PROBE_SLACK_C = 1
# Real pots that stay this cool lose 1 or 2 % of their water.
TEPID_C = 60
MOST_LOST_TEPID_PCT = 8


def check(sheet: IsoWorksheet) -> None:
    phase_order.check_order(sheet, PHASES)
    phase_order.check_pauses_within(sheet, dict.fromkeys(PHASES, PAUSE_MIN), PHASES)
    _check_pressure(sheet)
    for phase in phases_run(sheet):
        _check_char(sheet, phase)
        weighed = pots_weighed(sheet, phase)
        for index in range(MAX_POTS):
            (_check_pot if index in weighed else _check_unweighed_pot)(sheet, phase, index)


def _check_pressure(sheet: IsoWorksheet) -> None:
    if sheet.has("boiling_point_c") or sheet.general.has("boiling_point_c"):
        water_checks.check_pressure(sheet, sheet.get(OVERALL, "boiling_point_c"), "pressure_kpa")
        return
    by_altitude_c = water.boiling_point_at(Term(sheet.general.value("altitude_m")))
    if expected := water_checks.expected_kpa(sheet.value("pressure_kpa"), by_altitude_c):
        template = N_("This altitude goes with about {expected} kPa. Type the pressure in the lab, not at sea level.")
        sheet.warn("pressure_vs_altitude", "pressure_kpa", template, expected=expected)


def _check_char(sheet: IsoWorksheet, phase: str) -> None:
    char_g, moist_g = (sheet.get(phase, key).value for key in ("net_char_g", "fuel_moist_g"))
    if not (char_g and moist_g):
        return
    path, general = f"{phase}.end.char_g", sheet.general
    if stove_kinds.is_charcoal(general.part):
        template = N_(
            "Charcoal that is left is unburned fuel, not char. Add it to the fuel at the end, or the efficiency without char credit reads low."
        )
        sheet.warn("charcoal_as_char", path, template)
    else:
        heat = general.value("fuel.lhv_kj_kg") or general.value("fuel.as_fired_kj_kg")
        least_pct = -fuel_and_char.PLAUSIBLE_CHAR_PCT
        fuel_and_char.check_char_share(sheet, path, 100 * Term(char_g) / moist_g, fuel_kj_kg=heat, least_pct=least_pct)


def _check_pot(sheet: IsoWorksheet, phase: str, index: int) -> None:
    start, end, highest = _temperature_paths(phase, index)
    water_checks.check_fresh(sheet, Term(sheet.value(start)), start)
    if (highest_c := sheet.value(highest)) is None:
        return
    boiling_c = sheet.get(OVERALL, "boiling_point_c")
    water_checks.possible_water_c(sheet, Term(highest_c), highest, boiling_c, most_over_c=math.inf)
    other_c = max(sheet.value(path) or -math.inf for path in (start, end))
    if other_c - highest_c > PROBE_SLACK_C:
        template = N_("The same pot reads {value} °C at the start or the end, which is higher. Check all three.")
        sheet.warn("highest_not_highest", highest, template, value=other_c)
    full_g, left_g = (Term(sheet.value(f"{phase}.{moment}.pot_g.{index}")) for moment in ("start", "end"))
    lost_pct = (100 * (full_g - left_g) / (full_g - Term(sheet.value(f"pot_dry_g.{index}")))).value
    if highest_c < TEPID_C and lost_pct is not None and lost_pct > MOST_LOST_TEPID_PCT:
        template = N_(
            "Water that stays this cool does not lose {value} % of its mass. Check this and the pot's masses."
        )
        sheet.warn("evaporation_without_heat", highest, template, value=rounded(lost_pct))


def _check_unweighed_pot(sheet: IsoWorksheet, phase: str, index: int) -> None:
    """A further pot may be left off in some phases, but not in all."""
    path = f"{phase}.start.pot_g.{index}"
    if any(map(sheet.has, _temperature_paths(phase, index))):
        template = N_("This pot has temperatures but no masses in this phase, so it is not counted.")
        sheet.warn("pot_not_counted", path, template)
    elif sheet.has(f"pot_dry_g.{index}") and not any(index in pots_weighed(sheet, each) for each in PHASES):
        template = N_("This pot has a dry mass but no readings in this phase, so it is not counted.")
        sheet.warn("pot_not_counted", path, template)


def _temperature_paths(phase: str, index: int) -> tuple[str, str, str]:
    return f"{phase}.start.water_c.{index}", f"{phase}.end.water_c.{index}", f"{phase}.highest_water_c.{index}"
