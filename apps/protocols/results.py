"""The one calculator: from a document to its results, statistics, tiers and findings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NotRequired, TypedDict

from apps.engine import checks
from apps.engine.protocol import SET_SECTION, Protocol, Ref
from apps.engine.readings.document import Document, Replicate
from apps.engine.working import departures
from apps.engine.working.departures import DepartureData
from apps.engine.working.findings import FindingData
from apps.engine.working.metrics import Metric
from apps.engine.working.propagation import Propagation, combined, systematic
from apps.engine.working.statistics import Summary, interval, summarize
from apps.engine.working.terms import Term
from apps.engine.working.worksheet import Worksheet

from .registry import protocol_named

# Raise this whenever a figure or a finding would change: stored results are then worked out anew.
CALCULATOR_VERSION = 3

Values = dict[str, dict[str, float]]


class Verdict(TypedDict):
    """`met` is null while a limit has no mean of enough replicates, or where `exempt` gives a reason.

    It is also null where a departure could have earned it. `withheld_by` then holds the codes of those departures.
    """

    met: bool | None
    limits: dict[str, bool | None]
    exempt: str | None
    withheld_by: NotRequired[list[str]]


class Results(TypedDict):
    """Reports that calculator 1 issued have no `departures`, and those before calculator 3 no uncertainties.

    `uncertainty` mirrors `replicates`, and `test_set_uncertainty` mirrors `test_set`, with each standard uncertainty above zero.
    """

    protocol: str
    calculator: int
    replicates: list[Values]
    excluded: list[bool]
    left_out: list[list[str]]
    summary: dict[str, dict[str, Summary]]
    test_set: dict[str, float]
    tiers: dict[str, int | None]
    provisional_tiers: dict[str, int]
    indicators: dict[str, int | None]
    verdicts: dict[str, Verdict]
    findings: list[FindingData]
    departures: NotRequired[list[DepartureData]]
    names: NotRequired[dict[str, str]]
    uncertainty: NotRequired[list[Values]]
    test_set_uncertainty: NotRequired[dict[str, float]]


@dataclass(frozen=True)
class Working:
    """The worksheets behind a set's results, in which every figure keeps its equation."""

    protocol: Protocol
    general: Worksheet[Document]
    replicates: Sequence[Worksheet[Replicate]]

    @property
    def findings(self) -> list[FindingData]:
        kinds = checks.departure_kinds(self.protocol)
        sheets: Sequence[Worksheet] = (self.general, *self.replicates)
        return [finding.data(departure=finding.code in kinds) for sheet in sheets for finding in sheet.findings]

    @cached_property
    def propagation(self) -> Propagation:
        return Propagation(self.general, self.replicates)

    def counted(self, ref: Ref) -> list[Term]:
        """The replicates' figures that are in the statistics."""
        terms = (s.results.get(ref.section, {}).get(ref.metric) for s in self.replicates if not s.part.excluded)
        return [term for term in terms if term and not term.invalid]

    def uncertainties(self, sheet: Worksheet) -> Values:
        if not self.propagation.stated:
            return {}
        found = {
            section: {
                key: u for key in values if (u := combined(self.propagation.effects(sheet.results[section][key])))
            }
            for section, values in sheet.values().items()
        }
        return {section: values for section, values in found.items() if values}


def work_out(document: Document, *, first_number: int = 1, conclude: bool = True) -> Working:
    """Without `conclude`, the replicates alone: for the live results of one of them."""
    protocol = protocol_named(document.protocol)
    general = Worksheet(document, protocol.by_key)
    sheets = [
        Worksheet(replicate, protocol.by_key, general=general, number=number)
        for number, replicate in enumerate(document.replicates, first_number)
    ]
    for sheet in sheets:
        protocol.calculate(sheet)
        checks.check_replicate(sheet)
    if conclude:
        included = [sheet for sheet in sheets if not sheet.part.excluded]
        protocol.conclude(general, included)
        checks.check_set(general, included, min_replicates=protocol.min_replicates)
        checks.check_side_by_side(protocol, included)
    return Working(protocol, general, sheets)


def calculate(document: Document) -> Results:
    working = work_out(document)
    protocol = working.protocol
    summary = _summary(working)
    checks.check_spread(protocol, working.general, summary)
    working.propagation.check_stated()
    results: Results = {
        "protocol": protocol.key,
        "calculator": CALCULATOR_VERSION,
        "replicates": [sheet.values() for sheet in working.replicates],
        "excluded": [bool(replicate.excluded) for replicate in document.replicates],
        "left_out": [
            [
                str(Ref(section, key))
                for section, terms in sheet.results.items()
                for key, term in terms.items()
                if term.invalid
            ]
            for sheet in working.replicates
        ],
        "summary": summary,
        "test_set": working.general.values().get(SET_SECTION, {}),
        "tiers": {},
        "provisional_tiers": {},
        "indicators": {},
        "verdicts": {},
        "findings": working.findings,
        "uncertainty": [working.uncertainties(sheet) for sheet in working.replicates],
        "test_set_uncertainty": working.uncertainties(working.general).get(SET_SECTION, {}),
    }
    results["departures"] = departures.by_kind(
        checks.departure_kinds(protocol).values(), counted_findings(results), document.departure_reasons or {}
    )
    if names := protocol.names(document):
        results["names"] = dict(names)
    _rate(protocol, results)
    _judge(protocol, document, results)
    return results


