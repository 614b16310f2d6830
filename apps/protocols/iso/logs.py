"""What ISO 19867-1 takes from logger files."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from apps.engine.logs.plug import LogPlug, LogWindow
from apps.engine.readings import cells
from apps.engine.readings.cells import Cells

from ..boiling.logs import indoor_cells, mass_g
from .document import FILTERS, IsoReplicate

if TYPE_CHECKING:
    from apps.engine.logs.inputs_and_outputs import Reduction


def _windows(replicate: IsoReplicate) -> list[LogWindow]:
    phases = replicate.phase_readings
    return [LogWindow(key, phase.start.time, phase.end.time, f"{key}.") for key, phase in phases.items()]


def _fill(replicate: IsoReplicate, reduction: "Reduction") -> Cells:
    """Only phases with typed readings are filled, so that a log cannot begin a phase that was not run."""
    typed = {*cells.flatten(replicate), *(replicate.unread or ())}
    filled: Cells = {}
    for window in _windows(replicate):
        own = {path.removeprefix(window.path) for path in typed if path.startswith(window.path)}
        if own:
            found = reduction.windows.get(window.key, {})
            phase = _measured(found) | _where_blank(found, own) | _time_sampled(reduction, window, own)
            filled |= {window.path + path: value for path, value in phase.items()} | _indoor(reduction, window, own)
    return filled


def _measured(found: Mapping[str, float]) -> Cells:
    """These take the place of what was typed."""
    gases = {f"totals.{name}": mass_g(found, name) for name in ("co_g", "co2_g") if name in found}
    return gases | {f"exhaust.{name}": found[name] for name in ("volume_m3", "flow_cov_pct") if name in found}


def _where_blank(found: Mapping[str, float], typed: set[str]) -> Cells:
    """Light scattering gives PM only where no filter was weighed and no total typed."""
    figures = {"highest_water_c.0": "highest_water_c"} | {
        f"{name}.flow_l_min": f"{name}_flow_l_min"
        for name in FILTERS
        if any(path.startswith(f"{name}.") for path in typed)
    }
    filled: Cells = {path: found[figure] for path, figure in figures.items() if figure in found and path not in typed}
    weighings = {f"{name}.{moment}_g" for name in FILTERS for moment in ("before", "after")}
    if typed.isdisjoint({"totals.pm_g", *weighings}) and (grams := mass_g(found, "pm_g")) is not None:
        filled |= {"totals.pm_g": grams, "exhaust.pm_optical": True}
    return filled


def _indoor(reduction: "Reduction", window: LogWindow, typed: set[str]) -> Cells:
    """Logged PM is optical, so a mass that was typed stays."""
    filled, pm = indoor_cells(reduction, window), f"{window.path}indoor.pm_g"
    if "indoor.pm_g" in typed:
        filled.pop(pm, None)
    elif filled.get(pm) is not None:
        filled[f"{window.path}indoor.pm_optical"] = True
    return filled


def _time_sampled(reduction: "Reduction", window: LogWindow, typed: set[str]) -> Cells:
    """The window's length, where it was moved or a typed duration overrules the clock."""
    found = reduction.windows.get(window.key, {})
    apart = "duration_min" in found or "duration_min" in typed
    if not (apart and "volume_m3" in found and window.key in reduction.spans) or "exhaust.duration_min" in typed:
        return {}
    start_s, end_s = reduction.spans[window.key]
    return {"exhaust.duration_min": (end_s - start_s) / 60}


LOGS: LogPlug[IsoReplicate] = LogPlug(_windows, _fill, replicate_pressure="pressure_kpa")
