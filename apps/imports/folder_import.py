"""Carrying out a plan. Each test set goes in whole or not at all, with its logs, their settings and the trail."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts import disk, files
from apps.accounts.audit import Actor, Refused
from apps.accounts.services import hold_lab
from apps.engine.language.errors import InputError
from apps.engine.language.words import N_
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.testsets import importing
from apps.testsets import services as sets
from apps.testsets.models import Replicate, TestSet

from . import services
from .folder_plan import Member, Planned, check_room, imports_in, with_fuels_of
from .models import ImportedFolder, LogFile, LogSetup, LogStatus
from .readers.lems.model import File, Refusal
from .readers.limits import MAX_LOG_BYTES, check_size

CHUNK_BYTES = 2**20


@dataclass
class Importer:
    """Takes a plan's sets in turn. `known` counts the folders that turned out to be here already."""

    actor: Actor
    made: list[TestSet] = field(default_factory=list)
    imported: int = 0
    known: int = 0
    failed: list[Refusal] = field(default_factory=list)

    def take(self, planned: Planned, step: Callable[[], None] = lambda: None) -> TestSet | None:
        """`step` is called for each folder."""
        logs = []
        for member in planned.members:
            step()
            logs.append(_stored(member.test.log))
        try:
            test_set = _import_set(self.actor, planned, logs, self.made)
        except (Refused, InputError) as error:
            self.failed += [Refusal(member.test.name, str(error)) for member in planned.members]
            return None
        if test_set:
            self.made.append(test_set)
            self.imported += len(planned.members)
        else:
            self.known += len(planned.members)
        return test_set


def _stored(file: File | None) -> LogFile | None:
    """Its row, not yet saved. It is read now, so that the set's first results are whole."""
    from . import channels

    if file is None:
        return None
    try:
        check_size(file.size, MAX_LOG_BYTES)
        disk.require(file.size)
        with file.open() as stream:
            sha256 = files.store(iter(partial(stream.read, CHUNK_BYTES), b""))
    except InputError:  # there is nothing to keep, as the preview has said
        return None
    log = LogFile(name=files.plain_name(file.name), sha256=sha256, size=file.size)
    try:
        channels.read(log)
    except InputError:  # the usual task reads it again, and says on the logger page what it lacks
        return log
    log.status, log.progress_pct = LogStatus.READY, 100
    return log


@transaction.atomic
def _import_set(
    actor: Actor, planned: Planned, logs: Sequence[LogFile | None], just_made: Sequence[TestSet]
) -> TestSet | None:
    """None if the same has been imported before, or meanwhile."""
    hold_lab(actor.lab)
    others = imports_in(actor.lab).exclude(replicate__test_set__in=just_made)
    overtaken = [others.filter(mark=member.mark).count() > len(member.earlier) for member in planned.members]
    if all(overtaken):
        return None
    if any(overtaken):
        raise Refused(
            _("Some of this test set's folders have just been imported by someone else. Import the rest again.")
        )
    if planned.into:
        test_set = sets.lock(planned.into)
        replicates = [_add_replicate(actor, test_set, member) for member in planned.members]
    else:
        document = loading.join(ISO, planned.general, [member.test.replicate for member in planned.members])
        test_set, is_new = importing.import_document(actor=actor, document=document, source=planned.name)
        if not is_new:
            return None
        replicates = list(test_set.replicates.all())
    for member, replicate, log in zip(planned.members, replicates, logs, strict=True):
        test = member.test
        ImportedFolder.objects.create(lab=actor.lab, replicate=replicate, name=test.name[-250:], mark=member.mark)
        changes = {"folder": [None, test.name]} | {each.key: [None, each.answer] for each in member.asked.values()}
        if test.settings:
            LogSetup.objects.create(replicate=replicate, cells=test.settings)
            changes |= sets.changes_between({}, test.settings, f"{replicate.prefix}log_settings.")
        sets.commit(actor, test_set, N_("LEMS folder imported"), changes, subject=replicate, calculate=False)
        if log:
            services.add_log(actor=actor, test_set=test_set, replicate=replicate, log=log)
    return test_set


def _add_replicate(actor: Actor, test_set: TestSet, member: Member) -> Replicate:
    """To a locked set, which may have changed since the plan was made."""
    sets.require_editable(test_set)
    check_room(number := test_set.replicates.count() + 1)
    before, test_set.cells = test_set.cells, with_fuels_of(member.test, test_set.cells)
    replicate = Replicate.objects.create(lab=actor.lab, test_set=test_set, number=number, cells=member.test.replicate)
    test_set.document()  # never store what would not load
    changes = sets.changes_between(before, test_set.cells) | sets.changes_between({}, replicate.cells, replicate.prefix)
    sets.commit(actor, test_set, N_("Replicate added"), changes, subject=replicate)
    return replicate
