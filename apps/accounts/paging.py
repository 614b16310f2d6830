"""Pages of a long list. Nothing is counted, so a page costs the same however long the list is."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

PAGE_SIZE = 25
LAST_PAGE = 100_000


@dataclass(frozen=True)
class Page:
    rows: list[Any]
    number: int
    has_next: bool
    # Whether more rows follow than may be paged to.
    is_cut: bool = False
    last: int = LAST_PAGE

    @property
    def has_previous(self) -> bool:
        return self.number > 1

    @property
    def has_others(self) -> bool:
        return self.has_previous or self.has_next


@dataclass(frozen=True)
class BlanksLast:
    """Sorted rows, and after them those that have nothing to be sorted by.

    As two queries, each is read from a plain index in either direction. One with NULLS LAST would sort the table.
    """

    filled: QuerySet
    blank: QuerySet

    def __getitem__(self, part: slice) -> list[Any]:
        found = list(self.filled[part])
        if not (wanted := part.stop - part.start - len(found)):
            return found
        skipped = 0 if found or not part.start else part.start - self.filled.count()
        return found + list(self.blank[max(skipped, 0) :][:wanted])


def page_of(request: HttpRequest, rows: QuerySet | BlanksLast, size: int = PAGE_SIZE, last: int = LAST_PAGE) -> Page:
    asked = request.GET.get("page", "")
    number = min(max(int(asked), 1), last) if asked.isdecimal() and len(asked) < 10 else 1
    found = list(rows[(number - 1) * size : number * size + 1])
    more = len(found) > size
    return Page(found[:size], number, more and number < last, is_cut=more and number == last, last=last)
