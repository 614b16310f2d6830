"""What `wbt import` does with LEMS folders: the same plan as the import page's, printed."""

from argparse import ArgumentParser
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any
from uuid import UUID

from django.core.management.base import BaseCommand, CommandError

from apps.accounts.audit import Actor
from apps.accounts.models import Lab
from apps.engine.language.errors import InputError
from apps.imports import folder_preview
from apps.imports.folder_import import Importer
from apps.imports.folder_plan import BY_STOVE, GROUPINGS, Choices, Member, Planned, make_plan
from apps.imports.readers.lems import stored
from apps.imports.readers.lems.folders import find_tests
from apps.imports.readers.lems.model import File, Gathered
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.testsets.models import TestSet

from .calculator import lems


def add_arguments(parser: ArgumentParser) -> None:
    lems.add_arguments(parser)
    parser.add_argument(
        "--group",
        choices=GROUPINGS,
        default=BY_STOVE,
        help="which LEMS folders make one test set: those of one stove and fuel, those that also share a parent folder, all of one fuel, or none",
    )
    parser.add_argument("--into", metavar="SET", help="add the LEMS folders to the ISO draft with this code or id")


def import_folders(
    command: BaseCommand, actor: Actor, files: Sequence[File], options: Mapping[str, Any], *, preview: bool
) -> list[str]:
    """Gives a sentence if any could not be imported."""
    try:
        folders = find_tests(files)
    except InputError as error:
        return [str(error)]
    into = str(_set_named(actor.lab, options["into"]).pk) if options["into"] else None
    choices = Choices(options["group"], lems.answers(options), dict.fromkeys(range(len(folders)), into) if into else {})
    plan = make_plan(actor.lab, folders, choices)
    failures = [*plan.refused, *((member.test.name, member.problem) for member in plan.left_out if member.problem)]
    for member in plan.left_out:
        if not member.problem:
            command.stdout.write(f"{member.test.name}: {_known(member)}")
    importer = Importer(actor)
    for planned in plan.sets:
        remarks = list(_remarks(planned))
        state = "would be imported" if preview else "imported" if importer.take(planned) else "already here"
        if any(name == planned.members[0].test.name for name, _cause in importer.failed):
            continue
        names = ", ".join(member.test.name for member in planned.members)
        command.stdout.write(f"{names}: {state}, {'into' if planned.into else 'as'} test set “{planned.name}”")
        for line in remarks:
            command.stdout.write(f"  {line}")
    failures += importer.failed
    for name, cause in failures:
        command.stderr.write(f"{name}: {cause}")
    return [f"{len(failures)} of {len(folders)} LEMS folders could not be imported."] if failures else []


def _known(member: Member) -> str:
    if member.earlier:
        return f"already here, in test set “{member.earlier[0].replicate.test_set}”"
    return f"left out, as a copy of {member.copy_of}"


def _remarks(planned: Planned) -> Iterator[str]:
    from apps.imports.readers.lems.logs import with_log

    tests = [with_log(member.test) for member in planned.members]
    yield from (f"{member.test.name}: {remark}" for member in planned.members for remark in member.remarks)
    yield from lems.remarks(Gathered(loading.join(ISO, planned.general), tuple(tests), tuple(planned.notes)))
    yield from stored.lines(folder_preview.work_out(planned, tests)[1])


def _set_named(lab: Lab, name: str) -> TestSet:
    sets = TestSet.objects.filter(lab=lab, protocol=ISO.key, deleted=False)
    found = sets.filter(code=name)
    with suppress(ValueError):
        found = sets.filter(pk=UUID(name))
    if (count := found.count()) != 1:
        raise CommandError(
            f"{count} ISO test sets have the code {name}: give the id from its address."
            if count
            else f"No ISO test set has the code or id {name}."
        )
    return found.get()
