"""Reading a list of stoves, as it is pasted from a spreadsheet. Every bad row is named."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.names import folded
from apps.engine.language.errors import InputError
from apps.engine.readings.fields import clean_text
from apps.sampling.counting import serial_key

from .models import FIRST_YEAR

MAX_ROWS = 200
MAX_CHARACTERS = 50_000
MAX_CELL = 100

SERIAL, SIZE, YEAR, GROUP = "serial", "size", "year", "group"
_SOLD = r"sales?|sold|purchased?|bought|distribu\w+|instal\w+|vintage|vente|achat|venta|compra|yyyy|aaaa"
# A list may be in any of our languages, whichever its reader uses. Headings are compared as `_words` gives them.
_HEADINGS = {
    SERIAL: r".*\b(serials?|series?)\b.*|s ?n|(stove|foyer|estufa|cocina) (id|no|number|code)"
    r"|(id|code|codigo|n|no|numero)( de la| del| du| de)? (foyer|estufa|cocina)",
    SIZE: r"(stove )?sizes?|(tailles?|tamanos?|talla)\b(?!.*\b(menage|famil|hogar)).*",
    # Not just any year: a list may also give that of manufacture, or of the test.
    YEAR: rf"years?|annees?|anos?|vintage|sold( in| on)?|(?=.*\b({_SOLD})\b).*\b(years?|annees?|anos?|date|fecha)\b.*",
    GROUP: r"(groups?|groupes?|grupos?|stratum|strata|strate|estrato)\b.*",
}
# These head the serial numbers only where no column is plainly named so.
_MAYBE_SERIAL = r"id|code|codigo|stoves?|foyers?|estufas?|cocinas?|identifiant|identificador|number|numero"
_YEAR = re.compile(r"(\d{4})(?:[.,]0+)?|(\d{4})[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d{4})", re.ASCII)
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_THOUSANDS = re.compile(r"\d{1,3}(,\d{3})+")
_BULLET = re.compile(r"^ *(?:•[ \t]+|[·*–-] +|\d{1,3}[.)] +)(?=\w)")
_RULE = re.compile(r"[ |:+-]*\|[ |:+-]*")
# As `_words` gives them: a sum's row, and what stands for a number that is not known.
_NO_SERIAL = (
    r"|((grand|sub|sous) ?)?total(es|s| general)?|n a|na|n d|nan|null|none|ref|value|unknown|inconnu|desconocido"
)
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff]")


class Listed(NamedTuple):
    """`group` is blank where the list gives neither a group nor a year."""

    serial: str
    size: str = ""
    year_of_sale: int | None = None
    group: str = ""


class Line(NamedTuple):
    number: int
    cells: list[str]


class Reading(NamedTuple):
    """`stoves` are of use only if there are no `problems`. `ignored` are the headings of columns that were not read."""

    stoves: list[Listed]
    problems: list[str]
    ignored: Sequence[str] = ()


def read(text: str, *, known: Sequence[str] = (), needs_group: bool = True) -> Reading:
    """`known` are the serial numbers that the study has already.

    Without `needs_group`, the caller has a group for the rows that name none, so their years do not become groups.
    """
    problems: dict[int, list[str]] = {}
    try:
        lines = _lines(text, problems)
        columns, heading = _layout(lines)
        rows = [line for line in lines if line.cells != heading]
        if len(rows) > MAX_ROWS:
            raise InputError(_too_long())
        if not (rows or problems):
            raise InputError(_("This list holds no stove."))
    except InputError as error:
        return Reading([], [str(error)])

    stoves: dict[int, Listed] = {}
    first_rows = dict.fromkeys(map(serial_key, known), 0)
    for line in rows:
        given = {name: cell for name, cell in zip(columns, line.cells, strict=False) if name}
        stoves[line.number] = stove = _stove(given, by_year=needs_group)
        found = [*_faults(given), *_faults_of_shape(line, columns, has_heading=bool(heading))]
        first = first_rows.setdefault(serial_key(stove.serial), line.number)
        if stove.serial and first != line.number:
            twice = _("“%(serial)s” is also in row %(row)s.") if first else _("“%(serial)s” is already in this study.")
            found.append(twice % {"serial": stove.serial, "row": first})
        if found:
            problems[line.number] = found
    if needs_group and any(stove.group for stove in stoves.values()):
        for number in (number for number, stove in stoves.items() if not stove.group):
            problems.setdefault(number, [_("It has neither a year of sale nor a group, though other rows have.")])
    return Reading(
        list(stoves.values()),
        [
            _("Row %(row)s: %(problem)s") % {"row": number, "problem": " ".join(found)}
            for number, found in sorted(problems.items())
        ],
        [cell for name, cell in zip(columns, heading, strict=False) if cell and not name],
    )


def _too_long() -> str:
    return _("Paste at most %(rows)s stoves, and %(characters)s characters, at a time.") % {
        "rows": MAX_ROWS,
        "characters": MAX_CHARACTERS,
    }


def _lines(text: str, problems: dict[int, list[str]]) -> list[Line]:
    """Those that are not blank, numbered as they stand in the text, and without the empty columns around them."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(_too_long())
    lines = []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", _INVISIBLE.sub("", text)), 1):
        line = "" if _RULE.fullmatch(line) else _BULLET.sub("", line)
        delimiter = _delimiter(line)
        try:
            cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True), [])
        except csv.Error:
            problems[number] = [_("Its quotation marks do not pair up. A cell must not hold a line break.")]
            continue
        cells = [" ".join(cell.split()) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append(Line(number, cells))
    margin = min((next(index for index, cell in enumerate(line.cells) if cell) for line in lines), default=0)
    return [Line(line.number, line.cells[margin:]) for line in lines]


def _delimiter(line: str) -> str:
    """The commas of 10,234 part no cells."""
    unquoted = re.sub(r'"[^"]*"', "", line)
    return next((mark for mark in "\t;|" if mark in unquoted), "\t" if _THOUSANDS.fullmatch(line.strip()) else ",")


def _words(cell: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", folded(cell)))


def _column_headed(cell: str) -> str:
    """A cell with a digit, such as “Group 1” or “SN 4”, is a value."""
    words = "" if _has_digit(cell) else _words(cell)
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)), "")


