"""The files of a directory or a zip, with any zips among them opened. Nothing is unpacked onto a disk."""

import io
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr

from ..limits import MAX_LOG_BYTES, check_size
from .model import File
from .names import is_clutter, is_wanted, is_zip

MAX_ENTRIES = 20_000
MAX_DEPTH = 3
MAX_TOTAL_BYTES = 2**30
_ZIP, _ENTRY = b"PK\x03\x04", b"PK\x01\x02"
_DOCUMENT_PARTS = ("[content_types].xml", "mimetype", "content.xml", "xl/workbook.xml")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


def in_memory(path: str, content: bytes) -> File:
    return File(path, len(content), partial(io.BytesIO, content))


def holds_tests(content: bytes) -> bool:
    """Whether this is a zip of files, and not a spreadsheet or another document that is kept as one."""
    try:
        names = {name.casefold().replace("\\", "/") for name in _opened(content).namelist()}
    except InputError:
        return False
    return content.startswith(_ZIP) and names.isdisjoint(_DOCUMENT_PARTS)


def files_at(path: Path) -> list[File]:
    """Those that may be LEMS's. Their paths begin with the name of `path`."""
    if not path.is_dir():
        return unpacked([_on_disk(path, path.name)])
    found, seen, root = [], 0, path.resolve()
    for directory, inner, names in os.walk(root):
        inner[:] = sorted(name for name in inner if not is_clutter(name))
        if (seen := seen + len(names) + len(inner)) > MAX_ENTRIES:
            raise _too_many()
        for file in (Path(directory, name) for name in sorted(names)):
            relative = f"{root.name.lstrip('.')}/{file.relative_to(root).as_posix()}"
            if is_wanted(relative) and file.is_file():
                found.append(_on_disk(file, relative))
    return unpacked(found)


def _on_disk(file: Path, path: str) -> File:
    try:
        return File(path.encode(errors="replace").decode(), file.stat().st_size, lambda: file.open("rb"))
    except OSError as error:
        raise InputError(f"{error.strerror}.") from None


@dataclass(frozen=True)
class Unopened(File):
    """A zip that could not be opened, and why."""

    problem: str


@dataclass
class _Allowance:
    entries: int = MAX_ENTRIES
    size: int = MAX_TOTAL_BYTES

    def spend(self, *, entries: int, size: int) -> None:
        if entries > self.entries:
            raise _too_many()
        if size > self.size:
            raise InputError(tr("The file unpacks to more than {limit} MB.", limit=MAX_TOTAL_BYTES >> 20))
        self.entries -= entries
        self.size -= size


def unpacked(files: Iterable[File]) -> list[File]:
    """Each zip gives way to its members, as if it were a directory of its name."""
    return list(_unpacked(files, _Allowance(), 1))


def _unpacked(files: Iterable[File], allowance: _Allowance, depth: int) -> Iterator[File]:
    for file in files:
        if not is_zip(file.path) or isinstance(file, Unopened):
            yield file
            continue
        try:
            members = _members(file, allowance, depth)
        except InputError as error:
            yield Unopened(file.path, file.size, file.open, str(error))
        else:
            yield from _unpacked(members, allowance, depth + 1)


def _members(file: File, allowance: _Allowance, depth: int) -> list[File]:
    if depth > MAX_DEPTH:
        raise InputError(tr("Zips are opened only {limit} deep. Unpack this one first.", limit=MAX_DEPTH))
    if depth == 1:
        allowance.spend(entries=0, size=min(file.size, MAX_LOG_BYTES))
    archive = _opened(file.read(MAX_LOG_BYTES))
    entries = [(entry.filename.replace("\\", "/").strip("/"), entry) for entry in archive.infolist()]
    wanted = [(name, entry) for name, entry in entries if is_wanted(name) and not entry.is_dir()]
    if any(entry.flag_bits & 1 for _, entry in wanted):
        raise InputError(tr("It is protected by a password. Save a copy without one."))
    allowance.spend(entries=len(entries), size=sum(entry.file_size for _, entry in wanted))
    return [
        File(f"{file.path[:-4]}/{name}", entry.file_size, partial(_member, archive, entry)) for name, entry in wanted
    ]


def _opened(content: bytes) -> zipfile.ZipFile:
    if content.count(_ENTRY) > MAX_ENTRIES:  # before the list of them is built
        raise _too_many()
    try:
        return zipfile.ZipFile(io.BytesIO(content))
    except _DAMAGE:
        raise _damaged() from None


def _member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    """Whole, so that its checksum is tested before any of it is used."""
    check_size(entry.file_size, MAX_LOG_BYTES)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without a bound
        raise InputError(tr("The zip is packed by an unusual method. Unpack it, or zip it again with Deflate."))
    try:
        with archive.open(entry) as stream:
            return io.BytesIO(stream.read(entry.file_size + 1))
    except _DAMAGE:
        raise _damaged() from None


def _damaged() -> InputError:
    return InputError(tr("The zip is damaged or incomplete. Make it again."))


def _too_many() -> InputError:
    return InputError(tr("There are more than {limit} files here. Choose fewer folders.", limit=MAX_ENTRIES))
