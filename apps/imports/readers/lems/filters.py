"""The PM filters of GravInputs, and the flows through them."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from apps.engine.language.errors import InputError
from apps.engine.language.parsing import DAY_S, clock_seconds
from apps.engine.language.words import brief, tr
from apps.protocols.iso.document import FILTERS, PHASE_LABELS

from .draft import Draft, exact
from .tables import Table

FLOWS = ("gravflo1", "gravflo2")
_WEIGHING = re.compile(r"(?:tare|gross)mass(_.+)?_([hml]p)")

Times = tuple[str, str]
# The mean of a column of the log, between two clock times.
Logged = Callable[[str, Times], float | None]


class Sources(NamedTuple):
    """`windows` are the times over which each phase's emissions are reckoned, by LEMS's suffix."""

    filters: Table
    averages: Table
    windows: Mapping[str, Times]
    logged: Logged


def fill(draft: Draft, sources: Sources) -> None:
    weighings = [match for name in sources.filters.entries if (match := _WEIGHING.fullmatch(name))]
    if sources.filters.source and not weighings:
        draft.notes.append(tr("{file} names no filter.", file=sources.filters.source))
    for suffix in draft.phases:
        _phase(draft, sources, suffix, sorted({match[1] or "" for match in weighings if match[2] == suffix}))


def _phase(draft: Draft, sources: Sources, suffix: str, trains: list[str]) -> None:
    """A train that is weighed as 0 and 0 drew through the other's filter."""
    table, phase = sources.filters, draft.phases[suffix]
    used = [train for train in trains if any(map(table.text, _masses(train, suffix)))]
    shared = [train for train in used if all(table.number_if_any(name) == 0 for name in _masses(train, suffix))]
    weighed = [train for train in used if train not in shared]
    if len(used) > len(FILTERS):
        raise InputError(tr("{file} has more than two filters in one phase.", file=table.source))
    for group, train in zip(FILTERS, weighed, strict=False):
        path = f"{phase}.{group}"
        draft.replicate.text(f"{path}.name", table.text(f"filterid{train}_{suffix}").removesuffix(".0"))
        for cell, name in zip(("before_g", "after_g"), _masses(train, suffix), strict=True):
            draft.replicate.number(f"{path}.{cell}", table, name, times=0.001 if table.unit(name) == "mg" else 1)
        try:
            minutes = _minutes(_sampled(sources, weighed[0], suffix))
            flows = [_flow_l_min(draft, sources, each, suffix, minutes) for each in (train, *shared)]
        except InputError as error:
            draft.replicate.unread(f"{path}.flow_l_min", "?", error)
            continue
        draft.replicate.cells[f"{path}.flow_l_min"] = exact(sum(flows))
        if minutes and minutes != _minutes(sources.windows.get(suffix)):
            draft.replicate.cells[f"{phase}.exhaust.duration_min"] = minutes
            draft.notes.append(
                tr(
                    "{phase}: by {file}, the filter sampled for {minutes} min, which is not the phase's length.",
                    phase=tr(PHASE_LABELS[phase]),
                    file=table.source,
                    minutes=brief(minutes),
                )
            )


def _masses(train: str, suffix: str) -> tuple[str, str]:
    return f"taremass{train}_{suffix}", f"grossmass{train}_{suffix}"


def _sampled(sources: Sources, train: str, suffix: str) -> Times | None:
    start, end = (sources.filters.clock(f"{edge}_time{train}_{suffix}") for edge in ("start", "end"))
    return (start, end) if start and end else sources.windows.get(suffix)


def _flow_l_min(draft: Draft, sources: Sources, train: str, suffix: str, minutes: float) -> float:
    """Averaged over `minutes`, the first filter's time, so that a train with times of its own keeps its volume."""
    column, sampled = FLOWS[train.endswith("_b")], _sampled(sources, train, suffix)
    flow = sources.filters.number(column)
    if flow is None:
        flow = sources.averages.number_if_any(f"{column}_{suffix}")
    if flow is None and sampled:
        flow = sources.logged(column, sampled)
    if flow is None:
        flow = draft.inputs.number(column)
    if flow is None:
        raise InputError(tr("No file gives the filter's flow, {name}.", name=f"GravFlo{column[-1]}"))
    timed = minutes and sources.filters.text(f"end_time{train}_{suffix}")
    return flow * _minutes(sampled) / minutes if timed else flow


def _minutes(times: Times | None) -> float:
    return (clock_seconds(times[1]) - clock_seconds(times[0])) % DAY_S / 60 if times else 0
