"""Test sets against a baseline (WBT 4.2.3, Appendix 5, and EPTP, Appendix G)."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, combinations
from typing import NamedTuple

from apps.engine.checks.fuel_values import SAME_MOISTURE_PCT, moistures_pct
from apps.engine.language.errors import InputError
from apps.engine.language.words import brief, tr
from apps.engine.protocol import Grouping, Ref
from apps.engine.readings.document import Document
from apps.engine.working.statistics import Difference, Summary, average, ratio, summarize, welch
from apps.engine.working.worksheet import Worksheet

from .registry import protocol_named
from .results import Results, counts

SAME_WITHIN = 0.05

Comparison = dict[str, dict[str, Difference]]


def compare(
    baseline: Results, other: Results, *, alpha: float = 0.05, documents: tuple[Document, Document] | None = None
) -> Comparison:
    """Welch's test of every metric that both sets have. With their `documents`, also within the protocol's groups."""
    if baseline["protocol"] != other["protocol"]:
        raise InputError(
            tr(
                "Results of different protocols cannot be compared: {first} and {second}.",
                first=baseline["protocol"],
                second=other["protocol"],
            )
        )
    protocol = protocol_named(baseline["protocol"])

    def test(ref: Ref, first: Summary, second: Summary) -> Difference:
        found = welch(first, second, alpha=alpha)
        if ref in protocol.savings:
            found["saving_pct"] = ratio(100 * (first["mean"] - second["mean"]), first["mean"])
        return found

    compared = {
        section: {
            key: test(Ref(section, key), summary, theirs)
            for key, summary in metrics.items()
            if (theirs := other["summary"].get(section, {}).get(key))
        }
        for section, metrics in baseline["summary"].items()
        if _name(baseline, section) == _name(other, section)
    }
    if protocol.grouping and documents:
        groups = groups_of(protocol.grouping, *documents)
        for ref in protocol.grouping.metrics:
            if overall := compared.get(ref.section, {}).get(ref.metric):
                summaries = within_groups(groups, baseline, other, ref)
                overall["by_group"] = {name: test(ref, *both) for name, both in summaries.items()}
    return {section: metrics for section, metrics in compared.items() if metrics}


def _name(results: Results, section: str) -> str:
    """One lab's first pollutant need not be another's."""
    return results.get("names", {}).get(section, "").casefold()


def _shown(values: Sequence[float | None], digits: int) -> list[str]:
    return ["?" if value is None else brief(value, digits) for value in values]


def differing_conditions(documents: Sequence[Document]) -> list[tuple[str, list[str]]]:
    """Each condition in which any two of these differ: its label, and what each of them had."""
    protocol, found = protocol_named(documents[0].protocol), []
    fuels = [document.fuel.name or "?" for document in documents]
    if len({name.casefold() for name in fuels}) > 1:
        found.append((tr("Fuel"), fuels))
    measured = [
        {tr("Net calorific value, dry") + " (kJ/kg)": document.fuel.lhv_kj_kg}
        | {tr(label): value for label, value in protocol.conditions(document).items()}
        for document in documents
    ]
    for label in dict.fromkeys(chain(*measured)):
        values = [each.get(label) for each in measured]
        if any(abs(second / first - 1) > SAME_WITHIN for first, second in combinations(filter(None, values), 2)):
            found.append((label, _shown(values, 4)))
    moistures = [_moisture_pct(document) for document in documents]
    if (known := [each for each in moistures if each is not None]) and max(known) - min(known) > SAME_MOISTURE_PCT:
        found.append((tr("Fuel moisture, wet basis") + " (%)", _shown(moistures, 3)))
    bases = [protocol.basis(document) for document in documents]
    texts = {label: [basis[label] for basis in bases] for label in bases[0]}
    return found + [(tr(label), each) for label, each in texts.items() if len(set(map(str.casefold, each))) > 1]


def unlike_conditions(baseline: Document, other: Document) -> list[str]:
    """Where the fuel, its moisture, the pot or the water differ, a difference may not be the stove's (WBT IV.C)."""
    grouping = protocol_named(baseline.protocol).grouping
    return [
        tr("{condition} differs: {second} against the baseline's {first}.", condition=label, first=first, second=second)
        for label, (first, second) in differing_conditions([baseline, other])
    ] + (_imbalances(grouping, baseline, other) if grouping else [])


def _moisture_pct(document: Document) -> float | None:
    general = Worksheet(document, {})
    found = moistures_pct([Worksheet(each, {}, general=general) for each in document.replicates if not each.excluded])
    return average(found) if found else None


class Group(NamedTuple):
    """Such as one cook's meals: the indexes of its included replicates, in each of the two sets."""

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


def _imbalances(grouping: Grouping, baseline: Document, other: Document) -> list[str]:
    """Where the groups do not weigh alike in the two sets, a difference may be theirs and not the stove's."""
    groups = groups_of(grouping, baseline, other)
    named = [group for group in groups if group.name]
    warnings = [tr(grouping.ungrouped)] if len(named) < len(groups) else []
    if one_sided := [group.name for group in named if not (group.baseline and group.other)]:
        warnings.append(tr(grouping.one_sided, names=", ".join(one_sided)))
    elif len({Fraction(len(group.baseline), len(group.other)) for group in named}) > 1:
        warnings.append(tr(grouping.uneven))
    return warnings
