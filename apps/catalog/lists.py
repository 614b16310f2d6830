"""What the catalog's lists share. Each one's template extends catalog/list.html."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from apps.accounts import names
from apps.accounts.paging import page_of

PAGE_SIZE = 50


def listing(request: HttpRequest, rows: QuerySet, *, title: str, add_route: str, add_label: str) -> dict[str, Any]:
    """The context of one page of the rows whose name is searched for."""
    page = page_of(request, names.containing(rows, request.GET.get("q", "")), PAGE_SIZE)
    return {"page": page, "title": title, "add_route": add_route, "add_label": add_label}
