"""What a reader may plot and put side by side: the lab's test sets, the reports that they may see, or the public ones.

The pages that compare are the same for all three, and reach rows only through one of these.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from django.db.models import F, QuerySet
from django.http import QueryDict
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.engine.protocol import SET_SECTION, Protocol, Ref
from apps.engine.readings.document import Document
from apps.engine.working.statistics import Summary, summarize
from apps.protocols.results import CALCULATOR_VERSION, Results
from apps.reports.digest import summary_in
from apps.testsets.listing import ListForm, SetListForm, tickable
from apps.testsets.models import TestSet
from apps.testsets.views.results import require_current

from .listing import PublicListForm, current
from .models import Report

Measured = tuple[Any, Summary | None, Summary | None]


class Source(ABC):
    """The three routes are those of its list, its plot, and its rows side by side."""

    list_route: str
    plot_route: str
    side_by_side_route: str
    most_points: int
    # Whether any metric can be plotted, with a fitted line. Otherwise those of the digest can.
    has_every_metric = False

    @abstractmethod
    def rows(self) -> QuerySet:
        """All that may be compared, tickable, and the latest first."""

    @abstractmethod
    def search(self, data: QueryDict) -> ListForm: ...

    @abstractmethod
    def measured(self, search: Any, protocol: Protocol, x: Ref, y: Ref) -> Iterator[Measured]:
        """The latest rows that the search finds, each with its two figures."""

    @abstractmethod
    def content(self, row: Any) -> tuple[Document, Results]: ...

    @abstractmethod
    def address(self, row: Any) -> str: ...

    @abstractmethod
    def caption(self, row: Any) -> str:
        """What tells it from another test of the same stove."""

    @abstractmethod
    def tabs(self) -> dict[str, str]:
        """Labels by route."""


def _stored(ref: Ref) -> F:
    within = SET_SECTION if ref.section == SET_SECTION else f"summary__{ref.section}"
    return F(f"result__data__{within}__{ref.metric}")


def _as_summary(stored: Any) -> Summary | None:
    """A set's own figure is a plain number."""
    return summarize([float(stored)]) if isinstance(stored, int | float) else stored


class OwnSets(Source):
    list_route, plot_route, side_by_side_route = "sets", "scatter", "side-by-side"
    most_points = 500
    has_every_metric = True

    def __init__(self, user: User) -> None:
        self.user = user

    def rows(self) -> QuerySet:
        return tickable(TestSet.objects.visible_to(self.user)).order_by("-updated_at")

    def search(self, data: QueryDict) -> ListForm:
        return SetListForm(data)

    def measured(self, search: SetListForm, protocol: Protocol, x: Ref, y: Ref) -> Iterator[Measured]:
        rows = tickable(search.test_sets(self.user)).filter(calculated_by=CALCULATOR_VERSION).order_by("-updated_at")
        for row in rows.defer("cells").annotate(across=_stored(x), up=_stored(y))[: self.most_points]:
            yield row, _as_summary(row.across), _as_summary(row.up)

    def content(self, row: TestSet) -> tuple[Document, Results]:
        return require_current(row)

    def address(self, row: TestSet) -> str:
        return reverse("set", args=[row.pk])

    def caption(self, row: TestSet) -> str:
        return " · ".join(filter(None, [row.code, row.get_state_display()]))

    def tabs(self) -> dict[str, str]:
        return {
            "compare": _("Against a baseline"),
            "side-by-side": _("Side by side"),
            "scatter": _("Two metrics"),
            "planner": _("How many replicates?"),
        }


class _Reports(Source):
    """Only current ones: a withdrawn or superseded report is never compared."""

    most_points = 200

    def search(self, data: QueryDict) -> ListForm:
        return PublicListForm(data)

    def measured(self, search: ListForm, protocol: Protocol, x: Ref, y: Ref) -> Iterator[Measured]:
        for row in search.narrowed(self.rows())[: self.most_points]:
            yield row, summary_in(protocol, row.digest, x), summary_in(protocol, row.digest, y)

    def content(self, row: Report) -> tuple[Document, Results]:
        return row.document(), row.results

    def tabs(self) -> dict[str, str]:
        return {self.list_route: _("List"), self.plot_route: _("Plot"), self.side_by_side_route: _("Side by side")}


class SharedReports(_Reports):
    list_route, plot_route, side_by_side_route = "reports", "report-scatter", "report-side-by-side"

    def __init__(self, user: User) -> None:
        self.user = user

    def rows(self) -> QuerySet:
        return tickable(current(Report.objects.visible_to(self.user))).defer("frozen")

    def address(self, row: Report) -> str:
        return reverse("report", args=[row.pk])

    def caption(self, row: Report) -> str:
        return str(row)


class PublicReports(_Reports):
    """Of every lab, and the same whoever is signed in. They are named by their public keys alone."""

    list_route, plot_route, side_by_side_route = "public", "public-scatter", "public-side-by-side"

    def rows(self) -> QuerySet:
        return tickable(current(Report.objects.filter(public=True)), "key").select_related("lab").defer("frozen")

    def address(self, row: Report) -> str:
        return reverse("public-report", args=[row.key])

    def caption(self, row: Report) -> str:
        return f"{row} · {row.lab.name}"
