"""The time, fuel and emissions of one stretch of a burn: as typed, or else from the series."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from apps.engine.language.parsing import clock_text
from apps.engine.language.words import N_
from apps.engine.working.terms import WITHHELD, Term, erring, named

from ..boiling.exhaust import BELOW_BACKGROUND
from ..boiling.phase_equations import NO_TIME
from .document import BurnWorksheet
from .limits import FASTEST_BURN_G_S, MOST_UNMEASURED
from .metrics import MASSES, POLLUTANTS
from .trace_errors import balanced, moment, scale_level, scale_steps, shifted

if TYPE_CHECKING:
    from apps.engine.logs.series import Signal

    from .traces import BurnTraces

COVERAGE_SLACK_S = 300
# Most of an ignition's smoke could lie in a longer gap, however small a share of the burn that is.
LONGEST_BRIDGE_S = 600
TYPED_SLACK = 0.1
# Times are typed to the minute, and a stove's scale has coarse divisions.
_TYPED_ROUNDING = {"min": 2, "g": 200}
# The most that a gram of fuel can give: its own mass of soot, or that of its carbon as CO.
_MOST_PER_GRAM = {"pm_tunnel": 1000, "pm_line": 1000, "co": 28 / 12}

Moments = tuple[float | None, float | None]


def measure(
    sheet: BurnWorksheet,
    section: str,
    path: str,
    traces: "BurnTraces | None",
    moments: Moments,
    factors: Mapping[str, Term],
) -> None:
    """`factors` are the filters' corrections to the optical PM."""
    start, end = moments
    clocked = WITHHELD
    if start is not None and end is not None:
        clocked = (named(end, "t_end", N_("End"), "s") - named(start, "t_start", N_("Start"), "s")) / 60
        begun, ended = _times(sheet, path, (start, end))
        clocked = erring(clocked, (ended - begun) / 60)
    minutes = typed_against(sheet, f"{path}.duration_min", clocked, "min")
    minutes = sheet.require(minutes, lambda value: value > 0, "zero_duration", f"{path}.duration_min", NO_TIME)
    if sheet.put(section, "duration_min", minutes).value is None and not traces:
        sheet.read(f"{path}.duration_min")

    at = f"{path}.fuel_burned_g"
    burned = sheet.require(
        typed_against(sheet, at, burned_between(sheet, path, traces, moments), "g"),
        lambda g: g > 0,
        "no_fuel_burned",
        at,
        N_("No fuel was burned in this stretch. Check the scale."),
    )
    if ((burned / minutes).value or 0) > 60 * FASTEST_BURN_G_S:
        sheet.error(
            "burning_rate_impossible",
            at,
            N_("No household stove burns {value} g a minute. Check the fuel, the duration and their units."),
            value=round((burned / minutes).value or 0),
        )
        burned = WITHHELD
    sheet.put(section, "fuel_burned_g", burned)

    for pollutant, key in MASSES.items():
        at = f"{path}.{key}"
        mass = sheet.read(at) if sheet.has(at) else _emitted(sheet, path, traces, pollutant, moments, factors)
        if ((mass / burned).value or 0) > _MOST_PER_GRAM[pollutant]:
            sheet.error(
                "emission_impossible",
                at,
                N_("The fuel that was burned cannot give this much. Check both figures and their units."),
            )
            mass = WITHHELD
        if (sheet.put(section, key, mass).value or 0) < 0:
            sheet.warn("below_background", at, BELOW_BACKGROUND)


def _times(sheet: BurnWorksheet, path: str, span: tuple[float, float]) -> tuple[Term, Term]:
    return moment(sheet, span[0], f"{path}.start_time"), moment(sheet, span[1], f"{path}.end_time")


def typed_or(sheet: BurnWorksheet, path: str, logged: Term) -> Term:
    return sheet.read(path) if sheet.has(path) else logged


def typed_against(sheet: BurnWorksheet, path: str, logged: Term, unit: str) -> Term:
    """As `typed_or`, with a finding where the two disagree."""
    typed = sheet.value(path)
    known = logged.value
    if typed is not None and known is not None and abs(typed - known) > max(TYPED_SLACK * known, _TYPED_ROUNDING[unit]):
        sheet.warn(
            "typed_figure_differs",
            path,
            N_("The times and the series give {value} {unit}. The typed figure is used. Check both."),
            value=round(known),
            unit=unit,
        )
    return typed_or(sheet, path, logged)


def burned_between(sheet: BurnWorksheet, path: str, traces: "BurnTraces | None", moments: Moments) -> Term:
    """The scale's fall. It keeps count through a gap, so a long one matters only by its share."""
    start, end = moments
    if traces is None or traces.weighing is None or start is None or end is None:
        return WITHHELD
    burned = _between(sheet, path, traces.weighing.burned_g, (start, end), "g")
    if burned.value is not None and traces.unweighed_s((start, end)) > MOST_UNMEASURED * (end - start):
        sheet.warn(
            "long_gap",
            f"{path}.fuel_burned_g",
            N_("For over a tenth of this stretch the scale was not logged, or never still. Type the fuel burned."),
        )
        return WITHHELD
    steps = scale_steps(sheet, [time for time, _ in traces.weighing.steps if start <= time < end])
    return erring(burned, scale_level(sheet, start) + steps - scale_level(sheet, end))


def _emitted(
    sheet: BurnWorksheet,
    path: str,
    traces: "BurnTraces | None",
    pollutant: str,
    moments: Moments,
    factors: Mapping[str, Term],
) -> Term:
    start, end = moments
    if traces is None or pollutant not in traces.emitted or start is None or end is None:
        return WITHHELD
    mass = _between(sheet, path, traces.emitted[pollutant], (start, end), POLLUTANTS[pollutant])
    if mass.value is not None and is_gappy(traces.gaps_s(traces.emitted[pollutant], (start, end)), end - start):
        sheet.warn(
            "long_gap",
            path,
            N_(
                "Over a tenth of this stretch, or ten minutes on end, has no usable readings, so what needs them is withheld."
            ),
        )
        return WITHHELD
    mass = erring(mass, balanced(sheet, traces, lambda each: rise(each.emitted[pollutant], (start, end))))
    return mass * factors[pollutant] if pollutant in factors else mass


def is_gappy(gaps_s: list[float], length_s: float) -> bool:
    return sum(gaps_s) > MOST_UNMEASURED * length_s or max(gaps_s, default=0) > LONGEST_BRIDGE_S


def rise(running_total: "Signal", span: tuple[float, float]) -> float:
    return float(running_total.at(span[1]) - running_total.at(span[0]))


def _between(sheet: BurnWorksheet, path: str, signal: "Signal", span: tuple[float, float], unit: str) -> Term:
    """How much a running total of the series grew, with the errors of the two times."""
    start, end = span
    if max(signal.start - start, 0) + max(end - signal.end, 0) > min(COVERAGE_SLACK_S, MOST_UNMEASURED * (end - start)):
        sheet.warn(
            "outside_series",
            path,
            N_("This lies outside the logged series, so its results are withheld. Check the clock times."),
        )
        return WITHHELD
    label = N_("Running total of the logged series at {time}")
    grown = named(float(signal.at(end)), "Σ_end", label, unit, time=clock_text(end)) - named(
        float(signal.at(start)), "Σ_start", label, unit, time=clock_text(start)
    )
    begun, ended = _times(sheet, path, span)
    return erring(grown, shifted(signal, ended) - shifted(signal, begun))
