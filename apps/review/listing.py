"""Lists of reports: which of them are current, and their order by a tier or a figure."""

from collections.abc import Iterator

from django.db.models import Case, CharField, Exists, OuterRef, Q, QuerySet, Value, When
from django.utils.translation import gettext as _

from apps.accounts.paging import BlanksLast
from apps.testsets.listing import ListForm

from .forms import ReportSearchForm
from .kinds import Frozen
from .models import Report, Status
from .numbering_models import LostReport
from .rank_models import Rank, rank_key


def _corrected() -> Exists:
    """By a revision that a restore has lost. The report is then stored as current, but is not."""
    return Exists(
        LostReport.objects.filter(
            lab_id=OuterRef("lab_id"), sequence=OuterRef("sequence"), revision__gt=OuterRef("revision")
        )
    )


def current(rows: QuerySet[Frozen]) -> QuerySet[Frozen]:
    return rows.filter(~_corrected(), status=Status.CURRENT)


def with_standing(rows: QuerySet[Frozen]) -> QuerySet[Frozen]:
    """Each row gets a `standing`: its status, as a reader must be told it."""
    superseded = When(_corrected(), status=Status.CURRENT, then=Value(Status.SUPERSEDED.value))
    return rows.annotate(standing=Case(superseded, default="status", output_field=CharField()))


class PublicListForm(ListForm):
    """A protocol's tiers and headline figures can be sorted by once it is chosen."""

    def orders(self) -> Iterator[tuple[str, str]]:
        yield "", _("Last issued first")
        yield from super().orders()
        for name, key in self.tier_keys.items():
            label = {"name": self.fields[name].label}
            yield f"-{key}", _("%(name)s: best tier first") % label
            yield key, _("%(name)s: worst tier first") % label
        if not self.method:
            return
        for ref in self.method.headline:
            label = {"name": self.method.metric(ref).title}
            yield f"-{ref}", _("%(name)s: highest first") % label
            yield str(ref), _("%(name)s: lowest first") % label

    def ordered(self, rows: QuerySet) -> QuerySet | BlanksLast:
        rows = rows.order_by("-created_at", "-pk")
        if not self.method or self.sorted_by not in (*self.tier_keys.values(), *map(str, self.method.headline)):
            return super().ordered(rows)
        key = rank_key(self.method.key, self.sorted_by)
        order = (self.sign + name for name in ("ranks__value", "ranks__issued_at", "pk"))
        return BlanksLast(
            rows.filter(ranks__key=key).order_by(*order),
            rows.filter(~Exists(Rank.objects.filter(report=OuterRef("pk"), key=key))),
        )


class ReportListForm(PublicListForm, ReportSearchForm):
    def reports(self, rows: QuerySet[Report]) -> QuerySet[Report]:
        rows, status = self.narrowed(rows), self.cleaned_data.get("status")
        if status == Status.CURRENT:
            return current(rows)
        if status == Status.SUPERSEDED:
            return rows.filter(Q(status=status) | Q(_corrected(), status=Status.CURRENT))
        return rows.filter(status=status) if status else rows
