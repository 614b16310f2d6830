"""A study's results as plain text, for the command line."""

from collections.abc import Iterator

from apps.engine.working.exhibits import Exhibit
from apps.sampling.document import Study
from apps.sampling.results import StudyResults

from ..particulars import joined
from ..text import aligned
from . import tables


def results_text(study: Study, results: StudyResults) -> Iterator[str]:
    yield joined([study.title, study.method.title, "made-up figures" if results["made_up"] else ""], " · ")
    if study.method.report.disclaimer:
        yield study.method.report.disclaimer
    rows = [[row.serial, row.note, row.replicates, row.value] for row in tables.stoves(study, results)]
    yield ""
    yield from aligned([["STOVE", "", "Replicates", "Mean"], *rows])
    for table in filter(None, [tables.precision(study, results), tables.fuel_saved(study, results)]):
        yield ""
        yield from _table(table)
    yield f"\n{tables.verdict(results)}\n{tables.NO_CLAIM}"
    yield from (f"\n{each.kind.upper()}: {each.message}" for each in tables.findings(results))


def _table(table: Exhibit) -> Iterator[str]:
    rows = [[label, *(entry.text for entry in entries)] for label, entries in table.rows]
    yield from aligned([[table.title.upper(), *table.columns], *rows], left=1)
    yield table.note
