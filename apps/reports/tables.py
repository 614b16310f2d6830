"""Results laid out as tables: replicates side by side, then their statistics."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from apps.engine.checks import HIGH_COV_PCT
from apps.engine.language.words import fixed, tr
from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.working.metrics import Metric, Section
from apps.engine.working.statistics import CONFIDENCE, Summary, average, interval, outlier, ratio
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, counts, summary_of

from .uncertainty import expanded
from .uncertainty.expanded import Uncertain

SHORT_TABLE = 10  # rows


class Figure(NamedTuple):
    number: int
    value: float | None
    text: str
    counted: bool

    @property
    def shown(self) -> str:
        """In brackets, if there is a value and the statistics leave it out."""
        return self.text if self.counted or self.value is None else f"({self.text})"


@dataclass(frozen=True)
class Row:
    ref: Ref
    metric: Metric
    figures: Sequence[Figure]
    summary: Summary | None
    confidence: float = CONFIDENCE
    uncertain: Uncertain | None = None

    @property
    def u(self) -> str:
        return plus_minus(self.uncertain)

    @property
    def interval(self) -> tuple[float, float] | None:
        """Of the mean, at the protocol's confidence."""
        return interval(self.summary, self.confidence) if self.summary else None

    @property
    def mean(self) -> str:
        return self.metric.show_for_tier(self.summary["mean"]) if self.summary else self.metric.show(None)

    @property
    def sd(self) -> str:
        return self.metric.show(self.summary["sd"] if self.summary else None)

    @property
    def cov(self) -> str:
        return fixed(self.summary["cov_pct"] if self.summary else None, 1)

    @property
    def high_cov(self) -> bool:
        """Only for a measure of performance. Net char, for one, varies widely about nothing."""
        return bool(self.metric.better and self.summary and (self.summary["cov_pct"] or 0) > HIGH_COV_PCT)

    @property
    def against_the_others(self) -> list[tuple[Figure, str]]:
        """Each figure, with how far it lies from the mean of the other counted ones."""
        found = []
        for figure in self.figures:
            others = [
                other.value
                for other in self.figures
                if other.counted and other.value is not None and other is not figure
            ]
            apart = (
                ratio(100 * (figure.value - average(others)), abs(average(others)))
                if others and figure.value is not None
                else None
            )
            found.append((figure, "" if apart is None else f"{'+' if apart > 0 else ''}{fixed(apart, 1)} %"))
        return found

    @property
    def driver(self) -> int | None:
        """The replicate that adds most to the spread."""
        counted = [figure for figure in self.figures if figure.counted and figure.value is not None]
        index = outlier([figure.value or 0.0 for figure in counted])
        return None if index is None else counted[index].number


@dataclass(frozen=True)
class Table:
    section: Section
    numbers: Sequence[int]
    rows: Sequence[Row]
    with_summary: bool = True

    @property
    def with_uncertainty(self) -> bool:
        return self.with_summary and any(row.uncertain for row in self.rows)

    @property
    def is_short(self) -> bool:
        """On paper, such a table is not broken over two pages."""
        return len(self.rows) <= SHORT_TABLE

    def split(self, columns: int) -> Iterator["Table"]:
        """For paper: so many replicates to a table, with the statistics in the last."""
        for first in range(0, len(self.numbers), columns):
            part = slice(first, first + columns)
            yield Table(
                self.section,
                self.numbers[part],
                [replace(row, figures=row.figures[part]) for row in self.rows],
                first + columns >= len(self.numbers),
            )


def plus_minus(figure: Uncertain | None) -> str:
    """Its standard uncertainty, or nothing. Replicates that happen to be equal do not make a mean exact."""
    return f"± {expanded.two_digits(figure.u)}" if figure and figure.u else ""


def interval_label(confidence: float) -> str:
    return tr("{level} % interval", level=round(100 * confidence))


def row(results: Results, ref: Ref) -> Row:
    protocol = protocol_named(results["protocol"])
    metric = protocol.metric(ref)
    values = [replicate.get(ref.section, {}).get(ref.metric) for replicate in results["replicates"]]
    figures = [
        Figure(index + 1, value, metric.show(value), counts(results, index, ref)) for index, value in enumerate(values)
    ]
    return Row(ref, metric, figures, summary_of(results, ref), protocol.confidence, expanded.of_set(results, ref))


def tables(results: Results) -> list[Table]:
    replicates = results["replicates"]
    found = []
    for section in protocol_named(results["protocol"]).sections_among(
        key for replicate in replicates for key in replicate
    ):
        keys = {key for replicate in replicates for key in replicate.get(section.key, {})}
        rows = [row(results, Ref(section.key, metric.key)) for metric in section.metrics if metric.key in keys]
        found.append(Table(section.named(results.get("names", {})), range(1, len(replicates) + 1), rows))
    return found


def set_figures(results: Results) -> list[tuple[Ref, Metric, str]]:
    """The results that belong to the set as a whole."""
    section = protocol_named(results["protocol"]).section(SET_SECTION)
    return [
        (Ref(SET_SECTION, m.key), m, m.show_for_tier(results["test_set"][m.key]))
        for m in section.metrics
        if m.key in results["test_set"]
    ]


def set_uncertainties(results: Results) -> dict[Ref, str]:
    """The ± of those results of the set as a whole that have one."""
    refs = (Ref(SET_SECTION, key) for key in results.get("test_set_uncertainty", {}))
    return {ref: plus_minus(expanded.of_set(results, ref)) for ref in refs}
