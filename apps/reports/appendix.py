"""A report's appendix: every reading, laid out as on the sheets, without the rows and blocks that are blank."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from apps.engine.language.words import brief, one_reader
from apps.engine.protocol import Protocol
from apps.engine.readings.document import Document
from apps.protocols import loading

from . import particulars
from .sheets import BlockView, Input, PanelView, SheetView

LOGGED, OTHER_LAB = "*", "†"
MOST_COLUMNS = 8
LONGEST_PAIRED = 26  # a longer text gets a line to itself
DIGITS = 8  # a spreadsheet's own arithmetic leaves numbers of seventeen


class Pairs(NamedTuple):
    """Labels and their readings, one or two to a line."""

    title: str
    lines: Sequence[Sequence[tuple[str, str]]]


class Grid(NamedTuple):
    """`panels` are titles, each with how many columns it spans. `columns` is empty where they have no titles."""

    title: str
    panels: Sequence[tuple[str, int]]
    columns: Sequence[str]
    rows: Sequence[tuple[str, Sequence[str]]]


class Sheet(NamedTuple):
    """`number` is the replicate's, or None for the general information."""

    number: int | None
    excluded: bool
    blocks: Sequence[Pairs | Grid]


class Appendix(NamedTuple):
    sheets: Sequence[Sheet]
    has_logged: bool
    has_other_labs: bool
    has_series: bool

    @property
    def has_excluded(self) -> bool:
        return any(sheet.excluded for sheet in self.sheets)


def appendix(
    protocol: Protocol, document: Document, *, logged: Sequence[Collection[str]], said: Collection[str]
) -> Appendix:
    """`logged` are each replicate's cells that came from logger files, and `said` the general cells printed elsewhere."""
    general, replicates = loading.split(document)
    others = {path for paths in particulars.from_other_labs(protocol, general).values() for path in paths}
    unsaid = {path: value for path, value in general.items() if path not in said}
    has_logged = has_series = False
    with one_reader():
        view = SheetView(protocol, protocol.document, unsaid)
        sheets = [Sheet(None, False, _Writer(view, others).blocks(view.blocks(protocol.general_sheet(document))))]
        for index, (replicate, stored) in enumerate(zip(document.replicates, replicates, strict=True)):
            view = SheetView(protocol, protocol.replicate, stored, logged[index] if index < len(logged) else ())
            blocks = view.blocks(protocol.replicate_sheet(document, replicate))
            excluded = bool(replicate.excluded)
            sheets.append(Sheet(index + 1, excluded, _Writer(view, excluded=excluded).blocks(blocks)))
            has_logged |= any(each.logged and each.text for block in blocks for each in block.inputs)
            has_series |= any(
                isinstance(value, Mapping) and ("seconds" in value or "traces" in value) for value in stored.values()
            )
    return Appendix([sheet for sheet in sheets if sheet.blocks], has_logged, bool(others), has_series)


def _labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


class _Writer(NamedTuple):
    view: SheetView
    from_other_labs: Collection[str] = ()
    excluded: bool = False

    def blocks(self, blocks: Sequence[BlockView]) -> list[Pairs | Grid]:
        found: list[Pairs | Grid] = []
        for block in blocks:
            if any(each.text for each in block.inputs):
                found += self._grids(block.in_rows()) if block.panels else [self._pairs(block)]
        return found

    def _text(self, each: Input | None, unit: str = "") -> str:
        if not (each and each.text):
            return ""
        value, text = self.view.stored.get(each.cell.path), each.shown
        if isinstance(value, float) and len(text) > DIGITS + 2 and not each.problem:
            text = brief(value, DIGITS)
        text = f"{text} {unit}".strip()
        text += LOGGED * each.logged + OTHER_LAB * (each.cell.path in self.from_other_labs)
        return f"({text})" if self.excluded and each.cell.spec.kind in ("number", "clock") else text

    def _pairs(self, block: BlockView) -> Pairs:
        filled = [each for each in block.briefly_labelled if each.text]
        lines: list[list[tuple[str, str]]] = []
        has_room = False
        for each in filled:
            pair = (each.label, self._text(each, each.unit))
            fits = len(pair[1]) <= LONGEST_PAIRED
            if has_room and fits:
                lines[-1].append(pair)
            else:
                lines.append([pair])
            has_room = fits and len(lines[-1]) == 1
        return Pairs(block.title, lines)

    def _grids(self, block: BlockView) -> Iterator[Grid]:
        panels = [
            panel._replace(columns=columns)
            for panel in block.panels
            if (columns := [column for column in panel.columns if any(each and each.text for each in column[1])])
        ]
        step = max(1, MOST_COLUMNS // max(len(panel.columns) for panel in panels))
        for first in range(0, len(panels), step):
            yield self._grid(block, panels[first : first + step])

    def _grid(self, block: BlockView, panels: Sequence[PanelView]) -> Grid:
        columns = [column for panel in panels for column in panel.columns]
        rows = [
            (_labelled(*row), [self._text(inputs[index]) for _, inputs in columns])
            for index, row in enumerate(block.rows)
        ]
        titles = [title for title, _ in columns]
        return Grid(
            block.title,
            [(panel.title, len(panel.columns)) for panel in panels],
            titles if any(titles) else [],
            [(label, texts) for label, texts in rows if any(texts)],
        )
