"""What the WBT takes from logger files (WBT 4.2.3, Appendix 6)."""

from typing import TYPE_CHECKING

from apps.engine.logs.plug import LogPlug
from apps.engine.readings.cells import Cells

from ..boiling import logs as boiling
from .document import HUMIDITY, METHODS, WbtReplicate

if TYPE_CHECKING:
    from apps.engine.logs.inputs_and_outputs import Reduction


def _fill(replicate: WbtReplicate, reduction: "Reduction") -> Cells:
    cells = boiling.fill(replicate, reduction)
    for window in boiling.windows_run(replicate):
        found = reduction.windows.get(window.key, {})
        cells |= boiling.exhaust_cells(reduction, window.key, window.path, ("hc",))
        cells |= {f"{window.path}exhaust.{name}": found[name] for name in HUMIDITY if name in found}
        cells |= boiling.indoor_cells(reduction, window)
    return cells


LOGS: LogPlug[WbtReplicate] = LogPlug(
    boiling.windows,
    _fill,
    alternatives={label: {"emissions.method": key} for key, label in METHODS.items()},
    general={"emissions.method": "carbon_balance"},
)
