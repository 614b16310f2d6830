"""Test sets against a baseline (WBT 4.2.3, Appendix 5, and EPTP, Appendix G)."""

from apps.engine.checks.fuel_values import SAME_MOISTURE_PCT, moistures_pct
from apps.engine.language.errors import InputError
from apps.engine.language.words import brief, tr
from apps.engine.readings.document import Document
from apps.engine.working.statistics import Difference, average, welch
from apps.engine.working.worksheet import Worksheet

from .registry import protocol_named
from .results import Results

SAME_WITHIN = 0.05

Comparison = dict[str, dict[str, Difference]]


def compare(baseline: Results, other: Results, *, alpha: float = 0.05) -> Comparison:
    """Welch's test of every metric that both sets have."""
    if baseline["protocol"] != other["protocol"]:
        raise InputError(
            tr(
                "Results of different protocols cannot be compared: {first} and {second}.",
                first=baseline["protocol"],
                second=other["protocol"],
            )
        )
    compared = {
        section: {
            key: welch(summary, theirs, alpha=alpha)
            for key, summary in metrics.items()
            if (theirs := other["summary"].get(section, {}).get(key))
        }
        for section, metrics in baseline["summary"].items()
        if _name(baseline, section) == _name(other, section)
    }
    return {section: metrics for section, metrics in compared.items() if metrics}


def _name(results: Results, section: str) -> str:
    """One lab's first pollutant need not be another's."""
    return results.get("names", {}).get(section, "").casefold()


def unlike_conditions(baseline: Document, other: Document) -> list[str]:
    """Where the fuel, its moisture, the pot or the water differ, a difference may not be the stove's (WBT IV.C)."""
    found = []
    if (baseline.fuel.name or "").casefold() != (other.fuel.name or "").casefold():
        found.append((tr("Fuel"), baseline.fuel.name or "?", other.fuel.name or "?"))
    conditions = protocol_named(baseline.protocol).conditions
    ours, theirs = (
        {tr("Net calorific value, dry") + " (kJ/kg)": document.fuel.lhv_kj_kg}
        | {tr(label): value for label, value in conditions(document).items()}
        for document in (baseline, other)
    )
    for label, first in ours.items():
        second = theirs.get(label)
        if first and second and abs(second / first - 1) > SAME_WITHIN:
            found.append((label, brief(first, 4), brief(second, 4)))
    first, second = _moisture_pct(baseline), _moisture_pct(other)
    if first is not None and second is not None and abs(second - first) > SAME_MOISTURE_PCT:
        found.append((tr("Fuel moisture, wet basis") + " (%)", brief(first, 3), brief(second, 3)))
    basis = protocol_named(baseline.protocol).basis
    others = basis(other)
    found += [(tr(label), text, others[label]) for label, text in basis(baseline).items() if others[label] != text]
    return [
        tr("{condition} differs: {second} against the baseline's {first}.", condition=label, first=first, second=second)
        for label, first, second in found
    ]


def _moisture_pct(document: Document) -> float | None:
    general = Worksheet(document, {})
    found = moistures_pct([Worksheet(each, {}, general=general) for each in document.replicates if not each.excluded])
    return average(found) if found else None
