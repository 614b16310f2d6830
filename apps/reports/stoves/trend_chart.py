"""A trend as a Plotly figure. Testers and signals each have a shape of their own, so that no colour is needed."""

from collections.abc import Sequence
from typing import Any

from apps.engine.language.words import tr

from ..charts import COLOURS, LIMIT, SHADE
from ..plotly import base_layout, text
from .trend import Row, Tester, Trend

# Plotly's name for each shape, and the character that stands for it in the table of testers.
SHAPES = (
    ("circle", "●"),
    ("square", "■"),
    ("triangle-up", "▲"),
    ("diamond", "◆"),
    ("triangle-down", "▼"),
    ("star", "★"),
)
ALARM, THREAD, GRID = "#a11d1d", "#b9c2c2", "#e5e5e5"
DAY_MS = 86_400_000
FEW_DAYS = 7


def _look(place: int) -> int:
    """The testers for whom no shape is left share the last."""
    return min(place, len(SHAPES) - 1)


def legend(trend: Trend) -> list[tuple[str, str, Tester]]:
    """Each tester, after their character and colour."""
    return [(SHAPES[_look(place)][1], COLOURS[_look(place)], tester) for place, tester in enumerate(trend.testers)]


def _at(rows: Sequence[Row]) -> dict[str, Any]:
    return {"type": "scatter", "x": [row.point.day.isoformat() for row in rows], "y": [row.point.value for row in rows]}


def _hover(row: Row, unit: str) -> str:
    point = row.point
    lines = [
        f"{row.text} {unit} · {point.day}",
        point.name,
        point.testers,
        tr("Draft") if point.source.is_draft else "",
    ]
    lines += [*row.signals, *(f"⚑ {title}" for title in row.departed)]
    return "<br>".join(text(line) for line in lines if line)


def _points(rows: Sequence[Row], look: int, unit: str) -> dict[str, Any]:
    symbols = [SHAPES[look][0] + ("-open" if row.point.source.is_draft else "") for row in rows]
    return _at(rows) | {
        "mode": "markers",
        "marker": {"symbol": symbols, "color": COLOURS[look], "size": 9},
        "hovertext": [_hover(row, unit) for row in rows],
        "hoverinfo": "text",
        "customdata": [row.point.source.url for row in rows],
        "showlegend": False,
    }


def _frames(rows: Sequence[Row], name: str, symbol: str, colour: str, size: int) -> dict[str, Any]:
    marker = {"symbol": symbol, "color": colour, "size": size, "line": {"width": 1.5}}
    return _at(rows) | {"mode": "markers", "name": text(name), "marker": marker, "hoverinfo": "skip"}


def _level(label: str, value: float, *, is_limit: bool) -> dict[str, Any]:
    return {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": value,
        "y1": value,
        "line": {"color": LIMIT, "width": 1, "dash": "dash" if is_limit else "solid"},
        "label": {"text": text(label), "textposition": "middle", "font": {"size": 11}} if is_limit else {},
    }


def _baseline_shade(trend: Trend) -> list[dict[str, Any]]:
    """Where the baseline is only a part of what is drawn."""
    if not trend.limits or trend.baseline == trend.points:
        return []
    first, last = max(trend.baseline[0].day, trend.points[0].day), min(trend.baseline[-1].day, trend.points[-1].day)
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "fillcolor": SHADE, "opacity": 0.6}
    label = {"text": text(tr("Baseline period")), "textposition": "bottom center", "font": {"size": 11}}
    days = {"x0": first.isoformat(), "x1": last.isoformat()}
    return [shade | days | {"line": {"width": 0}, "label": label}] if first < last else []


def figure(trend: Trend) -> dict[str, Any]:
    rows, unit = trend.rows, trend.metric.unit
    thread = {"mode": "lines", "line": {"color": THREAD, "width": 1}, "hoverinfo": "skip", "showlegend": False}
    traces = [
        _at(rows) | thread,
        _frames([row for row in rows if row.signal.beyond], tr("Beyond a limit"), "circle-open", ALARM, 23),
        _frames([row for row in rows if row.signal.run], tr("In a run"), "square-open", LIMIT, 15),
        *(_points(tester.rows, _look(place), unit) for place, tester in enumerate(trend.testers)),
    ]
    days = (rows[-1].point.day - rows[0].point.day).days
    values = [*(row.point.value for row in rows), *(value for _, value in trend.levels)]
    room = 0.1 * (max(values) - min(values) or abs(values[0]) or 1)
    layout = base_layout() | {
        "height": 360,
        "margin": {"l": 48, "r": 12, "t": 28, "b": 36},
        "xaxis": {"type": "date", "tickformat": "%Y-%m-%d", "automargin": True, "showgrid": False}
        | ({"dtick": DAY_MS} if days < FEW_DAYS else {}),
        "yaxis": {
            "title": {"text": text(unit)},
            "range": [min(values) - room, max(values) + room],
            "gridcolor": GRID,
            "zeroline": False,
            "automargin": True,
        },
        "shapes": _baseline_shade(trend)
        + [_level(label, value, is_limit=place != 1) for place, (label, value) in enumerate(trend.levels)],
        "showlegend": True,
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False},
        "hovermode": "closest",
        "dragmode": False,
        "meta": {"links": True},
    }
    return {"data": [trace for trace in traces if trace["x"]], "layout": layout}
