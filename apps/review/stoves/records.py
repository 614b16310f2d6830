"""What stoves have been tested for, and with what outcome. No query is repeated for each stove or set."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, TruncDate

from apps.accounts.access import MemberRequest
from apps.accounts.paging import Page, page_of
from apps.catalog.models import Stove
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import CALCULATOR_VERSION
from apps.testsets.models import EDITABLE, State, TestSet

from ..listing import current
from ..models import Report

UNAPPROVED = (*EDITABLE, State.SUBMITTED)
SETS_TO_A_PAGE = 10


class Standing(NamedTuple):
    """On one scale: the current report of the latest rated test, and a rated draft that is no older."""

    scale: str
    report: Report | None
    draft: TestSet | None


class Record(NamedTuple):
    tests: int
    standings: list[Standing]


def dated(rows: QuerySet) -> QuerySet:
    """The latest test first. One without a date stands at the day on which it was made."""
    return rows.annotate(day=Coalesce("test_date", TruncDate("created_at"))).order_by("-day", "-created_at")


def _scales() -> dict[str, list[str]]:
    found = defaultdict(list)
    for key, protocol in PROTOCOLS.items():
        if protocol.rating:
            found[protocol.rating.scale].append(key)
    return found


def _latest_rated(stoves: Sequence[Stove], rows: QuerySet) -> dict[tuple[Any, str], Any]:
    """By stove and scale."""
    latest = [
        Subquery(dated(rows.filter(stove=OuterRef("pk"), protocol__in=keys).exclude(tier_text="")).values("pk")[:1])
        for keys in _scales().values()
    ]
    found = Stove.objects.filter(pk__in=[stove.pk for stove in stoves]).values_list(*latest)
    chosen = dated(rows.filter(pk__in=[pk for each in found for pk in each if pk]))
    return {(row.stove_id, row.method.rating.scale): row for row in chosen}


def standings(stoves: Sequence[Stove]) -> dict[Any, list[Standing]]:
    reports = _latest_rated(stoves, current(Report.objects.all()).defer("frozen"))
    unapproved = TestSet.objects.filter(deleted=False, state__in=UNAPPROVED, calculated_by=CALCULATOR_VERSION)
    drafts = _latest_rated(stoves, unapproved.defer("cells"))
    found: dict[Any, list[Standing]] = {stove.pk: [] for stove in stoves}
    for stove_id, scale in ((stove.pk, scale) for stove in stoves for scale in _scales()):
        report, draft = reports.get((stove_id, scale)), drafts.get((stove_id, scale))
        if report or draft:
            is_newer = draft and draft.day >= (report.day if report else date.min)
            found[stove_id].append(Standing(scale, report, draft if is_newer else None))
    return found


def add_records(stoves: Sequence[Stove]) -> None:
    sets = TestSet.objects.filter(stove__in=stoves, deleted=False)
    tests, found = dict(sets.values_list("stove").annotate(Count("pk"))), standings(stoves)
    for stove in stoves:
        stove.record = Record(tests.get(stove.pk, 0), found[stove.pk])  # type: ignore[attr-defined]


def sets_with_reports(request: MemberRequest, stove: Stove) -> Page:
    """Each row is a test set with its reports of this stove. A set may since have been corrected to another stove."""
    reports = Report.objects.visible_to(request.user).filter(stove=stove)
    moved = list(reports.exclude(test_set__stove=stove).values_list("test_set", flat=True))
    sets = TestSet.objects.visible_to(request.user).filter(Q(stove=stove) | Q(pk__in=moved))
    page = page_of(request, dated(sets.defer("cells")), SETS_TO_A_PAGE)
    issued = defaultdict(list)
    for report in reports.filter(test_set__in=page.rows).defer("frozen").order_by("-revision"):
        issued[report.test_set_id].append(report)
    return Page([(row, issued[row.pk]) for row in page.rows], page.number, page.has_next)
