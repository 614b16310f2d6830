"""Sentences on what a ± covers and leaves out, which hold for every protocol."""

from collections.abc import Iterator

from ..language.words import N_, tr
from . import cells
from .causes import Causes
from .document import Document, Replicate
from .uncertainty import Uncertainty

SCOPE = N_(
    "A ± holds the errors of the readings, to first order. It leaves out errors of the method, such as smoke that missed the hood, and of its constants."
)
EXACT = N_(
    "Typed durations, the air's temperature, the altitude, carbon fractions and other settings count as exact, unless they have a ± of their own."
)
FROM_LOGS = N_(
    "A figure from a log has the gain errors of its analyser and of the flow. It leaves out drift, zero errors, gaps, the choice of windows, and the pressure and temperature that turned ppm into grams."
)
PM_FROM_LOGS = N_(
    "A total of PM or an indoor mass from a log is treated as a typed one. The errors of a filter that calibrated it, and of a room's volume and air changes, are left out."
)
OPTICAL = N_(
    "Without a filter, optical PM can be wrong several times over. Its ± holds only the percentage that is entered."
)


def common(document: Document) -> list[str]:
    logged = any(replicate.log for replicate in document.replicates)
    return [*of_readings(document), *([FROM_LOGS, PM_FROM_LOGS, OPTICAL] if logged else [])]


def of_readings(document: Document, *, besides: Causes = ()) -> list[str]:
    """`besides` are the causes of readings that are not cells, such as a logged series."""
    needed = {*_fields_needed(document), *(cause.field for cause in besides)}
    blank = [
        cells.cell(Uncertainty, name).label for name, size in document.uncertainty if size is None and name in needed
    ]
    missing = tr(
        "No uncertainty is entered for these, so a ± that rests on them is too small: {names}.", names="; ".join(blank)
    )
    return [*([missing] if blank else []), SCOPE, EXACT]


def _fields_needed(document: Document) -> Iterator[str]:
    """By the readings that have no ± of their own."""
    parts: list[Document | Replicate] = [document, *(each for each in document.replicates if not each.excluded)]
    for part in parts:
        own = (document.uncertainties or {}) | (part.uncertainties or {})
        for path in cells.flatten(part).keys() - own.keys():
            path = "moisture_wet_pct" if path.startswith("moisture.") else path
            yield from (cause.field for cause in cells.cell(type(part), path).causes if path not in own)
