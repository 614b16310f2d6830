"""The uncertainties of the logged channels and of the flows, as the errors that all of a set's phases share."""

import math
from statistics import fmean

from apps.engine.language.words import tr

from .draft import Draft, exact
from .filters import FLOWS
from .model import Entry, File
from .settings import CHANNELS, GRID_FACTORS
from .tables import Table, rows_of, tidy


def channel_errors(file: File, notes: list[str]) -> Table:
    """UCInputs has a column for each channel. Its rows become names such as `co_absolute` and `co_relative`."""
    rows = rows_of(file)
    names = next((row for row in rows if row[0].strip().casefold() == "time"), rows[0])
    entries = [
        (f"{name.strip()}_{kind}", Entry("", uncertainty=tidy(cell)))
        for row in rows
        for kind in ("absolute", "relative")
        if row[0].strip().casefold().startswith(kind)
        for name, cell in zip(names[1:], row[1:], strict=False)
    ]
    return Table(file.name, entries, notes)


def fill(draft: Draft, *, channels: Table, averages: Table, tunnel: Table, filters: Table) -> None:
    def share(*columns: str) -> float:
        """LEMS adds the absolute part to the relative. Here it is put against the mean of the phases."""
        column = next((each for each in columns if f"{each}_relative" in channels.entries), columns[0])
        absolute, relative = (channels.uncertainty(f"{column}_{kind}") for kind in ("absolute", "relative"))
        means = [abs(mean) for suffix in draft.phases if (mean := averages.number_if_any(f"{column}_{suffix}"))]
        if absolute and not means:
            draft.notes.append(
                tr("The absolute uncertainty of {name} is left out, since no file gives its average.", name=column)
            )
        return relative + (absolute / fmean(means) if means else 0)

    shares = {
        "gas_pct": max(share(*CHANNELS["co"]), share(*CHANNELS["co2"])),
        "pm_pct": share(*CHANNELS["pm"]),
        # The flow goes with the root of the grid's pressure.
        "volume_pct": math.hypot(share("flow") / 2, *(_own_share(tunnel, name) for name in GRID_FACTORS)),
        "filter_flow_pct": max(_own_share(filters, column) or share(column) for column in FLOWS),
    }
    draft.general.cells |= {f"uncertainty.{field}": exact(100 * each) for field, each in shares.items() if each}


def _own_share(table: Table, name: str) -> float:
    value = table.number_if_any(name)
    return table.uncertainty(name) / abs(value) if value else 0
