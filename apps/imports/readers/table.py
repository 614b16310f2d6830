"""The table of readings: one row for each field, one column for each replicate. It is also the template."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise

from apps.engine.language.encodings import decode
from apps.engine.language.errors import InputError, Problem
from apps.engine.language.words import tr
from apps.engine.protocol import Protocol
from apps.engine.readings import cells, uncertainty
from apps.engine.readings.cells import Cells
from apps.engine.readings.document import MAX_REPLICATES, Document
from apps.engine.readings.validation import printable
from apps.protocols import loading
from apps.protocols.registry import protocol_named

from . import delimited
from .spreadsheet import Value
from .values import cell_value, marks_of, thousands_note

FIELD, PROTOCOL, REPLICATE, END = "field", "protocol", "replicate.", "end"
TEMPLATE_REPLICATES = 3
MAX_ROWS = 20_000
_VALUE_COLUMN = re.compile(r"value[ _-]?(\d{1,4})")
_HEADING = re.compile(rf"^(?=(.*[\t,;|])?\W*{FIELD}\W*([\t,;|]|$))(?=.*\bvalue[\s_-]*\d)", re.IGNORECASE)
_READING = re.compile(r"[-+]?\d+([ .,:-]\d+)*")

Row = Sequence[Value]
# Each field's row number, and its values by replicate.
Entries = dict[str, tuple[int, Mapping[int, Value]]]


def template_rows(document: Document, *, fullest: bool = False) -> Iterator[list[Value]]:
    """The document's sheets as a table, with whatever it already holds. `fullest` adds the rows that it does not use."""
    protocol = protocol_named(document.protocol)
    general, replicates = loading.split(document)
    if fullest:
        document = loading.join(protocol, {**general, **protocol.fullest}, replicates)
    count = max(TEMPLATE_REPLICATES, protocol.min_replicates, len(replicates))

    def rows(prefix: str, laid_out: Iterable[str], sheets: Sequence[Cells]) -> Iterator[list[Value]]:
        sheets = [uncertainty.own_spread_out(sheet) for sheet in sheets]
        for path in dict.fromkeys([*laid_out, *(path for sheet in sheets for path in sheet)]):
            if cell := _cell(protocol, prefix + path):
                values = [
                    value if isinstance(value := sheet.get(path), float) else cell.text(value) for sheet in sheets
                ]
                yield [prefix + path, cell.full_label, cell.spec.unit or ", ".join(cell.choices), *values]

    yield [FIELD, "label", "unit", *(f"value {number}" for number in range(1, count + 1))]
    yield [PROTOCOL, tr("General information goes under value 1. Each replicate has its own column."), "", protocol.key]
    yield from rows("", (path for block in protocol.general_sheet(document) for path in block.paths), [general])
    blocks = [
        block
        for replicate in document.replicates or [protocol.replicate()]
        for block in protocol.replicate_sheet(document, replicate)
    ]
    yield from rows(REPLICATE, (path for block in blocks for path in block.paths), replicates)
    yield [END, tr("Keep this row: it shows that the file is whole."), ""]


def text_rows(content: bytes) -> list[list[str]]:
    return split_text(content)[0]


def split_text(content: bytes) -> tuple[list[list[str]], str]:
    """The rows, and the separator."""
    lines = delimited.lines_of(decode(content))
    heading = next((line for line in lines if _HEADING.search(line[:1000])), None)
    if heading is None:
        raise _not_a_table()
    separator = delimited.separator_of([heading])
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    first = 0
    try:
        for row in islice(reader, MAX_ROWS + 1):
            if reader.line_num > first + 1:
                _check_quotes("\n".join(lines[first : reader.line_num]), separator, len(rows) + 1)
            rows.append(row)
            first = reader.line_num
    except csv.Error:
        raise InputError(
            tr("Row {row} has a cell of more than {limit} characters.", row=len(rows) + 1, limit=csv.field_size_limit())
        ) from None
    if len(rows) > MAX_ROWS:
        raise InputError(tr("A table of readings has at most {limit} rows.", limit=MAX_ROWS))
    return rows, separator