def _has_digit(cell: str) -> bool:
    return any(map(str.isdecimal, cell))


def _is_plainly_a_header(line: Line) -> bool:
    named = set(map(_column_headed, line.cells)) - {""}
    return SERIAL in named and len(named) > 1


def _layout(lines: Sequence[Line]) -> tuple[list[str], list[str]]:
    """What each column holds (blank for one that is not read), and the cells of the header if there is one."""
    if not lines:
        return [], []
    first = lines[0].cells
    if late := next((line for line in lines if line.cells != first and _is_plainly_a_header(line)), None):
        raise InputError(
            _("Row %(row)s is a header. Paste one list at a time, with nothing above its header.")
            % {"row": late.number}
        )
    named = [_column_headed(cell) for cell in first]
    if SERIAL not in named:
        for index, cell in enumerate(first):
            if re.fullmatch(_MAYBE_SERIAL, _words(cell)):
                named[index] = SERIAL
    if not any(named) or (SERIAL not in named and any(map(_has_digit, first))) or any(map(_year, first)):
        return _columns_without_header(lines), []
    if SERIAL not in named:
        raise InputError(_("The header names no column of serial numbers. Head that column “Serial number”."))
    if twice := [cell for cell, name in zip(first, named, strict=True) if name and named.count(name) > 1]:
        raise InputError(
            _("These columns seem to hold the same thing: %(columns)s. Keep one.") % {"columns": "; ".join(twice)}
        )
    return named, first


def _columns_without_header(lines: Sequence[Line]) -> list[str]:
    """The serial number comes first. The size and the year may stand in either order."""
    serials, second, third = (
        [line.cells[index] if index < len(line.cells) else "" for line in lines] for index in range(3)
    )
    if len(lines) > 1 and serials[0] and not any(map(_has_digit, lines[0].cells)) and all(map(_has_digit, serials[1:])):
        raise InputError(
            _(
                "Row %(row)s looks like a header, but its words are not known. Head the columns “Serial number”, “Size”, “Year of sale” and “Group”."
            )
            % {"row": lines[0].number}
        )
    is_telling = len(lines) > (1 if all(map(_has_digit, second)) else 3)
    is_counted = is_telling and serials == [str(number) for number in range(1, len(lines) + 1)]
    if is_counted and len(set(second)) == len(lines) and not any(map(_year, second)):
        raise InputError(_("The first column seems only to count the rows. Leave it out, or add a header."))
    years_second, years_third = (sum(bool(_year(cell)) for cell in column) for column in (second, third))
    return [SERIAL, YEAR, SIZE, GROUP] if years_second > years_third else [SERIAL, SIZE, YEAR, GROUP]


def _year(cell: str) -> int | None:
    """Of a year or a whole date, if a stove can have been sold then."""
    match = _YEAR.fullmatch(cell)
    year = int(next(filter(None, match.groups()))) if match else 0
    return year if FIRST_YEAR <= year <= timezone.localdate().year else None


def not_a_year(text: str) -> str:
    places = {"text": text[:MAX_CELL], "first": FIRST_YEAR, "last": timezone.localdate().year}
    return _("“%(text)s” is not a year of sale from %(first)s to %(last)s.") % places


def _stove(given: dict[str, str], *, by_year: bool = True) -> Listed:
    year = _year(given.get(YEAR, ""))
    # In a spreadsheet, an apostrophe before a number keeps its leading zeros.
    serial = given.get(SERIAL, "").removeprefix("'").strip()
    return Listed(serial, given.get(SIZE, ""), year, given.get(GROUP) or (str(year) if year and by_year else ""))


def _faults(given: dict[str, str]) -> Iterator[str]:
    serial, year = _stove(given).serial, given.get(YEAR, "")
    if not serial:
        yield _("It has no serial number.")
    elif serial.isascii() and re.fullmatch(_NO_SERIAL, _words(serial)):
        yield _("“%(serial)s” is not a serial number.") % {"serial": serial}
    if not year and any(map(_year, re.findall(r"\d+", size := given.get(SIZE, "")))):
        yield _("“%(text)s” stands in the column of sizes. Put the year of sale in its own column.") % {
            "text": size[:MAX_CELL]
        }
    if _ROUNDED.fullmatch(serial):
        yield _("The spreadsheet has rounded “%(serial)s”. Format that column as text.") % {"serial": serial}
    if year and not _year(year):
        yield not_a_year(year)
    if any(len(cell) > MAX_CELL for cell in given.values()):
        yield _("A cell holds more than %(limit)s characters.") % {"limit": MAX_CELL}
    try:
        clean_text(" ".join(given.values()))
    except InputError as error:
        yield str(error)


def _faults_of_shape(line: Line, columns: Sequence[str], *, has_heading: bool) -> Iterator[str]:
    if len(line.cells) > len(columns):
        yield _("It has %(count)s cells, but the list has %(columns)s columns.") % {
            "count": len(line.cells),
            "columns": len(columns),
        }
    later_words = line.cells[0].split(" ")[1:]
    if len(line.cells) == 1 and any(map(_year, later_words)) and not (has_heading and len(columns) == 1):
        yield _("Its cells seem to be parted by spaces. Use tabs, semicolons or commas.")
