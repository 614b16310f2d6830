"""A comparison of test sets as tables and charts, and two metrics plotted across stoves."""

from collections.abc import Sequence
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from apps.engine.language.words import fixed, localize, tr
from apps.engine.protocol import Protocol, Ref
from apps.engine.readings.document import Document
from apps.engine.working.charts import Chart, Series
from apps.engine.working.metrics import Metric
from apps.engine.working.statistics import Difference, Line, Summary, fit_line
from apps.protocols.comparison import Comparison, compare, groups_of, unlike_conditions, within_groups
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, figure, summary_of

from . import departures

SMALLEST_P = 0.001
BAR_LABEL = 24  # characters, as many as a chart on paper shows


class Entry(NamedTuple):
    name: str
    document: Document
    results: Results

    @property
    def departed(self) -> str:
        """A sentence, where the results rest on departures from the protocol."""
        titles = "; ".join(departures.titles(self.results))
        return titles and tr("{name} departed from the protocol: {departures}.", name=self.name, departures=titles)


class Row(NamedTuple):
    metric: Metric
    baseline: Summary
    other: Summary
    test: Difference

    @property
    def cells(self) -> list[str]:
        """Baseline, other, difference in percent, difference, its interval, t, df and p."""
        test, show = self.test, self.metric.show
        interval = (
            show(None)
            if test["ci_low"] is None
            else tr("{low} to {high}", low=show(test["ci_low"]), high=show(test["ci_high"]))
        )
        p = localize(f"< {SMALLEST_P}") if test["p"] is not None and test["p"] < SMALLEST_P else fixed(test["p"], 3)
        return [
            self.metric.show_spread(self.baseline),
            self.metric.show_spread(self.other),
            fixed(test["difference_pct"], 1),
            show(test["difference"]),
            interval,
            fixed(test["t"], 2),
            fixed(test["df"], 1),
            p,
        ]

    @property
    def verdict(self) -> str:
        if not self.test["significant"]:
            return tr("No t-test") if self.test["significant"] is None else tr("No")
        if not self.metric.better:
            return tr("Yes")
        return (
            tr("Yes, better") if (self.test["difference"] > 0) == (self.metric.better == "higher") else tr("Yes, worse")
        )


class Breakdown(NamedTuple):
    """One metric, over all the replicates and then within each group. Each row has its label."""

    metric: Metric
    is_saving: bool
    rows: list[tuple[str, Row]]

    @property
    def columns(self) -> list[str]:
        change = tr("Saving") + " %" if self.is_saving else "Δ %"
        return [change, "p", tr("Baseline"), tr("This set"), "n", "t"]

    @property
    def lines(self) -> list[tuple[str, list[str], Row]]:
        """The change comes first, so that a phone shows it without scrolling."""
        found = []
        for label, row in self.rows:
            baseline, other, change, _, _, t, _, p = row.cells
            change = fixed(row.test["saving_pct"], 1) if self.is_saving else change
            found.append((label, [change, p, baseline, other, f"{row.baseline['n']} / {row.other['n']}", t], row))
        return found


class Pair(NamedTuple):
    other: Entry
    warnings: list[str]
    sections: list[tuple[str, list[Row]]]
    breakdowns: Sequence[Breakdown] = ()

    @property
    def has_savings(self) -> bool:
        return any(each.is_saving for each in self.breakdowns)


def _breakdowns(protocol: Protocol, baseline: Entry, other: Entry, tests: Comparison) -> list[Breakdown]:
    grouping, found = protocol.grouping, []
    groups = groups_of(grouping, baseline.document, other.document) if grouping else []
    for ref in dict.fromkeys([*(grouping.metrics if grouping else ()), *protocol.savings]):
        first, second = summary_of(baseline.results, ref), summary_of(other.results, ref)
        if not (first and second):
            continue
        metric, test = protocol.metric(ref), tests[ref.section][ref.metric]
        rows = [(tr("All replicates"), Row(metric, first, second, test))]
        if grouping and ref in grouping.metrics:
            rows += [
                (tr(grouping.label, name=name), Row(metric, *both, test["by_group"][name]))
                for name, both in within_groups(groups, baseline.results, other.results, ref).items()
            ]
        found.append(Breakdown(metric, ref in protocol.savings, rows))
    return found


