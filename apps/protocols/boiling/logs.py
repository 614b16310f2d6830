"""What the WBT and the EPTP take from logger files."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from apps.engine.logs.plug import LogWindow
from apps.engine.readings.cells import Cells

from .document import SIMMER, Replicate
from .exhaust import CONCENTRATION, WITH_HYDROCARBONS

if TYPE_CHECKING:
    from apps.engine.logs.inputs_and_outputs import Reduction


def mass_g(found: Mapping[str, float], figure: str) -> float | None:
    """A negative mass fits no cell. The reduction has said that it is below its background."""
    return found[figure] if found.get(figure, -1) >= 0 else None


def indoor_cells(reduction: "Reduction", window: LogWindow) -> Cells:
    found = reduction.windows.get(window.key, {})
    return {f"{window.path}indoor.{key}_g": mass_g(found, f"indoor_{key}_g") for key in reduction.indoor_pollutants}


def windows(replicate: Replicate) -> list[LogWindow]:
    phases = replicate.phase_readings
    return [LogWindow(key, phase.start.time, phase.end.time, f"{key}.") for key, phase in phases.items()]


def windows_run(replicate: Replicate) -> list[LogWindow]:
    """Only phases with typed readings are filled, so that a log cannot turn an omitted phase into an unfinished one."""
    return [window for window in windows(replicate) if replicate.phase_readings[window.key].model_fields_set]


def exhaust_cells(
    reduction: "Reduction", key: str, at: str, pollutants: tuple[str, ...] = tuple(CONCENTRATION)
) -> Cells:
    """Concentrations are net, so the backgrounds become 0. A logged quantity is owned by the log in every window."""
    found = reduction.windows.get(key, {})
    cells: Cells = {}
    for pollutant in pollutants:
        if pollutant in reduction.pollutants:
            name = WITH_HYDROCARBONS[pollutant]
            cells[f"background.{name}"] = 0.0
            cells[f"{at}exhaust.{name}"] = found.get(f"net_{name}")
            cells[f"{at}totals.{pollutant}_g"] = mass_g(found, f"{pollutant}_g")
    cells |= {f"{at}exhaust.{name}": found[name] for name in ("duct_c", "flow_m3_h", "duration_min") if name in found}
    return cells


def fill(replicate: Replicate, reduction: "Reduction") -> Cells:
    cells: Cells = {}
    for window in windows_run(replicate):
        found = reduction.windows.get(window.key, {})
        cells |= exhaust_cells(reduction, window.key, window.path)
        if (ambient := replicate.background.pm_ug_m3) and "pm" in reduction.pollutants:
            # A filter's PM is gross, and still needs the typed background.
            net = cells[path := f"{window.path}exhaust.pm_ug_m3"]
            cells[path] = None if net is None else net + ambient
            del cells["background.pm_ug_m3"]
        if "filter_flow_l_min" in found and replicate.phase_readings[window.key].filter.flow_l_min is None:
            cells[f"{window.path}filter.flow_l_min"] = found["filter_flow_l_min"]
        if window.key == SIMMER and "lowest_water_c" in found:
            cells[f"{SIMMER}.lowest_water_c"] = found["lowest_water_c"]
    return cells
