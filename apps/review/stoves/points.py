"""From a stove's test sets to the points of one metric, each with what sets it apart from the rest."""

from collections.abc import Iterator, Sequence

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.engine.language.words import searchable
from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.working.statistics import average
from apps.protocols.comparison import unlike_conditions
from apps.reports import departures
from apps.reports.stoves.trend import Point, Source
from apps.testsets.models import State

from .samples import Dated, Sample


def values_of(sample: Sample, ref: Ref, *, by_set: bool) -> list[tuple[Dated, float]]:
    """A figure of the whole set stands with its first replicate."""
    counted = sample.counted(ref)
    if ref.section == SET_SECTION:
        own = sample.results["test_set"].get(ref.metric)
        return [] if own is None else [(sample.replicates[0], own)]
    values = [(each, counted[each.number]) for each in sample.replicates if each.number in counted]
    return [(values[0][0], average(list(counted.values())))] if by_set and values else values


def _unlike(reference: Sample, sample: Sample) -> Iterator[str]:
    if sample.test_set == reference.test_set:
        return
    ours, theirs = sample.test_set, reference.test_set
    if searchable(ours.stove_name) != searchable(theirs.stove_name):
        yield _("It names the stove “%(name)s”.") % {"name": ours.stove_name}
    if bool(ours.cells.get("made_up")) != bool(theirs.cells.get("made_up")):
        yield _("Only one of the two has made-up figures.")
    yield from unlike_conditions(reference.document, sample.document)


def _source(sample: Sample, reference: Sample) -> Source:
    row = sample.test_set
    return Source(
        id=str(row.pk),
        name=str(row),
        url=reverse("set", args=[row.pk]),
        fuel=row.fuel_name,
        is_draft=row.state != State.APPROVED,
        made_up=bool(row.cells.get("made_up")),
        unlike=list(_unlike(reference, sample)),
    )


def _testers(sample: Sample, replicates: Sequence[Dated]) -> str:
    usual = sample.test_set.cells.get("testers", "")
    return ", ".join(sorted({each.cells.get("testers") or usual for each in replicates} - {""}))


def points_of(samples: Sequence[Sample], ref: Ref, reference: Sample, *, by_set: bool) -> list[Point]:
    """In order of time. Their conditions are held against those of `reference`."""
    found = {}
    for sample in samples:
        source, kinds = _source(sample, reference), departures.of(sample.test_set.digest)
        for each, value in values_of(sample, ref, by_set=by_set):
            if by_set:
                included = [other for other in sample.replicates if not other.cells.get("excluded")]
                found[each.turn] = Point(each.day, value, _testers(sample, included), source, None, kinds)
            else:
                own = [kind for kind in kinds if each.number in kind["replicates"] or not kind["replicates"]]
                found[each.turn] = Point(each.day, value, _testers(sample, [each]), source, each.number, own)
    return [found[turn] for turn in sorted(found)]
