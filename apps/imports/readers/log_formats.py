"""The sensor boxes that are recognised by themselves. A new box is a new entry here."""

from collections.abc import Sequence
from dataclasses import dataclass

from apps.engine.logs.channels import CHANNELS, MM_PER_INCH

from .log_preamble import Lines, opening


@dataclass(frozen=True)
class Source:
    """A channel comes from the first of `columns` that holds values, times `factor`, and the column's multiplier if `scaled`."""

    channel: str
    columns: tuple[str, ...]
    factor: float = 1.0
    scaled: bool = False


@dataclass(frozen=True)
class LogFormat:
    """Recognised by its `time_column`, one of the columns in `marks`, and a line above that starts with one of `preamble`.

    With `elapsed`, the time column counts seconds from a clock time in the lines above, where a
    row of multipliers also stands. A format with no `preamble` is known by a row of units that are
    its channels' own. All names are lower case.
    """

    name: str
    time_column: str
    marks: tuple[str, ...]
    preamble: tuple[str, ...]
    sources: tuple[Source, ...]
    elapsed: bool = False
    unconnected: float | None = None


_IN_UNITS = (
    Source("co", ("co",)),
    Source("co2", ("co2v", "co2")),
    Source("pm", ("pm",)),
    Source("flow_dp", ("flow",)),
    Source("duct", ("fluetemp",)),
    Source("water", ("h2otemp",)),
    Source("filter_flow", ("gravflo1", "gravflo2")),
    Source("filter_2_flow", ("gravflo2",)),
)

FORMATS = (
    LogFormat(
        "LEMS 4000 series",
        "time",
        ("fluetemp",),
        ("#version", "#units", "#a:"),
        _IN_UNITS,
    ),
    LogFormat(
        "LEMS 3000 series",
        "seconds",
        ("duct t", "flue t", "flue temp"),
        ("#0",),
        (
            Source("co", ("co",), scaled=True),
            Source("co2", ("co2",), scaled=True),
            Source("pm", ("pm",), 3, scaled=True),
            Source("flow_dp", ("duct pd", "flue flow", "flow"), MM_PER_INCH),
            Source("duct", ("duct t", "flue t", "flue temp"), scaled=True),
            Source("water", ("h2o t", "tc h2o", "tc")),
        ),
        elapsed=True,
        unconnected=65536,
    ),
    # Its Flow column is not a hood flow, so it serves the carbon balance only.
    LogFormat(
        "PEMS 2041",
        "seconds",
        ("fluetemp",),
        ("#0",),
        (
            Source("co", ("co",), scaled=True),
            Source("co2", ("co2",)),
            Source("pm", ("pm",), 1 / 3, scaled=True),
            Source("duct", ("fluetemp",), scaled=True),
            Source("water", ("tc",), scaled=True),
        ),
        elapsed=True,
    ),
    # What LEMS's own software writes from any box's log: recalibrated, shifted, or cut to a phase.
    LogFormat("LEMS processed log", "time", ("fluetemp",), (), _IN_UNITS),
)


def recognise(names: Sequence[str], above: Lines, units: Sequence[str]) -> LogFormat | None:
    lower = [name.casefold() for name in names]
    for known in FORMATS:
        if known.time_column in lower and set(lower) & set(known.marks):
            if any(opening(cells).startswith(known.preamble) for cells in above):
                return known
            if not known.preamble and units and _in_its_units(known, dict(zip(lower, units, strict=True))):
                return known
    return None


def _in_its_units(known: LogFormat, units: dict[str, str]) -> bool:
    return "seconds" in units and all(
        units[column] == CHANNELS[source.channel].unit
        for source in known.sources
        for column in source.columns
        if column in units
    )
