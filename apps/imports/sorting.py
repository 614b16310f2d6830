"""Telling LEMS's test folders from the other files that are chosen with them."""

from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr

from .readers import any_file
from .readers.lems.folders import find_tests
from .readers.lems.model import File
from .readers.lems.names import ENERGY, WORKBOOK, is_wanted, is_zip
from .readers.limits import MAX_FILE_BYTES, check_size

# The kind of file that `any_file` calls LEMS's data-entry workbook.
DATA_ENTRY = "lems"


class Sorted(NamedTuple):
    lems: list[File]
    others: list[File]


def sort_out(files: Sequence[File]) -> Sorted:
    """LEMS's other files, such as its plots and time series, are in neither list.

    A workbook that stands alone is among the others, since only its content tells what it is.
    """
    loose = [file for file in files if not is_zip(file.path)]
    folders = [folder for folder in find_tests(loose) if folder.files.keys() != {WORKBOOK}]
    directories = {_directory(file) for folder in folders for file in folder.files.values()}
    stems = tuple(
        stem
        for folder in folders
        if (readings := folder.files.get(ENERGY)) and (stem := readings.path.rpartition(ENERGY)[0]).endswith("_")
    )
    found = Sorted([], [])
    for file in files:
        if is_zip(file.path):
            (found.lems if file.size and find_tests([file]) else found.others).append(file)
        elif is_wanted(file.path) and _directory(file) in directories:
            found.lems.append(file)
        elif not (file.path.startswith(stems) and file.path.lower().endswith((".csv", ".txt"))):
            found.others.append(file)
    return found


def _directory(file: File) -> str:
    return file.path.rpartition("/")[0]


def as_data_entry(path: str) -> str:
    """The path of a data-entry workbook, under a name by which it is found."""
    if is_wanted(path):
        return path
    # In a directory of its own, or it would be taken for a part of a test that lies beside it.
    chosen = PurePosixPath(path)
    return str(chosen.parent / chosen.stem / f"{chosen.stem}_DataEntry.xlsx")


def read_other(name: str, size: int, path: Path) -> any_file.Imported:
    content = any_file.content_of(path)
    if is_zip(name):
        raise InputError(tr("This zip holds no LEMS test folder. To import other files, unpack it first."))
    check_size(size, MAX_FILE_BYTES)
    return any_file.read_content(content)
