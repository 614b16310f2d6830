"""A register of issued reports, kept outside the database, so that a restore can name them when that is unreadable."""

import json
import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from django.db import connection, transaction
from django.db.models import Model, QuerySet

from apps.review.kinds import issued_models
from apps.review.models import Issued

from . import records

log = logging.getLogger(__name__)

# The fields of a `LostReport`, as JSON.
Entry = dict[str, Any]
_AS_THEY_ARE = ("key", "sequence", "number", "revision", "sha256", "file_sha256")
FIELDS = (*_AS_THEY_ARE, "code", "lab_id", "lab_name", "issued_on")
# Older databases and older lines of the register lack it.
PUBLIC_COPY = "public_file_sha256"


def _path() -> Path:
    return records.folder() / "issued-reports.jsonl"


def later_fields(model: type[Model]) -> list[str]:
    """Of the fields that not every version's database has, those that this one has."""
    with connection.cursor() as cursor:
        columns = connection.introspection.get_table_description(cursor, model._meta.db_table)
    return [column.name for column in columns if column.name == PUBLIC_COPY]


def entries_of(reports: QuerySet[Issued]) -> Iterator[Entry]:
    copied, known_by = (*_AS_THEY_ARE, *later_fields(reports.model)), reports.model.KNOWN_BY
    for row in reports.values(*copied, known_by, "lab_id", "lab__name", "lab__time_zone", "created_at"):
        yield {name: row[name] for name in copied} | {
            "code": row[known_by],
            "lab_id": str(row["lab_id"]),
            "lab_name": row["lab__name"],
            "issued_on": row["created_at"].astimezone(ZoneInfo(row["lab__time_zone"])).date().isoformat(),
        }


def registered() -> dict[str, Entry]:
    """By key. A line that a power cut tore is passed over."""
    found = {}
    with suppress(FileNotFoundError), _path().open("rb") as lines:
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):
                entry = json.loads(line)
                found[entry["key"]] = {name: entry[name] for name in FIELDS} | {PUBLIC_COPY: entry.get(PUBLIC_COPY, "")}
    return found


def note(entries: Iterable[Entry]) -> None:
    """Adds those that are new to it. It never raises: the database is the record, and this only a second one."""
    try:
        known = registered()
        if lines := "".join(f"\n{json.dumps(entry)}" for entry in entries if entry["key"] not in known):
            records.folder().mkdir(exist_ok=True)
            with _path().open("ab", buffering=0) as register:
                register.write(lines.encode())
                os.fsync(register.fileno())
    except OSError as error:
        log.warning("Could not add to %s: %s", _path(), error)


def note_all() -> None:
    """For the reports that are older than the register."""
    note(entry for model in issued_models() for entry in entries_of(model._default_manager.all()))


def note_when_issued(instance: Issued, created: bool, **_: object) -> None:
    if created:
        saved = type(instance)._default_manager.filter(pk=instance.pk)
        transaction.on_commit(lambda: note(entries_of(saved)), robust=True)
