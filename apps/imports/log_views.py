"""A replicate's logger page. NumPy and polars load only when it is opened."""

import json
from typing import Any
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.access import MemberRequest, staff, wants_json
from apps.engine.language.words import N_, tr
from apps.engine.logs.channels import PURPOSES
from apps.engine.logs.settings import LogSettings
from apps.jobs import views as jobs
from apps.jobs.dispatch import SHORT
from apps.jobs.models import Job, JobState
from apps.jobs.work import job
from apps.protocols.results import CALCULATOR_VERSION
from apps.reports.sheets import SheetView
from apps.testsets.models import Replicate
from apps.testsets.posting import posted_edits
from apps.testsets.services import hash_of
from apps.testsets.views import find_replicate
from apps.testsets.views.sheets import form_context, report_clashes, sheet_form, sheet_view, state

from . import log_layout, services
from .file_views import log_file, original, remove, retry  # noqa: F401  (released here)
from .forms import UploadForm
from .log_row import LogRow
from .models import LogFile, LogSetup, LogStatus
from .tasks import await_reading

# How many more remedies can be added before the page is loaded again.
SPARE_REMEDIES = 6


def _stored_settings(replicate: Replicate) -> dict[str, Any]:
    return LogSetup.objects.filter(replicate=replicate).values_list("cells", flat=True).first() or {}


def _settings_view(replicate: Replicate, stored: dict[str, Any]) -> tuple[SheetView, dict[str, Any]]:
    """The sheet, and what to mark on it."""
    from .filling import settings_of

    view = SheetView(replicate.test_set.method, LogSettings, stored, locked=not replicate.test_set.is_editable)
    problems = view.problems | {path: _("This value is not possible here.") for path in settings_of(stored)[1]}
    return view, {"marks": {path: {"severity": "error", "message": message} for path, message in problems.items()}}


def _remedies(settings: SheetView, purposes: set[str], *, failed: bool) -> dict[str, Any]:
    # A remedy for a log that has since been removed still shows which log it was for.
    purposes = purposes | {text for path, text in settings.texts().items() if path.endswith(".purpose")}
    blocks = settings.blocks(log_layout.remedy_sheet(purposes), others=False)
    used = max((number for number, block in enumerate(blocks, 1) if block.is_open), default=0)
    duct = [settings.input(path) for path in log_layout.TYPED_DUCT.paths]
    return {
        "remedies_open": failed or used or any(each.text for each in duct),
        "duct_inputs": duct,
        "remedies": [
            {
                "title": tr("Remedy {n}", n=index + 1),
                "inputs": [settings.input(each.cell.path, alone=False) for each in block.inputs],
                "hidden": index > used,
            }
            for index, block in enumerate(blocks[: used + SPARE_REMEDIES])
        ],
    }


@job(N_("Reducing the logger files"), reusable=True, lane=SHORT)
def reduce_for_page(replicate: Replicate, logs: list[LogFile], stored: dict[str, Any]) -> dict[str, Any]:
    from . import log_chart
    from .filling import reduce_replicate

    test_set = replicate.test_set
    reduced = reduce_replicate(test_set, replicate, logs, stored)
    figure = log_chart.figure(test_set.method, reduced, editable=test_set.is_editable and test_set.method.logs.averages)
    return {
        "figure": figure and json.dumps(figure),
        "windows": reduced.windows,
        "exhaust_channels": list(reduced.logs.get("exhaust", ())),
    } | log_layout.outcome(test_set, replicate, reduced)


def _reduction(request: MemberRequest, replicate: Replicate, logs: list[LogFile]) -> Job:
    test_set, stored = replicate.test_set, _stored_settings(replicate)
    files = [(str(log.pk), log.purpose, log.shift_s, log.mapping, log.chosen, log.status) for log in logs]
    basis = [
        CALCULATOR_VERSION,
        str(replicate.pk),
        test_set.is_editable,
        test_set.cells,
        replicate.cells,
        stored,
        files,
    ]
    started = reduce_for_page.start(
        replicate, logs, stored, owner=request.user, origin=reverse("logs", args=[replicate.pk]), same_as=hash_of(basis)
    )
    jobs.wait(started)
    return started


@staff
def logs(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    replicate = find_replicate(request, replicate_id)
    test_set = replicate.test_set
    if request.method != "POST" and not test_set.method.logs.accepted:
        return redirect("replicate", replicate.pk)
    services.require_logs_accepted(test_set)
    upload = UploadForm(request.POST or None, request.FILES or None)
    if upload.is_valid():
        for file in upload.cleaned_data["logs"]:
            services.attach_log(
                actor=request.actor, replicate=replicate, upload=file, purpose=upload.cleaned_data["purpose"]
            )
        return redirect("logs", replicate.pk)
    await_reading(replicate.logs.all())
    attached = list(replicate.logs.all())
    context = {
        "set": test_set,
        "replicate": replicate,
        "siblings": test_set.replicates.all(),
        "upload": upload,
        "upload_open": not attached or bool(upload.errors),
        "logs": attached,
        "log_rows": [LogRow(log, test_set.is_editable) for log in attached],
        "reading": any(log.status == LogStatus.READING for log in attached),
    }
    ready = any(log.status == LogStatus.READY for log in attached) and not context["reading"]
    reduction = _reduction(request, replicate, attached) if ready else None
    if reduction and reduction.state != JobState.DONE:
        context |= jobs.state(reduction)
    elif reduction:
        context |= (found := jobs.value(reduction))
        windows, purposes = found["windows"], {log.purpose for log in attached}
        settings, live = _settings_view(replicate, _stored_settings(replicate))
        readings = sheet_view(test_set, replicate)
        layout = log_layout.settings_sheet(test_set.method, windows, purposes, found["exhaust_channels"])
        # Untitled, since the remedies' own card shows them. Any other stored setting gets a last block.
        elsewhere = [log_layout.TYPED_DUCT, *log_layout.remedy_sheet(PURPOSES)]
        context |= _remedies(settings, purposes, failed=bool(context["sensor_failed"]))
        context |= {
            "settings": form_context(
                reverse("log-settings", args=[replicate.pk]),
                f"{test_set} · {replicate} · {_('Logger files')}",
                settings,
                test_set.revision,
                live,
            ),
            "setting_blocks": [block for block in settings.blocks([*layout, *elsewhere]) if block.title],
            "sheet": sheet_form(test_set, replicate, readings),
            "filter_blocks": readings.blocks(log_layout.filter_sheet(test_set.method, windows), others=False),
        }
    page = render(request, "imports/logs.html", context)
    return jobs.refreshing(page) if context["reading"] or (reduction and not reduction.is_finished) else page


@staff
def outcome(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    """The part of the logger page that changes with each saved setting."""
    replicate = find_replicate(request, replicate_id)
    services.require_logs_accepted(replicate.test_set)
    return render(
        request, "imports/outcome.html", jobs.value(_reduction(request, replicate, list(replicate.logs.all())))
    )


@staff
def settings(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    replicate = find_replicate(request, replicate_id)
    if request.method == "POST":
        typed = posted_edits(request, LogSettings)
        test_set, merged = services.save_settings(actor=request.actor, replicate=replicate, typed=typed)
        if wants_json(request):
            view, live = _settings_view(replicate, merged.cells)
            return JsonResponse(state(view, test_set.revision, merged.clashes) | {"live": live})
        report_clashes(request, LogSettings, typed, merged.clashes)
    return redirect("logs", replicate.pk)