def pair(baseline: Entry, other: Entry, *, alpha: float, everything: bool = True) -> Pair:
    """Without `everything`, the headline and benchmark metrics only."""
    protocol = protocol_named(baseline.document.protocol)
    tests = compare(baseline.results, other.results, alpha=alpha, documents=(baseline.document, other.document))
    sections = []
    for section in protocol.sections_among(tests):
        metrics = [
            m
            for m in section.metrics
            if m.key in tests[section.key]
            and (everything or Ref(section.key, m.key) in (*protocol.headline, *protocol.benchmarks))
        ]
        if rows := [
            Row(
                m,
                baseline.results["summary"][section.key][m.key],
                other.results["summary"][section.key][m.key],
                tests[section.key][m.key],
            )
            for m in metrics
        ]:
            sections.append((section.named(baseline.results.get("names", {})).title, rows))
    warnings = unlike_conditions(baseline.document, other.document)
    return Pair(other, warnings, sections, _breakdowns(protocol, baseline, other, tests))


def comparison(entries: Sequence[Entry], *, alpha: float, everything: bool) -> dict[str, Any]:
    baseline, *others = entries
    protocol = protocol_named(baseline.document.protocol)
    return {
        "protocol": protocol,
        "baseline": baseline,
        "pairs": [pair(baseline, other, alpha=alpha, everything=everything) for other in others],
        "level": round(100 * (1 - alpha)),
        "departed": [entry.departed for entry in entries if entry.departed],
        "made_up": any(entry.document.made_up for entry in entries),
    }


def _shortened(name: str, others: Sequence[str], width: int) -> str:
    """Its two ends, and the places at which it parts from the others, with as much around them as fits."""
    forks = {next(at for at, (a, b) in enumerate(zip_longest(name, other)) if a != b) for other in set(others) - {name}}
    for places in ({0, len(name) - 1, *forks}, forks, {max(forks, default=0)}):
        away = [min(abs(index - place) for place in places or {0}) for index in range(len(name))]
        for reach in range(width, 0, -1):
            runs = groupby(zip(name, away, strict=True), lambda pair: pair[1] <= reach)  # noqa: B023
            label = "".join("".join(char for char, _ in run) if kept else "…" for kept, run in runs)
            if len(label) <= width:
                return label
    return name[:width]


def _bar_labels(entries: Sequence[Entry]) -> list[str]:
    """By code, or by name where the code is missing or shared."""
    codes = [entry.document.code for entry in entries]
    names = [code if code and codes.count(code) == 1 else each.name for code, each in zip(codes, entries, strict=True)]
    width = BAR_LABEL - len(f"{len(entries)}. ")
    return [
        f"{number}. {name if len(name) <= width else _shortened(name, names, width)}"
        for number, name in enumerate(names, 1)
    ]


def comparison_charts(entries: Sequence[Entry]) -> list[Chart]:
    protocol = protocol_named(entries[0].document.protocol)
    charts, labels = [], _bar_labels(entries)
    for ref in protocol.headline:
        found = [
            (label, value, summary_of(entry.results, ref))
            for label, entry in zip(labels, entries, strict=True)
            if (value := figure(entry.results, ref)) is not None
        ]
        if len(found) > 1:
            metric = protocol.metric(ref)
            bars = Series(
                metric.title,
                [name for name, _, _ in found],
                [value for _, value, _ in found],
                "bars",
                [summary and summary["sd"] for _, _, summary in found],
            )
            charts.append(Chart(metric.title, tr("Mean ± SD"), metric.unit, [bars]))
    return charts


def metric_label(protocol: Protocol, ref: Ref) -> str:
    metric = protocol.metric(ref)
    return f"{protocol.section(ref.section).title} · {metric.title}" + (f" ({metric.unit})" if metric.unit else "")


def scatter(
    protocol: Protocol, points: Sequence[tuple[str, float, float]], x: Ref, y: Ref
) -> tuple[Chart, Line | None]:
    """Plain points with their fitted line, as released. The pages draw `tier_plot`."""
    xs, ys = [point[1] for point in points], [point[2] for point in points]
    line = fit_line(xs, ys)
    series = [
        Series(tr("Test sets"), xs, ys, "points", labels=[point[0] for point in points] if len(points) <= 30 else None)
    ]
    if line:
        ends = [min(xs), max(xs)]
        series.append(
            Series(
                f"R² = {fixed(line['r_squared'], 3)}", ends, [line["intercept"] + line["slope"] * end for end in ends]
            )
        )
    return Chart(metric_label(protocol, y), metric_label(protocol, x), protocol.metric(y).unit, series), line
