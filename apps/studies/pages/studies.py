"""The list of studies, and a study's settings, board, results and history."""

from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Exists, OuterRef, Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts import names
from apps.accounts.access import MemberRequest, staff
from apps.accounts.guard import guarded, press
from apps.accounts.models import AuditEntry
from apps.accounts.paging import page_of
from apps.catalog.models import Stove
from apps.protocols.registry import PROTOCOLS
from apps.reports.study.report import overview
from apps.review import listing as reports
from apps.review.models import Report
from apps.sampling.results import calculate, metrics_of
from apps.testsets.views.history import trail_page

from .. import gathering, services
from ..access import find_study
from ..board import board_of, next_for
from ..form_parts import metric_choices
from ..forms import MetricForm, ProtocolForm, StudyForm
from ..issued_models import StudyReport
from ..models import Study


@staff
def listing(request: MemberRequest) -> HttpResponse:
    shows_deleted = "deleted" in request.GET
    visible = Study.objects.visible_to(request.user, deleted=shows_deleted)
    rows = names.containing(visible, request.GET.get("q", ""), ("title", "stove__name"))
    counted = Q(stoves__left_out="")
    approved = Exists(reports.current(Report.objects.filter(test_set=OuterRef("stoves__test_set"))))
    rows = rows.annotate(counted=Count("stoves", filter=counted), approved=Count("stoves", filter=counted & approved))
    rows = rows.annotate(is_flagged=Exists(StudyReport.objects.flagged().filter(study=OuterRef("pk"))))
    context = {
        "page": page_of(request, rows.select_related("stove", "customer").order_by("-updated_at")),
        "shows_deleted": shows_deleted,
        "has_deleted": Study.objects.visible_to(request.user, deleted=True).exists(),
    }
    return render(request, "studies/list.html", context)


@staff
def choose_protocol(request: MemberRequest) -> HttpResponse:
    form = ProtocolForm(request.GET or None)
    if form.is_valid():
        return redirect("start-study", form.cleaned_data["protocol"])
    has_stoves = Stove.objects.visible_to(request.user).exists()
    return render(request, "studies/protocol.html", {"form": form, "has_stoves": has_stoves})


@staff
@guarded
def new(request: MemberRequest, protocol: str) -> HttpResponse:
    if protocol not in PROTOCOLS:
        raise Http404
    study = Study(lab=request.user.lab, protocol=protocol)
    study.metric = str(study.method.main_figure or study.method.headline[0])
    form = StudyForm(request.user, request.POST or None, instance=study)
    if made := form.write(request, lambda: services.save_study(actor=request.actor, study=form.row())):
        return redirect("study", made.pk)
    return render(request, "studies/new.html", {"form": form, "protocol": study.method})


@staff
@guarded
def settings(request: MemberRequest, study_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    # The form changes its own copy, also when it is refused.
    form = StudyForm(request.user, request.POST or None, instance=find_study(request, study_id))
    if form.write(request, lambda: services.save_study(actor=request.actor, study=form.row())):
        messages.success(request, _("Saved."))
        return redirect("study", study.pk)
    context = {"study": study, "form": form, "can_delete": study.is_editable and not study.ever_approved}
    return render(request, "studies/settings.html", context)


@staff
@require_POST
@guarded
def set_deleted(request: MemberRequest, study_id: UUID, deleted: bool) -> HttpResponse:
    study = find_study(request, study_id)
    press(request, study, lambda: services.set_deleted(actor=request.actor, study=study, deleted=deleted))
    return redirect("study", study_id)


@staff
def board(request: MemberRequest, study_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    found = board_of(study, request.user)
    return render(request, "studies/board.html", {"study": study, "board": found, "step": next_for(study, found)})


@staff
def results(request: MemberRequest, study_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    document = study.document()
    choices = metric_choices(study.method, dict.fromkeys([*metrics_of(document), study.ref]))
    form = MetricForm({"metric": request.GET.get("metric", study.metric)}, choices=choices)
    found = calculate(document, form.cleaned_data["metric"] if form.is_valid() else None)
    context = {
        "study": study,
        "form": form,
        "waiting": gathering.waiting(study),
        "has_results": any(stove.tested for stove in document.stoves),
    }
    shown = overview(document, found)
    # The notice at the top names those stoves, with their links.
    shown["study_findings"] = [each for each in shown["study_findings"] if each.code != "stove_not_approved"]
    return render(request, "studies/results.html", shown | context)


@staff
def history(request: MemberRequest, study_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    entries = AuditEntry.objects.filter(test_set_id=study.pk)
    return render(request, "studies/history.html", {"study": study} | trail_page(request, entries))
