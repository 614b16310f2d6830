"""Issued reports, for the lab and its partners, and for anyone who holds a report's link."""

import time
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from apps.accounts.access import MemberRequest, anyone, client_address, managers, members, refusal
from apps.accounts.guard import guarded
from apps.accounts.models import User
from apps.accounts.paging import Page, page_of
from apps.reports import spreadsheets
from apps.testsets.listing import ListForm, tickable, ticks

from .. import exports, numbering, particulars, sharing
from ..forms import SharingForm
from ..kinds import by_key, kind_of
from ..listing import PublicListForm, ReportListForm, with_standing
from ..models import Issued, Report, Status
from ..sources import PublicReports, SharedReports, Source
from . import lost
from .across import tabs
from .file_check import checked_file

PUBLIC_REQUESTS_PER_MINUTE = 60
PUBLIC_PAGES = 100


def find(request: MemberRequest, report_id: UUID, model: Any = Report) -> Any:
    return get_object_or_404(model.objects.visible_to(request.user), pk=report_id)


def _body(report: Issued, reader: User | None) -> dict[str, Any]:
    kind = kind_of(report)
    contact = particulars.contact_context(report.customer_contact, in_full=report.is_in_full_for(reader))
    standing = {"report": report, "lost_revision": numbering.lost_revision(report)}
    return standing | {"body_template": kind.body_template} | kind.body(report) | contact


def page_context(report: Issued, reader: User) -> dict[str, Any]:
    """What a member's page of any kind of report shows."""
    return _body(report, reader) | {
        "revisions": report.revisions().visible_to(reader).exclude(pk=report.pk),
        "sharing": SharingForm(report) if reader.is_manager else None,
        "readers": sharing.readers_of(report) if reader.is_manager else [],
        "has_public_copy": report.public_file_sha256 and report.is_in_full_for(reader),
    }


def _listed(request: HttpRequest, template: str, source: Source, form: ListForm, page: Page) -> HttpResponse:
    context = {"form": form, "page": page, "statuses": dict(Status.choices)}
    return render(request, template, context | ticks(request.GET, source.rows(), page.rows) | tabs(request, source))


@members
def listing(request: MemberRequest) -> HttpResponse:
    form = ReportListForm(request.GET)
    rows = tickable(with_standing(form.reports(Report.objects.visible_to(request.user)))).defer("frozen")
    return _listed(
        request, "review/reports.html", SharedReports(request.user), form, page_of(request, form.ordered(rows))
    )


@members
def export(request: MemberRequest) -> HttpResponseBase:
    return spreadsheets.csv_response(
        exports.tidy_rows(ReportListForm(request.GET).reports(Report.objects.visible_to(request.user))), "reports.csv"
    )


@members
def detail(request: MemberRequest, report_id: UUID) -> HttpResponse:
    report = find(request, report_id)
    context = page_context(report, request.user)
    context["set"] = report.test_set if request.user.works_here else None
    context["submission_outdated"] = (
        request.user.is_manager
        and report.status == Status.CURRENT
        and not hasattr(report, "submission")
        and context["revisions"].filter(submission__isnull=False).exists()
    )
    return render(request, "review/report.html", context)


@members
def download(request: MemberRequest, report_id: UUID, kind: str, model: type[Issued] = Report) -> HttpResponseBase:
    return exports.download(find(request, report_id, model), kind, request.user)


@members
def public_copy(request: MemberRequest, report_id: UUID, model: type[Issued] = Report) -> HttpResponseBase:
    """The PDF to hand on, whether or not the report is public here."""
    return exports.download(find(request, report_id, model), "pdf")


@managers
@require_POST
@guarded
def share(request: MemberRequest, report_id: UUID, model: type[Issued] = Report) -> HttpResponse:
    report = find(request, report_id, model)
    form = SharingForm(report, request.POST)

    def save() -> None:
        given = form.cleaned_data
        sharing.share(actor=request.actor, report=report, public=given["public"], partners=given["partners"])

    if form.write(request, save):
        messages.success(request, _("Sharing is saved."))
        if later := report.successor():
            messages.warning(request, _("%(report)s is later, and has its own sharing.") % {"report": later})
    else:
        messages.error(request, _("Only this lab's partners can be chosen."))
    return redirect(kind_of(report).address("report", report))


def throttled(request: HttpRequest) -> HttpResponse | None:
    """Counted in each server process, by address."""
    key = f"public:{client_address(request)}:{int(time.time() // 60)}"
    cache.add(key, 0, 120)
    if cache.incr(key) <= PUBLIC_REQUESTS_PER_MINUTE:
        return None
    response = refusal(request, 429, _("Too many requests. Try again in a minute."))
    response["Retry-After"] = "60"
    return response


@anyone
@csrf_exempt  # it changes nothing
def verify(request: HttpRequest, key: str) -> HttpResponse:
    if refused := throttled(request):
        return refused
    report = by_key(key)
    if report is None:
        return lost.verify(request, key)
    lost_revision = numbering.lost_revision(report)
    context = {
        "report": report,
        "issue": report.content["issue"],
        "successor": report.successor(),
        "lost_revision": lost_revision,
        "is_current": report.status == Status.CURRENT and not (lost_revision or report.is_flagged),
        "hide_reason": not report.public,
        **kind_of(report).verification(report),
    }
    return render(request, "review/verify.html", context | checked_file(request, report))


@anyone
def public_listing(request: HttpRequest) -> HttpResponse:
    if refused := throttled(request):
        return refused
    source, form = PublicReports(), PublicListForm(request.GET)
    page = page_of(request, form.ordered(form.narrowed(source.rows())), last=PUBLIC_PAGES)
    return _listed(request, "review/public.html", source, form, page)


@anyone
def public_report(request: HttpRequest, key: str, kind: str) -> HttpResponseBase:
    if refused := throttled(request):
        return refused
    report = by_key(key)
    if report is None or not report.public:
        raise Http404
    return (
        render(request, "review/public_report.html", _body(report, None))
        if kind == "page"
        else exports.download(report, kind)
    )
