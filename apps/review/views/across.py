"""Stoves plotted and side by side, from whichever source the reader may see."""

from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.tabs import Tab
from apps.engine.protocol import Protocol, Ref
from apps.engine.working.statistics import CONFIDENCE, fit_line
from apps.protocols.registry import DEFAULT, PROTOCOLS
from apps.reports import comparison
from apps.reports.stoves import tier_plot
from apps.reports.stoves.side_by_side import table
from apps.reports.stoves.tier_plot import Figure, Point
from apps.testsets.listing import MAX_SIDE_BY_SIDE, ListForm, asked_for, picked, ticks

from ..forms import ScatterForm
from ..sources import Source


class Column(NamedTuple):
    name: str
    caption: str
    address: str
    row: Any
    # The query that makes it the first, against which the others are tested.
    as_baseline: str


def tabs(request: HttpRequest, source: Source) -> dict[str, Any]:
    """The filter, the order and the ticks go along."""
    kept = request.GET.copy()
    kept.pop("page", None)
    linked = (source.list_route, source.plot_route, source.side_by_side_route)
    query = f"?{kept.urlencode()}" if kept and request.path in map(reverse, linked) else ""
    return {
        "compare_tabs": [
            Tab(label, reverse(name) + (query if name in linked else ""), reverse(name) == request.path)
            for name, label in source.tabs().items()
        ],
        "source": source,
    }


def _name(row: Any) -> str:
    return str(row.stove_name or row)


def _points(source: Source, search: ListForm, protocol: Protocol, x: Ref, y: Ref) -> tuple[list[Point], int]:
    """With the number of rows that lack a figure."""
    found = list(source.measured(search, protocol, x, y))
    points: list[Point] = []
    for row, across, up in found:
        if across and up:
            figures = Figure(protocol, x, across, row.digest), Figure(protocol, y, up, row.digest)
            points.append(Point(len(points) + 1, _name(row), source.caption(row), source.address(row), row, figures))
    return points, len(found) - len(points)


def _with_protocol(data: QueryDict, source: Source) -> QueryDict:
    """A plot is of one protocol: unless one is asked for, that of the latest row."""
    data = data.copy()
    if data.get("protocol") not in PROTOCOLS:
        data["protocol"] = source.rows().values_list("protocol", flat=True).first() or DEFAULT.key
    return data


def scatter(request: HttpRequest, source: Source) -> HttpResponse:
    data = _with_protocol(request.GET, source)
    protocol, search = PROTOCOLS[data["protocol"]], source.search(data)  # type: ignore[index]
    search.require_protocol()
    form = ScatterForm(protocol, data, headline_only=not source.has_every_metric)
    points, lacking = _points(source, search, protocol, *form.axes)
    if lacking and not points and "y" not in data:  # as in a lab that measures no emissions
        data["y"] = str(protocol.headline[1])
        form = ScatterForm(protocol, data, headline_only=not source.has_every_metric)
        points, lacking = _points(source, search, protocol, *form.axes)
    context = {"form": search, "axes": form, "protocol": protocol, "points": points, "lacking": lacking}
    if points:
        means = ([point.figures[place].summary["mean"] for point in points] for place in (0, 1))
        line = fit_line(*means) if source.has_every_metric else None
        context |= {"charts": tier_plot.on_screen(points, line), "line": line, "legend": tier_plot.legend(points)}
    context |= ticks(data, source.rows(), (point.row for point in points)) | tabs(request, source)
    return render(request, "review/scatter.html", context)


def _chosen(data: QueryDict, source: Source) -> tuple[list[Any], list[str]]:
    """The rows to show, and what is wrong with the choice. One that is hidden is spoken of as one that never was."""
    asked = asked_for(data)
    if len(asked) > MAX_SIDE_BY_SIDE:
        sentence = _("%(count)s are ticked. At most %(limit)s can stand side by side.")
        return [], [sentence % {"count": len(asked), "limit": MAX_SIDE_BY_SIDE}]
    rows, problems = picked(data, source.rows()), []
    if missing := len(asked) - len(rows):
        sentence = _("Left out: %(count)s that cannot be found, or that are withdrawn, superseded or not shared.")
        problems.append(sentence % {"count": missing})
    if len({row.protocol for row in rows}) > 1:
        return [], [*problems, _("Tests of different protocols cannot be compared. Tick those of one protocol.")]
    return rows if len(rows) > 1 else [], problems


def _first(data: QueryDict, row: Any, rows: list[Any]) -> str:
    data = data.copy()
    data.setlist("pick", [str(each.pick) for each in dict.fromkeys([row, *rows])])
    return data.urlencode()


def side_by_side(request: HttpRequest, source: Source) -> HttpResponse:
    rows, problems = _chosen(request.GET, source)
    context = {"problems": problems, "most_ticked": MAX_SIDE_BY_SIDE} | tabs(request, source)
    if rows:
        columns = [
            Column(_name(row), source.caption(row), source.address(row), row, _first(request.GET, row, rows))
            for row in rows
        ]
        entries = [comparison.Entry(f"{each.name} · {each.caption}", *source.content(each.row)) for each in columns]
        context |= comparison.comparison(entries, alpha=1 - CONFIDENCE, everything=False)
        context |= {"columns": columns, "parts": table(entries)}
    return render(request, "review/side_by_side.html", context)
