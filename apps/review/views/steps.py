"""The buttons that move a test set along. Approval has a form of its own."""

from collections.abc import Collection
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import MemberRequest, managers, staff
from apps.accounts.audit import Refused
from apps.accounts.guard import back_to_form, guarded, press
from apps.engine.language.words import tr
from apps.protocols.results import blocking_errors
from apps.testsets.seen import READINGS, REPORT, STAGE
from apps.testsets.views import current, find_set

from .. import steps
from ..forms import ReasonForm
from ..kinds import Reviewed, kind_of

# What each step rests on, if on more than the set's stage. A report can be withdrawn while its correction is typed.
_ABOUT = {"submit": (STAGE, READINGS), "return": (STAGE, READINGS), "withdraw": (REPORT,)}


def take_step(
    request: MemberRequest, reviewed: Reviewed, action: str, *, edited_at: str, about: Collection[str] | None = None
) -> tuple[HttpResponse, bool]:
    """For a button of any kind's: where to go next, and whether the step was taken."""
    kind, form = kind_of(reviewed), ReasonForm(request.POST)
    review = kind.address("review", reviewed)
    onward = redirect(edited_at if action in ("recall", "correct") else review)
    try:
        if not form.is_valid():
            raise Refused(" ".join(map(str, form.errors["reason"])))
        steps.prepare(reviewed, action)  # here, so that no lock is held while it runs
        press(
            request,
            reviewed,
            lambda: steps.take(action, actor=request.actor, reviewed=reviewed, reason=form.cleaned_data["reason"]),
            about=about,
            stale=tr(kind.words.changed),
        )
    except Refused as refused:
        messages.error(request, str(refused))
        return back_to_form(request, review) if request.POST.get("reason") else onward, False
    messages.success(request, tr(steps.STEPS[action].record))
    return onward, True


def _act(request: MemberRequest, set_id: UUID, action: str) -> HttpResponse:
    page, about = reverse("set", args=[set_id]), _ABOUT.get(action, (STAGE,))
    onward, taken = take_step(request, find_set(request, set_id), action, edited_at=page, about=about)
    if taken and action == "submit" and (found := current(find_set(request, set_id))) and blocking_errors(found[1]):
        messages.warning(request, _("It has errors, so it cannot be approved as it is. Recall it to mend them."))
    return onward


@staff
@require_POST
@guarded
def act(request: MemberRequest, set_id: UUID, action: str) -> HttpResponse:
    return _act(request, set_id, action)


@managers
@require_POST
@guarded
def decide(request: MemberRequest, set_id: UUID, action: str) -> HttpResponse:
    return _act(request, set_id, action)
