"""Charts as SVG, for paper. Text stays text, so the PDF's own fonts draw every script.

They are written here, and not by a plotting library, because a PDF's time grows with each element of its pictures: a
heating report's thirty charts by matplotlib took longer than all the rest of it.
"""

import base64
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from apps.engine.language.words import brief
from apps.engine.working.charts import Chart, Series

from .axes import Axis
from .charts import COLOURS, LIMIT, SHADE, SHORT_LABEL

# All in points.
WIDE, NARROW, THIRD = 504, 245, 163
FONT, LETTER, LINE = 7, 4, 10
LEFT, RIGHT, BELOW = 46, 34, 24
KEY = 16
HATCH = 4

INK, MEAN, REPLICATE = "#1b2426", "#4f9096", "#b7d2d4"
BAR_SHARE = 0.7
MOST_NAMES = 8  # under the bars of a small chart
_DASHES = ("none", "4 2", "1 2", "5 2 1 2")
_HATCHES = ("", "-", "|", "-|")


def data_uri(content: bytes, content_type: str) -> str:
    return f"data:{content_type};base64,{base64.b64encode(content).decode()}"


def is_wide(chart: Chart) -> bool:
    return any(series.style != "bars" for series in chart.series)


class Drawn(NamedTuple):
    chart: Chart
    picture: str
    wide: bool

    @property
    def described(self) -> str:
        """For those who cannot see it: a few bars by their values, and anything else by its axes."""
        chart = self.chart
        if not self.wide and len(chart.series) == 1 and len((bars := chart.series[0]).x) <= MOST_NAMES:
            told = [
                f"{name}: {brief(value, 3)}" for name, value in zip(bars.x, bars.y, strict=True) if value is not None
            ]
        else:
            told = [chart.y_label, chart.x_label]
        return "; ".join(filter(None, [chart.title, *told]))


def draw(chart: Chart, *, small: int = 0) -> str:
    """As a data: address. With `small`, it is a low chart of that width, whose last bar is a mean."""
    return data_uri(tostring(_Picture(chart, small).drawn(), encoding="utf-8"), "image/svg+xml")


def on_paper(charts: list[Chart]) -> list[Drawn]:
    return [Drawn(chart, draw(chart), is_wide(chart)) for chart in charts]


def abreast(charts: Sequence[object]) -> int:
    """How many small charts share a line, so that none is left alone on the last of a few."""
    return 2 if len(charts) in (1, 2, 4) else 3


def small_on_paper(charts: list[Chart]) -> list[Drawn]:
    width = NARROW if abreast(charts) == 2 else THIRD
    return [Drawn(chart, draw(chart, small=width), False) for chart in charts]


def _stacked(chart: Chart) -> Iterator[tuple[Series, list[float]]]:
    """Each series, with the level on which each of its values stands."""
    tops: list[float] = []
    for series in chart.series:
        bases = tops if tops and series.style == "bars" else [0.0] * len(series.y)
        yield series, bases
        if series.style == "bars":
            tops = [base + (height or 0) for base, height in zip(bases, series.y, strict=True)]


def _levels(chart: Chart) -> Iterator[float]:
    yield from (mark.start for mark in chart.limits)
    for series, bases in _stacked(chart):
        if series.style == "bars":
            yield 0.0
        for base, value, spread in zip(bases, series.y, series.spread or [None] * len(bases), strict=True):
            if value is not None:
                yield from (base + value - (spread or 0), base + value + (spread or 0))


