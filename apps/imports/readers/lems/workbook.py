"""LEMS's data-entry workbook, which holds the rows of EnergyInputs under columns headed “label”."""

import math
from collections.abc import Iterator, Mapping
from itertools import count

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr
from apps.engine.readings.validation import printable

from ..spreadsheet import Sheet, Value, read_sheets
from .model import Entry, File
from .tables import Table, folded, listed, tidy

SHEET = "ThermalEfficiencyInputs"
# What cells C2 to C7 hold, unless the table was moved.
ABOUT = ("test_name", "test_number", "date", "name_of_tester", "location", "stove_type/model")


def _text(value: Value) -> str:
    return tidy(value) if isinstance(value, str) else f"{value:.15g}"


def _word(sheet: Sheet, row: int, column: int) -> str:
    return folded(str(sheet.cells.get((row, column), "")))


def _labelled(sheet: Sheet) -> Iterator[tuple[str, Entry]]:
    for top, column in sorted(place for place in sheet.cells if _word(sheet, *place) == "label"):
        units = next((left for left in range(column - 1, 0, -1) if _word(sheet, top, left) == "units"), 0)
        for row in count(top + 1):
            if (name := _word(sheet, row, column)) in ("", "label"):
                break
            yield name, Entry(*(_text(sheet.cells.get((row, at), "")) for at in (column - 1, units)))


def _sheet_of(sheets: Mapping[str, Sheet]) -> Sheet | None:
    """By its labels, since a sheet may be renamed."""
    for sheet in sorted(sheets.values(), key=lambda sheet: sheet.name != SHEET):
        if any(name.startswith("start_time") for name, _ in _labelled(sheet)):
            return sheet
    return None


def is_data_entry(sheets: Mapping[str, Sheet]) -> bool:
    return _sheet_of(sheets) is not None


def read_workbook(file: File, notes: list[str]) -> Table:
    try:
        sheet = _sheet_of(read_sheets(file.read()))
        if sheet is None:
            raise InputError(tr("It has no sheet like {sheet}, with readings beside their labels.", sheet=SHEET))
    except InputError as error:
        raise InputError(f"{printable(file.name)}: {error}") from None
    labelled = list(_labelled(sheet))
    known = {name for name, _ in labelled}
    top = min(row for row, column in sheet.cells if _word(sheet, row, column) == "label")
    first, beside = next((place for place in sheet.cells if _word(sheet, *place) == "test name"), (2, 2))
    about = [
        (name, Entry(_text(sheet.cells.get((row, beside + 1), ""))))
        for row, name in enumerate(ABOUT, first)
        if name not in known and row < top
    ]
    return Table(file.name, [*about, *labelled], notes)


def disagreement(table: Table, book: Table) -> str | None:
    """What is to be said where the workbook was changed after LEMS read it, or the file after LEMS wrote it."""
    differing = [
        f"{printable(name)} ({printable(table.text(name)) or '–'} / {printable(entry.value) or '–'})"
        for name, entry in book.entries.items()
        if name not in ABOUT and not _agree(table, book, name)
    ]
    if not differing:
        return None
    return tr(
        "{file} is used, but {workbook} disagrees with it in: {readings}.",
        file=table.source,
        workbook=book.source,
        readings=listed(differing),
    )


def _agree(table: Table, book: Table, name: str) -> bool:
    if table.text(name).casefold() == book.text(name).casefold():
        return True
    try:
        if "_time" in name:
            return table.clock(name) == book.clock(name)
        ours, theirs = table.number(name), book.number(name)
    except InputError:
        return False
    return ours is not None and theirs is not None and math.isclose(ours, theirs, rel_tol=1e-6)
