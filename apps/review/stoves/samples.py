"""The latest replicates of a period, with their stored results. However many there are, only so many are read."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, cast

from django.db.models import F, QuerySet, TextField
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce

from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.readings.cells import Cells
from apps.engine.readings.document import Document
from apps.protocols import loading
from apps.protocols.results import Results, counts
from apps.testsets.models import Replicate, TestSet

from .forms import Period

MAX_REPLICATES = 300
_READ = ("replicates", "excluded", "left_out", SET_SECTION, "names")


class Dated(NamedTuple):
    """A replicate. `turn` is its place in time among all that were read."""

    turn: int
    day: date
    number: int
    cells: Cells


@dataclass(frozen=True)
class Sample:
    """A test set, those of its replicates that lie in the period, and the parts of its results that `_READ` names."""

    test_set: TestSet
    replicates: list[Dated]
    results: Results

    @cached_property
    def document(self) -> Document:
        """As typed: the conditions of a test are never logged."""
        return loading.join(self.test_set.method, self.test_set.cells, [each.cells for each in self.replicates])

    @property
    def names(self) -> dict[str, str]:
        return self.results.get("names") or {}

    @property
    def sections(self) -> set[str]:
        own = [SET_SECTION] if self.results["test_set"] else []
        return {*own, *(key for values in self.results["replicates"] for key in values)}

    def counted(self, ref: Ref) -> dict[int, float]:
        """By replicate number, the values that are in the set's statistics."""
        return {
            index + 1: value
            for index, values in enumerate(self.results["replicates"])
            if (value := values.get(ref.section, {}).get(ref.metric)) is not None and counts(self.results, index, ref)
        }


class Window(NamedTuple):
    """`samples` are in order of time. It `is_cut` if the period holds earlier replicates than these."""

    samples: list[Sample]
    is_cut: bool


def _with_days(sets: QuerySet[TestSet], *, by_set: bool) -> QuerySet:
    """A date in a cell is ISO text, which sorts as dates do."""
    own, of_set = KT("cells__date"), Cast("test_set__test_date", TextField())
    day = Coalesce(*((of_set, own) if by_set else (own, of_set)), output_field=TextField())
    return Replicate.objects.filter(test_set__in=sets).annotate(day=day)


def count_undated(sets: QuerySet[TestSet]) -> int:
    """The sets with a replicate that has no place in time."""
    rows = _with_days(sets.filter(test_date=None), by_set=False).filter(day=None)
    return rows.order_by().values("test_set").distinct().count()


def window(sets: QuerySet[TestSet], period: Period, *, by_set: bool) -> Window:
    """A replicate is dated by itself, or else by its set. With `by_set`, the other way round."""
    rows = _with_days(sets, by_set=by_set).filter(
        day__range=((period.first or date.min).isoformat(), (period.last or date.max).isoformat())
    )
    latest = rows.order_by("-day", "-test_set__created_at", "-number")
    found = list(latest.values_list("test_set", "test_set__revision", "day", "number", "cells")[: MAX_REPLICATES + 1])
    by_revision: dict[tuple[Any, int], list[Dated]] = defaultdict(list)
    for turn, (set_id, revision, day, number, cells) in enumerate(reversed(found[:MAX_REPLICATES])):
        by_revision[set_id, revision].append(Dated(turn, date.fromisoformat(day), number, cells))

    chosen: Any = TestSet.objects.filter(pk__in=[set_id for set_id, _ in by_revision]).annotate(
        results_of=F("result__revision"), **{f"read_{key}": F(f"result__data__{key}") for key in _READ}
    )
    samples = [
        Sample(row, replicates, cast(Results, {key: getattr(row, f"read_{key}") for key in _READ}))
        for row in chosen
        # A set that was changed between the two queries has results of other readings.
        if (replicates := by_revision.get((row.pk, row.results_of)))
    ]
    return Window(sorted(samples, key=lambda sample: sample.replicates[0].turn), len(found) > MAX_REPLICATES)
