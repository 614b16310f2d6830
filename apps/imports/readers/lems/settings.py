"""How LEMS reduced a test's log, as our log settings: the windows, the backgrounds and the flow grid."""

from collections.abc import Iterator, Mapping, Sequence

from apps.engine.language.errors import InputError
from apps.engine.language.words import brief, tr
from apps.engine.logs.settings import SIX_INCH_FLOW_GRID
from apps.engine.readings.cells import Cells
from apps.engine.readings.validation import printable
from apps.protocols.iso.document import PHASE_LABELS

from .draft import Draft, exact
from .filters import Times
from .tables import Table, folded

GRID_FACTORS = {"factory_flow_cal": SIX_INCH_FLOW_GRID, "flowgrid_cal_factor": 1.0}
_BACKGROUNDS = {"prebkg": "before", "postbkg": "after"}
_METHODS = {"pre": "before", "post": "after", "prepostave": "both", "prepostlin": "line", "none": "none"}
# Our channel, and its columns in the order in which the log's reader prefers them.
CHANNELS = {"co": ("co",), "co2": ("co2v", "co2"), "pm": ("pm",)}


def _times(table: Table, name: str) -> Times | None:
    start, end = table.clock(f"start_time_{name}"), table.clock(f"end_time_{name}")
    if bool(start) != bool(end):
        table.notes.append(
            tr("{file} gives only one end of the window {name}, so it is not used.", file=table.source, name=name)
        )
    return (start, end) if start and end else None


def typed_windows(draft: Draft) -> dict[str, Times]:
    """By LEMS's suffix: the times of each phase that has both."""
    readings = draft.replicate.cells
    return {
        suffix: (readings[f"{phase}.start.time"], readings[f"{phase}.end.time"])
        for suffix, phase in draft.phases.items()
        if f"{phase}.start.time" in readings and f"{phase}.end.time" in readings
    }


def moved_windows(draft: Draft, times: Table) -> dict[str, Times]:
    """Those of PhaseTimes that are not the phases' own times, as where the logger's clock differs."""
    typed, moved = typed_windows(draft), {}
    for suffix, phase in draft.phases.items():
        if (window := _times(times, suffix)) and window != typed.get(suffix):
            moved[suffix] = window
            draft.notes.append(
                tr(
                    "{phase}: the log is read from {start} to {end}, as {file} says, and not between the phase's own times.",
                    phase=tr(PHASE_LABELS[phase]),
                    start=window[0],
                    end=window[1],
                    file=times.source,
                )
            )
    return moved


def windows(times: Table, moved: Mapping[str, Times], order: Sequence[str]) -> Cells:
    """`order` is that of the protocol's windows, by LEMS's suffixes."""
    found = {f"windows.{index}": moved.get(suffix) for index, suffix in enumerate(order)}
    found |= {key: _times(times, name) for name, key in _BACKGROUNDS.items()}
    if not (found["before"] or found["after"]):
        times.notes.append(tr("The folder gives no background window, so the air before the first phase is used."))
    return {
        f"{key}.{edge}": time
        for key, window in found.items()
        if window
        for edge, time in zip(("start", "end"), window, strict=True)
    }


def flow_grid(tunnel: Table) -> Cells:
    k = 1.0
    for name, usual in GRID_FACTORS.items():
        factor = tunnel.number(name)
        if factor is not None and not 1e-3 < factor < 1e4:
            raise tunnel.refusal(name, tr("{value} is not a plausible factor.", value=brief(factor)))
        k *= factor or usual
    if not (tunnel.text("factory_flow_cal") and tunnel.text("flowgrid_cal_factor")):
        tunnel.notes.append(
            tr(
                "The folder lacks the flow grid's constant or its calibration, so LEMS's usual ones give K = {value}.",
                value=brief(k),
            )
        )
    return {"flow.method": "grid", "flow.grid_k": exact(k)}


def backgrounds(methods: Table) -> Cells:
    """BkgMethods has a method where other files have a unit, and an offset for a value."""
    found = Cells()
    for channel, columns in CHANNELS.items():
        name = next((column for column in columns if column in methods.entries), None)
        if name is None:
            if methods.source:
                methods.notes.append(
                    tr(
                        "{file} has no method for {name}, so the first background is used.",
                        file=methods.source,
                        name=channel,
                    )
                )
            continue
        method = folded(methods.entry(name).unit) or "none"
        if method not in _METHODS:
            raise methods.refusal(name, tr("The background method “{text}” is not known.", text=printable(method)))
        found[f"{channel}.background"] = _METHODS[method]
        if offset := methods.number(name):
            found[f"{channel}.offset"] = offset
            methods.notes.append(
                tr(
                    "{value} is added to the net {name}, as {file} says.",
                    value=brief(offset),
                    name=name,
                    file=methods.source,
                )
            )
    return found


def not_applied(shifts: Table) -> Iterator[str]:
    """LEMS asks for a sensor's lag in seconds but moves it by as many rows, so what was meant is not sure."""
    if names := [name for name in ("co", "co2", "co2v", "pm", "flow") if _is_set(shifts, name)]:
        yield tr("{file} shifts {names}. That shift is not applied here.", file=shifts.source, names=", ".join(names))


def _is_set(table: Table, name: str) -> bool:
    try:
        return bool(table.number(name))
    except InputError:
        return True
