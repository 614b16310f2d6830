"""How the errors of instruments and of typed cells reach the figures that come from a burn's series."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from apps.engine.language.parsing import DAY_S, clock_seconds
from apps.engine.language.words import N_
from apps.engine.readings import causes, uncertainty_notes
from apps.engine.working.terms import NUDGE, ZERO, Links, Reading, Term, resting_on, slope_of, total

from .document import BurnWorksheet, HeatingDocument

if TYPE_CHECKING:
    from apps.engine.logs.series import Signal

    from .traces import BurnTraces

SERIES = "series"
# The columns that each instrument's error moves together.
COLUMNS = {
    causes.CO: ("co_chimney_ppm", "co_tunnel_ppm"),
    causes.CO2: ("co2_tunnel_ppm", "co2_room_ppm"),
    causes.CHIMNEY_CO2: ("co2_chimney_ppm",),
    causes.LINE_CO2: ("co2_line_ppm",),
    causes.PM: ("pm_tunnel_mg_m3", "pm_line_mg_m3", "scattering_tunnel_mm"),
    causes.VOLUME: ("tunnel_flow_m3_h",),
    causes.TEMPERATURE: ("duct_c",),
}
_ACROSS_BURNS = N_(
    "The ± of grams per event, and of a day's total, holds only the errors of the readings. The scatter between events is usually far larger, and is given by the CoV."
)
_OF_SERIES = (
    N_(
        "A figure from the series has the gain errors of the analysers and of the flow, and the scale's error at each end of a stretch and on each load. It leaves out drift, zero errors, noise, gaps, and where an event was found to start and end."
    ),
    uncertainty_notes.OPTICAL,
    N_("Logged stack temperatures and drafts have no ±."),
)


def notes(document: HeatingDocument) -> list[str]:
    logged = {name for burn in document.replicates if burn.series for name, column in burn.series if column}
    columns = COLUMNS | {causes.MASS: ("scale_g",)}
    besides = tuple(cause for own, names in columns.items() if logged.intersection(names) for cause in own)
    return [*uncertainty_notes.of_readings(document, besides=besides), _ACROSS_BURNS, *(_OF_SERIES if logged else ())]


def moment(sheet: BurnWorksheet, seconds: float, *likeliest: str) -> Term:
    """A time on the burn's axis. It errs as the clock time that set it does, if one did."""

    def links() -> Links:
        starts = (f"events.{index}.start_time" for index in range(sheet.count("events")))
        for path in (*likeliest, *starts, "end_time"):
            if sheet.has(path) and (typed := sheet.value(path)) and clock_seconds(typed) == seconds % DAY_S:
                return [(60, sheet.read(path))]
        return []

    return resting_on(Term(seconds), links)


def shifted(signal: "Signal", time: Term) -> Term:
    """The change in a running total for an error in the time at which it is read. Its value is 0."""
    seconds = time.value or 0.0
    return resting_on(ZERO, lambda: [(float(slope_of(signal.at, seconds, 1)), time)])


def scale_level(sheet: BurnWorksheet, seconds: float) -> Term:
    """The error of the scale's reading at a moment. Its value is 0."""
    return Term(0.0, reading=Reading(sheet.number, SERIES, causes.MASS, moment=seconds))


def scale_steps(sheet: BurnWorksheet, times: list[float]) -> Term:
    """The error of the steps at these times: each is the level just after it, less the level before."""
    return total([ZERO, *(scale_level(sheet, math.nextafter(t, math.inf)) - scale_level(sheet, t) for t in times)])


def balanced(sheet: BurnWorksheet, traces: "BurnTraces", figure: Callable[["BurnTraces"], float]) -> Term:
    """A `figure` of the balance, which rests on each of its inputs as far as nudging that input moves it."""
    value = figure(traces)
    return resting_on(
        Term(value), lambda: [((figure(again) - value) / step, term) for term, step, again in _nudged(sheet, traces)]
    )


def _nudged(sheet: BurnWorksheet, traces: "BurnTraces") -> list[tuple[Term, float, "BurnTraces"]]:
    from .emissions import rebalance

    if not traces.nudged:
        for path, term in list(traces.typed.items()):
            if term.value is not None:
                step = NUDGE * max(abs(term.value), 1)
                traces.nudged.append((term, step, rebalance(sheet, traces, {path: step})))
        for own, names in COLUMNS.items():
            gain, offset = (1 + NUDGE, 0) if own[0].relative else (1, NUDGE)
            logged = {name: signal for name, signal in traces.columns.items() if name in names}
            if moved := {name: signal.with_values(signal.values * gain + offset) for name, signal in logged.items()}:
                again = rebalance(sheet, replace(traces, columns=traces.columns | moved), {})
                traces.nudged.append((Term(1.0, reading=Reading(sheet.number, SERIES, own)), NUDGE, again))
    return traces.nudged
