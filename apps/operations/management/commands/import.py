import os
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from apps.accounts.audit import Actor, Refused
from apps.accounts.models import STAFF, Lab, User
from apps.engine.language.errors import InputError
from apps.imports import sorting
from apps.imports.batches import file_at
from apps.imports.readers.any_file import is_importable
from apps.imports.readers.lems.model import File
from apps.imports.readers.lems.names import is_zip
from apps.operations import folder_command
from apps.operations.upgrade import migrate
from apps.reports.text import workbook_remarks
from apps.testsets import importing


class Command(BaseCommand):
    help = "Imports workbooks, tables, JSON documents and LEMS folders as drafts. Each test set goes in whole or not at all, and never twice."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", metavar="FILE_OR_FOLDER", type=Path, nargs="+")
        parser.add_argument(
            "--as",
            dest="username",
            help="the member who is recorded as entering them; needed where there are several labs",
        )
        parser.add_argument("--preview", action="store_true", help="read and compare, but store nothing")
        folder_command.add_arguments(parser)

    def handle(self, *args: Any, paths: list[Path], username: str | None, preview: bool, **options: Any) -> None:
        migrate()
        actor = _actor(username)
        chosen = _files_at(paths)
        if not chosen:
            raise CommandError("No workbook, table or document was found there.")
        try:
            folders, others = sorting.sort_out([*chosen])
        except InputError as error:
            raise CommandError(str(error)) from None
        failed = 0
        for file in others:
            path = chosen[file]
            try:
                found = sorting.read_other(file.name, file.size, path)
                if found.kind == sorting.DATA_ENTRY:
                    folders.append(replace(file, path=sorting.as_data_entry(file.path)))
                    continue
                made = (
                    not importing.twin_of(actor.lab, found.document)
                    if preview
                    else importing.import_document(actor=actor, document=found.document, source=path.name)[1]
                )
            except (InputError, Refused) as error:
                failed += 1
                self.stderr.write(f"{path}: {error}")
                continue
            mismatches = [check for check in found.checks if not check.agrees]
            agreement = (
                f"; {len(found.checks) - len(mismatches)} of {len(found.checks)} stored results agree"
                if found.checks
                else ""
            )
            self.stdout.write(
                f"{path}: {'already here' if not made else 'would be imported' if preview else 'imported'}{agreement}"
            )
            for line in workbook_remarks(found.notes, mismatches):
                self.stdout.write(f"  {line}")
        failures = [f"{failed} of {len(others)} files could not be imported."] if failed else []
        if folders:
            failures += folder_command.import_folders(self, actor, folders, options, preview=preview)
        if failures:
            raise CommandError(" ".join(failures))


def _files_at(paths: list[Path]) -> dict[File, Path]:
    """Named from the folder that holds all of `paths`, as a browser names those of a chosen folder."""
    steps = [path.resolve().parts for path in paths]
    shared = len(os.path.commonprefix([each[:-1] for each in steps]))  # noqa: RUF071  (step by step, and across drives)
    found = {}
    for path, own in zip(paths, steps, strict=True):
        start = [step.lstrip(".") for step in own[shared:]]
        for file in sorted(filter(_may_hold_tests, path.rglob("*"))) if path.is_dir() else [path]:
            name = "/".join([*start, *file.relative_to(path).parts])
            found[file_at(name.encode(errors="replace").decode(), file)] = file
    return found


def _may_hold_tests(path: Path) -> bool:
    return path.is_file() and (is_importable(path.name) or is_zip(path.name))


def _actor(username: str | None) -> Actor:
    if username:
        user = User.objects.filter(username__iexact=username, role__in=STAFF, is_active=True).first()
        if user is None:
            raise CommandError(f"No active technician or manager is named {username}.")
        return Actor(user.lab, user)
    labs = list(Lab.objects.filter(is_demo=False)[:2]) or list(Lab.objects.all()[:2])
    if len(labs) != 1:
        raise CommandError(
            "Say whose these are with --as USERNAME."
            if labs
            else "Create the lab first: run “wbt serve” and open the link that it prints."
        )
    return Actor(labs[0])