def _check_quotes(record: str, separator: str, row: int) -> None:
    """A stray quotation mark would swallow the rows below it into one cell, up to the next such mark."""
    unpadded = re.sub(f'" +(?=[{separator}]|$)', '"', record)
    try:
        list(csv.reader(io.StringIO(unpadded), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(tr("Row {row} opens a quotation mark that its cell does not close.", row=row)) from None


def _key(value: Value) -> str:
    return " ".join(str(value).split()).casefold()


def _not_a_table() -> InputError:
    return InputError(
        tr(
            "This is not a JSON document, a WBT workbook or a table of readings. A table needs the columns “field” and “value 1”."
        )
    )


def heading_of(rows: Sequence[Row]) -> int | None:
    """The index of the row that names the columns, if this is a table of readings."""
    return next(
        (
            index
            for index, row in enumerate(rows)
            if FIELD in map(_key, row) and any(_VALUE_COLUMN.fullmatch(_key(cell)) for cell in row)
        ),
        None,
    )


def read_table(rows: Sequence[Row], *, separator: str = ",", notes: list[str] | None = None) -> Document:
    """`separator` is blank for a spreadsheet. What the reader should check is added to `notes`."""
    heading = heading_of(rows)
    if heading is None:
        raise _not_a_table()
    entries = _entries(rows, heading, separator)
    if PROTOCOL not in entries:
        raise InputError(tr("The table names no protocol. It needs the row “protocol”, filled in under value 1."))
    protocol = protocol_named(_key(entries.pop(PROTOCOL)[1].get(1, "")))
    known = {key: cell for key in entries if (cell := _cell(protocol, key))}
    marks = marks_of(
        ((cell, value) for key, cell in known.items() for value in entries[key][1].values()),
        point_expected=separator == ",",
    )
    general: Cells = {}
    replicates: dict[int, Cells] = {}
    problems = []
    for key, (row, values) in entries.items():
        path = key.removeprefix(REPLICATE)
        for number, value in values.items():
            try:
                if key not in known:
                    raise _no_field(protocol, key)
                if path == key and number != 1:
                    raise InputError(tr("General information goes under value 1 only."))
                if (parsed := cell_value(known[key], value, marks=marks)) is not None:
                    (general if path == key else replicates.setdefault(number, {}))[path] = parsed
            except InputError as error:
                problems.append(
                    Problem(
                        tr("Row {row} ({field}), value {n}", row=row, field=printable(key), n=number),
                        str(error),
                    )
                )
    if problems:
        raise InputError(problems=problems)
    if notes is not None:
        notes += [thousands_note(marks)] if marks.thousands else []
        notes += [
            tr("The column “{name}” is not read.", name=printable(name))
            for name in rows[heading][:MAX_REPLICATES]
            if _key(name) not in ("", FIELD, "label", "unit") and not _VALUE_COLUMN.fullmatch(_key(name))
        ]
        notes += _overflow_notes(entries) if separator == "," else []
    sheets = [replicates.get(number, {}) for number in range(1, max(replicates, default=0) + 1)]
    return loading.join(protocol, uncertainty.own_gathered(general), list(map(uncertainty.own_gathered, sheets)))


def _cell(protocol: Protocol, key: str) -> cells.Cell | None:
    path = key.removeprefix(REPLICATE)
    parts = (protocol.document, protocol.replicate) if path == key else (protocol.replicate,)
    return cells.typed_cell(parts[0], path) or uncertainty.own_cell(path, *parts)


def _no_field(protocol: Protocol, key: str) -> InputError:
    other = key.removeprefix(REPLICATE) if key.startswith(REPLICATE) else REPLICATE + key
    if _cell(protocol, other):
        return InputError(tr("In a table, this field is named {field}.", field=other))
    return InputError(tr("There is no such field. Check its spelling."))


def _could_be_split(values: Iterable[Value]) -> bool:
    """Whether two neighbours would make one number, had a comma not parted them."""
    return any(re.fullmatch(r"-?\d+,\d+(\.\d+)?", f"{_key(left)},{_key(right)}") for left, right in pairwise(values))


def _overflow_notes(entries: Entries) -> list[str]:
    """An unquoted comma within a number pushes the rest of its row along, into a replicate that holds little else."""
    filled = Counter(number for key, (_, values) in entries.items() if key.startswith(REPLICATE) for number in values)
    last = max(filled, default=1)
    rows = {row: values for row, values in entries.values() if last in values}
    if 2 * filled[last] > filled[last - 1] or not all(_could_be_split(values.values()) for values in rows.values()):
        return []
    return [
        tr(
            "Only these rows have a value {n}: {rows}. Check that no comma has split a number there.",
            n=last,
            rows=", ".join(map(str, rows)),
        )
    ]


def _entries(rows: Sequence[Row], heading: int, separator: str) -> Entries:
    names = [_key(cell) for cell in rows[heading]]
    numbers = {column: int(match[1]) for column, name in enumerate(names) if (match := _VALUE_COLUMN.fullmatch(name))}
    if len(set(numbers.values())) < len(numbers) or not all(
        1 <= number <= MAX_REPLICATES for number in numbers.values()
    ):
        raise InputError(
            tr(
                "Row {row}: each value column needs its own number, from 1 to {limit}.",
                row=heading + 1,
                limit=MAX_REPLICATES,
            )
        )
    described = {column for column, name in enumerate(names) if name and column not in numbers}
    entries: Entries = {}
    ended = False
    for number, row in enumerate(rows[heading + 1 :], heading + 2):
        filled = {column: value for column, value in enumerate(row) if _key(value)}
        key = _key(filled.get(names.index(FIELD), ""))
        # Any other named column may hold remarks. A reading there is one that has slipped, or whose column is misnamed.
        values = {
            column: value
            for column, value in filled.items()
            if column not in described or (names[column] != FIELD and _READING.fullmatch(_key(value)))
        }
        ended |= key == END
        if not values or [_key(cell) for cell in row[: len(names)]] == names:
            continue
        if not key:
            raise InputError(tr("Row {row} has a value, but names no field.", row=number))
        if stray := values.keys() - numbers.keys():
            split = (
                separator == "," and min(stray) > max(described | numbers.keys()) and _could_be_split(values.values())
            )
            cause = tr(
                "Row {row} has “{text}” outside the value columns.",
                row=number,
                text=printable(values[min(stray)]),
            )
            raise InputError(tr("{cause} A decimal comma may have split a number.", cause=cause) if split else cause)
        if key in entries:
            raise InputError(
                tr(
                    "Rows {first} and {second} are both for {field}.",
                    first=entries[key][0],
                    second=number,
                    field=printable(key),
                )
            )
        entries[key] = number, {numbers[column]: value for column, value in values.items()}
    if not ended:
        last = max(number for number, row in enumerate(rows, 1) if any(map(_key, row)))
        raise InputError(
            tr("The table stops at row {row} without its “end” row, which shows that the file is whole.", row=last)
        )
    return entries
