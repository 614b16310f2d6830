"""A burn's totals, rates, factors and shares: for each event, for each kind of event, and for the rest."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from apps.engine.language.words import N_
from apps.engine.working.findings import MISSING_READING
from apps.engine.working.terms import WITHHELD, ZERO, Term, erring, larger, named, renamed, total

from . import checks, draft, filter_calibration
from .cached_burn import read_burn
from .document import BurnWorksheet
from .draft import DRAFT_DEFAULTS, GRAVITY_M_S2  # noqa: F401
from .events import Ignition, Timeline
from .limits import MOST_UNMEASURED  # noqa: F401
from .metrics import BURN, COLD_START, HOT_REFUEL, IGNITION, MASSES, REFUEL, STEADY, WARM_REFUEL
from .set_totals import conclude  # noqa: F401
from .stretches import (  # noqa: F401
    COVERAGE_SLACK_S,
    burned_between,
    measure,
    typed_against,
    typed_or,
)
from .trace_errors import balanced, moment, scale_steps

# The names above that this module does not use itself were released here.

if TYPE_CHECKING:
    from .traces import BurnTraces

JUST_BEFORE_S = 120
_MEASURED = ("duration_min", "fuel_burned_g", *MASSES.values())
_SHARES = {"duration_share_pct": "duration_min", "fuel_share_pct": "fuel_burned_g"} | {
    f"{pollutant}_share_pct": key for pollutant, key in MASSES.items()
}
_KINDS = {
    COLD_START: (COLD_START,),
    REFUEL: (WARM_REFUEL, HOT_REFUEL),
    WARM_REFUEL: (WARM_REFUEL,),
    HOT_REFUEL: (HOT_REFUEL,),
    IGNITION: (COLD_START, WARM_REFUEL, HOT_REFUEL),
}


def calculate(sheet: BurnWorksheet) -> None:
    traces, burn = read_burn(sheet)
    if burn.events or sheet.has("whole"):
        _burn(sheet, traces, burn)
    elif traces and not sheet.has("events.0.kind"):
        sheet.read("events.0.start_time")
    else:
        sheet.warn(
            MISSING_READING,
            "events.0.start_time",
            N_("There is no event yet. Type the lighting, or add the logger files."),
        )
    if traces:
        from .series_checks import check_series

        check_series(sheet, traces, burn)


def _burn(sheet: BurnWorksheet, traces: "BurnTraces | None", burn: Timeline) -> None:
    factors = filter_calibration.factors(sheet, traces, burn)
    measure(sheet, BURN, "whole", traces, (burn.start, burn.end), factors)
    _rates(sheet, BURN)
    for event in burn.events:
        _event(sheet, event, traces, burn, factors)
    for section, kinds in _KINDS.items():
        parts = [event.section for event in burn.events if event.kind in kinds]
        for key in (*_MEASURED, "fuel_loaded_g", "burned_until_next_g") if parts else ():
            sheet.put(section, key, total(sheet.get(part, key) for part in parts))
        starters = (sheet.get(part, "starter_g") for part in parts)
        sheet.put(section, "starter_g", total(term for term in starters if term.value is not None))
        _rates(sheet, section)
    for key in ("fuel_loaded_g", "starter_g"):
        sheet.put(BURN, key, sheet.get(IGNITION, key))
    _outside_ignitions(sheet)
    draft.measured(sheet, traces, burn)
    if traces and burn.span:
        _rig(sheet, traces, burn.span)
    checks.check_burn(sheet, burn, traces)


def _event(
    sheet: BurnWorksheet, event: Ignition, traces: "BurnTraces | None", burn: Timeline, factors: Mapping[str, Term]
) -> None:
    section, path = event.section, event.path
    measure(sheet, section, path, traces, (event.start, event.end), factors)
    stove_c = WITHHELD
    if event.start is not None and burn.start is not None:
        after = (moment(sheet, event.start) - moment(sheet, burn.start)) / 60
        sheet.put(section, "start_min", renamed(after, "t", N_("Minutes after lighting"), "min"))
        stack = traces.columns.get("stack_c") if traces else None
        if stack and (before := stack.within((event.start - JUST_BEFORE_S, event.start - 1))):
            stove_c = named(before.mean(), "T", N_("Mean of the two minutes before"), "°C")
    # The log may begin while the stove is being laid, so the scale cannot be trusted to have seen the first load.
    if event.parts and not event.cold and not sheet.has(f"{path}.fuel_g"):
        loaded = named(sum(grams for _, grams in event.parts), "step", N_("Step in the scale's trace"), "g")
        loaded = erring(loaded, scale_steps(sheet, [time for time, _ in event.parts]))
    else:
        loaded = sheet.read(f"{path}.fuel_g")
    sheet.put(section, "fuel_loaded_g", loaded)
    sheet.put(section, "starter_g", typed_or(sheet, f"{path}.starter_g", WITHHELD))
    sheet.put(section, "stove_c", typed_or(sheet, f"{path}.stove_c", stove_c))
    until_next = burned_between(sheet, path, traces, (event.start, event.until))
    sheet.put(section, "burned_until_next_g", typed_against(sheet, f"{path}.burned_until_next_g", until_next, "g"))
    _rates(sheet, section)


def _rates(sheet: BurnWorksheet, section: str) -> None:
    if section not in sheet.results:
        return
    for key in MASSES.values():
        mass = sheet.get(section, key)
        sheet.put(section, f"{key}_h", mass / (sheet.get(section, "duration_min") / 60))
        sheet.put(section, f"{key}_kg", mass / (sheet.get(section, "fuel_burned_g") / 1000))  # equation 8
    for share, key in _SHARES.items() if section != BURN else ():
        sheet.put(section, share, 100 * sheet.get(section, key) / sheet.get(BURN, key))


def _outside_ignitions(sheet: BurnWorksheet) -> None:
    """The report's "burn phase". Rounded figures can leave a little less than nothing."""
    for share, key in _SHARES.items():
        if (sheet.get(IGNITION, share).value or 0) <= checks.MOST_SHARE_PCT:
            rest = sheet.get(BURN, key) - sheet.get(IGNITION, key)
            sheet.put(STEADY, key, larger(rest, ZERO) if (rest.value or 0) < 0 else rest)
    _rates(sheet, STEADY)


def _rig(sheet: BurnWorksheet, traces: "BurnTraces", span: tuple[float, float]) -> None:
    label = N_("Mean over the burn")
    for key, signal in traces.flows.items():
        if signal.within(span):
            how = label if key == "tunnel_flow_m3_h" else N_("Mean over the burn, by the CO₂ balance")
            sheet.put(BURN, key, renamed(balanced(sheet, traces, partial(_mean_flow, key, span)), "mean", how))
    for name in ("stack_c", "stack_ceiling_c"):
        if logged := traces.covering(name, span):
            sheet.put(BURN, f"mean_{name}", named(logged.mean(), "mean", label, "°C"))
            sheet.put(
                BURN, f"peak_{name}", named(float(logged.values.max()), "highest", N_("Highest in the burn"), "°C")
            )
    for name in traces.backgrounds:
        level = balanced(sheet, traces, partial(_background, name))
        sheet.put(BURN, f"background_{name}", renamed(level, "median", N_("Median before the lighting")))


def _mean_flow(key: str, span: tuple[float, float], traces: "BurnTraces") -> float:
    return traces.flows[key].within(span).mean()


def _background(name: str, traces: "BurnTraces") -> float:
    return traces.backgrounds[name]
