"""A figure opened up: its equation in symbols and with this test's numbers."""

from collections.abc import Sequence
from typing import NamedTuple

from apps.engine.language.words import brief, tr
from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.readings.document import Document
from apps.engine.working.statistics import CONFIDENCE, t_quantile
from apps.protocols.results import Working, work_out

from . import tables
from .uncertainty.budgets import terms_of


class Line(NamedTuple):
    symbol: str
    in_symbols: str
    in_numbers: str
    value: str
    unit: str


class Equation(NamedTuple):
    title: str
    source: str
    lines: Sequence[Line]
    inputs: Sequence[tuple[str, str, str, str]] = ()  # symbol, label, value, unit


def _digits(value: float | None) -> str:
    return "?" if value is None else brief(value, 6)


def of_figure(document: Document, ref: Ref, number: int | None) -> Equation | None:
    """Of one replicate's figure, or of one that belongs to the whole set."""
    return of_working(work_out(document), ref, number)


def of_working(working: Working, ref: Ref, number: int | None) -> Equation | None:
    terms = terms_of(working, ref, number) if number or ref.section == SET_SECTION else []
    if not terms:
        return None
    term = terms[0]
    section, metric = working.protocol.section(ref.section), working.protocol.metric(ref)
    line = Line(
        section.symbol(ref.metric),
        term.written(numbers=False),
        term.written(numbers=True),
        _digits(term.value),
        metric.unit,
    )
    inputs = dict.fromkeys((name.symbol, name.label(), _digits(value), name.unit) for name, value in term.inputs())
    return Equation(f"{section.title} · {metric.title}", section.source, [line], list(inputs))


def of_statistics(row: tables.Row, title: str) -> Equation | None:
    summary, unit = row.summary, row.metric.unit
    if summary is None:
        return None
    values = [_digits(figure.value) for figure in row.figures if figure.counted and figure.value is not None]
    n, mean, sd = summary["n"], _digits(summary["mean"]), _digits(summary["sd"])
    lines = [Line(tr("Mean"), "Σx / n", f"({' + '.join(values)}) / {n}", mean, unit)]
    if ends := row.interval:
        squares = " + ".join(f"({value} − {mean})²" for value in values)
        t = _digits(t_quantile((1 + row.confidence) / 2, n - 1))
        lines += [
            Line(tr("SD"), "√(Σ(x − x̄)² / (n − 1))", f"√(({squares}) / {n - 1})", sd, unit),
            Line(tr("CoV"), "100 × SD / |x̄|", f"100 × {sd} / |{mean}|", _digits(summary["cov_pct"]), "%"),
            Line(
                tables.interval_label(row.confidence),
                "x̄ ± t × SD / √n",
                f"{mean} ± {t} × {sd} / √{n}",
                tr("{low} to {high}", low=_digits(ends[0]), high=_digits(ends[1])),
                unit,
            ),
        ]
    source = "WBT 4.2.3, Appendix 5" if row.confidence == CONFIDENCE else tr("Student's t, two-sided")
    return Equation(title, source, lines)