class _Picture:
    def __init__(self, chart: Chart, small: int) -> None:
        self.chart, self.small = chart, small
        self.width = small or (WIDE if is_wide(chart) else NARROW)
        left = LEFT - 2 * LINE if small else LEFT
        self.root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-size": str(FONT)})
        self.root.attrib |= {"font-family": "Noto Sans, DejaVu Sans, sans-serif", "fill": INK}
        self.names = [] if is_wide(chart) or not chart.series else [str(name) for name in chart.series[0].x]
        right = self.width - (RIGHT if is_wide(chart) or chart.limits else LINE)
        longest = LETTER * max(map(len, self.names), default=0)
        self.slanted = not small and len(self.names) > 1 and LETTER * sum(map(len, self.names)) + longest > right - left
        top = self._legend() + (LINE + 2 if chart.spans else 5)
        bottom = top + (52 if chart.compact or small else 120 if is_wide(chart) else 100)
        self.names_height = min(longest, 120) // 2 if self.slanted else 0
        self.height = bottom + self.names_height + (LINE + 4 if small else BELOW)
        self.y = Axis.around(_levels(chart), bottom, top, logarithmic=chart.logarithmic)
        if not is_wide(chart):
            self.x = Axis(-0.5, max(len(self.names), 1) - 0.5, left, right)
        elif chart.x_range and chart.x_range[0] < chart.x_range[1]:
            self.x = Axis(*chart.x_range, LEFT, right)
        else:
            marked = (at for mark in chart.spans for at in (mark.start, mark.end) if at is not None)
            self.x = Axis.around([*(float(x) for series in chart.series for x in series.x), *marked], LEFT, right)

    def drawn(self) -> Element:
        size = {"width": f"{self.width}pt", "height": f"{self.height}pt", "viewBox": f"0 0 {self.width} {self.height}"}
        self.root.attrib |= size
        self._spans()
        for position, (series, bases) in enumerate(_stacked(self.chart)):
            look = position if series.look is None else series.look
            if series.style == "bars":
                self._bars(series, bases, look)
            elif series.style == "points":
                self._points(series, look)
            else:
                self._line(series, look)
        self._limits()
        self._frame()
        return self.root

    def _add(self, tag: str, **attributes: object) -> Element:
        return SubElement(self.root, tag, {name.replace("_", "-"): str(value) for name, value in attributes.items()})

    def _text(self, x: float, y: float, text: str, anchor: str = "middle", turn: int = 0) -> None:
        if text:
            turned = {"transform": f"rotate({turn} {x} {y})"} if turn else {}
            self._add("text", x=x, y=y, text_anchor=anchor, **turned).text = text

    def _stroke(self, path: str, colour: str = INK, width: float = 0.6, dashes: str = "none") -> None:
        if path:
            self._add("path", d=path, fill="none", stroke=colour, stroke_width=width, stroke_dasharray=dashes)

    def _trace(self, path: str, look: int) -> None:
        self._stroke(path, COLOURS[look % len(COLOURS)], 0.8, _DASHES[look % len(_DASHES)])

    def _dot(self, x: float, y: float, look: int) -> None:
        self._add("circle", cx=x, cy=y, r=2.2, fill=COLOURS[look % len(COLOURS)])

    def _box(self, left: float, top: float, right: float, bottom: float, look: int) -> None:
        outline, hatch = f"M{left} {top}H{right}V{bottom}H{left}Z", _HATCHES[look % len(_HATCHES)]
        self._add("path", d=outline, fill=COLOURS[look % len(COLOURS)], fill_opacity=0.6)
        across = [f"M{left} {y}H{right}" for y in range(int(top) + 2, int(bottom), HATCH) if "-" in hatch]
        upright = [f"M{x} {top}V{bottom}" for x in range(int(left) + 2, int(right), HATCH) if "|" in hatch]
        self._stroke("".join(across + upright), "#fff", 0.4)

    def _legend(self) -> int:
        """Above the frame, where it hides no data. Gives its height."""
        x, y = LEFT, 0
        for position, series in enumerate(self.chart.series if self.chart.has_legend else ()):
            length = KEY + LINE + LETTER * len(series.name)
            if not y or x + length > self.width:
                x, y = LEFT, y + LINE
            look = position if series.look is None else series.look
            if series.style == "bars":
                self._box(x, y - 8, x + KEY - 3, y - 1, look)
            elif series.style == "points":
                self._dot(x + KEY / 2, y - 4, look)
            else:
                self._trace(f"M{x} {y - 4}h{KEY - 3}", look)
            self._text(x + KEY, y - 2, series.name, "start")
            x += length
        return y

    def _bars(self, series: Series, bases: Sequence[float], look: int) -> None:
        spreads = series.spread or [None] * len(bases)
        for index, (base, value, spread) in enumerate(zip(bases, series.y, spreads, strict=True)):
            if value is not None:
                top, bottom = sorted((self.y.place(base), self.y.place(base + value)))
                left, right = self.x.place(index - BAR_SHARE / 2), self.x.place(index + BAR_SHARE / 2)
                if self.small:
                    fill = MEAN if index == len(bases) - 1 else REPLICATE
                    self._add("path", d=f"M{left} {top}H{right}V{bottom}H{left}Z", fill=fill)
                else:
                    self._box(left, top, right, bottom, look)
                self._spread(self.x.place(index), base + value, spread)

    def _spread(self, x: float, value: float, spread: float | None) -> None:
        if spread:
            low, high = self.y.place(value - spread), self.y.place(value + spread)
            self._stroke(f"M{x} {low}V{high}M{x - 3} {low}h6M{x - 3} {high}h6", width=0.9)

    def _points(self, series: Series, look: int) -> None:
        for index, (across, value) in enumerate(zip(series.x, series.y, strict=True)):
            if value is not None:
                x, y = self.x.place(float(across)), self.y.place(value)
                self._dot(x, y, look)
                self._spread(x, value, series.spread[index] if series.spread else None)
                self._text(x, y - 5, series.labels[index][:24] if series.labels else "")

    def _line(self, series: Series, look: int) -> None:
        """It is broken wherever a value is missing."""
        points = [
            f"{self.x.place(float(x))} {self.y.place(y)}"
            if y is not None and self.x.holds(float(x)) and self.y.holds(y)
            else ""
            for x, y in zip(series.x, series.y, strict=True)
        ]
        self._trace("".join("M" + "L".join(run) for drawn, run in groupby(points, bool) if drawn), look)

    def _spans(self) -> None:
        top, bottom = self.y.end, self.y.start
        free_from = 0.0
        for mark in sorted(self.chart.spans, key=lambda mark: mark.start):
            left = self.x.place(mark.start)
            if mark.end is None:
                continue
            right = self.x.place(mark.end)
            self._add("path", d=f"M{left} {top}H{right}V{bottom}H{left}Z", fill=SHADE)
            half = LETTER * len(mark.label) / 2
            middle = max((left + right) / 2, free_from + half)  # labels of neighbours are pushed apart
            self._text(middle, top - 3, mark.label)
            free_from = middle + half + LETTER if mark.label else free_from
        for mark in self.chart.spans:
            if mark.end is None:
                self._stroke(f"M{self.x.place(mark.start)} {top}V{bottom}", LIMIT, 0.5, _DASHES[2])
                self._text(self.x.place(mark.start) + 2, bottom - 3, mark.label, "start")

    def _limits(self) -> None:
        free_from = 0.0
        for mark in sorted(self.chart.limits, key=lambda mark: -mark.start):
            y = self.y.place(mark.start)
            self._stroke(f"M{self.x.start} {y}H{self.x.end}", LIMIT, dashes=_DASHES[1])
            if len(mark.label) <= SHORT_LABEL:
                line = max(y + 2.5, free_from)  # labels of neighbours are pushed apart
                self._text(self.x.end + 2, line, mark.label, "start")
                free_from = line + FONT
            else:
                self._text(self.x.end, y - 2, mark.label, "end")

    def _named(self) -> list[tuple[int, str]]:
        """A small chart names its last bar, and as many others as have room."""
        named = list(enumerate(self.names))
        if not self.small or not named:
            return named
        clear_of = self.x.place(len(named) - 1) - LETTER * (len(self.names[-1]) + 2) / 2
        spaced = named[: -1 : 1 + (len(named) - 1) // MOST_NAMES]
        return [*((at, name) for at, name in spaced if self.x.place(at) < clear_of), named[-1]]

    def _frame(self) -> None:
        left, bottom = self.x.start, self.y.start
        strokes = [f"M{left} {self.y.end}V{bottom}H{self.x.end}"]
        for value in self.y.ticks(3 if self.chart.compact else 4 if self.small else 6):
            strokes.append(f"M{left} {self.y.place(value)}h-3")
            self._text(left - 5, self.y.place(value) + 2.5, brief(value), "end")
        numbered = [(value, brief(value)) for value in self.x.ticks(9)] if is_wide(self.chart) else []
        for at, name in numbered or self._named():
            strokes.append(f"M{self.x.place(at)} {bottom}v3")
            self._text(self.x.place(at), bottom + LINE, name, "end" if self.slanted else "middle", -30 * self.slanted)
        self._stroke("".join(strokes))
        self._text((left + self.x.end) / 2, self.height - 3, self.chart.x_label)
        self._text(FONT + 1, (bottom + self.y.end) / 2, self.chart.y_label, turn=-90)
