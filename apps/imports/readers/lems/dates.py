"""A test's date, which LEMS takes as free text."""

import datetime as dt
import re
from contextlib import suppress

from apps.engine.language.errors import InputError
from apps.engine.language.parsing import parse_date
from apps.engine.language.words import tr
from apps.engine.readings.validation import printable

from .draft import Draft
from .model import File

_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_STAMP = re.compile(r"(?<![\d.])(20\d\d)-?([01]\d)-?([0-3]\d)(?= \d\d:|\d{6}\b|[\s,;]*$)", re.MULTILINE)


def fill(draft: Draft, log: File | None) -> None:
    """Where day and month could be either way round, a dated start time or the log decides."""
    text = draft.inputs.text("date")
    stamped = _stamps("\n".join(draft.inputs.text(f"start_time_{suffix}") for suffix in draft.phases))
    dates = _readings(text) if text else stamped
    if len(dates) > 1:
        dates &= stamped or _stamps(log.head() if log else "")
    if len(dates) == 1:
        draft.replicate.cells["date"] = dates.pop()
    elif text:
        said = tr("The date “{text}” is not one clear date, so it is kept only in the notes.", text=printable(text))
        draft.notes.append(said)
        draft.replicate.text("notes", f"{tr('Date')}: {text}\n{draft.replicate.cells.get('notes', '')}")


def _readings(text: str) -> set[str]:
    text = re.sub(r"[ T]\d\d?:\d\d(:\d\d)?$", "", text[:60]).removesuffix(".0")
    if re.fullmatch(r"[45]\d{4}", text, re.ASCII):  # a spreadsheet's date that has lost its format
        return {(_SPREADSHEET_EPOCH + dt.timedelta(days=int(text))).isoformat()}
    forms = [text]
    if short := re.fullmatch(r"(\d\d?)[-/._ ](\d\d?)[-/._ ](\d\d)[A-Za-z]?", text):
        forms = [f"{short[1]}/{short[2]}/20{short[3]}"]
    elif worded := re.fullmatch(r"(\d\d?)-([^\W\d]+)-(\d\d)", text):
        forms = [f"{worded[1]} {worded[2]} 20{worded[3]}"]
    elif re.fullmatch(r"\d{8}", text):
        forms = [f"{text[:4]}-{text[4:6]}-{text[6:]}", f"{text[:2]}/{text[2:4]}/{text[4:]}"]
    found = set()
    for form in forms:
        for day_first in (False, True):
            with suppress(InputError):
                found.add(parse_date(form, day_first=day_first))
    return {date for date in found if "1990" < date < "2100"}


def _stamps(text: str) -> set[str]:
    return {date for match in [_STAMP.search(text)] if match for date in _readings("-".join(match.groups()))}
