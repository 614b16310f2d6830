"""A test set from any file that holds one. The kind is told from the content, not from the name."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from apps.engine.language.encodings import decode
from apps.engine.language.errors import InputError
from apps.engine.language.words import N_, tr
from apps.engine.readings.document import Document
from apps.engine.readings.validation import printable
from apps.protocols import loading

from . import attached, issued, spreadsheet, table
from .lems.archives import in_memory
from .lems.model import Folder
from .lems.names import WORKBOOK
from .lems.reading import read_test
from .lems.sets import gather
from .lems.workbook import is_data_entry
from .limits import MAX_FILE_BYTES, check_size
from .workbook import MOST_OTHER_SHEETS, Check, names_of_tests, read_workbook

KINDS = {
    "json": N_("JSON document"),
    "table": N_("Table of readings"),
    "workbook": N_("WBT workbook"),
    "lems": N_("LEMS data-entry workbook"),
    "report": N_("Issued report"),
}
SUFFIXES = (".json", ".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".ods")
# A table's title may begin with a bracket too, as in “[Draft] Bench 2”.
_JSON_START = re.compile(r'\s*(\{|\[\s*([\[\]{"]|$))')

T = TypeVar("T")


@dataclass(frozen=True)
class Imported:
    kind: str
    document: Document
    checks: list[Check] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    report: issued.Issued | None = None


def read_content(content: bytes) -> Imported:
    found = _read_any(content)
    if isinstance(found, issued.IssuedStudy):
        raise InputError(tr("This is a study of many stoves, and holds no readings. Use the stoves' own reports."))
    return found


def _read_any(content: bytes) -> Imported | issued.IssuedStudy:
    check_size(len(content), MAX_FILE_BYTES)
    if spreadsheet.is_spreadsheet(content):
        sheets = spreadsheet.read_sheets(content)
        return _read_data_entry(content) if is_data_entry(sheets) else _read_spreadsheet(sheets)
    if carried := attached.find(content):
        return _read_report(carried, _parsed(carried))
    if _JSON_START.match(decode(content[:4096])):
        data = loading.parse_json(content)
        if issued.is_frozen(data):
            return _read_report(attached.Attached(content), data)
        return Imported("json", loading.load(data))
    rows, separator = table.split_text(content)
    notes: list[str] = []
    return Imported("table", table.read_table(rows, separator=separator, notes=notes), notes=notes)


def _parsed(carried: attached.Attached) -> object:
    try:
        return loading.parse_json(carried.content)
    except InputError as error:
        raise InputError(tr("Its frozen.json cannot be read. {cause}", cause=str(error))) from None


def _read_report(source: attached.Attached, data: object) -> Imported | issued.IssuedStudy:
    if issued.is_study(data):
        return issued.read_study(source, data)
    report = issued.read(source, data)
    origin = tr(
        "These are the readings of report {number}, revision {revision}, from {lab}.",
        number=report.number,
        revision=report.revision,
        lab=report.lab,
    )
    return Imported("report", report.document, notes=[origin, report.sentence], report=report)


def _read_data_entry(content: bytes) -> Imported:
    """Its questions keep their usual answers, and are passed on as notes."""
    test = read_test(Folder("LEMS", {WORKBOOK: in_memory(WORKBOOK, content)}))
    asked = [f"{each.text} → {each.choices[each.answer]}" for each in test.questions]
    return Imported("lems", gather([test])[0].document, notes=[*asked, *test.notes])


def _read_spreadsheet(sheets: Mapping[str, spreadsheet.Sheet]) -> Imported:
    fielded = [
        sheet
        for sheet in sheets.values()
        if any(isinstance(value, str) and value.strip().casefold() == table.FIELD for value in sheet.cells.values())
    ]
    tables = [sheet for sheet in fielded if table.heading_of(list(sheet.rows())) is not None]
    if not tables and (names_of_tests(sheets) or not fielded):
        book = read_workbook(sheets)
        return Imported("workbook", book.document, book.checks, book.notes)
    first, *others = tables or fielded
    notes = [
        tr(
            "Sheet “{sheet}” also holds a table, but only the first is read. To import it, save it as a file of its own.",
            sheet=printable(sheet.name),
        )
        for sheet in others[:MOST_OTHER_SHEETS]
    ]
    return Imported("table", table.read_table(list(first.rows()), separator="", notes=notes), notes=notes)


def content_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}.") from None


def read_file(path: Path) -> Imported:
    return _at(path, read_content)


def read_file_or_study(path: Path) -> Imported | issued.IssuedStudy:
    return _at(path, _read_any)


def _at(path: Path, read: Callable[[bytes], T]) -> T:
    try:
        return read(content_of(path))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def is_importable(name: str) -> bool:
    """For picking files out of a folder, which also holds such things as Excel's lock files."""
    return name.lower().endswith(SUFFIXES) and not name.startswith(("~$", "."))
