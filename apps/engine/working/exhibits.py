"""What a protocol adds to its report, as data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Entry(NamedTuple):
    """One cell of a table. `flagged` draws the eye to it."""

    text: str
    flagged: bool = False


@dataclass(frozen=True)
class Exhibit:
    """A table, with a note under it. Each row is a label and an entry for each column. Text is already translated."""

    title: str
    columns: Sequence[str] = ()
    rows: Sequence[tuple[str, Sequence[Entry]]] = ()
    note: str = ""


@dataclass(frozen=True)
class SummaryTable:
    """The mean and SD of `metrics`, with `sections` side by side, then the tier of each that has one.

    Those in `with_interval` also get their confidence interval, and those in `unrated_only` stay out of the
    rated section's column. The set's own figures follow.
    """

    sections: tuple[str, ...]
    metrics: tuple[str, ...]
    with_interval: tuple[str, ...] = ()
    unrated_only: tuple[str, ...] = ()
    note: str = ""
