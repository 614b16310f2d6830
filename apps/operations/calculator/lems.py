"""LEMS test folders on the command line: the options that answer their questions, and what is said of them."""

import argparse
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from apps.engine.language.errors import InputError
from apps.engine.readings.document import Document
from apps.imports.readers.lems import archives, folders, logs, names, reading, sets, stored
from apps.imports.readers.lems.model import ANSWERS, HEATING_VALUE, RICH_FUEL, STOVES, Answers, Gathered, Refusal
from apps.protocols.results import calculate
from apps.reports import text

from .arguments import print_json

_HELP = {
    HEATING_VALUE: "what an older folder's one heating value is (default: as-fired, as in LEMS)",
    RICH_FUEL: "what a second or third fuel of over 0.75 carbon is (default: char, if it gains mass)",
    STOVES: "whether folders whose stoves are named differently are of one stove (default: by their names)",
}


def _dashed(word: str) -> str:
    return word.replace("_", "-")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("LEMS test folders")
    for key, choices in ANSWERS.items():
        group.add_argument(f"--{_dashed(key)}", choices=[_dashed(choice) for choice in choices], help=_HELP[key])


def answers(options: Mapping[str, Any]) -> Answers:
    return {key: options[key].replace("-", "_") for key in ANSWERS if options.get(key)}


def is_lems(path: Path) -> bool:
    """By its name. A workbook under another name is told by its content, as other files are."""
    found = names.named(path.name)
    return path.is_dir() or names.is_zip(path.name) or bool(found and found.kind in (names.ENERGY, names.WORKBOOK))


def read(path: Path, given: Answers) -> tuple[list[Gathered], list[Refusal]]:
    """The sets, with their logs reduced, and the folders that could not be read."""
    try:
        found = folders.find_tests(archives.files_at(path))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not found:
        wanted = "FOLDER_EnergyInputs.csv or FOLDER_DataEntrySheet.xlsx"
        raise InputError(f"{path}: This directory or zip holds no LEMS test, since no file is named like {wanted}.")
    tests, refusals = reading.read_tests(found, given)
    return sets.gather(map(logs.with_log, tests), given), refusals


def remarks(gathered: Gathered) -> Iterator[str]:
    """Each once, after the names of the folders that it is about."""
    about: dict[str, list[str]] = {}
    for test in gathered.tests:
        asked = [
            f"{each.text} Taken: {_dashed(each.answer)}. To change that, add --{_dashed(each.key)} "
            + " or ".join(_dashed(choice) for choice in each.choices if choice != each.answer)
            + "."
            for each in test.questions
        ]
        for remark in (*asked, *test.notes):
            about.setdefault(remark, []).append(test.name)
    yield from (f"{', '.join(tests)}: {remark}" for remark, tests in about.items())
    yield from gathered.notes


def refuse(refusals: Sequence[Refusal]) -> None:
    if refusals:
        raise InputError("\n".join(f"{each.name}: {each.message}" for each in refusals))


def run(options: argparse.Namespace) -> None:
    """Folders that cannot be read fail the command, after the results of the others."""
    found, refusals = read(options.file, answers(vars(options)))
    every = [calculate(gathered.document) for gathered in found]
    if options.json and every:
        named = [
            results | {"folders": [test.name for test in each.tests]}
            for each, results in zip(found, every, strict=True)
        ]
        print_json(named[0] if len(named) == 1 else named)
    for index, (gathered, results) in enumerate(zip(found, every, strict=True)):
        if not options.json:
            numbered = ", ".join(f"{number} = {test.name}" for number, test in enumerate(gathered.tests, 1))
            lines = [*text.results_text(gathered.document, results), f"\nReplicates: {numbered}"]
            print(*[""] * bool(index), *lines, sep="\n", flush=True)
        for line in (*remarks(gathered), *stored.lines(stored.beside(results, gathered))):
            print(f"wbt: {line}", file=sys.stderr)
    refuse(refusals)


def one_set(path: Path, given: Answers, *, why: str = "only one can be compared") -> Document:
    found, refusals = read(path, given)
    refuse(refusals)
    for gathered in found:
        for line in remarks(gathered):
            print(f"wbt: {line}", file=sys.stderr)
    if len(found) > 1:
        raise InputError(f"{path}: Its tests make {len(found)} sets, and {why}.")
    return found[0].document
