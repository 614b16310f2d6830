"""The list of test sets."""

from django.http import HttpResponse
from django.shortcuts import render

from apps.accounts.access import MemberRequest, staff
from apps.accounts.paging import page_of

from ..listing import SetListForm, tickable, ticks
from ..models import TestSet


@staff
def listing(request: MemberRequest) -> HttpResponse:
    form = SetListForm(request.GET)
    found, own = (
        tickable(rows).defer("cells", "search_text")
        for rows in (form.test_sets(request.user), TestSet.objects.visible_to(request.user))
    )
    page = page_of(request, form.ordered(found.order_by("-updated_at", "-pk")))
    return render(request, "testsets/list.html", {"form": form, "page": page} | ticks(request.GET, own, page.rows))
