"""Entering readings: the general sheet, a replicate's grid, and the guided mode. All three save alike."""

import json
from collections.abc import Mapping
from typing import Any
from uuid import UUID, uuid4

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import MemberRequest, staff, wants_json
from apps.engine.language.words import tr
from apps.engine.readings import cells, edits
from apps.engine.readings.cells import Cells
from apps.engine.readings.document import Document
from apps.protocols import loading
from apps.reports.live import live_results
from apps.reports.sheets import SheetView

from .. import next_replicate, services
from ..models import Replicate, TestSet
from ..posting import posted_edits
from ..seen import notes_opening
from . import find_replicate, find_set


def sheet_view(test_set: TestSet, replicate: Replicate | None = None, typed: Cells | None = None) -> SheetView:
    """`typed` stands in for the stored cells."""
    sheet = replicate or test_set
    stored = sheet.cells if typed is None else typed
    return SheetView(
        test_set.method,
        sheet.part,
        edits.with_cells(stored, replicate.logged) if replicate else stored,
        replicate.logged if replicate else (),
        not test_set.is_editable,
    )


def _live(test_set: TestSet, replicate: Replicate | None, view: SheetView) -> dict[str, Any]:
    found = (
        live_results(test_set.method, test_set.cells, view.stored, replicate.number)
        if replicate
        else live_results(test_set.method, view.stored, None)
    )
    found["marks"] |= {path: {"severity": "error", "message": message} for path, message in view.problems.items()}
    return found


def state(view: SheetView, revision: int, clashes: Mapping[str, str] | None = None) -> dict[str, Any]:
    """What the sheet's script needs to know of the stored sheet."""
    return {"revision": revision, "values": view.texts(), "clashes": clashes or {}}


def _layout(test_set: TestSet, replicate: Replicate | None, view: SheetView) -> str:
    """Changes with what decides a sheet's rows and locks. A page that Back brings up is loaded again if it has."""
    general = {path: value for path, value in test_set.cells.items() if path != "time_zone"} if replicate else {}
    return services.hash_of([view.locked, sorted(view.logged), general])[:16]


def form_context(
    url: str,
    label: str,
    view: SheetView,
    revision: int,
    live: Mapping[str, Any] | None = None,
    live_url: str = "",
    layout: str = "",
    recalled: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    drawn = state(view, revision) | {"live": live, "layout": layout} | ({"recalled": recalled} if recalled else {})
    return {
        "url": url,
        "live_url": live_url,
        "label": label,
        "state": json.dumps(drawn),
        "seen": json.dumps(drawn["values"]),
        "locked": view.locked,
    }


def sheet_form(
    test_set: TestSet, replicate: Replicate | None, view: SheetView, *, with_results: bool = True
) -> dict[str, Any]:
    name, sheet = ("replicate", replicate) if replicate else ("general", test_set)
    label = f"{test_set} · {replicate or _('General information')}"
    return form_context(
        reverse(name, args=[sheet.pk]),
        label,
        view,
        test_set.revision,
        _live(test_set, replicate, view) if with_results else None,
        reverse(f"{name}-live", args=[sheet.pk]),
        _layout(test_set, replicate, view),
        next_replicate.recalled_by(replicate) if replicate and not view.locked else None,
    )


def report_clashes(
    request: MemberRequest, part: Any, typed: Mapping[str, edits.Edit], clashes: Mapping[str, str]
) -> None:
    """For a browser without scripts."""
    for path, theirs in clashes.items():
        values = {"field": cells.cell(part, path).full_label, "mine": typed[path].text, "theirs": theirs}
        messages.error(
            request,
            _(
                "%(field)s: your “%(mine)s” was not saved, because someone else has entered “%(theirs)s”. Type it again if yours is right."
            )
            % values,
        )
    if not clashes:
        messages.success(request, _("Saved."))


def _save(request: MemberRequest, test_set: TestSet, replicate: Replicate | None) -> HttpResponse:
    part = (replicate or test_set).part
    typed = posted_edits(request, part)
    test_set, merged = services.save_edits(actor=request.actor, test_set=test_set, replicate=replicate, typed=typed)
    if not wants_json(request):
        report_clashes(request, part, typed, merged.clashes)
        return redirect(request.path)
    view = sheet_view(test_set, replicate, merged.cells)
    return JsonResponse(state(view, test_set.revision, merged.clashes) | {"live": _live(test_set, replicate, view)})


def _preview(request: MemberRequest, test_set: TestSet, replicate: Replicate | None) -> JsonResponse:
    sheet = replicate or test_set
    merged = edits.merge(sheet.part, sheet.cells, posted_edits(request, sheet.part))
    answer = {"live": _live(test_set, replicate, sheet_view(test_set, replicate, merged.cells))}
    if "stored" in request.GET:
        view = sheet_view(test_set, replicate)
        answer["stored"] = state(view, test_set.revision) | {"layout": _layout(test_set, replicate, view)}
    return JsonResponse(answer)


@staff
def general(request: MemberRequest, set_id: UUID) -> HttpResponse:
    test_set = find_set(request, set_id)
    if request.method == "POST":
        return _save(request, test_set, None)
    view = sheet_view(test_set)
    blocks = view.blocks(test_set.method.general_sheet(loading.join(test_set.method, test_set.cells)))
    return render(
        request,
        "testsets/general.html",
        {
            "set": test_set,
            "blocks": blocks,
            "sheet": sheet_form(test_set, None, view),
            "key": uuid4(),
            "can_add_replicate": test_set.is_editable,
            "first": test_set.replicates.first(),
        },
    )


@staff
@require_POST
def general_live(request: MemberRequest, set_id: UUID) -> HttpResponse:
    return _preview(request, find_set(request, set_id), None)


def grid_context(view: SheetView, document: Document) -> dict[str, Any]:
    blocks = view.blocks(view.protocol.replicate_sheet(document, document.replicates[0]))
    return {"mode": "replicate", "blocks": blocks, "exclusion": view.input("excluded")}


def guided_context(view: SheetView, document: Document) -> dict[str, Any]:
    steps = [
        {
            "title": tr(step.title, n=step.number),
            "instruction": tr(step.instruction),
            "timer": step.timer,
            "skip": step.skip,
            "shows": view.shows(step.shows),
            "grid": step.grid and view.block(step.grid),
            "inputs": [view.input(path, alone=False).with_stamp() for path in step.single_paths],
        }
        for step in view.protocol.steps(document, document.replicates[0])
    ]
    return {"mode": "guided", "steps": steps}


def _replicate_page(replicate: Replicate) -> tuple[SheetView, Any, dict[str, Any]]:
    test_set = replicate.test_set
    view = sheet_view(test_set, replicate)
    document = loading.join(test_set.method, test_set.cells, [view.stored])
    context = {
        "set": test_set,
        "replicate": replicate,
        "sheet": sheet_form(test_set, replicate, view),
        "log": document.replicates[0].log,
        "key": uuid4(),
        "can_add_replicate": test_set.is_editable,
    }
    return view, document, context | {"siblings": test_set.replicates.only("number", "test_set")}


@staff
@notes_opening
def replicate(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    found = find_replicate(request, replicate_id)
    if request.method == "POST":
        return _save(request, found.test_set, found)
    view, document, context = _replicate_page(found)
    return render(request, "testsets/replicate.html", context | grid_context(view, document))


@staff
@require_POST
def replicate_live(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    found = find_replicate(request, replicate_id)
    return _preview(request, found.test_set, found)


@staff
def guided(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    view, document, context = _replicate_page(find_replicate(request, replicate_id))
    return render(request, "testsets/guided.html", context | guided_context(view, document))
