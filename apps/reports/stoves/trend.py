"""One metric of one stove over time, judged against control limits, in words and as rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from apps.engine.language.words import searchable, tr
from apps.engine.protocol import Protocol, Ref
from apps.engine.working import control
from apps.engine.working.control import Limits, Signal
from apps.engine.working.departures import DepartureData
from apps.engine.working.metrics import Metric
from apps.engine.working.statistics import summarize

from .. import departures

COLUMNS = [
    "date",
    "test_set_id",
    "code",
    "replicate",
    "testers",
    "draft",
    "made_up",
    "fuel",
    "protocol",
    "metric",
    "unit",
    "value",
    "centre",
    "lower_limit",
    "upper_limit",
    "beyond_limit",
    "run",
    "departures",
    "unlike_conditions",
]
_SIDES = {1: "above", 0: "", -1: "below"}


class Source(NamedTuple):
    """The test set of a point. `unlike` says how its conditions differ from those of the baseline's first."""

    id: str
    name: str
    url: str
    fuel: str
    is_draft: bool
    made_up: bool
    unlike: Sequence[str] = ()


class Point(NamedTuple):
    """`replicate` is None for a figure of the whole set."""

    day: date
    value: float
    testers: str
    source: Source
    replicate: int | None = None
    departures: Sequence[DepartureData] = ()

    @property
    def name(self) -> str:
        return self.source.name + (" · " + tr("Replicate {n}", n=self.replicate) if self.replicate else "")


class Row(NamedTuple):
    point: Point
    text: str
    signal: Signal

    @property
    def signals(self) -> list[str]:
        beyond = {1: tr("Above the upper limit"), -1: tr("Below the lower limit")}
        run = {1: tr("In a run above the centre line"), -1: tr("In a run below the centre line")}
        return [words for words in (beyond.get(self.signal.beyond), run.get(self.signal.run)) if words]

    @property
    def departed(self) -> list[str]:
        return departures.titles({"departures": self.point.departures})


class Tester(NamedTuple):
    name: str
    rows: list[Row]
    mean: str
    sd: str


@dataclass(frozen=True)
class Trend:
    """`points` are drawn, and `baseline` gives the limits. Both are in order of time."""

    protocol: Protocol
    ref: Ref
    label: str
    points: Sequence[Point]
    baseline: Sequence[Point]

    @property
    def metric(self) -> Metric:
        return self.protocol.metric(self.ref)

    @cached_property
    def limits(self) -> Limits | None:
        return control.limits_of([point.value for point in self.baseline])

    @cached_property
    def rows(self) -> list[Row]:
        values, metric = [point.value for point in self.points], self.metric
        signals = control.signals(values, self.limits) if self.limits else [Signal()] * len(values)
        return [Row(point, metric.show(point.value), each) for point, each in zip(self.points, signals, strict=True)]

    @cached_property
    def testers(self) -> list[Tester]:
        """Those with most points first. Names that differ only in case, accents or spacing are one tester's."""
        groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
        for row in self.rows:
            groups[tuple(searchable(row.point.testers).split())].append(row)
        return [self._tester(rows) for rows in sorted(groups.values(), key=len, reverse=True)]

    def _tester(self, rows: list[Row]) -> Tester:
        summary = summarize([row.point.value for row in rows])
        name = rows[0].point.testers or tr("No tester named")
        return Tester(name, rows, self.metric.show(summary["mean"]), self.metric.show(summary["sd"]))

    @property
    def levels(self) -> list[tuple[str, float]]:
        if not (limits := self.limits):
            return []
        return [
            (tr("Upper limit"), limits.upper),
            (tr("Centre line"), limits.centre),
            (tr("Lower limit"), limits.lower),
        ]

    @property
    def shown_levels(self) -> list[tuple[str, str]]:
        return [(label, f"{self.metric.show(value)} {self.metric.unit}") for label, value in self.levels]

    @property
    def alarms(self) -> list[str]:
        beyond = [row.point for row in self.rows if row.signal.beyond]
        in_runs = [row.point for row in self.rows if row.signal.run]
        said = []
        if beyond:
            said.append(tr("Points beyond the limits: {n}, the latest on {day}.", n=len(beyond), day=beyond[-1].day))
        if in_runs:
            said.append(
                tr(
                    "Points in a run of {length} or more on one side of the centre line: {n}, the latest on {day}.",
                    length=control.RUN_LENGTH,
                    n=len(in_runs),
                    day=in_runs[-1].day,
                )
            )
        return said

    @property
    def basis(self) -> str:
        """Where the limits come from, or why there are none."""
        n = len(self.baseline)
        if n < control.FEWEST_POINTS:
            return tr(
                "Control limits need {fewest} points, and the baseline has {n}.", fewest=control.FEWEST_POINTS, n=n
            )
        if not self.limits:
            return tr("The baseline's values do not vary, so they give no control limits.")
        first, last = self.baseline[0].day, self.baseline[-1].day
        said = tr("The limits come from {n} points, from {first} to {last}.", n=n, first=first, last=last)
        if n < control.SETTLED_POINTS:
            said += " " + tr("They are provisional with fewer than {n}.", n=control.SETTLED_POINTS)
        return said

    @property
    def unlike(self) -> list[Source]:
        """The latest first."""
        points = sorted([*self.baseline, *self.points], key=lambda point: point.day, reverse=True)
        return list({point.source.id: point.source for point in points if point.source.unlike}.values())

    def table(self) -> Iterator[Sequence[Any]]:
        """For a spreadsheet: unrounded, under a heading that no language changes."""
        yield COLUMNS
        levels = (self.limits.centre, self.limits.lower, self.limits.upper) if self.limits else ("", "", "")
        for point, _, signal in self.rows:
            source = point.source
            yield [
                *(point.day, source.id, source.name, point.replicate, point.testers, source.is_draft, source.made_up),
                *(source.fuel, self.protocol.key, str(self.ref), self.metric.unit, point.value),
                *(*levels, _SIDES[signal.beyond], _SIDES[signal.run]),
                departures.codes({"departures": point.departures}),
                " ".join(source.unlike),
            ]
