"""The home page."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.access import MemberRequest, members
from apps.accounts.paging import page_of
from apps.testsets.models import State, TestSet


@members
def home(request: MemberRequest) -> HttpResponse:
    """A manager's home is the queue."""
    if not request.user.is_manager:
        return redirect("sets" if request.user.works_here else "reports")
    waiting = (
        TestSet.objects.visible_to(request.user)
        .filter(state=State.SUBMITTED)
        .defer("cells", "search_text")
        .order_by("submitted_at")
    )
    return render(request, "review/queue.html", {"page": page_of(request, waiting)})
