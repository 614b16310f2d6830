"""A form in another body's layout, which a protocol fills in from an issued report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple

from typing_extensions import TypeVar

from .readings.document import Document

D = TypeVar("D", bound=Document, default=Document)
Row = Sequence[str | float | None]
Figures = Mapping[str, Mapping[str, float]]


class Issuer(NamedTuple):
    lab: str
    country: str
    approved_by: str


class Entry(NamedTuple):
    """A cell of the form, with what we put in it. `meaning` is translated."""

    name: str
    meaning: str
    unit: str = ""


@dataclass(frozen=True)
class UploadForm(Generic[D]):
    """`files` gives the rows of each file, from the document and the figures of all its replicates.

    `about` are sentences that say what the form is, and `entries` say what its cells hold.
    """

    name: str
    about: tuple[str, ...]
    entries: Callable[[], Sequence[Entry]]
    files: Callable[[D, Sequence[Figures], Issuer], Sequence[Sequence[Row]]]
