"""`wbt sample`: the mean of a sample of stoves, from one file for each, and its precision."""

import argparse
import difflib
import re
import sys
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from apps.engine.language.errors import InputError
from apps.engine.readings.document import Document
from apps.engine.readings.validation import printable
from apps.imports.readers.any_file import read_file
from apps.protocols import results as sets
from apps.protocols.registry import protocol_named
from apps.reports import text
from apps.reports.study import text as study_text
from apps.sampling import document as studies
from apps.sampling.counting import serial_key
from apps.sampling.document import Group, Stove, Study, Tested
from apps.sampling.results import blocking_errors, calculate, metrics_of
from apps.sampling.tested import tested

from . import lems
from .arguments import argument, between, print_json

DESCRIPTION = (
    "The mean of a sample of stoves, its interval and its precision. Give one file for each stove, of any kind that "
    "wbt calc takes. Each stove counts once, by the mean of its replicates."
)
JSON_KEYS = ("n", "mean", "sd", "se", "t", "low", "high", "precision_pct", "met")


class Given(NamedTuple):
    """`report` is the lab and the number, where the file is an issued report."""

    path: Path
    document: Document
    tested: Tested
    report: tuple[str, str] | None


def _population(typed: str) -> int:
    if not (re.fullmatch(r"[0-9]{1,10}", typed) and 1 <= int(typed) <= studies.MAX_POPULATION):
        raise InputError(
            f"“{printable(typed)}” is not a whole number from 1 to {studies.MAX_POPULATION}, in digits only."
        )
    return int(typed)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+")
    parser.add_argument("--metric", metavar="SECTION.KEY", help="default: the protocol's main efficiency")
    parser.add_argument(
        "--population", metavar="N", type=argument(_population), help="the stoves sampled from (default: very many)"
    )
    parser.add_argument(
        "--confidence",
        metavar="PERCENT",
        type=between(*studies.CONFIDENCES_PCT),
        default=studies.CONFIDENCE_PCT,
        help="of the two-sided interval (default: %(default)g)",
    )
    parser.add_argument(
        "--precision",
        metavar="PERCENT",
        type=between(*studies.PRECISIONS_PCT),
        default=studies.PRECISION_PCT,
        help="the most that half the interval may be, as a share of the mean (default: %(default)g)",
    )
    lems.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    """A target that is not met is a result, and no failure of the command."""
    study = _study(_read_all(options), options)
    results = calculate(study)
    if errors := blocking_errors(results):
        raise InputError("\n".join(error["message"] for error in errors))
    if not options.json:
        return print(*study_text.results_text(study, results), sep="\n")
    _say(finding["message"] for finding in results["findings"])
    print_json({key: value for key, value in results["overall"].items() if key in JSON_KEYS})


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(f"wbt: {line}", file=sys.stderr)


def _alike(marked: Iterable[tuple[Path, Hashable]]) -> list[str]:
    """Each group of files that share a mark, other than a blank one."""
    paths: dict[Hashable, list[str]] = {}
    for path, mark in marked:
        paths.setdefault(mark, []).append(str(path))
    return [", ".join(sharing) for mark, sharing in paths.items() if mark and len(sharing) > 1]


def _read_all(options: argparse.Namespace) -> list[Given]:
    if len(options.files) > studies.MAX_STOVES:
        raise InputError(
            f"A sample has at most {studies.MAX_STOVES} stoves, and {len(options.files)} files were given."
        )
    if twice := _alike((path, path.resolve()) for path in options.files):
        raise InputError(f"{twice[0]}: The same file is given twice, and each stove counts once.")
    given = [_read(path, options) for path in options.files]
    first = given[0]
    if other := next((each for each in given if each.document.protocol != first.document.protocol), None):
        raise InputError(
            f"A sample's tests must follow one protocol: {first.path} is {first.document.protocol}, "
            f"and {other.path} is {other.document.protocol}."
        )
    if twice := _alike((each.path, each.report) for each in given):
        raise InputError(f"{twice[0]}: These are copies or revisions of one report, and each stove counts once.")
    serials = _alike((each.path, serial_key(each.document.sample.identity or "")) for each in given)
    _say(f"{paths}: These have one serial number, but count as different stoves." for paths in serials)
    return given


def _read(path: Path, options: argparse.Namespace) -> Given:
    report = None
    if lems.is_lems(path):
        document = lems.one_set(path, lems.answers(vars(options)), why="each stove must be given by itself")
    else:
        found = read_file(path)
        document, report = found.document, found.report
        if report and report.outcome in ("altered", "other_pages"):
            raise InputError(f"{path}: {report.sentence}")
        notes = [] if report and report.agrees else found.notes
        mismatches = [check for check in found.checks if not check.agrees]
        _say(f"{path}: {line}" for line in text.workbook_remarks(notes, mismatches))
    results = sets.calculate(document)
    if errors := sets.blocking_errors(results):
        raise InputError(
            f"{path}: Its readings have errors ({len(errors)}), which wbt calc lists. "
            f"The first is at {errors[0]['field']}: {errors[0]['message']}"
        )
    if doubts := sum(not finding.get("departure") for finding in sets.counted_findings(results)):
        _say([f"{path}: Its readings have warnings ({doubts}), which wbt calc lists."])
    return Given(path, document, tested(document, results), (report.lab, report.number) if report else None)


def _study(given: Sequence[Given], options: argparse.Namespace) -> Study:
    protocol = protocol_named(given[0].document.protocol)
    study = Study(
        protocol=protocol.key,
        metric=str(protocol.main_figure or protocol.headline[0]),
        confidence_pct=options.confidence,
        precision_pct=options.precision,
        groups=(Group(population=options.population),),
        stoves=tuple(
            Stove(serial=_name(number, each.path), tested=each.tested) for number, each in enumerate(given, 1)
        ),
    )
    if options.metric is None and protocol.main_figure is None:
        raise InputError(f"{protocol.name} has no main efficiency. Add --metric, such as {study.metric}.")
    metric = study.metric if options.metric is None else options.metric
    try:
        studies.metric_named(protocol, metric)
    except InputError as error:
        names = [str(ref) for ref in metrics_of(study)]
        near = [name for name in names if name.endswith(f".{metric}")] or difflib.get_close_matches(metric, names)
        raise InputError(f"--metric: {error} Give SECTION.KEY, such as {', '.join(near or [study.metric])}.") from None
    if lacking := [str(each.path) for each in given if metric not in each.tested.means]:
        raise InputError(
            f"{', '.join(lacking)}: No result for {metric}. Leave the stove out, or name another --metric."
        )
    return study.model_copy(update={"metric": metric})


def _name(number: int, path: Path) -> str:
    """Numbered, since the names of two files may differ only in their case."""
    return f"{number}. " + "".join(char if char.isprintable() else "?" for char in str(path))
