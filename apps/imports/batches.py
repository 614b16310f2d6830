"""Uploaded LEMS folders, kept between their preview and their import. They are in no backup, and go after a day."""

import json
import os
import pickle
import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path, PurePosixPath
from typing import Any
from uuid import UUID, uuid4

from django.conf import settings
from django.utils import translation

from apps.accounts import disk
from apps.accounts.models import User
from apps.engine.readings.edits import with_cells

from .readers.lems.model import File, Test

LIFE = timedelta(days=1)
# A batch is filled before this is written, and does not count without it.
INDEX = "index.json"


def _root() -> Path:
    return Path(settings.DATA_DIR) / "work" / "imports"


def file_at(name: str, path: Path) -> File:
    return File(name, path.stat().st_size if path.exists() else 0, lambda: path.open("rb"))


@dataclass(frozen=True)
class Batch:
    """Only its owner can reach it, since it lies in a folder of theirs."""

    owner: UUID
    key: UUID

    @property
    def folder(self) -> Path:
        return _root() / self.owner.hex / self.key.hex

    @property
    def exists(self) -> bool:
        return (self.folder / INDEX).exists()

    def _listed(self, key: str) -> list[Any]:
        return list(json.loads((self.folder / INDEX).read_bytes())[key])

    @property
    def title(self) -> str:
        return PurePosixPath(self._listed("files")[0]).parts[0]

    @property
    def unread(self) -> list[tuple[str, str]]:
        """The other files that came with the folders, each with the reason why it holds no test set."""
        return self._listed("unread")

    def files(self) -> list[File]:
        os.utime(self.folder)  # it stays while it is being worked on
        return [file_at(name, self.folder / str(number)) for number, name in enumerate(self._listed("files"))]

    def with_log(self, number: int, test: Test) -> Test:
        """Each folder's log is reduced once, however often the choices change. No answer bears on it."""
        from .readers.lems.logs import with_log

        kept = self.folder / f"logged-{number}-{translation.get_language()}"
        with suppress(FileNotFoundError):
            cells, notes = pickle.loads(kept.read_bytes())
            return replace(test, replicate=with_cells(test.replicate, cells), notes=(*test.notes, *notes))
        logged = with_log(test)
        paths = test.replicate.keys() | logged.replicate.keys()
        cells = {path: value for path in paths if (value := logged.replicate.get(path)) != test.replicate.get(path)}
        self._write(kept.name, pickle.dumps((cells, [note for note in logged.notes if note not in test.notes])))
        return logged

    def _write(self, name: str, content: bytes) -> None:
        with disk.draft(self.folder) as draft:
            draft.write(content)
            draft.keep(self.folder / name)

    def fill(self, files: Sequence[tuple[str, Path]], unread: Sequence[tuple[str, str]]) -> None:
        self.folder.mkdir(parents=True)
        try:
            for number, (_name, path) in enumerate(files):
                try:
                    os.link(path, self.folder / str(number))
                except OSError:  # a file system without links
                    disk.require(path.stat().st_size)
                    shutil.copyfile(path, self.folder / str(number))
            self._write(INDEX, json.dumps({"files": [name for name, _path in files], "unread": unread}).encode())
        except BaseException:
            self.discard()
            raise

    def discard(self) -> None:
        (self.folder / INDEX).unlink(missing_ok=True)
        shutil.rmtree(self.folder, ignore_errors=True)


def keep(user: User, files: Sequence[tuple[str, Path]], unread: Sequence[tuple[str, str]] = ()) -> Batch:
    """`files` are each one's path as it was chosen, and where its content lies."""
    batch = Batch(user.pk, uuid4())
    batch.fill(files, unread)
    return batch


def find(user: User, key: str) -> Batch | None:
    with suppress(ValueError):
        if (batch := Batch(user.pk, UUID(key))).exists:
            return batch
    return None


def waiting_for(user: User) -> list[Batch]:
    return [Batch(user.pk, UUID(index.parent.name)) for index in sorted((_root() / user.pk.hex).glob(f"*/{INDEX}"))]


def sweep_batches() -> None:
    for folder in _root().glob("*/*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > LIFE.total_seconds():
                (folder / INDEX).unlink(missing_ok=True)
                shutil.rmtree(folder)
