"""What a restore takes back that people outside the lab have already seen, and what is carried over because of it."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from django.db import DatabaseError, connection
from django.utils.translation import gettext as _

from apps.accounts.models import AuditEntry, Lab, Route
from apps.engine.language.words import N_
from apps.review.kinds import KINDS, issued_models
from apps.review.models import Issued, Status
from apps.review.numbering_models import LostReport, NextNumber

from . import issued, records

RECORD = "restore"
EVERYONE = "everyone"


@dataclass
class Before:
    """What is known of the installation that is about to be replaced."""

    reports: dict[str, issued.Entry]
    # The labs whose reports could all be read.
    labs: set[str] = field(default_factory=set)
    withdrawn: set[str] = field(default_factory=set)
    readers: dict[str, set[str]] = field(default_factory=dict)
    next_numbers: dict[Any, int] = field(default_factory=dict)
    # By each feed's table.
    last_change_ids: dict[str, int] = field(default_factory=dict)


@dataclass
class Losses:
    """One lab's. Each list holds reports' names."""

    lab_name: str
    lost: list[str] = field(default_factory=list)
    no_longer_withdrawn: list[str] = field(default_factory=list)
    shared_again: list[str] = field(default_factory=list)
    # No database said what was issued after the backup.
    unsure: bool = False

    def sentences(self) -> Iterator[str]:
        for names, sentence in (
            (self.lost, _("These reports were issued, and the restored backup does not hold them: %(reports)s. Their numbers are never used again. Approve their test sets or studies anew, and tell whoever has a copy.")),
            (self.no_longer_withdrawn, _("These reports were withdrawn after the backup was made: %(reports)s. Withdraw them again.")),
            (self.shared_again, _("The restore has shared these reports with people who had lost access: %(reports)s. Check their sharing.")),
        ):  # fmt: skip
            if names:
                yield sentence % {"reports": "; ".join(names)}
        if self.unsure:
            yield _(
                "The lab's earlier database was not here to read, so later report numbers and revisions may have been issued since the backup was made. Before approving, a manager should set the next number above them, under Lab → Status."
            )


def _readers(model: type[Issued], alias: str) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for key, public, partner in model._default_manager.using(alias).values_list("key", "public", "partners"):
        found.setdefault(key, set()).update([EVERYONE] if public else [], [str(partner)] if partner else [])
    return found


def look_back() -> Before:
    """The database may be missing, unreadable or of an older version. Whatever could be read of it counts."""
    before = Before(issued.registered())
    try:
        tables = connection.introspection.table_names()
        for kind in KINDS.values():
            if kind.issued._meta.db_table in tables:
                reports, feed = kind.issued._default_manager, kind.feed._meta.db_table
                before.reports |= {entry["key"]: entry for entry in issued.entries_of(reports.all())}
                before.withdrawn |= set(reports.filter(status=Status.WITHDRAWN).values_list("key", flat=True))
                before.readers |= _readers(kind.issued, connection.alias)
                before.last_change_ids[feed] = _last_change_id(connection, feed)
        if LostReport._meta.db_table in tables:
            for row in LostReport.objects.values(*issued.FIELDS, *issued.later_fields(LostReport)):
                before.reports[row["key"]] = row | {name: str(row[name]) for name in ("lab_id", "issued_on")}
            before.next_numbers = dict(NextNumber.objects.values_list("lab_id", "sequence"))
        before.labs = {str(pk) for pk in Lab.objects.values_list("pk", flat=True)}
    except DatabaseError:
        connection.close()
    return before


def _last_change_id(database: Any, table: str) -> int:
    """The counter's, which after an earlier restore is ahead of the rows."""
    query = {
        "sqlite": "SELECT max(seq) FROM sqlite_sequence WHERE name = %s",
        "postgresql": "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, 'id'))",
    }
    with database.cursor() as cursor:
        cursor.execute(query[database.vendor], [table])
        return cursor.fetchone()[0] or 0


def _continue_feed(database: Any, table: str, last_id: int) -> None:
    """Partners ask for the changes after the last id that they saw, so they would miss one that came round again."""
    if last_id > _last_change_id(database, table):
        with database.cursor() as cursor:
            if database.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last_id])
            else:
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, last_id])


def carry_over(before: Before, database: Any) -> dict[str, Losses]:
    """Into the restored `database`, before it goes live. Gives the losses by lab id, for the labs that have any."""
    alias = database.alias
    readers = {key: held for model in issued_models() for key, held in _readers(model, alias).items()}
    lost = LostReport.objects.using(alias)
    gone = [LostReport(**entry) for key, entry in before.reports.items() if key not in readers]
    lost.bulk_create(gone, ignore_conflicts=True)
    for lab_id, sequence in before.next_numbers.items():
        if not NextNumber.objects.using(alias).filter(lab_id=lab_id, sequence__gte=sequence).exists():
            NextNumber(lab_id=lab_id, sequence=sequence).save(using=alias)
    for table, last_id in before.last_change_ids.items():
        _continue_feed(database, table, last_id)

    labs = {str(pk): name for pk, name in Lab.objects.using(alias).values_list("pk", "name")}
    found = {pk: Losses(name, unsure=pk not in before.labs or unconfirmed(pk).unsure) for pk, name in labs.items()}
    for each in lost.all():
        found.setdefault(str(each.lab_id), Losses(each.lab_name)).lost.append(_name(each))
    for report in _restored(alias):
        own = found[str(report.lab_id)]
        if report.key in before.withdrawn and report.status != Status.WITHDRAWN:
            own.no_longer_withdrawn.append(_name(report))
        earlier = before.readers.get(report.key, {EVERYONE})
        if EVERYONE not in earlier and readers[report.key] - earlier:
            own.shared_again.append(_name(report))
    for pk in labs:
        if found[pk].lost or found[pk].no_longer_withdrawn or found[pk].shared_again:
            note = " ".join(found[pk].sentences())
            AuditEntry(lab_id=pk, route=Route.COMMAND, action=N_("Backup restored"), note=note).save(using=alias)
    return {pk: losses for pk, losses in found.items() if any(losses.sentences())}


def _restored(alias: str) -> Iterator[Issued]:
    for model in issued_models():
        yield from model._default_manager.using(alias).only(
            "key", "lab", "number", "revision", "status", model.KNOWN_BY
        )


def _name(report: Issued | LostReport) -> str:
    known_by = getattr(report, report.KNOWN_BY) if isinstance(report, Issued) else report.code
    return f"{report} ({known_by})" if known_by else str(report)


def remember(found: dict[str, Losses]) -> None:
    """Until each lab's manager has confirmed them."""
    records.write(RECORD, {pk: asdict(losses) for pk, losses in found.items()})


def unconfirmed(lab_id: object) -> Losses:
    return Losses(**records.read(RECORD).get(str(lab_id), {"lab_name": ""}))


def confirm(lab: Lab) -> None:
    records.write(RECORD, {pk: losses for pk, losses in records.read(RECORD).items() if pk != str(lab.pk)})
