"""Every change to a test set's readings. Each takes the set's row lock, is audited, and queues the results."""

import hashlib
import json
import uuid
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import AuditEntry
from apps.accounts.services import hold_lab
from apps.catalog.models import Customer, Fuel, Stove
from apps.engine.language.words import N_, searchable
from apps.engine.readings import cells, edits
from apps.engine.readings.cells import Cells
from apps.engine.readings.document import MAX_REPLICATES
from apps.engine.readings.edits import UNREAD, Edit, Merged, with_cells
from apps.engine.readings.fields import Part
from apps.engine.readings.uncertainty import OWN, own_spread_out
from apps.protocols import loading

from . import bursts, hooks, one_row, queue
from .models import Replicate, State, TestSet
from .tasks import calculate_results

CLASHED = N_("Not saved: it clashed with a newer value")
_SEARCHED = ("code", "stove.name", "stove.manufacturer", "fuel.name", "testers", "location", "country")
_MARKED = ("revision", "updated_at", "queued_at", "calculated_by", "failure", "tier_text")


def lock(test_set: TestSet) -> TestSet:
    """The set as it now stands, held until the transaction ends."""
    found = one_row.read(TestSet, test_set.pk, lock=True)
    if found is None:
        raise TestSet.DoesNotExist
    return found


def require_editable(test_set: TestSet) -> None:
    if test_set.deleted:
        raise Refused(_("This test set is deleted. Restore it to change it."))
    if test_set.state == State.SUBMITTED:
        raise Refused(_("This test set is under review. Recall it to change its readings."))
    if not test_set.is_editable:
        raise Refused(_("This test set has been approved. Start a correction to change it."))


def with_words(rows: QuerySet, words: str) -> QuerySet:
    """The test sets or reports that a search for all of these words finds."""
    for word in searchable(words).split():
        rows = rows.filter(search_text__contains=word)
    return rows


def _describe(test_set: TestSet) -> None:
    general = test_set.cells
    test_set.code, test_set.stove_name, test_set.fuel_name = (
        general.get(path, "") for path in ("code", "stove.name", "fuel.name")
    )
    test_set.country = general.get("country", "")
    test_set.test_date = general.get("start_date") or general.get("end_date")
    test_set.stove_text, test_set.fuel_text, test_set.country_text = map(
        searchable, (test_set.stove_name, test_set.fuel_name, test_set.country)
    )
    test_set.search_text = searchable(" ".join(general.get(path, "") for path in _SEARCHED))


def commit(
    actor: Actor,
    test_set: TestSet,
    action: str,
    changes: Mapping[str, Any],
    *,
    subject: object = "",
    readings: bool = True,
    calculate: bool = True,
    general: bool = True,
) -> None:
    """Finish a change to a locked set. Whoever enters `readings` may not approve them.

    Without `general`, only a replicate has changed, and the set's own fields are not written again.
    """
    test_set.revision += 1
    test_set.updated_at = test_set.queued_at = timezone.now()
    test_set.calculated_by, test_set.failure, test_set.tier_text = 0, "", ""
    if general:
        _describe(test_set)
        test_set.save()
    else:
        one_row.write(test_set, _MARKED)
    if readings and actor.user:
        one_row.link(test_set, "entered_by", actor.user)
    audit.record(actor, action, subject or test_set, changes=changes, test_set_id=test_set.pk)
    if calculate:
        queue.send_on_commit(calculate_results, test_set.pk)


def changes_between(before: Cells, after: Cells, prefix: str = "") -> dict[str, list[Any]]:
    """For the trail: unread text in its cell's place, each reading's own ± apart, and logged series by their hash."""

    def brief(sheet: Cells) -> Cells:
        shown = {path: value for path, value in own_spread_out(sheet).items() if path not in (UNREAD, OWN)}
        shown |= sheet.get(UNREAD, {})
        return {
            path: f"sha256:{hash_of(value)[:12]}" if isinstance(value, dict) else value for path, value in shown.items()
        }

    return audit.differences(brief(before), brief(after), prefix)


