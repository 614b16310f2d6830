"""Two figures of many stoves, plotted over their tier bands."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from apps.engine.language.words import tr
from apps.engine.protocol import SET_SECTION, Protocol, Ref
from apps.engine.working.charts import Chart
from apps.engine.working.metrics import Metric
from apps.engine.working.statistics import Line, Summary, interval
from apps.protocols.results import tier_figure

from .. import departures, glance, plotly
from ..charts import COLOURS, LIMIT
from ..scales import interval_text

# An emission's key has its pollutant as one of its words.
POLLUTANTS = {"co", "pm"}
NUMBERED_POINTS = 40
# Where the limits span more than this factor, the best bands would be too thin to see on a plain axis.
LOGARITHMIC_SPAN = 20
MARGIN_SHARE = 0.1
# Of an axis on a phone, what one letter of a band's name takes.
LETTER_SHARE = 0.029
SHADE_PER_TIER = 0.035


def usual_axes(protocol: Protocol) -> tuple[Ref, Ref]:
    """The first headline figure against the first emission among the others, or against the second."""
    first, *others = protocol.headline
    return first, next((ref for ref in others if POLLUTANTS & set(ref.metric.split("_"))), others[0])


@dataclass(frozen=True)
class Figure:
    """One coordinate of a point. It is drawn at the value that decides its tier, so its band is its tier."""

    protocol: Protocol
    ref: Ref
    summary: Summary
    digest: Mapping[str, Any]

    @cached_property
    def metric(self) -> Metric:
        return self.protocol.metric(self.ref)

    @property
    def title(self) -> str:
        """With its section, unless it is a headline figure: each phase has metrics of the same names."""
        section = "" if self.ref in self.protocol.headline else f"{self.protocol.section(self.ref.section).title} · "
        return section + self.metric.title

    @cached_property
    def at(self) -> float:
        return tier_figure(self.protocol, self.metric, self.summary) if self.metric.tiers else self.summary["mean"]

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """Only where tiers come from it."""
        rating = self.protocol.rating
        return interval(self.summary, self.protocol.confidence) if rating and rating.worse_end else None

    @property
    def provisional(self) -> bool:
        if not self.protocol.rating or not self.metric.tiers or self.ref.section == SET_SECTION:
            return False
        if self.summary["n"] < self.protocol.min_replicates:
            return True
        # The first release's digests do not count each figure's replicates, so its indicator has to tell.
        rated = zip(self.protocol.rating.indicators, glance.tiers(self.protocol, self.digest), strict=True)
        return "spreads" not in self.digest and any(
            tier.provisional for indicator, tier in rated if self.ref.metric in indicator.metrics
        )

    @property
    def text(self) -> str:
        return f"{self.metric.show_for_tier(self.summary['mean'])} {self.metric.unit}".strip()

    @property
    def interval_text(self) -> str:
        return interval_text(self.metric, self.interval)

    @property
    def tier_text(self) -> str:
        if not (self.protocol.rating and self.metric.tiers):
            return ""
        return self.protocol.rating.tier_name(self.metric.tier(self.at)) + ("*" if self.provisional else "")


class Point(NamedTuple):
    number: int
    name: str
    caption: str
    address: str
    row: Any
    figures: tuple[Figure, Figure]

    @property
    def provisional(self) -> bool:
        return any(figure.provisional for figure in self.figures)

    @property
    def departed(self) -> bool:
        return bool(departures.of(self.row.digest))

    @property
    def hover(self) -> str:
        lines = [f"{self.number}. {self.name}", self.caption]
        for figure in self.figures:
            lines.append(" · ".join(filter(None, [figure.text, figure.interval_text, figure.tier_text])))
        lines += [f"⚑ {title}" for title in departures.titles(self.row.digest)]
        return "<br>".join(map(plotly.text, lines))


class Axis:
    """Wide enough for every point with its interval, and for every tier's band."""

    def __init__(self, figures: Sequence[Figure]) -> None:
        self.figures, self.metric = figures, figures[0].metric
        limits = self.metric.tiers or ()
        points = [figure.at for figure in figures]
        self.logarithmic = bool(limits) and min(points) > 0 and max(limits) > LOGARITHMIC_SPAN * min(limits)
        ends = [end for figure in figures for end in figure.interval or ()]
        placed = [self.place(value) for value in (*points, *limits, *ends) if value > 0 or not self.logarithmic]
        margin = MARGIN_SHARE * (max(placed) - min(placed) or abs(placed[0]) or 1)
        self.range = [min(placed) - margin, max(placed) + margin]
        self.low, self.high = (10**end if self.logarithmic else end for end in self.range)

    def place(self, value: float) -> float:
        return math.log10(value) if self.logarithmic else value

    def bands(self) -> list[tuple[int, float, float]]:
        """Each tier, with where it starts and ends."""
        edges = [self.low, *sorted(self.metric.tiers), self.high] if self.metric.tiers else []
        return [(self.metric.tier((start + end) / 2), start, end) for start, end in pairwise(edges)]

    def bars(self) -> dict[str, Any]:
        """An interval that reaches below a logarithmic axis is drawn to its edge."""
        ends = [(figure.at, *(figure.interval or (figure.at, figure.at))) for figure in self.figures]
        return {
            "type": "data",
            "visible": any(figure.interval for figure in self.figures),
            "array": [high - at for at, _, high in ends],
            "arrayminus": [at - max(low, self.low) for at, low, _ in ends],
            "color": COLOURS[0],
            "thickness": 1.2,
            "width": 3,
        }

    def layout(self, title: str) -> dict[str, Any]:
        named = {"text": plotly.text(title), "font": {"size": 12}}  # small enough for a long name on a phone
        found = {"title": named, "range": self.range, "zeroline": False, "automargin": True}
        found |= {"showgrid": not self.metric.tiers, "gridcolor": "#e5e5e5", "ticks": "outside"}
        if self.logarithmic:
            powers = range(math.floor(self.range[0]), math.ceil(self.range[1]))
            found |= {"type": "log", "tickvals": [step * 10.0**power for power in powers for step in (1, 3)]}
        return found


