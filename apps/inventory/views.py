from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from apps.accounts.access import MemberRequest, managers, members
from apps.accounts.guard import guarded
from apps.accounts.paging import page_of
from apps.reports.report import overview
from apps.review.models import Report, Status

from . import records, services, uploads
from .forms import SubmissionForm
from .models import Submission


@members
def listing(request: MemberRequest) -> HttpResponse:
    submissions = Submission.objects.visible_to(request.user).select_related("report").defer("report__frozen")
    return render(request, "inventory/list.html", {"page": page_of(request, submissions), "kinds": records.KINDS})


@managers
@guarded
def edit(request: MemberRequest, report_id: UUID) -> HttpResponse:
    report = get_object_or_404(Report.objects.visible_to(request.user), pk=report_id)
    known = Submission.objects.filter(report=report).first()
    submission = known or Submission(report=report)
    services.check_open(submission)
    form = SubmissionForm(
        request.POST or None, instance=submission, initial=None if known else services.suggestions(report)
    )
    if form.write(request, lambda: services.save(actor=request.actor, submission=form.row())):
        messages.success(request, _("Saved."))
        return redirect("submissions")
    return render(
        request, "inventory/edit.html", {"form": form, "report": report} | overview(report.document(), report.results)
    )


@members
def download(request: MemberRequest, kind: str, submission_id: UUID | None = None) -> HttpResponseBase:
    """One submission, or all of those whose report is current."""
    visible = Submission.objects.visible_to(request.user)
    chosen = visible.filter(pk=submission_id) if submission_id else visible.filter(report__status=Status.CURRENT)
    if kind not in records.KINDS or (submission_id and not chosen.exists()):
        raise Http404
    return records.download(chosen, kind)


@members
def upload_form(request: MemberRequest, report_id: UUID) -> HttpResponse:
    report = get_object_or_404(Report.objects.visible_to(request.user), pk=report_id)
    form, parts = uploads.form_of(report), range(1, len(uploads.files(report)) + 1)
    return render(request, "inventory/upload_form.html", {"report": report, "upload": form, "parts": parts})


@members
def upload_file(request: MemberRequest, report_id: UUID) -> HttpResponse:
    return uploads.download(request, get_object_or_404(Report.objects.visible_to(request.user), pk=report_id))
