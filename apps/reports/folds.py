"""The parts of a results page that stay folded until they are asked for."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from apps.engine.language.words import tr
from apps.engine.readings.document import Document
from apps.engine.working.charts import Chart
from apps.protocols.results import Results

from . import charts
from .tables import Table


class Fold(NamedTuple):
    """`key` is its id in the page, and `note` says what is inside."""

    key: str
    title: str
    note: str
    tables: Sequence[Table] = ()
    charts: Sequence[Any] = ()

    @property
    def high_covs(self) -> int:
        return sum(row.high_cov for table in self.tables for row in table.rows)


def figures_note(count: int) -> str:
    return tr("Figures: {n}", n=count)


def of_tables(tables: Sequence[Table]) -> list[Fold]:
    """A fold for each section. Those that repeat, for each pot or event, share one."""
    folds = []
    for _label, alike in groupby(tables, lambda table: table.section.label):
        run = list(alike)
        title = " – ".join(dict.fromkeys([run[0].section.title, run[-1].section.title]))
        note = figures_note(sum(len(table.rows) for table in run))
        folds.append(Fold(f"part-{run[0].section.key}", title, note, tables=run))
    return folds


def of_charts(document: Document, results: Results, draw: Callable[[list[Chart]], Sequence[Any]]) -> list[Fold]:
    together, one_by_one = charts.worked_charts(document)
    groups = [
        ("charts", tr("Main results, replicate by replicate"), charts.headline_charts(results)),
        ("charts-together", tr("All replicates together"), together),
        *((f"charts-{number}", tr("Replicate {n}", n=number), drawn) for number, drawn in one_by_one),
    ]
    return [Fold(key, title, tr("Charts: {n}", n=len(each)), charts=draw(each)) for key, title, each in groups if each]
