"""A set's replicates in the groups that its protocol declares, such as the meals of each cook."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from apps.engine.language.words import tr
from apps.engine.protocol import Grouping, Ref
from apps.engine.readings.document import Document
from apps.engine.working.statistics import Summary, summarize

from .results import Results, counts


class Group(NamedTuple):
    """The indexes of its included replicates, in the baseline and in the other set."""

    name: str
    baseline: list[int]
    other: list[int]


def groups_of(grouping: Grouping, baseline: Document, other: Document) -> list[Group]:
    """A group may be in one set only."""
    first = len(baseline.replicates)
    return [
        Group(
            name, [index for index in indexes if index < first], [index - first for index in indexes if index >= first]
        )
        for name, indexes in grouping.members([*baseline.replicates, *other.replicates]).items()
    ]


def _summary_among(results: Results, indexes: Sequence[int], ref: Ref) -> Summary | None:
    counted = (results["replicates"][index].get(ref.section, {}) for index in indexes if counts(results, index, ref))
    values = [figures[ref.metric] for figures in counted if ref.metric in figures]
    return summarize(values) if values else None


def within_groups(
    groups: Sequence[Group], baseline: Results, other: Results, ref: Ref
) -> dict[str, tuple[Summary, Summary]]:
    """The metric in the baseline and in the other set, for each named group that has it in both."""
    return {
        group.name: (first, second)
        for group in groups
        if group.name
        and (first := _summary_among(baseline, group.baseline, ref))
        and (second := _summary_among(other, group.other, ref))
    }


def imbalances(grouping: Grouping, baseline: Document, other: Document) -> list[str]:
    """Where the groups do not weigh alike in the two sets, a difference may be theirs and not the stove's."""
    groups = groups_of(grouping, baseline, other)
    named = [group for group in groups if group.name]
    warnings = [tr(grouping.ungrouped)] if len(named) < len(groups) else []
    if one_sided := [group.name for group in named if not (group.baseline and group.other)]:
        warnings.append(tr(grouping.one_sided, names=", ".join(one_sided)))
    elif len({Fraction(len(group.baseline), len(group.other)) for group in named}) > 1:
        warnings.append(tr(grouping.uneven))
    return warnings