def _summary(working: Working) -> dict[str, dict[str, Summary]]:
    included = [sheet.results for sheet in working.replicates if not sheet.part.excluded]
    summary: dict[str, dict[str, Summary]] = {}
    for section in working.protocol.sections_among(key for results in included for key in results):
        for metric in section.metrics:
            if terms := working.counted(Ref(section.key, metric.key)):
                shared = working.propagation.effects_on_mean(terms) if working.propagation.stated else {}
                summary.setdefault(section.key, {})[metric.key] = summarize(
                    [term.value for term in terms if term.value is not None], systematic_u=systematic(shared)
                )
    return summary


def summary_of(results: Results, ref: Ref) -> Summary | None:
    return results["summary"].get(ref.section, {}).get(ref.metric)


def figure(results: Results, ref: Ref) -> float | None:
    """The set's one value of a metric: the replicates' mean, or the set's own figure."""
    if ref.section == SET_SECTION:
        return results["test_set"].get(ref.metric)
    summary = summary_of(results, ref)
    return summary["mean"] if summary else None


def rated_figure(results: Results, ref: Ref) -> float | None:
    """The value that decides a metric's tier: the set's figure, or the worse end of its interval."""
    protocol, summary = protocol_named(results["protocol"]), summary_of(results, ref)
    return tier_figure(protocol, protocol.metric(ref), summary) if summary else figure(results, ref)


def tier_figure(protocol: Protocol, metric: Metric, summary: Summary) -> float:
    ends = interval(summary, protocol.confidence) if protocol.rating and protocol.rating.worse_end else None
    if ends is None:
        return summary["mean"]
    return min(ends) if metric.better == "higher" else max(ends)


def counts(results: Results, index: int, ref: Ref) -> bool:
    """Whether this replicate's value of the metric is in the statistics."""
    return not results["excluded"][index] and str(ref) not in results["left_out"][index]


def counted_findings(results: Results) -> list[FindingData]:
    """Those that are not within an excluded replicate."""
    return [f for f in results["findings"] if not (f["replicate"] and results["excluded"][f["replicate"] - 1])]


def blocking_errors(results: Results) -> list[FindingData]:
    return [finding for finding in counted_findings(results) if finding["severity"] == "error"]


def _settled(results: Results, ref: Ref) -> bool:
    summary, needed = summary_of(results, ref), protocol_named(results["protocol"]).min_replicates
    return ref.section == SET_SECTION or bool(summary and summary["n"] >= needed)


def _rate(protocol: Protocol, results: Results) -> None:
    for key, ref in protocol.rated.items():
        results["tiers"][key] = None
        if (value := rated_figure(results, ref)) is not None:
            tier = protocol.metric(ref).tier(value)
            if _settled(results, ref):
                results["tiers"][key] = tier
            else:
                results["provisional_tiers"][key] = tier
    for indicator in protocol.rating.indicators if protocol.rating else ():
        results["indicators"][indicator.key] = lowest([results["tiers"][key] for key in indicator.metrics])


def lowest(tiers: Sequence[int | None]) -> int | None:
    known = [tier for tier in tiers if tier is not None]
    return min(known) if len(known) == len(tiers) else None


def _judge(protocol: Protocol, document: Document, results: Results) -> None:
    kinds = checks.departure_kinds(protocol)
    departed = [finding for finding in counted_findings(results) if finding["code"] in kinds]
    for standard in protocol.standards:
        exempt = standard.exempt(document)
        limits: dict[str, bool | None] = {}
        doubts: set[str] = set()
        for ref, limit in standard.limits.items():
            value = figure(results, ref)
            limits[str(ref)] = None
            if value is None or exempt or not _settled(results, ref):
                continue
            within = value <= limit
            earned_by = {
                f["code"] for f in departed if kinds[f["code"]].could_earn(f, standard.key, met=within, limit=str(ref))
            }
            limits[str(ref)] = None if earned_by else within
            doubts |= earned_by
        met = False if False in limits.values() else None if None in limits.values() else True
        results["verdicts"][standard.key] = {
            "met": met,
            "limits": limits,
            "exempt": exempt,
            "withheld_by": sorted(doubts) if met is None else [],
        }
