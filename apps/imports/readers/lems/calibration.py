"""A recalibration made after the test: the gains and offsets of Header, where they are not the log's own.

A 4000-series box logs A × (counts + B), and lists each column's A and B above its table.
"""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress

from apps.engine.language.words import tr
from apps.engine.readings.cells import Cells
from apps.engine.readings.validation import printable

from .. import delimited
from .draft import exact
from .model import File
from .settings import CHANNELS
from .tables import listed, rows_of

# The other columns that results rest on. The log's settings cannot correct them.
_OTHERS = ("flow", "fluetemp")


def _constants(rows: Iterable[Sequence[str]]) -> dict[str, tuple[float, float]]:
    """A and B, by column."""
    by_first = {row[0].strip().casefold(): row for row in rows if row}
    found = {}
    for name, *texts in zip(*(by_first.get(first, ()) for first in ("time", "#a:", "#b:")), strict=False):
        with suppress(ValueError):
            gain, offset = (float(text.replace(",", ".")) for text in texts)
            if gain and math.isfinite(gain + offset):
                found[name.strip().casefold()] = gain, offset
    return found


def corrections(header: File, log: File, notes: list[str]) -> Cells:
    lines = delimited.lines_of(log.head())
    separator = delimited.separator_of(lines)
    logged = _constants(line.split(separator) for line in lines)
    meant = _constants(rows_of(header)) if logged else {}
    changed = [
        name
        for name in logged.keys() & meant.keys()
        if not all(math.isclose(old, new, rel_tol=1e-4) for old, new in zip(logged[name], meant[name], strict=True))
    ]
    found, applied, source = Cells(), [], printable(header.name)
    for channel, columns in CHANNELS.items():
        if (name := next((column for column in columns if column in logged), None)) in changed and name:
            (gain, offset), (new_gain, new_offset) = logged[name], meant[name]
            found |= {f"{channel}.zero": exact(gain * (offset - new_offset)), f"{channel}.span": exact(new_gain / gain)}
            applied.append(name)
    if applied:
        notes.append(tr("The log is recalibrated as {file} says, for: {names}.", file=source, names=listed(applied)))
    if others := [name for name in _OTHERS if name in changed]:
        notes.append(
            tr(
                "{file} recalibrates {names}, which is not done here, so the emissions may be wrong. To use LEMS's recalibrated log, take RawData out of the folder.",
                file=source,
                names=listed(others),
            )
        )
    return found
