"""Issued studies, for the lab, its partners and the public."""

from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import MemberRequest, anyone, members
from apps.accounts.models import User
from apps.accounts.paging import page_of
from apps.review.listing import current, with_standing
from apps.review.views import issued

from ..issued_models import StudyReport


def listed_for(reader: User | None) -> QuerySet[StudyReport]:
    """None stands for the public, who are shown only what is current."""
    rows = StudyReport.objects.with_flags().defer("frozen").select_related("lab")
    return with_standing(rows.visible_to(reader) if reader else current(rows.filter(public=True)))


@members
def listing(request: MemberRequest) -> HttpResponse:
    return render(request, "studies/issued/list.html", {"page": page_of(request, listed_for(request.user))})


@anyone
def public_listing(request: HttpRequest) -> HttpResponse:
    if refused := issued.throttled(request):
        return refused
    page = page_of(request, listed_for(None), last=issued.PUBLIC_PAGES)
    return render(request, "studies/issued/list.html", {"page": page, "public": True})


@members
def detail(request: MemberRequest, report_id: UUID) -> HttpResponse:
    report = issued.find(request, report_id, StudyReport)
    own = {"reviewed": report.study if request.user.works_here else None}
    return render(request, "studies/issued/report.html", issued.page_context(report, request.user) | own)
