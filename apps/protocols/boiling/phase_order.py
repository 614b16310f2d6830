"""How the phases follow one another: their order, the pauses between them, and what they hand on."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from apps.engine.language.parsing import DAY_S, clock_seconds
from apps.engine.language.words import N_
from apps.engine.working.worksheet import Worksheet

from .document import COLD, HOT, PHASES, SIMMER
from .plausibility import rounded

DAY_MIN = DAY_S / 60
# One time may be stamped to the second, and the next typed to the minute.
CLOCK_SLACK_MIN = 1
# The texts say "immediately". These leave time to weigh, refill and relight.
AFTER_COLD_START_MIN = 15
AFTER_HOT_START_MIN = 10
# In grams, or as a share of the water if that is more. A hot pot steams while it waits, but gains nothing.
CARRIED_GAIN = (30, 0.01)
CARRIED_LOSS = (100, 0.025)


class Pause(NamedTuple):
    """Before `phase`. `after` are the phases that it follows: several, where those between have only a duration."""

    phase: str
    minutes: float
    after: tuple[str, ...]


def phases_run(sheet: Worksheet, phases: Sequence[str] = PHASES) -> list[str]:
    return [phase for phase in phases if sheet.has(phase)]


def clock_span(sheet: Worksheet, phase: str) -> tuple[float | None, float | None]:
    """Start and end in minutes since midnight. A stated duration gives either from the other."""
    start, end = (
        clock_seconds(time) / 60 if (time := sheet.value(f"{phase}.{moment}.time")) else None
        for moment in ("start", "end")
    )
    if minutes := sheet.value(f"{phase}.duration_min"):
        if start is None and end is not None:
            start = end - minutes
        elif end is None and start is not None:
            end = start + minutes
    return start, end


def pauses(sheet: Worksheet, phases: Sequence[str] = PHASES) -> Iterator[Pause]:
    """Those that the times show. One is negative where a phase starts too early."""
    ended: float | None = None
    after: tuple[str, ...] = ()
    for phase in phases_run(sheet, phases):
        start, end = clock_span(sheet, phase)
        if start is not None and ended is not None:
            yield Pause(phase, (start - ended + DAY_MIN / 2) % DAY_MIN - DAY_MIN / 2, after)
        minutes = sheet.value(f"{phase}.duration_min")
        if end is None and ended is not None and minutes:
            ended, after = ended + minutes, (*after, phase)
        else:
            ended, after = end, (phase,)


def check_order(sheet: Worksheet, phases: Sequence[str] = PHASES) -> None:
    for pause in pauses(sheet, phases):
        if pause.minutes <= -CLOCK_SLACK_MIN:
            sheet.warn(
                "phases_overlap",
                f"{pause.phase}.start.time",
                N_("This phase starts before the one before it ended. Check the clock times."),
            )


def check_pauses(
    sheet: Worksheet, *, after_cold_min: float = AFTER_COLD_START_MIN, after_hot_min: float = AFTER_HOT_START_MIN
) -> None:
    check_pauses_within(sheet, {COLD: after_cold_min, HOT: after_hot_min}, PHASES)


def check_pauses_within(sheet: Worksheet, allowed: Mapping[str, float], phases: Sequence[str]) -> None:
    """`allowed` are the minutes that may follow each phase."""
    for pause in pauses(sheet, phases):
        limit = sum(allowed[phase] for phase in pause.after)
        if round(pause.minutes, 6) > limit:
            sheet.warn(
                "long_pause",
                f"{pause.phase}.start.time",
                N_(
                    "The stove stood for {value} min before this phase, which should follow at once (within {limit} min). Check the clock times."
                ),
                value=rounded(pause.minutes),
                limit=float(limit),
            )


def before_simmer(sheet: Worksheet) -> str:
    return HOT if sheet.has(HOT) else COLD


def check_water_carried(sheet: Worksheet) -> None:
    """The simmer goes on with the water that the phase before it heated."""
    path = f"{SIMMER}.start.pot_g.0"
    left_g, taken_g = sheet.value(f"{before_simmer(sheet)}.end.pot_g.0"), sheet.value(path)
    if left_g is None or taken_g is None:
        return
    added_g = taken_g - left_g
    grams, share = CARRIED_GAIN if added_g > 0 else CARRIED_LOSS
    if abs(added_g) > max(grams, share * (left_g - (sheet.value("pot_dry_g.0") or 0))):
        template = (
            N_("The simmer starts with {value} g more water than the phase before it left. No water may be added.")
            if added_g > 0
            else N_(
                "The simmer starts with {value} g less water than the phase before it left. No water may be poured off."
            )
        )
        sheet.warn("simmer_water_changed", path, template, value=rounded(abs(added_g)), added_g=added_g)
