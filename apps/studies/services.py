"""Every change to a study. Each takes the study's row lock, raises its revision, and is audited."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.audit import Actor, Refused
from apps.accounts.names import folded
from apps.engine.language.words import N_
from apps.engine.readings.edits import Edit
from apps.sampling.counting import serial_key
from apps.sampling.document import MAX_GROUPS, MAX_STOVES, metric_named
from apps.testsets import services as sets
from apps.testsets.models import State, TestSet

from .models import Group, SampledStove, Study


def lock(study: Study) -> Study:
    """The study as it now stands, held until the transaction ends."""
    return Study.objects.select_for_update(no_key=True).get(pk=study.pk)


def why_locked(study: Study) -> str:
    """Blank while it may be changed."""
    if study.deleted:
        return _("This study is deleted. Restore it to change it.")
    if study.state == State.SUBMITTED:
        return _("This study is under review. Recall it to change it.")
    return "" if study.is_editable else _("This study has been approved. Start a correction to change it.")


def require_editable(study: Study) -> None:
    if reason := why_locked(study):
        raise Refused(reason)


def open_study(actor: Actor, study: Study) -> Study:
    """Locked, and fit to be changed."""
    study = lock(study)
    _require_own(actor, study)
    require_editable(study)
    return study


def commit(
    actor: Actor, study: Study, action: str, changes: Mapping[str, Any], *, subject: object = "", note: str = ""
) -> None:
    """Finish a change to a locked study. Whoever makes one may not approve it."""
    Study.objects.filter(pk=study.pk).update(revision=models.F("revision") + 1, updated_at=timezone.now())
    if actor.user:
        study.entered_by.add(actor.user)
    named = f"{study} · {subject}" if subject else study
    audit.record(actor, action, named, changes=changes, test_set_id=study.pk, note=note)


def _require_own(actor: Actor, *rows: Any) -> None:
    if any(row and row.lab_id != actor.lab.pk for row in rows):
        raise Refused("This identifier is in use.")


def _typed(row: models.Model | None) -> dict[str, Any]:
    """What a person can change in a row."""
    fields = row._meta.concrete_fields if row else ()
    values = {field.name: getattr(row, field.name) for field in fields if field.editable}
    return {name: value for name, value in values.items() if value not in ("", None, False)}


def _changes(before: models.Model | None, after: models.Model | None) -> dict[str, list[Any]]:
    """For the trail, with another row's name in place of its identifier."""
    return {
        name: [str(value) if isinstance(value, models.Model) else value for value in pair]
        for name, pair in audit.differences(_typed(before), _typed(after)).items()
    }


def _store(row: Study | Group | SampledStove, stored: models.Model | None) -> dict[str, list[Any]]:
    """Only what has changed is written, so a row that was loaded earlier puts back no state or revision."""
    changes = _changes(stored, row)
    row.save(update_fields=list(changes) if stored else None)
    return changes


def require_suitable(study: Study, test_set: TestSet) -> None:
    if test_set.lab_id != study.lab_id or test_set.deleted or test_set.protocol != study.protocol:
        raise Refused(_("Choose one of the lab's test sets that follows the study's protocol."))


def require_room(study: Study, serials: Sequence[str], *, apart_from: SampledStove | None = None) -> None:
    """Each physical stove is in a study once."""
    others = study.stoves.exclude(pk=apart_from.pk) if apart_from else study.stoves.all()
    known = {serial_key(serial) for serial in others.values_list("serial", flat=True)}
    if len(known) + len(serials) > MAX_STOVES:
        raise Refused(_("A study holds at most %(limit)s stoves.") % {"limit": MAX_STOVES})
    for serial in serials:
        if serial_key(serial) in known:
            raise Refused(_("“%(serial)s” is already in this study.") % {"serial": serial})
        known.add(serial_key(serial))


@transaction.atomic
def save_study(*, actor: Actor, study: Study) -> Study:
    """A new study, or a change of its settings."""
    stored = None if study._state.adding else open_study(actor, study)
    study.lab = actor.lab
    _require_own(actor, study.stove, study.fuel, study.customer)
    metric_named(study.method, study.metric)
    if stored and stored.protocol != study.protocol:
        raise Refused(_("A study keeps its protocol. Start another study."))
    if study.baseline_set:
        require_suitable(study, study.baseline_set)
    if changes := _store(study, stored):
        commit(actor, study, N_("Changed") if stored else N_("Study started"), changes)
    return study


@transaction.atomic
def set_deleted(*, actor: Actor, study: Study, deleted: bool) -> None:
    """A deleted study is only hidden, and can be restored. Its test sets stay as they are."""
    study = lock(study)
    _require_own(actor, study)
    if study.deleted == deleted:
        return
    if deleted:
        if study.ever_approved:
            raise Refused(_("A study that has been approved cannot be deleted."))
        require_editable(study)
    Study.objects.filter(pk=study.pk).update(deleted=deleted, updated_at=timezone.now())
    audit.record(actor, N_("Deleted") if deleted else N_("Restored"), study, test_set_id=study.pk)


def require_free_name(study: Study, group: Group, name: str) -> None:
    if folded(name) in map(folded, study.groups.exclude(pk=group.pk).values_list("name", flat=True)):
        raise Refused(_("“%(name)s” is already here.") % {"name": name})


