"""The list of test sets."""

from django.http import HttpResponse
from django.shortcuts import render

from apps.accounts.access import MemberRequest, staff
from apps.accounts.paging import page_of

from ..forms import TestSetSearchForm


@staff
def listing(request: MemberRequest) -> HttpResponse:
    form = TestSetSearchForm(request.GET)
    page = page_of(request, form.test_sets(request.user).defer("cells", "search_text").order_by("-updated_at"))
    return render(request, "testsets/list.html", {"form": form, "page": page})
