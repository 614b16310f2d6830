"""A stove's trend as it was asked for, with a sentence on whatever it leaves out."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import Count, F, Q, QuerySet
from django.utils.translation import gettext as _

from apps.engine.protocol import Protocol
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import CALCULATOR_VERSION
from apps.reports.comparison import metric_label
from apps.reports.stoves.trend import Trend
from apps.testsets.models import State, TestSet

from . import samples
from .forms import TrendForm
from .points import points_of, values_of
from .records import UNAPPROVED


class Tally(NamedTuple):
    """A stove's sets of one protocol, less those that are withdrawn."""

    protocol: Protocol
    approved: int
    drafts: int


class Watched(NamedTuple):
    """There is no `trend` if the form has an error, or no point is left."""

    form: TrendForm
    trend: Trend | None = None
    notes: tuple[str, ...] = ()


def tallies(sets: QuerySet[TestSet]) -> dict[str, Tally]:
    """The protocol with most sets comes first."""
    rows = (
        sets.exclude(state=State.WITHDRAWN)
        .values_list("protocol")
        .annotate(approved=Count("pk", Q(state=State.APPROVED)), drafts=Count("pk", Q(state__in=UNAPPROVED)))
        .order_by((F("approved") + F("drafts")).desc(), "protocol")
    )
    return {key: Tally(PROTOCOLS[key], approved, drafts) for key, approved, drafts in rows}


def _left_out(counts: dict[str, int]) -> Iterator[str]:
    return (sentence % {"n": n} for sentence, n in counts.items() if n)


def watch(sets: QuerySet[TestSet], tally: Tally, asked: Any) -> Watched:
    protocol = tally.protocol
    form = TrendForm(protocol, asked, has_approved=bool(tally.approved))
    if not form.is_valid():
        form.offer([section.key for section in protocol.sections if not section.repeats], {})
        return Watched(form)
    ref, by_set, with_drafts = form.cleaned_data["metric"], form.by_set, form.cleaned_data["drafts"] == "yes"
    sets = sets.filter(protocol=protocol.key, state__in=[State.APPROVED, *(UNAPPROVED if with_drafts else ())])
    current = sets.filter(calculated_by=CALCULATOR_VERSION)
    shown = samples.window(current, form.shown, by_set=by_set)
    baseline = samples.window(current, form.baseline, by_set=by_set) if form.baseline else shown

    # One set's first pollutant need not be another's, so the latest name of a section says which is meant.
    names = {key: name for sample in shown.samples for key, name in sample.names.items()}
    form.offer({key for sample in shown.samples for key in sample.sections}, names)
    name = names.get(ref.section, "")
    holding = [[s for s in each.samples if values_of(s, ref, by_set=by_set)] for each in (shown, baseline)]
    drawn, base = ([s for s in each if s.names.get(ref.section, "").casefold() == name.casefold()] for each in holding)

    most = samples.MAX_REPLICATES
    counts = {
        _("Drafts left out: %(n)s."): 0 if with_drafts else tally.drafts,
        _("Test sets left out because their results are not worked out: %(n)s."): sets.stale().count(),  # type: ignore[attr-defined]
        _("Test sets with replicates left out for want of a date: %(n)s."): samples.count_undated(current),
        _("Test sets with no counted value of this metric: %(n)s."): len(shown.samples) - len(drawn),
        _("Only the latest %(n)s replicates are read. Choose a period to see earlier ones."): shown.is_cut and most,
        _("The baseline takes only the latest %(n)s replicates of its period."): (
            most if form.baseline and baseline.is_cut else 0
        ),
    }
    notes = tuple(_left_out(counts))
    if not drawn:
        return Watched(form, None, notes)
    reference = (base or drawn)[0]
    points = points_of(drawn, ref, reference, by_set=by_set)
    of_baseline = points_of(base, ref, reference, by_set=by_set) if form.baseline else points
    label = " · ".join(filter(None, [name, metric_label(protocol, ref)]))
    return Watched(form, Trend(protocol, ref, label, points, of_baseline), notes)
