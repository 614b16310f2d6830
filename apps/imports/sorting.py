"""Telling LEMS's test folders from the other files that are chosen with them."""

from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr

from .readers import any_file
from .readers.limits import MAX_FILE_BYTES, check_size
from .readers.lems.folders import KINDS, WORKBOOK, find_tests, is_wanted
from .readers.lems.model import File

# Each of a test's files begins as this one does.
READINGS = "EnergyInputs"
# The kind of file that `any_file` calls LEMS's data-entry workbook.
DATA_ENTRY = "lems"
# For the import page's script: a pattern that every table which `is_wanted` matches.
WANTED = "|".join(KINDS)


class Sorted(NamedTuple):
    lems: list[File]
    others: list[File]


def is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def may_be_lems(name: str) -> bool:
    return is_zip(name) or is_wanted(name)


def sort_out(files: Sequence[File]) -> Sorted:
    """LEMS's other files, such as its plots and time series, are in neither list.

    A workbook that stands alone is among the others, since only its content tells what it is.
    """
    loose = [file for file in files if not is_zip(file.path)]
    folders = [folder for folder in find_tests(loose) if folder.files.keys() != {WORKBOOK}]
    used = {file.path for folder in folders for file in folder.files.values()}
    stems = tuple(
        stem
        for folder in folders
        if (readings := folder.files.get(READINGS)) and (stem := readings.path.rpartition(READINGS)[0]).endswith("_")
    )
    found = Sorted([], [])
    for file in files:
        if is_zip(file.path):
            (found.lems if file.size and find_tests([file]) else found.others).append(file)
        elif file.path in used or (file.path.startswith(stems) and is_wanted(file.path)):
            found.lems.append(file)
        elif not (file.path.startswith(stems) and file.path.lower().endswith((".csv", ".txt"))):
            found.others.append(file)
    return found


def as_data_entry(path: str) -> str:
    """The path of a data-entry workbook, under a name by which it is found."""
    return path if is_wanted(path) else f"{PurePosixPath(path).with_suffix('')}_DataEntry.xlsx"


def read_other(name: str, size: int, path: Path) -> any_file.Imported:
    content = any_file.content_of(path)
    if is_zip(name):
        raise InputError(tr("This zip holds no LEMS test folder. To import other files, unpack it first."))
    check_size(size, MAX_FILE_BYTES)
    return any_file.read_content(content)