@transaction.atomic
def save_group(*, actor: Actor, study: Study, group: Group) -> Group:
    study = open_study(actor, study)
    stored = None if group._state.adding else _as_stored(study.groups.all(), group)
    if not stored and study.groups.count() >= MAX_GROUPS:
        raise Refused(_("A study holds at most %(limit)s groups.") % {"limit": MAX_GROUPS})
    require_free_name(study, group, group.name)
    group.lab, group.study = actor.lab, study
    if changes := _store(group, stored):
        commit(actor, study, N_("Group changed") if stored else N_("Group added"), changes, subject=group)
    return group


def group_named(actor: Actor, study: Study, name: str) -> Group:
    """It is added if need be. Without a name: the study's only group, or one for all its stoves."""
    groups = list(study.groups.all())
    if not name and len(groups) == 1:
        return groups[0]
    name = name or _("All stoves")
    known = next((group for group in groups if folded(group.name) == folded(name)), None)
    return known or save_group(actor=actor, study=study, group=Group(name=name))


def _as_stored(rows: models.QuerySet, row: models.Model) -> Any:
    if (stored := rows.filter(pk=row.pk).first()) is None:
        raise Refused(_("This was removed after you opened the page."))
    return stored


@transaction.atomic
def remove_group(*, actor: Actor, group: Group) -> None:
    study = open_study(actor, group.study)
    group = _as_stored(study.groups.all(), group)
    if group.stoves.exists():
        raise Refused(_("This group has stoves. Move them to another group first."))
    commit(actor, study, N_("Group removed"), _changes(group, None), subject=group)
    group.delete()


def require_unused(study: Study, test_set: TestSet) -> None:
    if test_set.pk == study.baseline_set_id:
        raise Refused(_("This test set is the study's baseline."))
    if study.stoves.filter(test_set=test_set).exists():
        raise Refused(_("This test set is already in this study."))


@transaction.atomic
def save_stove(*, actor: Actor, study: Study, stove: SampledStove) -> SampledStove:
    """Add a stove that has a test set already, or correct one. Without a group, it joins that of its year."""
    study = open_study(actor, study)
    stored = None if stove._state.adding else _as_stored(study.stoves.all(), stove)
    if stove.group_id is None or (stored and _follows_its_year(stored, stove)):
        stove.group = group_named(actor, study, str(stove.year_of_sale or ""))
    _as_stored(study.groups.all(), stove.group)
    require_room(study, [stove.serial], apart_from=stored)
    test_set = sets.lock(stove.test_set)  # so that it is not deleted meanwhile
    if not stored or stored.test_set_id != test_set.pk:
        require_suitable(study, test_set)
        require_unused(study, test_set)
    elif stored.serial != stove.serial:
        _follow_serial(actor, test_set, stored.serial, stove.serial)
    if not stove.left_out and test_set.pk == study.baseline_set_id:
        raise Refused(_("This test set is the study's baseline."))
    stove.lab, stove.study = actor.lab, study
    if changes := _store(stove, stored):
        commit(actor, study, N_("Stove changed") if stored else N_("Stove added"), changes, subject=stove)
    return stove


def _follows_its_year(stored: SampledStove, stove: SampledStove) -> bool:
    """A stove that is grouped by its year of sale moves when that year is corrected."""
    is_by_year = stove.group_id == stored.group_id and stored.group.name == str(stored.year_of_sale)
    return is_by_year and stove.year_of_sale not in (None, stored.year_of_sale)


def _follow_serial(actor: Actor, test_set: TestSet, wrong: str, right: str) -> None:
    """An open set that got its sample's identity and its code from the wrong serial number gets the right one."""
    if test_set.is_editable and test_set.cells.get("sample.identity") == wrong:
        typed = {"sample.identity": Edit(right, [wrong])}
        if test_set.code.endswith(wrong):
            typed["code"] = Edit(test_set.code.removesuffix(wrong) + right, [test_set.code])
        sets.save_edits(actor=actor, test_set=test_set, typed=typed)


def was_issued(stove: SampledStove) -> bool:
    """Whether it was in the study when a revision was issued."""
    study = stove.study
    return study.ever_approved and study.reports.filter(created_at__gte=stove.created_at).exists()


def has_empty_set(stove: SampledStove) -> bool:
    """Whether its test set could go with it: one that is open, holds no reading, and is in no other study."""
    test_set = stove.test_set
    return (
        test_set.is_editable
        and not test_set.ever_approved
        and not any(map(sets.holds_readings, test_set.replicates.all()))
        and test_set.sampled.count() == 1
    )


@transaction.atomic
def remove_stove(*, actor: Actor, stove: SampledStove, with_set: bool = False) -> None:
    """Its test set stays, unless that is empty and is to go `with_set`."""
    study = open_study(actor, stove.study)
    stove = _as_stored(study.stoves.all(), stove)
    if was_issued(stove):
        raise Refused(
            _("This stove is in an issued revision. Leave it out instead, with a reason that the report prints.")
        )
    stove.test_set = sets.lock(stove.test_set)
    if with_set and not has_empty_set(stove):
        raise Refused(_("The test set is in use, so nothing was removed. Look at it again."))
    commit(actor, study, N_("Stove removed"), _changes(stove, None), subject=stove)
    stove.delete()
    if with_set:
        sets.set_deleted(actor=actor, test_set=stove.test_set, deleted=True)
