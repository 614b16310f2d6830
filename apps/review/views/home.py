"""The home page: a manager's queue, the test sets that a member can go on with, and a new lab's first steps."""

from typing import Any, NamedTuple

from django.db.models import Case, Exists, OuterRef, When
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.access import MemberRequest, members
from apps.accounts.models import User
from apps.accounts.paging import page_of
from apps.testsets import progress
from apps.testsets.models import EDITABLE, State, TestSet

from ..first_report import path_to_first_report
from ..next_step import NextStep, next_step

OPEN_SETS_SHOWN = 5


class OpenSet(NamedTuple):
    test_set: TestSet
    step: NextStep


@members
def home(request: MemberRequest) -> HttpResponse:
    user = request.user
    if not user.works_here:
        return redirect("reports")
    path = path_to_first_report(user)
    context: dict[str, Any] = {
        "path": path,
        "steps_done": sum(step.done for step in path),
        "open_sets": [_with_its_step(test_set, user) for test_set in _open_sets(user)],
    }
    if not user.is_manager:
        return render(request, "home/technician.html", context)
    waiting = (
        TestSet.objects.visible_to(user)
        .filter(state=State.SUBMITTED)
        .defer("cells", "search_text")
        .order_by("submitted_at")
    )
    return render(request, "review/queue.html", context | {"page": page_of(request, waiting)})


def _open_sets(user: User) -> list[TestSet]:
    """The member's own, and for a technician the lab's after them. Of each, the returned ones come first."""
    entered = TestSet.entered_by.through.objects.filter(testset=OuterRef("pk"), user=user)
    rows = TestSet.objects.visible_to(user).filter(state__in=EDITABLE).alias(is_own=Exists(entered))
    if user.is_manager:
        rows = rows.filter(is_own=True)
    ordered = rows.order_by("-is_own", Case(When(state=State.RETURNED, then=0), default=1), "-updated_at")
    return list(ordered.defer("search_text")[:OPEN_SETS_SHOWN])


def _with_its_step(test_set: TestSet, user: User) -> OpenSet:
    """Stale results are not waited for, and a step that writes is taken on the set's own page, beside its findings."""
    found, page = test_set.snapshot(), reverse("set", args=[test_set.pk])
    standing = progress.of_set(test_set, list(test_set.replicates.all()), *found) if found else []
    step = next_step(test_set, user, found[1] if found else None, standing)
    if step is None:
        step = NextStep("open", _("Being worked out"), _("Open the test set"), page)
    elif step.key == "submit":
        step = NextStep("submit", _("Its readings are complete."), _("Check and submit"), page)
    elif step.posts or test_set.state == State.RETURNED:
        step = step._replace(address=page, posts=False)
    return OpenSet(test_set, step)
