import json
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404

from apps.accounts.access import MemberRequest, staff
from apps.catalog.models import Stove
from apps.engine.language.errors import InputError
from apps.engine.language.words import one_reader
from apps.engine.working import control
from apps.reports.spreadsheets import csv_response
from apps.reports.stoves import trend_chart
from apps.reports.stoves.trend import COLUMNS, Trend
from apps.testsets.models import TestSet

from . import records, watching
from .watching import Tally

UNLIKE_LISTED = 3


def _sets(request: MemberRequest, stove: Stove) -> QuerySet[TestSet]:
    return TestSet.objects.visible_to(request.user).filter(stove=stove)


def _asked(request: MemberRequest, tallies: dict[str, Tally]) -> Tally | None:
    return tallies.get(request.GET.get("protocol", "")) or next(iter(tallies.values()), None)


def _drawn(trend: Trend) -> dict[str, Any]:
    unlike = trend.unlike
    with one_reader():
        return {
            "figure": json.dumps(trend_chart.figure(trend)),
            "testers": trend_chart.legend(trend),
            "reference": (trend.baseline or trend.points)[0].source,
            "unlike": unlike[:UNLIKE_LISTED],
            "unlike_count": len(unlike),
            "has_drafts": any(point.source.is_draft for point in trend.points),
            "has_made_up": any(point.source.made_up for point in trend.points),
            "departed_count": sum(bool(point.departures) for point in trend.points),
            "run_length": control.RUN_LENGTH,
        }


def stove_page(request: MemberRequest, stove: Stove) -> dict[str, Any]:
    sets = _sets(request, stove)
    context: dict[str, Any] = {
        "standings": records.standings([stove])[stove.pk],
        "page": records.sets_with_reports(request, stove),
    }
    tallies = watching.tallies(sets)
    if tally := _asked(request, tallies):
        watched = watching.watch(sets, tally, request.GET)
        context |= {
            "protocol": tally.protocol,
            "protocols": [(each.protocol, each is tally) for each in tallies.values()],
            "watched": watched,
            "drawn": watched.trend and _drawn(watched.trend),
        }
    return context


@staff
def trend_csv(request: MemberRequest, stove_id: UUID) -> HttpResponseBase:
    stove = get_object_or_404(Stove.objects.visible_to(request.user), pk=stove_id)
    sets = _sets(request, stove)
    tallies = watching.tallies(sets)
    tally = tallies.get(request.GET["protocol"]) if "protocol" in request.GET else _asked(request, tallies)
    watched = watching.watch(sets, tally, request.GET) if tally else None
    if watched and watched.form.errors:
        raise InputError(" ".join(f"{field.label}: {error}" for field in watched.form for error in field.errors))
    rows = list(watched.trend.table()) if watched and watched.trend else [COLUMNS]
    return csv_response(rows, "over-time.csv")
