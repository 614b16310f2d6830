"""A report's summary: the sections that a protocol names, side by side, with the tiers."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from apps.engine.language.words import MISSING, tr
from apps.engine.protocol import SET_SECTION, Protocol, Ref
from apps.engine.working.exhibits import SummaryTable
from apps.engine.working.metrics import Metric
from apps.engine.working.statistics import Summary, interval
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, summary_of

from .scales import interval_text, scale_of


class Line(NamedTuple):
    statistic: str
    figures: list[str]


class Group(NamedTuple):
    """One metric, with a line for each statistic."""

    metric: Metric
    lines: list[Line]
    tier: str


class Shown(NamedTuple):
    columns: list[str]
    groups: list[Group]
    counts: list[str]
    note: str


def summary(table: SummaryTable, results: Results) -> Shown:
    protocol = protocol_named(results["protocol"])
    groups = [_group(protocol, table, results, key) for key in table.metrics]
    for metric in protocol.section(SET_SECTION).metrics:
        value = results["test_set"].get(metric.key)
        figures = [*[""] * (len(table.sections) - 1), MISSING if value is None else metric.show_for_tier(value)]
        groups.append(Group(metric, [Line("", figures)], _tier(protocol, results, metric.key)))
    return Shown(
        [protocol.section(key).title for key in table.sections],
        groups,
        [str(_count(results, key)) for key in table.sections],
        tr(table.note),
    )


def _count(results: Results, section: str) -> int:
    return max((each["n"] for each in results["summary"].get(section, {}).values()), default=0)


def _tier(protocol: Protocol, results: Results, key: str) -> str:
    if key not in protocol.rated:
        return ""
    scale = scale_of(results, key)
    return "{} ({})".format(scale.tier_text, tr("provisional")) if scale.provisional else scale.tier_text


def _group(protocol: Protocol, table: SummaryTable, results: Results, key: str) -> Group:
    left_out = protocol.rating.section if protocol.rating and key in table.unrated_only else None
    refs = {section: Ref(section, key) for section in table.sections if key in protocol.section(section).by_key}
    refs = {section: ref for section, ref in refs.items() if section != left_out}

    def line(statistic: str, show: Callable[[Metric, Summary], str]) -> Line:
        shown = {
            section: (found := summary_of(results, ref)) and show(protocol.metric(ref), found)
            for section, ref in refs.items()
        }
        return Line(statistic, [(shown[section] or MISSING) if section in shown else "" for section in table.sections])

    def lines() -> Iterator[Line]:
        yield line(tr("Mean"), lambda metric, found: metric.show_for_tier(found["mean"]))
        yield line(tr("SD"), lambda metric, found: metric.show(found["sd"]))
        if key in table.with_interval:
            yield line(
                tr("{level} % interval", level=protocol.confidence_pct),
                lambda metric, found: interval_text(metric, interval(found, protocol.confidence)),
            )
        counts = {section: found["n"] for section, ref in refs.items() if (found := summary_of(results, ref))}
        if any(n < _count(results, section) for section, n in counts.items()):
            yield line(tr("Replicates"), lambda metric, found: str(found["n"]))

    return Group(protocol.metric(next(iter(refs.values()))), list(lines()), _tier(protocol, results, key))
