"""Checks of one replicate against the procedure (WBT 4.2.3, sections IV and V)."""

from apps.engine.language.words import N_
from apps.engine.readings.log_record import LogRecord
from apps.engine.working.terms import Term

from ..boiling import same_conditions, water_checks
from ..boiling.document import COLD, HOT, MAX_POTS, SIMMER
from ..boiling.phase_equations import Pot
from ..boiling.plausibility import rounded
from ..boiling.same_conditions import WATER_SLACK, check_same_water  # noqa: F401
from ..boiling.water_checks import START_WATER_SLACK_C  # noqa: F401  (released here)
from . import fuelling
from .document import WbtWorksheet

STANDARD_WATER_G = (5000, 2500)
SHORT_OF_BOILING_C = 1.0
STRONG_WINDS = ("moderate", "strong", "very_strong")
# Real pots lose 2 to 6 % on their way to the boil, and more on a slow stove.
MOST_VAPORIZED_PCT = 15
MOST_VAPORIZED_PCT_MIN = 0.3
LONGEST_BOIL_MIN = 5
# In grams, or as a share of the water if that is less.
LEAST_VAPORIZED = {COLD: (15, 0.003), HOT: (15, 0.003), SIMMER: (150, 0.03)}
FUEL_SLACK_G = 20
# Embers burn on while the pot is weighed: at most this share of what the hot start used.
BURNED_IN_PAUSE = 1 / 3


def check_high_power(sheet: WbtWorksheet, phase: str, pot: Pot, boiling_c: Term) -> None:
    short = (boiling_c - pot.end_c).value
    if short is not None and round(short, 9) > SHORT_OF_BOILING_C:
        sheet.warn(
            "short_of_boiling",
            f"{phase}.end.water_c.0",
            N_("Pot 1 ended {value} °C short of boiling. Check this reading and the boiling point."),
            value=short,
        )
    if (minutes := _logged_boil_min(sheet, phase, boiling_c.value)) > LONGEST_BOIL_MIN:
        sheet.warn(
            "boiled_too_long",
            f"{phase}.end.time",
            N_("By the log, pot 1 boiled {value} min before the phase ended. It should end at the first boil."),
            value=rounded(minutes),
        )
    check_filling(sheet, phase, 0, pot)


def _logged_boil_min(sheet: WbtWorksheet, phase: str, boiling_c: float | None) -> float:
    log = sheet.part.log or LogRecord()
    span = next((span for span in log.spans if span.key == phase), None)
    trace = next((trace for trace in log.traces if trace.key == "water"), None)
    if span is None or trace is None or boiling_c is None:
        return 0
    logged = [
        (value, second)
        for second, value in zip(trace.seconds, trace.values, strict=True)
        if value is not None and span.start_s <= second <= span.end_s
    ]
    # The probe may still be hot from the pot before, so only what follows its coolest reading counts.
    coolest_s = min(logged, default=(0, 0))[1]
    boiled_s = next((second for value, second in logged if second > coolest_s and value >= boiling_c), span.end_s)
    return (span.end_s - boiled_s) / 60


def check_filling(sheet: WbtWorksheet, phase: str, index: int, pot: Pot) -> None:
    """Every pot starts with the standard amount of water, at room temperature."""
    water_checks.check_fresh(sheet, pot.start_c, f"{phase}.start.water_c.{index}")
    water_g = pot.water_start_g.value
    if water_g is not None and all(abs(water_g / standard - 1) > WATER_SLACK for standard in STANDARD_WATER_G):
        sheet.warn(
            "water_mass_unusual",
            f"{phase}.start.pot_g.{index}",
            N_("This pot holds {value} g of water, where the protocol asks for 5000 or 2500 g."),
            value=water_g,
        )


def check_evaporation(sheet: WbtWorksheet, phase: str, pot: Pot) -> None:
    """What pot 1 lost shows a pot that was left to boil, or one with a lid."""
    lost_g, water_g = pot.vaporized_g.value, pot.water_start_g.value
    if lost_g is None or water_g is None or sheet.get(phase, "water_vaporized_g").value is None:
        return
    path, minutes = f"{phase}.end.pot_g.0", sheet.get(phase, "duration_min").value or 0
    grams, share = LEAST_VAPORIZED[phase]
    if 0 <= lost_g < min(grams, share * water_g):
        sheet.warn(
            "little_evaporation",
            path,
            N_("Pot 1 lost only {value} g of water. Check both masses, and that it had no lid."),
            value=lost_g,
        )
    elif phase != SIMMER and 100 * lost_g / water_g > max(MOST_VAPORIZED_PCT, MOST_VAPORIZED_PCT_MIN * minutes):
        sheet.warn(
            "boiled_too_long",
            path,
            N_("Pot 1 lost {value} % of its water, as if it was left to boil. The phase should end at the first boil."),
            value=rounded(100 * lost_g / water_g),
        )


def check_replicate(sheet: WbtWorksheet) -> None:
    if sheet.value("wind") in STRONG_WINDS:
        sheet.warn("wind", "wind", N_("There was more than a light breeze. The test should be sheltered from wind."))
    for index in range(MAX_POTS):
        if apart := same_conditions.spread(
            (same_conditions.water_g(sheet, phase, index) for phase in (COLD, HOT)), WATER_SLACK
        ):
            sheet.warn(
                "water_mass_differs",
                f"{HOT}.start.pot_g.{index}",
                N_("The cold and hot starts used {low} and {high} g of water. They should use the same amount."),
                low=apart[0],
                high=apart[1],
            )
    _check_fuel_carried(sheet)


def _check_fuel_carried(sheet: WbtWorksheet) -> None:
    """The simmer starts with the fuel that the hot start left. Only a stove that is fed adds a bundle to it."""
    document, path = sheet.general.part, f"{SIMMER}.start.fuel_g"
    left_g, taken_g = sheet.value(f"{HOT}.end.fuel_g"), sheet.value(path)
    used_g = sheet.get(HOT, "fuel_moist_g").value
    if used_g is None or left_g is None or taken_g is None or fuelling.is_fluid(document):
        return
    added = taken_g - left_g > FUEL_SLACK_G and fuelling.is_batch(document)
    if added or left_g - taken_g > max(FUEL_SLACK_G, BURNED_IN_PAUSE * used_g):
        sheet.warn(
            "batch_reloaded" if document.stove.feed == "batch" else "simmer_fuel_differs",
            path,
            N_(
                "The hot start left {left} g, but the simmer starts with {value} g. It should go on with that fuel. Check both masses."
            ),
            left=left_g,
            value=taken_g,
        )
