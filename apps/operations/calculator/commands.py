"""`wbt calc`, `wbt compare`, `wbt sample` and `wbt log`. They need no database and no data folder."""

import argparse
import sys
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from apps.engine.language.errors import InputError
from apps.engine.readings.document import Document
from apps.engine.readings.validation import problems_of
from apps.imports.readers.any_file import read_file, read_file_or_study
from apps.imports.readers.issued import IssuedStudy
from apps.protocols.comparison import compare, unlike_conditions
from apps.protocols.results import calculate
from apps.reports import comparison, text

from . import checking, lems, log, sample
from .arguments import between, print_json


def _calc(options: argparse.Namespace) -> None:
    if lems.is_lems(options.file):
        return lems.run(options)
    found = read_file_or_study(options.file)
    if isinstance(found, IssuedStudy):
        return checking.run(found, as_json=options.json)
    if found.report:
        return checking.run(found.report, as_json=options.json)
    results = calculate(found.document)
    if options.json:
        print_json(results)
    else:
        print("\n".join(text.results_text(found.document, results)))
    for line in text.workbook_remarks(found.notes, [check for check in found.checks if not check.agrees]):
        print(f"wbt: {line}", file=sys.stderr)


def _document(path: Path, options: argparse.Namespace) -> Document:
    if lems.is_lems(path):
        return lems.one_set(path, lems.answers(vars(options)))
    found = read_file(path)
    if found.report and not found.report.agrees:
        print(f"wbt: {path}: {found.report.sentence}", file=sys.stderr)
    return found.document


def _compare(options: argparse.Namespace) -> None:
    baseline, other = (
        comparison.Entry(str(path), document := _document(path, options), calculate(document))
        for path in (options.baseline, options.other)
    )
    tests = compare(baseline.results, other.results, alpha=options.alpha, documents=(baseline.document, other.document))
    for warning in filter(
        None, [baseline.departed, other.departed, *unlike_conditions(baseline.document, other.document)]
    ):
        print(f"wbt: {warning}", file=sys.stderr)
    if options.json:
        return print_json(tests)
    print(f"B = {other.name}\nagainst A = {baseline.name}, by Welch's test at {100 * (1 - options.alpha):g} %")
    pair = comparison.pair(baseline, other, alpha=options.alpha)
    for each in pair.breakdowns:
        heading = [f"{each.metric.title.upper()} ({each.metric.unit})", *each.columns, "Significant"]
        lines = [[label, *cells, row.verdict] for label, cells, row in each.lines]
        print("", *text.aligned([heading, *lines], left=1), sep="\n")
    for title, rows in pair.sections:
        heading = [title.upper(), "", "A", "B", "Diff. %", "Diff.", "Interval", "t", "df", "p", "Significant"]
        print(
            "",
            *text.aligned([heading, *([row.metric.title, row.metric.unit, *row.cells, row.verdict] for row in rows)]),
            sep="\n",
        )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="wbt")
    commands = parser.add_subparsers(required=True)

    def command(name: str, run: Any, description: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, description=description)
        sub.add_argument("--json", action="store_true", help="print unrounded JSON")
        sub.set_defaults(run=run)
        return sub

    sub = command(
        "calc",
        _calc,
        "Results of a JSON document, a workbook, a table of readings, or LEMS test folders, zipped or not. "
        "An issued report or study, or its frozen.json, is also checked: the exit status is 0 only if its results agree.",
    )
    sub.add_argument("file", type=Path)
    lems.add_arguments(sub)

    sub = command("compare", _compare, "Welch's test of every metric: B against the baseline A.")
    sub.add_argument("baseline", metavar="A", type=Path)
    sub.add_argument("other", metavar="B", type=Path)
    sub.add_argument("--alpha", type=between(0.0001, 0.5), default=0.05, help="significance level (default: 0.05)")
    lems.add_arguments(sub)

    sample.add_arguments(command("sample", sample.run, sample.DESCRIPTION))
    log.add_arguments(command("log", log.run, "Net averages and integrated masses from a logger file."))
    return parser


def run(arguments: list[str]) -> None:
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except ValidationError as error:  # an option that a document's own rules refuse
        raise InputError(problems=problems_of(error)) from None
