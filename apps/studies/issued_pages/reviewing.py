"""A study's review page, its steps, its approval and its draft PDF."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import MemberRequest, managers, staff
from apps.accounts.audit import Refused
from apps.accounts.guard import guarded
from apps.engine.language.words import N_
from apps.jobs.views import answer, pdf_job
from apps.reports import pdf
from apps.review import particulars
from apps.review.forms import ApprovalForm
from apps.review.views import deciding
from apps.review.views.steps import take_step
from apps.testsets.models import State

from .. import doubts, issuing
from ..access import find_study
from ..models import Study

_ISSUED = (State.APPROVED, State.WITHDRAWN)


@staff
def review(request: MemberRequest, study_id: UUID) -> HttpResponse:
    """It shows the whole report, as approval would freeze it."""
    study = find_study(request, study_id)
    if study.state in _ISSUED:
        return render(request, "studies/issued/review.html", deciding.decision(request, study, "") | {"study": study})
    draft, plan = issuing.draft_of(study), reverse("study-plan", args=[study.pk])
    context = deciding.decision(request, study, draft.seal) | {
        "study": study,
        "is_draft": True,
        "stove_doubts": doubts.of_study(study),
        "unfinished": issuing.unfinished(study, draft),
        "obstacles": issuing.obstacles(request.actor, study, draft),
        "blanks": list(particulars.blanks(request.user, study.customer, plan)),
        "customer_address": plan,
    }
    if context["may_approve"]:
        context["font_warning"] = issuing.font_warning(request.actor, study, draft)
    return render(request, "studies/issued/review.html", issuing.draft_context(study, draft) | context)


def _act(request: MemberRequest, study_id: UUID, action: str) -> HttpResponse:
    return take_step(request, find_study(request, study_id), action, edited_at=reverse("study", args=[study_id]))[0]


@staff
@require_POST
@guarded
def act(request: MemberRequest, study_id: UUID, action: str) -> HttpResponse:
    return _act(request, study_id, action)


@managers
@require_POST
@guarded
def decide(request: MemberRequest, study_id: UUID, action: str) -> HttpResponse:
    return _act(request, study_id, action)


@managers
@require_POST
@guarded
def approve(request: MemberRequest, study_id: UUID) -> HttpResponseBase:
    study = find_study(request, study_id)
    form = ApprovalForm(request.POST, reviewed=study, approver=request.user)
    try:
        deciding.accept(request, study, form)
        issuing.checked(request.actor, study, form.cleaned_data["revision"], form.cleaned_data["seal"])
    except Refused as refused:
        messages.error(request, str(refused))
        return redirect("study-review", study_id)
    return deciding.start_issuing(request, study, form, form.cleaned_data["revision"])


@pdf_job(N_("Making the PDF"))
def print_draft(study: Study) -> tuple[pdf.Printed, str, str]:
    return issuing.draft_pdf(study, issuing.draft_of(study)), study.title, _("draft")


@staff
def draft_pdf(request: MemberRequest, study_id: UUID) -> HttpResponseBase:
    """The report as it would stand now. Once approved, the issued one."""
    study = find_study(request, study_id)
    if study.state in _ISSUED:
        return redirect("study-report-pdf", study.reports.latest("revision").pk)
    origin, same_as = reverse("study-review", args=[study_id]), (study_id, issuing.draft_of(study).seal)
    return answer(request, print_draft.start(study, owner=request.user, origin=origin, same_as=same_as))
