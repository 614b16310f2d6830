"""Writing an archive that is proved to restore before it gets its name, without filling the disk that it goes to."""

import logging
import os
import shutil
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings

from apps.accounts import disk, files
from apps.engine.language.errors import InputError
from apps.jobs import attempts

from . import shelf, trial
from .backup import Watch, blocks, write_backup

log = logging.getLogger(__name__)

# A trial database with its indexes, against the rows as JSON.
TRIAL_GROWTH = 2
ALIVE_EVERY_S = 5


def watching(*folders: Path) -> Watch:
    """Stops work before it leaves the data's disk low. Any other disk may be used up to its reserve."""
    data_device = Path(settings.DATA_DIR).stat().st_dev
    holds_data = {folder: folder.stat().st_dev == data_device for folder in folders}
    shown_at = time.monotonic()

    def watch() -> None:
        nonlocal shown_at
        for folder, careful in holds_data.items():
            room = disk.room(folder)
            if room.is_low if careful else not room.spare_bytes:
                raise disk.NoRoom
        if time.monotonic() - shown_at > ALIVE_EVERY_S:
            shown_at = time.monotonic()
            attempts.still_going()

    return watch


@contextmanager
def _verified(path: Path) -> Iterator[tuple[disk.Draft, Watch]]:
    """What is written to the draft is read back, checked against its hashes and loaded on trial."""
    scratch = path.parent if disk.room().is_low else Path(settings.DATA_DIR)
    watch = watching(path.parent, scratch)
    with disk.draft(path.parent, sparing=False) as draft:
        yield draft, watch
        draft.flush()
        os.fsync(draft.fileno())
        if hasattr(os, "posix_fadvise"):  # so that it is read from the disk, and not from memory
            with suppress(OSError):
                os.posix_fadvise(draft.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        with open(draft.name, "rb") as written, trial.database_in(scratch) as database:
            trial.try_out(written, database, watch)
        draft.keep(path)
    if os.name == "posix":  # the name must be on the disk before older backups go, or the disk is pulled out
        with suppress(OSError):
            handle = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)


def make(path: Path) -> list[Path]:
    """Returns the stored files that are damaged."""
    with _verified(path) as (draft, watch):
        damaged = write_backup(draft, watch)
    return damaged


def copy(source: Path, folder: Path) -> None:
    with _verified(folder / source.name) as (draft, watch), source.open("rb") as original:
        for block in blocks(original):
            watch()
            draft.write(block)


def is_sound(path: Path) -> bool:
    """By its hashes alone."""
    try:
        with trial.naming_damage(), zipfile.ZipFile(path) as archive:
            trial.checked(archive, attempts.still_going)
    except InputError:
        return False
    return True


def tidy(folder: Path) -> None:
    """Remove what a killed backup left. The caller has the turn."""
    disk.tidy(folder)
    for left in folder.glob(f"{trial.FOLDER_PREFIX}*"):
        shutil.rmtree(left, ignore_errors=True)


def make_room(folder: Path) -> None:
    """Remove the oldest backups if the next would not fit, but only if that is enough, and never the last good one."""
    if (last := shelf.newest(folder)) is None:
        return
    with zipfile.ZipFile(last.path) as archive:
        sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
    needed = (
        last.path.stat().st_size
        + sum(path.stat().st_size for path in files.stored() if f"files/{path.name}" not in sizes)
        + TRIAL_GROWTH * sum(size for name, size in sizes.items() if name.startswith("tables/"))
    )
    room = disk.room(folder)
    short = needed + 2 * room.reserve_bytes - room.free_bytes
    older = {each.path: each.path.stat().st_size for each in shelf.listed(folder) if each != last}
    if 0 < short <= sum(older.values()) and is_sound(last.path):
        for path, size in older.items():
            if short > 0:
                log.warning("Removing %s early, to make room for a newer backup.", path)
                path.unlink()
                short -= size


def mend(wanted: Callable[[str], bool], backups: Sequence[shelf.Backup]) -> bool:
    """Put back the stored files whose hashes are `wanted`, from these backups. Says whether there were any."""
    mended: set[str] = set()
    for backup in backups:
        with suppress(InputError), trial.naming_damage(), zipfile.ZipFile(backup.path) as archive:
            for name in archive.namelist():
                sha256 = name.removeprefix("files/")
                if sha256 != name and sha256 not in mended and wanted(sha256):
                    with archive.open(name) as entry:
                        if files.store(blocks(entry)) == sha256:
                            log.warning("The stored file %s was put back from %s.", sha256, backup.path)
                            mended.add(sha256)
    return bool(mended)
