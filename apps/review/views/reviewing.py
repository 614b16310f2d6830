"""The review page, and the steps that move a test set along."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import MemberRequest, managers, staff
from apps.accounts.audit import Refused
from apps.accounts.guard import guarded, put_back
from apps.engine.language.words import tr
from apps.engine.protocol import SET_SECTION
from apps.engine.readings import cells
from apps.engine.readings.document import Document
from apps.protocols.results import Results
from apps.reports import tables, verdict
from apps.reports.departures import shown
from apps.reports.report import overview
from apps.testsets import services as sets
from apps.testsets.models import State, TestSet
from apps.testsets.posting import posted_edits
from apps.testsets.views import current, find_replicate, find_set
from apps.testsets.views.results import awaited
from apps.testsets.views.sheets import report_clashes, sheet_view

from .. import blanks, departures, issuing
from ..forms import ApprovalForm
from . import deciding
from .advice import advice, compared
from .draft import draft_report  # noqa: F401  (released here)
from .home import home  # noqa: F401  (released here)
from .narrowing import narrowing
from .steps import act, decide  # noqa: F401  (released here)


def _judgement_form(test_set: TestSet, replicate: Any, paths: list[str]) -> dict[str, Any]:
    view = sheet_view(test_set, replicate)
    inputs = [view.input(path)._replace(locked=False) for path in paths]
    return {"replicate": replicate, "inputs": inputs, "seen": {each.cell.path: each.text for each in inputs}}


def _evidence(test_set: TestSet, document: Document, results: Results) -> dict[str, Any]:
    protocol = test_set.method
    refs = [ref for ref in dict.fromkeys((*protocol.benchmarks, *protocol.headline)) if ref.section != SET_SECTION]
    rows = [
        row
        for row in (tables.row(results, ref) for ref in refs)
        if any(figure.value is not None for figure in row.figures)
    ]
    benchmarks = [
        row for row in rows if row.ref in protocol.benchmarks and row.summary and row.summary["cov_pct"] is not None
    ]
    worst = max(benchmarks, key=lambda row: (row.summary and row.summary["cov_pct"]) or 0, default=None)
    judged = [
        name
        for name in protocol.replicate.model_fields
        if (cell := cells.find(protocol.replicate, name)) and cell.spec.judgement
    ]
    forms = []
    for index, replicate in enumerate(test_set.replicates.all()):
        # Accepting is offered only where something was left out of the statistics, or has been accepted already.
        paths = [path for path in judged if path == "excluded" or results["left_out"][index] or path in replicate.cells]
        excluded = results["excluded"][index]
        forms.append(
            _judgement_form(test_set, replicate, paths)
            | {"excluded": excluded, "is_open": bool(excluded or results["left_out"][index])}
        )
    groups = protocol.rating.checklist(document) if protocol.rating else {}
    checklist = _judgement_form(test_set, None, [path for paths in groups.values() for path in paths])
    summary = overview(document, results)
    return summary | {
        "rows": [(row, compared(row)) for row in rows],
        "numbers": range(1, len(results["replicates"]) + 1),
        "advice": advice(results, worst, imprecise=bool(summary["imprecise"])),
        "narrowing": narrowing(document, results),
        "judgement_forms": forms,
        "checklist_form": checklist if groups else None,
        "checklist_groups": [
            (tr(title), [each for each in checklist["inputs"] if each.cell.path in paths])
            for title, paths in groups.items()
        ],
        "checklist": verdict.checklist(protocol, document),
    }


@staff
def review(request: MemberRequest, set_id: UUID) -> HttpResponse:
    return _review_page(request, find_set(request, set_id))


def _review_page(request: MemberRequest, test_set: TestSet) -> HttpResponse:
    found = current(test_set)
    context = deciding.decision(request, test_set, issuing.seal(test_set), shown(found[1]) if found else ()) | {
        "set": test_set,
        "obstacles": issuing.obstacles(request.actor, test_set, found[1] if found else None),
        "blanks": blanks.of(test_set, found[0], request.user) if found else [],
        "customer_address": reverse("set-customer", args=[test_set.pk]),
        "may_judge": request.user.is_manager and (test_set.is_editable or test_set.state == State.SUBMITTED),
    }
    if found and context["may_approve"]:
        context["font_warning"] = issuing.font_warning(request.actor, test_set, found[0])
    return render(request, "review/review.html", context | (_evidence(test_set, *found) if found else {}))


def _judge(request: MemberRequest, test_set: TestSet, replicate: Any) -> HttpResponse:
    part = (replicate or test_set).part
    typed = posted_edits(request, part)
    report_clashes(
        request,
        part,
        typed,
        sets.save_edits(actor=request.actor, test_set=test_set, replicate=replicate, typed=typed)[1].clashes,
    )
    return redirect("review", test_set.pk)


@managers
@require_POST
def judge_set(request: MemberRequest, set_id: UUID) -> HttpResponse:
    return _judge(request, find_set(request, set_id), None)


@managers
@require_POST
def judge_replicate(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    replicate = find_replicate(request, replicate_id)
    return _judge(request, replicate.test_set, replicate)


@managers
@require_POST
@guarded
def approve(request: MemberRequest, set_id: UUID) -> HttpResponseBase:
    test_set = find_set(request, set_id)
    found = awaited(test_set)
    form = ApprovalForm(
        request.POST, departures=shown(found[1]) if found else (), reviewed=test_set, approver=request.user
    )
    try:
        deciding.accept(request, test_set, form)
        revision, seal = form.cleaned_data["revision"], form.cleaned_data["seal"]
        if found:
            revision = departures.explain(
                actor=request.actor, test_set=test_set, revision=revision, reasons=form.reasons()
            )
        if request.POST.get("only") == "reasons" and found:
            messages.success(request, _("Saved."))
            return redirect("review", set_id)
        issuing.checked(request.actor, find_set(request, set_id), revision, seal)
    except Refused as refused:
        messages.error(request, str(refused))
        if any(text for name, text in request.POST.items() if name.startswith("reason")):
            form.is_valid()
            return put_back(request, _review_page(request, find_set(request, set_id)), form.data)
        return redirect("review", set_id)
    return deciding.start_issuing(request, test_set, form, revision)
