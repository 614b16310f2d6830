"""Changes to a replicate's logger files and their settings."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts import audit, disk, files
from apps.accounts.audit import Actor, Refused
from apps.engine.language.words import N_
from apps.engine.logs.settings import LogSettings, pressure_kpa
from apps.engine.readings import edits
from apps.engine.readings.cells import Cells
from apps.engine.readings.edits import Edit, Merged
from apps.testsets import queue
from apps.testsets import services as sets
from apps.testsets.models import Replicate, TestSet

from .models import LogFile, LogSetup, LogStatus, SavedMapping
from .readers.limits import MAX_LOG_BYTES, check_size
from .tasks import read_log_file

MAX_LOGS = 20
PRESSURE = "emissions.pressure_kpa"


def _editable(replicate: Replicate) -> TestSet:
    test_set = sets.lock(replicate.test_set)
    sets.require_editable(test_set)
    return test_set


def require_logs_accepted(test_set: TestSet) -> None:
    if not test_set.method.logs.accepted:
        raise Refused(_("This protocol takes no logger files. Type its readings on the sheet."))


def attach_log(*, actor: Actor, replicate: Replicate, upload: Any, purpose: str) -> LogFile:
    require_logs_accepted(replicate.test_set)
    check_size(upload.size, MAX_LOG_BYTES)
    sets.require_editable(replicate.test_set)
    disk.require(upload.size)
    sha256 = files.store(upload.chunks())
    with transaction.atomic():
        test_set = _editable(replicate)
        if known := replicate.logs.filter(sha256=sha256, purpose=purpose).first():
            return known
        if replicate.logs.count() >= MAX_LOGS:
            raise Refused(_("A replicate holds at most %(limit)s logger files.") % {"limit": MAX_LOGS})
        log = LogFile(name=files.plain_name(upload.name), sha256=sha256, size=upload.size, purpose=purpose)
        add_log(actor=actor, test_set=test_set, replicate=replicate, log=log)
    return log


def add_log(*, actor: Actor, test_set: TestSet, replicate: Replicate, log: LogFile) -> None:
    """Save the row of a stored file, in a set that is locked."""
    log.lab, log.replicate = actor.lab, replicate
    log.save(force_insert=True)
    LogSetup.objects.get_or_create(replicate=replicate)
    before = test_set.cells
    # The first exhaust log of a set with no emission method chooses one, or its readings would go unused.
    if log.purpose == "exhaust":
        test_set.cells = {**test_set.method.logs.general, **before}
    sets.commit(
        actor,
        test_set,
        N_("Logger file added"),
        {"sha256": [None, log.sha256]} | sets.changes_between(before, test_set.cells),
        subject=log,
    )
    if log.status == LogStatus.READING:
        queue.send_on_commit(read_log_file, log.pk)


@transaction.atomic
def change_log(*, actor: Actor, log: LogFile, signature: str = "", **values: Any) -> None:
    """Set its purpose, clock shift or columns, and read it again. With `signature`, the lab keeps the mapping."""
    test_set = _editable(log.replicate)
    if log.replicate.logs.filter(sha256=log.sha256, purpose=values.get("purpose")).exclude(pk=log.pk).exists():
        raise Refused(_("This file is already attached for that purpose."))
    changes = audit.differences({name: getattr(log, name) for name in values}, values)
    LogFile.objects.filter(pk=log.pk).update(
        **values, status=LogStatus.READING, progress_pct=0, failure="", queued_at=timezone.now()
    )
    if signature:
        SavedMapping.objects.update_or_create(
            lab=actor.lab, signature=signature, defaults={"mapping": values["mapping"] | {"start": None}}
        )
    sets.commit(actor, test_set, N_("Logger file changed"), changes, subject=log, calculate=False)
    queue.send_on_commit(read_log_file, log.pk)


@transaction.atomic
def remove_log(*, actor: Actor, log: LogFile) -> None:
    sets.commit(actor, _editable(log.replicate), N_("Logger file removed"), {"sha256": [log.sha256, None]}, subject=log)
    log.delete()


def _lend_pressure(test_set: TestSet, before: Cells, after: Cells) -> dict[str, Any]:
    """The emission results need the set's pressure. Where that is blank, or came from here, it follows the log's.

    Clearing the log's pressure erases nothing.
    """
    if test_set.method.logs.replicate_pressure:
        return {}
    old, new = (pressure_kpa(each.get("pressure"), each.get("pressure_unit")) for each in (before, after))
    general = test_set.cells
    if new not in (None, old) and general.get(PRESSURE) in (None, old):
        test_set.cells = edits.with_cells(general, {PRESSURE: new})
    return sets.changes_between(general, test_set.cells)


@transaction.atomic
def save_settings(*, actor: Actor, replicate: Replicate, typed: Mapping[str, Edit]) -> tuple[TestSet, Merged]:
    test_set = sets.lock(replicate.test_set)
    require_logs_accepted(test_set)
    setup, _made = LogSetup.objects.get_or_create(replicate=replicate)
    merged = edits.merge(LogSettings, setup.cells, typed)
    if merged.changed:
        sets.require_editable(test_set)
        changes = sets.changes_between(setup.cells, merged.cells, f"{replicate.prefix}log_settings.")
        changes |= _lend_pressure(test_set, setup.cells, merged.cells)
        setup.cells = merged.cells
        setup.save(update_fields=["cells"])
        sets.commit(actor, test_set, N_("Logger settings changed"), changes, subject=replicate)
    return test_set, merged
