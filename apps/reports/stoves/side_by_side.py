"""Tests of one protocol as the columns of one table."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from apps.engine.language.words import tr
from apps.engine.protocol import Protocol, Ref
from apps.engine.working.statistics import interval
from apps.protocols.comparison import differing_conditions
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, figure, summary_of

from .. import departures, verdict
from ..comparison import Entry
from ..filters import answer_text
from ..glance import provisional_note, scale_name
from ..scales import interval_text


class Cell(NamedTuple):
    text: str
    note: str = ""
    flagged: bool = False


class Line(NamedTuple):
    label: str
    cells: Sequence[Cell]
    unit: str = ""


class Part(NamedTuple):
    title: str
    lines: Sequence[Line]
    note: str = ""


def _line(label: str, entries: Sequence[Entry], cell: Callable[[Entry], Cell]) -> Line:
    return Line(label, [cell(entry) for entry in entries])


def _tier(rated: verdict.Rated) -> Cell:
    if rated.unrated:
        return Cell(rated.tier_text, rated.caveat)
    return Cell(rated.tier_text + ("*" if rated.provisional else ""))


def _departures(entry: Entry) -> Cell:
    if "departures" not in entry.results:
        return Cell("–", tr("Not checked when it was issued"))
    found = departures.shown(entry.results)
    if not found:
        return Cell(tr("None found"))
    reasons = dict.fromkeys(each.reason for each in found if each.reason)
    return Cell("⚑ " + "; ".join(each.title for each in found), "; ".join(reasons), flagged=True)


def _quotable(protocol: Protocol, entry: Entry) -> Cell:
    checklist = verdict.checklist(protocol, entry.document)
    return Cell(answer_text(None if not checklist or checklist.undecided else checklist.met))


def _verdicts(protocol: Protocol, entries: Sequence[Entry]) -> Part:
    rated = list(zip(*(verdict.indicators(entry.results) for entry in entries), strict=True))
    lines = [Line(row[0].label, [_tier(each) for each in row]) for row in rated]
    judged = [{each.label: each for each in verdict.standards(entry.results)} for entry in entries]
    for label in (tr(standard.label) for standard in protocol.standards):
        found = [of_entry.get(label) for of_entry in judged]
        cells = [Cell(answer_text(each.met), each.exempt or each.withheld) if each else Cell("–") for each in found]
        lines.append(Line(label, cells))
    lines.append(_line(tr("Departures from the protocol"), entries, _departures))
    if verdict.checklist(protocol, entries[0].document):
        lines.append(_line(tr("Checklist for quoting the tiers is met"), entries, lambda e: _quotable(protocol, e)))
    notes = []
    if protocol.rating and protocol.rating.worse_end:
        notes.append(tr("A tier comes from the worse end of its figure's interval."))
    if any(each.provisional and not each.unrated for row in rated for each in row):
        notes.insert(0, f"{provisional_note(protocol)}.")
    return Part(scale_name(protocol) or tr("Results"), lines, " ".join(notes))


def _figure(protocol: Protocol, results: Results, ref: Ref) -> Cell:
    metric, value, summary = protocol.metric(ref), figure(results, ref), summary_of(results, ref)
    if value is None:
        return Cell("–")
    spread = summary and [
        interval_text(metric, interval(summary, protocol.confidence)),
        f"n\u00a0=\u00a0{summary['n']}",
    ]
    return Cell(metric.show_for_tier(value), " · ".join(filter(None, spread or ())))


def _figures(protocol: Protocol, entries: Sequence[Entry]) -> Part:
    return Part(
        tr("Main figures"),
        [
            Line(metric.title, [_figure(protocol, entry.results, ref) for entry in entries], metric.unit)
            for ref in protocol.headline
            if any(figure(entry.results, ref) is not None for entry in entries) and (metric := protocol.metric(ref))
        ],
        tr("Each is a mean, with its {level} % interval and its number of replicates.", level=protocol.confidence_pct),
    )


def _conditions(entries: Sequence[Entry]) -> Part:
    found = differing_conditions([entry.document for entry in entries])
    return Part(
        tr("Conditions that differ"),
        [Line(label, [Cell(text) for text in texts]) for label, texts in found],
        tr("A difference in the results may come from these, and not from the stoves.")
        if found
        else tr("No difference was found in the fuel, or in the other conditions that were recorded."),
    )


def table(entries: Sequence[Entry]) -> list[Part]:
    protocol = protocol_named(entries[0].document.protocol)
    return [_verdicts(protocol, entries), _figures(protocol, entries), _conditions(entries)]
