"""Test sets against a baseline (WBT 4.2.3, Appendix 5, and EPTP, Appendix G)."""

from collections.abc import Sequence
from itertools import chain, combinations

from apps.engine.checks.fuel_values import SAME_MOISTURE_PCT, moistures_pct
from apps.engine.language.errors import InputError
from apps.engine.language.words import brief, tr
from apps.engine.protocol import Ref
from apps.engine.readings.document import Document
from apps.engine.working.statistics import Difference, Summary, average, ratio, welch
from apps.engine.working.worksheet import Worksheet

from .groups import groups_of, imbalances, within_groups
from .registry import protocol_named
from .results import Results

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
    ] + (imbalances(grouping, baseline, other) if grouping else [])


def _moisture_pct(document: Document) -> float | None:
    general = Worksheet(document, {})
    found = moistures_pct([Worksheet(each, {}, general=general) for each in document.replicates if not each.excluded])
    return average(found) if found else None