def hash_of(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def authorize(actor: Actor, test_set: TestSet, part: type[Part], paths: Iterable[str]) -> bool:
    """Whether any of `paths` is a reading. Judgements stay open to a manager during review."""
    readings = False
    for path in paths:
        cell = cells.cell(part, path)
        if cell.spec.judgement == "manager" and not actor.manages:
            raise Refused(_("Only a manager may set “%(field)s”.") % {"field": cell.label})
        if not (cell.spec.judgement and actor.manages and test_set.state == State.SUBMITTED):
            require_editable(test_set)
        readings |= not cell.spec.judgement
    return readings


def _undone_since_sent(
    actor: Actor, test_set: TestSet, prefix: str, merged: Merged, typed: Mapping[str, Edit]
) -> list[str]:
    """Edits that are sent again, for want of an answer, after someone else has put the earlier value back."""
    trail = AuditEntry.objects.filter(test_set_id=test_set.pk).exclude(action=CLASHED)
    return [
        path
        for path in merged.changed
        if typed[path].text in typed[path].bases[1:]
        and (last := trail.filter(changes__has_key=prefix + path).first())
        and last.user != actor.user
        and last.changes[prefix + path][0] == merged.cells.get(path)
    ]


def replicate_of(test_set: TestSet, replicate: Replicate) -> Replicate:
    """As it now stands in a locked set."""
    found = one_row.read(Replicate, replicate.pk)
    if found is None or found.test_set_id != test_set.pk:
        raise Refused(_("This replicate has been removed."))
    found.test_set = test_set
    return found


def _note_time_zone(actor: Actor, test_set: TestSet, part: type[Part], paths: Iterable[str]) -> dict[str, list[Any]]:
    """The calculator needs the zone to tell whether the clocks were changed between two times. Gives the change."""
    known, zone = test_set.cells.get("time_zone"), actor.lab.time_zone
    if zone in ("UTC", known) or not any(cells.cell(part, path).spec.kind in ("clock", "date") for path in paths):
        return {}
    test_set.cells = test_set.cells | {"time_zone": zone}
    return {"time_zone": [known, zone]}


@one_row.in_turn()
def save_edits(
    *, actor: Actor, test_set: TestSet, replicate: Replicate | None = None, typed: Mapping[str, Edit]
) -> tuple[TestSet, Merged]:
    """Merge typed text into a replicate's sheet, or into the general one. A clash is recorded, and changes nothing."""
    test_set = lock(test_set)
    sheet = replicate_of(test_set, replicate) if replicate else test_set
    prefix = sheet.prefix if isinstance(sheet, Replicate) else ""
    before = sheet.cells
    merged = edits.merge(sheet.part, before, typed)
    if undone := _undone_since_sent(actor, test_set, prefix, merged, typed):
        merged = edits.merge(sheet.part, before, {**typed, **{path: Edit(typed[path].text, ()) for path in undone}})
    readings = authorize(actor, test_set, sheet.part, [*merged.changed, *merged.clashes])
    if merged.clashes:
        unsaved = {
            prefix + path: [stored, "".join(filter(str.isprintable, typed[path].text[:200]))]
            for path, stored in merged.clashes.items()
        }
        audit.record(actor, CLASHED, test_set, changes=unsaved, test_set_id=test_set.pk)
    if merged.changed:
        if isinstance(sheet, Replicate):
            sheet.take(typed=merged.cells)
            merged.cells = sheet.cells
            one_row.write(sheet, ["cells"])
        else:
            sheet.cells = merged.cells
        zoned = _note_time_zone(actor, test_set, sheet.part, merged.changed)
        commit(
            actor,
            test_set,
            N_("Readings changed") if readings else N_("Judgement recorded"),
            changes_between(before, merged.cells, prefix) | zoned,
            readings=readings,
            calculate=False,
            general=replicate is None or bool(zoned),
        )
        transaction.on_commit(partial(bursts.calculate_when_quiet, test_set.pk))
    return test_set, merged


def already_made(actor: Actor, key: uuid.UUID | None) -> TestSet | None:
    made = TestSet.objects.filter(pk=key).first() if key else None
    if made and made.lab_id != actor.lab.pk:
        raise Refused("This identifier is in use.")
    return made


@transaction.atomic
def start_test_set(
    *,
    actor: Actor,
    protocol: str,
    general: Cells,
    stove: Stove | None = None,
    fuel: Fuel | None = None,
    customer: Customer | None = None,
    key: uuid.UUID | None = None,
) -> TestSet:
    hold_lab(actor.lab)
    if made := already_made(actor, key):
        return made
    values = general | (stove.cells() if stove else {}) | (fuel.cells() if fuel else {})
    test_set = TestSet(
        id=key or uuid.uuid4(),
        lab=actor.lab,
        protocol=protocol,
        stove=stove,
        fuel=fuel,
        customer=customer,
        revision=0,
        cells=with_cells({}, values),
    )
    test_set.cells = loading.split(loading.join(test_set.method, test_set.cells))[0]
    changes = changes_between({}, test_set.cells) | ({"customer": [None, customer.name]} if customer else {})
    commit(actor, test_set, N_("Test set started"), changes, readings=False)
    return test_set


def is_carried(test_set: TestSet, path: str) -> bool:
    return any(fnmatchcase(path, pattern) or path.startswith(f"{pattern}.") for pattern in test_set.method.carried)


def carried_from(test_set: TestSet, last: Replicate | None) -> Cells:
    return {path: value for path, value in last.cells.items() if is_carried(test_set, path)} if last else {}


def holds_readings(replicate: Replicate) -> bool:
    return bool(replicate.logged) or not all(is_carried(replicate.test_set, path) for path in replicate.cells)


@transaction.atomic
def add_replicate(*, actor: Actor, test_set: TestSet, key: uuid.UUID | None = None) -> Replicate:
    """It starts from the last one's pots and containers."""
    test_set = lock(test_set)
    if key and (made := Replicate.objects.filter(pk=key).first()):
        if made.test_set_id != test_set.pk:
            raise Refused("This identifier is in use.")
        return made
    require_editable(test_set)
    last = test_set.replicates.last()
    if last and last.number >= MAX_REPLICATES:
        raise Refused(_("A test set holds at most %(limit)s replicates.") % {"limit": MAX_REPLICATES})
    carried = carried_from(test_set, last)
    replicate = Replicate.objects.create(
        id=key or uuid.uuid4(), lab=actor.lab, test_set=test_set, number=last.number + 1 if last else 1, cells=carried
    )
    commit(
        actor,
        test_set,
        N_("Replicate added"),
        changes_between({}, carried, replicate.prefix),
        subject=replicate,
        readings=False,
    )
    return replicate


@transaction.atomic
def remove_replicate(*, actor: Actor, replicate: Replicate) -> None:
    """Only the last, and only while it is empty. One with readings is excluded instead, with a reason that the report shows."""
    test_set = lock(replicate.test_set)
    require_editable(test_set)
    last = test_set.replicates.last()
    if last != replicate or last is None or holds_readings(last):
        raise Refused(_("Only an empty last replicate can be removed. Exclude this one instead, with a reason."))
    commit(
        actor,
        test_set,
        N_("Replicate removed"),
        changes_between(last.cells, {}, last.prefix),
        subject=last,
        readings=False,
    )
    last.delete()


@transaction.atomic
def set_deleted(*, actor: Actor, test_set: TestSet, deleted: bool) -> None:
    """A deleted set is only hidden, and can be restored."""
    test_set = lock(test_set)
    if test_set.deleted == deleted:
        return
    if deleted:
        if test_set.ever_approved:
            raise Refused(_("A test set that has been approved cannot be deleted."))
        require_editable(test_set)
        hooks.before_deleting.run(test_set)
    test_set.deleted, test_set.fingerprint = deleted, ""
    test_set.save(update_fields=["deleted", "fingerprint"])
    audit.record(actor, N_("Deleted") if deleted else N_("Restored"), test_set, test_set_id=test_set.pk)
