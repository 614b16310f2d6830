"""What the outbox asks for besides saving a sheet: replicates begun on a device, and another member's readings."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import resolve

from apps.accounts import audit
from apps.accounts.access import MemberRequest, staff
from apps.accounts.models import AuditEntry, User
from apps.engine.language.words import N_
from apps.protocols import loading

from .. import next_replicate as upcoming
from .. import services
from ..models import TestSet
from ..posting import posted_key
from . import find_replicate, find_set, sheets

# The routes to which the outbox sends.
START = "next-replicate"
SHEETS = ("general", "replicate", "log-settings")


def _blank_pages(request: MemberRequest, test_set: TestSet) -> dict[str, Any]:
    replicate = upcoming.stand_in(test_set)
    view = sheets.sheet_view(test_set, replicate)
    view.locked = False
    document = loading.join(test_set.method, test_set.cells, [view.stored])
    # Messages that wait for the member's next page must not be used up here.
    context = {"set": test_set, "replicate": replicate, "is_blank": True, "can_add_replicate": True, "messages": ()}
    context["sheet"] = sheets.sheet_form(test_set, replicate, view, with_results=False)
    grid, guided = sheets.grid_context(view, document), sheets.guided_context(view, document)
    paths = {*view.stored, *(each.cell.path for block in grid["blocks"] for each in block.inputs)}
    return {
        "version": upcoming.version(test_set, replicate.cells),
        "carried": {path: view.input(path).label for path in sorted(paths) if services.is_carried(test_set, path)},
        "recalled": [path for path in sorted(paths) if upcoming.is_recalled(test_set, path)],
        "pages": {
            "": render_to_string("testsets/replicate.html", context | grid, request),
            "guided/": render_to_string("testsets/guided.html", context | guided, request),
        },
    }


@staff
def next_replicate(request: MemberRequest, set_id: UUID) -> HttpResponse:
    """GET gives the blank pages. POST makes the replicate whose id is `key`, once however often it is sent."""
    test_set = find_set(request, set_id)
    if request.method != "POST":
        return JsonResponse(_blank_pages(request, test_set))
    key = posted_key(request)
    with transaction.atomic():
        created = not services.lock(test_set).replicates.filter(pk=key).exists()
        replicate = services.add_replicate(actor=request.actor, test_set=test_set, key=key)
        test_set.refresh_from_db()
    state = sheets.state(sheets.sheet_view(test_set, replicate), test_set.revision)
    return JsonResponse(state | {"created": created, "number": replicate.number, "label": f"{test_set} · {replicate}"})


@staff
def for_member(request: MemberRequest, user_id: UUID) -> HttpResponse:
    """GET names a member of this lab. POST sends what they left on the device to the address in `to`.

    It is saved as the sender's own, with the sender's rights. The typist is named in the trail, and may not approve it.
    """
    typist = get_object_or_404(User, lab=request.user.lab, pk=user_id)
    if request.method != "POST":
        return JsonResponse({"name": typist.name})
    route = resolve(request.GET.get("to", ""))
    if route.url_name not in (START, *SHEETS):
        raise Http404
    place = route.kwargs
    test_set = find_set(request, **place) if "set_id" in place else find_replicate(request, **place).test_set
    with transaction.atomic():
        revision = services.lock(test_set).revision
        response: HttpResponse = route.func(request, **place)
        if services.lock(test_set).revision != revision:
            changes = AuditEntry.objects.filter(test_set_id=test_set.pk).values_list("changes", flat=True).first()
            action = N_("Sent for the member who typed it")
            audit.record(request.actor, action, typist.name, changes=changes, test_set_id=test_set.pk)
            if route.url_name in SHEETS:
                test_set.entered_by.add(typist)
    return response
