"""A test set's report before it is approved."""

from uuid import UUID

from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.accounts.access import MemberRequest, staff
from apps.testsets.models import State
from apps.testsets.views import current, find_set
from apps.testsets.views.results import require_current

from .. import drafts, issuing


@staff
def draft_report(request: MemberRequest, set_id: UUID, kind: str) -> HttpResponseBase:
    """The report as it would stand now. Once approved, the issued one."""
    test_set = find_set(request, set_id)
    if test_set.state in (State.APPROVED, State.WITHDRAWN):
        return redirect("report" if kind == "page" else "report-pdf", test_set.reports.latest("revision").pk)
    if kind == "pdf":
        origin = reverse("results", args=[set_id])
        return drafts.respond(request, test_set, require_current, owner=request.user, origin=origin)
    found = current(test_set)
    return render(
        request,
        "review/draft.html",
        {"set": test_set} | (issuing.draft_context(test_set, *found) if found else {}),
    )
