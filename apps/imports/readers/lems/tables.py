"""LEMS's small files: rows of a name, its unit, its value and its uncertainty, also as Excel saves them again."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from apps.engine.language.encodings import decode
from apps.engine.language.errors import InputError
from apps.engine.language.parsing import DAY_S, clock_seconds, clock_text, parse_clock, parse_number
from apps.engine.language.words import tr
from apps.engine.readings.validation import printable

from .. import delimited
from .model import Entry, File

MAX_TABLE_BYTES = 2**20
MOST_LISTED = 8
_BLANKS = {"", "-", "--", "–", "—", "nan", "none", "n/a", "na"}
_HEADINGS = (
    ("variable_name", "variable", "channel", "time"),
    ("units", "unit", "method"),
    ("value", "average", "offset"),
    ("uncertainty",),
)
_NAME = re.compile(r"[\w/ ]+")
_DATE_FIRST = re.compile(r"(?:\d{8}|\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4})[ T]+(?=\d{1,2}[:.h])")
_DAY_FRACTION = re.compile(r"(?:\d{5}|0)[.,]\d{4,}")


def tidy(cell: str) -> str:
    text = cell.strip().rstrip(";").strip()
    return "" if text.casefold() in _BLANKS else text


def listed(names: Sequence[str]) -> str:
    return ", ".join([*names[:MOST_LISTED], *["…"] * (len(names) > MOST_LISTED)])


def folded(word: str) -> str:
    return unicodedata.normalize("NFKC", word).strip().casefold()


class Table:
    """Names are in lower case. Of a name with two values the last counts, as in LEMS; reading it adds to `notes`."""

    def __init__(
        self, source: str = "", rows: Iterable[tuple[str, Entry]] = (), notes: list[str] | None = None
    ) -> None:
        self.source = printable(source)
        self.notes = [] if notes is None else notes
        self.entries: dict[str, Entry] = {}
        self._overruled: dict[str, str] = {}
        for written, entry in rows:
            name = folded(written)
            earlier = self.entries.get(name)
            if earlier and earlier.value and entry.value and earlier.value != entry.value:
                self._overruled[name] = earlier.value
            if entry.value or not earlier:
                self.entries[name] = entry
        self._decimal = delimited.decimal_mark(entry.value for entry in self.entries.values())

    def entry(self, name: str) -> Entry:
        entry = self.entries.get(name, Entry(""))
        if earlier := self._overruled.pop(name, None):
            self.notes.append(
                tr(
                    "{file} gives {name} twice, as {first} and as {last}. The last is used.",
                    file=self.source,
                    name=printable(name),
                    first=printable(earlier),
                    last=printable(entry.value),
                )
            )
        return entry

    def text(self, name: str) -> str:
        return self.entry(name).value

    def unit(self, name: str) -> str:
        """In lower case, with no spaces or degree signs."""
        return re.sub(r"deg|[^a-z0-9/%]", "", folded(self.entry(name).unit.replace("º", "")))

    def number(self, name: str) -> float | None:
        entry = self.entry(name)
        return self._parsed(name, entry.value.removesuffix(entry.unit) or entry.value)

    def number_if_any(self, name: str) -> float | None:
        """For what only guides a choice: a value that cannot be read counts as blank."""
        with suppress(InputError):
            return self.number(name)
        return None

    def uncertainty(self, name: str) -> float:
        try:
            return abs(self._parsed(name, self.entry(name).uncertainty.lstrip("±")) or 0)
        except InputError as error:
            self.notes.append(tr("{problem} This uncertainty is left out.", problem=error))
            return 0

    def _parsed(self, name: str, text: str) -> float | None:
        try:
            return parse_number(text, decimal=self._decimal, point_expected=True) if text else None
        except InputError as error:
            raise self.refusal(name, error) from None

    def clock(self, name: str) -> str | None:
        """As `HH:MM:SS`, without the date that may stand before it."""
        if not (text := self.text(name)):
            return None
        if _DAY_FRACTION.fullmatch(text):  # a spreadsheet's time that has lost its format
            return clock_text(float(text.replace(",", ".")) % 1 * DAY_S)
        dated = _DATE_FIRST.match(text)
        try:
            return clock_text(clock_seconds(parse_clock(text[dated.end() :] if dated else text)))
        except InputError as error:
            raise self.refusal(name, error) from None

    def refusal(self, name: str, cause: object) -> InputError:
        return InputError(f"{self.source}, {printable(name)}: {cause}")

    def numbers(self) -> Mapping[str, float]:
        return {name: value for name in self.entries if (value := self.number_if_any(name)) is not None}


def read_table(file: File, notes: list[str] | None = None) -> Table:
    rows = rows_of(file)
    head = next((row for row in rows[:20] if {*map(folded, row)} & {*_HEADINGS[2]}), [])
    headings = [*map(folded, head)]
    columns = [
        next((headings.index(word) for word in words if word in headings), usual)
        for usual, words in enumerate(_HEADINGS)
    ]
    entries = []
    for row in rows:
        name, unit, value, uncertainty = (tidy(row[column]) if column < len(row) else "" for column in columns)
        if head and len(row) > len(head) and value.lstrip("-").isdigit() and uncertainty.isdigit():
            value, uncertainty = f"{value} | {uncertainty}", ""  # a decimal comma has split it: neither half is right
        if name and row is not head:
            entries.append((name, Entry(value, unit, uncertainty)))
    return Table(file.name, entries, notes)


def rows_of(file: File) -> list[list[str]]:
    try:
        return _rows(decode(file.read(MAX_TABLE_BYTES)))
    except InputError as error:
        raise InputError(f"{printable(file.name)}: {error}") from None


def _rows(text: str) -> list[list[str]]:
    lines = [_unwrapped(line) for line in delimited.lines_of(text.rstrip("\x1a\0"))]
    separator = max(",;\t|", key=lambda mark: sum(_is_row(line, mark) for line in lines[:200]))
    if separator == ",":
        lines = [line.rstrip("; \t") for line in lines]
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True, strict=True)
    rows, line = [], 1
    try:
        for row in reader:
            rows += [row] if any(row) else []
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(tr("Row {row} cannot be read. Check its quotation marks.", row=line)) from None
    if not any(len(row) > 2 for row in rows):
        raise InputError(tr("It has no rows of a name, a unit and a value."))
    if lines[-1] and len(rows) > 2 and len(rows[-1]) < min(map(len, rows[:-1])):
        raise InputError(tr("Its last row is cut short, so the file is not whole."))
    return rows


def _is_row(line: str, separator: str) -> bool:
    name, *rest = line.split(separator)
    return len(rest) > 1 and bool(_NAME.fullmatch(name.strip('"\t ')))


def _unwrapped(line: str) -> str:
    """An Excel that expects semicolons takes each line for one cell, and may save it in quotation marks."""
    whole = re.fullmatch(r'"([\w/ ]+,(?:[^"]|"")*)";*', line)
    return whole[1].replace('""', '"') if whole else line