def _bands(axis: Axis, along: str, across: str) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Shaded the more the better they are, each named in the margin. A narrow one has room for its number only."""
    shapes, notes = [], []
    for tier, start, end in axis.bands():
        share = (axis.place(end) - axis.place(start)) / (axis.range[1] - axis.range[0])
        name = tr("Tier {n}", n=tier)
        fits = share >= LETTER_SHARE * len(name)
        shapes.append(
            {f"{along}0": start, f"{along}1": end, f"{across}ref": "paper", f"{across}0": 0, f"{across}1": 1}
            | {"type": "rect", "layer": "below", "line": {"color": "white", "width": 1}}
            | {"fillcolor": f"rgba(15, 92, 99, {SHADE_PER_TIER * (tier + 1):.3f})"}
        )
        notes.append(
            {along: (axis.place(start) + axis.place(end)) / 2, f"{across}ref": "paper", across: 1}
            | {f"{across}anchor": "left" if across == "x" else "bottom", "showarrow": False}
            | {"text": f"<b>{name if fits else tier}</b>", "textangle": 90 if across == "x" and fits else 0}
            | {"font": {"size": 11, "color": COLOURS[0]}}
        )
    return shapes, notes


def _markers(points: Sequence[Point], x: Axis, y: Axis) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers+text" if len(points) <= NUMBERED_POINTS else "markers",
        "x": [figure.at for figure in x.figures],
        "y": [figure.at for figure in y.figures],
        "error_x": x.bars(),
        "error_y": y.bars(),
        "text": [str(point.number) for point in points],
        "textposition": "top left",
        "hovertext": [point.hover for point in points],
        "hoverinfo": "text",
        "customdata": [point.address for point in points],
        "marker": {
            "size": 12,
            "color": ["white" if point.provisional else COLOURS[point.departed] for point in points],
            "line": {"color": [COLOURS[point.departed] for point in points], "width": 2},
            "symbol": ["diamond" if point.departed else "circle" for point in points],
        },
    }


def axis_title(metric: Metric) -> str:
    return f"{metric.title} ({metric.unit})" if metric.unit else metric.title


def on_screen(points: Sequence[Point], line: Line | None) -> list[tuple[Chart, str]]:
    """`line` is fitted to the means, so it is drawn only among points that stand at theirs, on plain axes."""
    x, y = (Axis([point.figures[place] for point in points]) for place in (0, 1))
    traces = [_markers(points, x, y)]
    if line and not any(axis.logarithmic or any(each.interval for each in axis.figures) for axis in (x, y)):
        ends = [min(traces[0]["x"]), max(traces[0]["x"])]
        fitted = {"x": ends, "y": [line["intercept"] + line["slope"] * end for end in ends]}
        traces.append(fitted | {"mode": "lines", "hoverinfo": "skip", "line": {"color": LIMIT, "dash": "dash"}})
    (x_shapes, x_notes), (y_shapes, y_notes) = _bands(x, "x", "y"), _bands(y, "y", "x")
    layout = plotly.base_layout() | {
        "height": 440,
        "margin": {"l": 52, "r": 22, "t": 24, "b": 48},
        "xaxis": x.layout(axis_title(x.metric)),
        "yaxis": y.layout(axis_title(y.metric)),
        "shapes": x_shapes + y_shapes,
        "annotations": x_notes + y_notes,
        "showlegend": False,
        "dragmode": False,
        "hovermode": "closest",
        "meta": {"links": True},
    }
    title = " / ".join(figure.title for figure in points[0].figures)
    return [
        (Chart(title, axis_title(x.metric), axis_title(y.metric), ()), json.dumps({"data": traces, "layout": layout}))
    ]


def legend(points: Sequence[Point]) -> list[str]:
    """How to read this plot."""
    protocol = points[0].figures[0].protocol
    rating, sentences = protocol.rating, []
    if rating and any(figure.metric.tiers for figure in points[0].figures):
        sentences.append(
            tr(
                "The bands are {scale} tiers, numbered along the top and the right. Tier {top} is best.",
                scale=rating.scale,
                top=protocol.top_tier,
            )
        )
        if any(len(indicator.metrics) > 1 for indicator in rating.indicators):
            sentences.append(tr("A band is one metric's tier. An indicator takes the lowest tier of its metrics."))
    if rating and rating.worse_end:
        sentences.append(
            tr(
                "The bars are {level} % intervals, with the mean midway. A tier comes from the interval's worse end, so a rated figure is drawn there.",
                level=protocol.confidence_pct,
            )
        )
    else:
        sentences.append(tr("Each point is a test's mean."))
    if any(point.provisional for point in points):
        sentences.append(
            tr("A hollow point (* in the table) is provisional: fewer than {n} replicates.", n=protocol.min_replicates)
        )
    if any(point.departed for point in points):
        sentences.append(tr("A diamond (⚑ in the table) departed from the protocol."))
    return sentences
