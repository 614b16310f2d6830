"""How a protocol lays out its data sheets. Screens, blank paper sheets and templates all follow it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..language.words import N_, fixed, tr


@dataclass(frozen=True)
class Fields:
    """Labelled cells, one after another. A `folded` block opens on request, or when it holds a value."""

    title: str
    paths: Sequence[str]
    note: str = ""
    folded: bool = False


@dataclass(frozen=True)
class Column:
    title: str
    paths: Sequence[str | None]


@dataclass(frozen=True)
class Panel:
    """Columns that belong together, such as a phase's start and end.

    `number` fills `{n}` in the title. `shows` names results, as `section.metric`, to show beneath.
    """

    title: str
    columns: Sequence[Column]
    number: int | None = None
    shows: Sequence[str] = ()


@dataclass(frozen=True)
class Guesses:
    """Known `values` of an item's field `of`, by the item's name. The sheet enters one in plain sight, and says so."""

    of: str
    values: Mapping[str, float]


@dataclass(frozen=True)
class Items:
    """Makes a grid the list `key`: each panel is one item, of one column, and only the items in use are shown.

    If it `grows`, a blank one follows them. `named_by` is the field that names an item. Paper has `on_paper` of them.
    In the field `often_alike`, an item is offered the value of the one above.
    """

    key: str
    on_paper: int
    grows: bool = True
    named_by: str = ""
    guesses: Guesses | None = None
    often_alike: str = ""


@dataclass(frozen=True)
class Grid:
    """Panels that share their rows. Readings are taken down each column in turn.

    A row takes its cells' label, unless `rows` names it.
    """

    title: str
    panels: Sequence[Panel]
    note: str = ""
    folded: bool = False
    rows: Sequence[str] = ()
    items: Items | None = None

    @property
    def paths(self) -> list[str]:
        return [path for panel in self.panels for column in panel.columns for path in column.paths if path]

    def row_paths(self) -> Iterator[str]:
        """One path from each row, whose label and unit are the row's."""
        for row in zip(*(column.paths for panel in self.panels for column in panel.columns), strict=True):
            yield next(path for path in row if path)


Block = Fields | Grid


@dataclass(frozen=True)
class Timer:
    """Counts up from the clock time at `start` until `end` is stamped; with `minutes`, counts down.

    `left`, `over` and `idle` are its captions while it counts down, once past zero, and with no start.
    """

    start: str
    end: str
    minutes: int | None = None
    band_c: tuple[float, float] | None = None
    target_c: float | None = None
    left: str = N_("left")
    over: str = N_("over time: end the phase")
    idle: str = N_("Stamp the start time first.")

    @property
    def advice(self) -> str:
        sentences = []
        if self.band_c:
            low, high = (fixed(limit, 1) for limit in self.band_c)
            sentences.append(tr("Keep between {low} and {high} °C.", low=low, high=high))
        if self.target_c:
            sentences.append(tr("Aim for {target} °C.", target=fixed(self.target_c, 1)))
        return " ".join(sentences)


@dataclass(frozen=True)
class Step:
    """One screen of the guided mode. Those of its `paths` that are in `grid`, a list of items, are shown as that."""

    title: str
    instruction: str
    paths: Sequence[str] = ()
    timer: Timer | None = None
    number: int | None = None
    shows: Sequence[str] = ()
    skip: tuple[str, str] | None = None  # a button's label, and a cell of the step that it leads to
    grid: Grid | None = None

    @property
    def single_paths(self) -> list[str]:
        in_grid = set(self.grid.paths if self.grid else ())
        return [path for path in self.paths if path not in in_grid]


def under(prefix: str, names: str) -> list[str]:
    """`under("stove", "name chimney")` is `["stove.name", "stove.chimney"]`."""
    return [f"{prefix}.{name}" for name in names.split()]
