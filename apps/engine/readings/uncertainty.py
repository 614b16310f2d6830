"""The standard uncertainties that a document states: by kind of reading, and for single cells."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from ..language.errors import InputError
from ..language.parsing import LARGEST_READING
from ..language.words import N_, tr
from . import cells
from . import fields as f
from .fields import Number, Part, Spec, Word

OWN = "uncertainties"
MAX_OWN = 2000
_A_SHARE = (0, 100)
_IN_PERCENT = N_("Is it a fraction? Type 2 for 2 %.")

Own = (
    Annotated[
        dict[Word, Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST_READING)]],
        Field(max_length=MAX_OWN),
    ]
    | None
)


def _percent(label: str, symbol: str) -> Any:
    return f.number(label, "%", symbol, possible=_A_SHARE, usual=(0.1, 30), hint=_IN_PERCENT)


class Uncertainty(Part):
    mass_g: Number = f.number(N_("Each weighing of fuel, char or a pot"), "g", "u_m", usual=(0.005, 200))
    filter_g: Number = f.number(
        N_("Each weighing of a filter"), "g", "u_F", usual=(1e-7, 0.0009), hint=N_("Is it in milligrams? Type grams.")
    )
    time_s: Number = f.number(N_("Each clock time"), "s", "u_t", usual=(0.01, 120))
    temperature_c: Number = f.number(
        N_("Each temperature of water or gas"), "°C", "u_T", possible=(0, 100), usual=(0.005, 5)
    )
    moisture_points: Number = f.number(
        N_("Each moisture, in percentage points"), "%", "u_MC", possible=_A_SHARE, usual=(0.05, 10)
    )
    pressure_kpa: Number = f.number(N_("Each pressure"), "kPa", "u_P", possible=(0, 100), usual=(0.001, 3))
    calorific_pct: Number = _percent(N_("Each calorific value"), "u_H")
    gas_pct: Number = _percent(N_("Each gas analyser"), "u_gas")
    pm_pct: Number = _percent(N_("PM and black carbon, unless from a filter's mass"), "u_PM")
    volume_pct: Number = _percent(N_("The exhaust's flow or volume, and a gas meter"), "u_V")
    filter_flow_pct: Number = _percent(N_("The flow through a filter"), "u_q")


def is_measured(part: type[Part], path: str) -> bool:
    """Whether the cell at `path` is a reading, which may have an uncertainty of its own."""
    found = cells.typed_cell(part, path)
    return bool(found and found.spec.kind in ("number", "clock") and not path.startswith("uncertainty."))


def check_paths(own: Mapping[str, float] | None, *parts: type[Part]) -> None:
    """A misspelt path must not pass for a reading that is exact."""
    for path in own or ():
        if not any(is_measured(part, path) for part in parts):
            raise InputError(tr("“{path}” is not the path of a reading. Check its spelling.", path=path[:80]))


def own_cell(key: str, *parts: type[Part]) -> cells.Cell | None:
    """A reading's own ± as a cell of a table, where `key` is `uncertainties.` and its path in one of `parts`."""
    group, _, path = key.partition(".")
    part = next((part for part in parts if is_measured(part, path)), None) if group == OWN else None
    if part is None:
        return None
    reading = cells.cell(part, path)
    unit = "s" if reading.spec.kind == "clock" else reading.spec.unit
    own = Spec("number", N_("Standard uncertainty"), unit, possible=(0, LARGEST_READING))
    return cells.Cell(key, (*reading.chain, (own, None)))


def own_spread_out(sheet: cells.Cells) -> cells.Cells:
    """`sheet`, with each own ± under the key of its `own_cell`."""
    return sheet | {f"{OWN}.{path}": size for path, size in sheet.get(OWN, {}).items()}


def own_gathered(sheet: cells.Cells) -> cells.Cells:
    """The reverse of `own_spread_out`."""
    prefix = f"{OWN}."
    own = {key.removeprefix(prefix): size for key, size in sheet.items() if key.startswith(prefix)}
    return {key: value for key, value in sheet.items() if not key.startswith(prefix)} | ({OWN: own} if own else {})
