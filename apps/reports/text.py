"""Results as plain text, for the command line."""

from collections.abc import Iterator, Sequence
from typing import Any

from apps.engine.readings.document import Document
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results

from . import departures, findings, tables, verdict
from .uncertainty import statement as uncertainty


def aligned(rows: Sequence[Sequence[str]], *, left: int = 2) -> Iterator[str]:
    """The first `left` columns are words, and the rest figures."""
    widths = [max(len(row[column]) for row in rows) for column in range(len(rows[0]))]
    for row in rows:
        yield "  ".join(
            cell.ljust(width) if column < left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()


def _tier(rated: verdict.Rated | verdict.Scale) -> str:
    return "not rated" if rated.tier is None else rated.tier_text + (" (provisional)" if rated.provisional else "")


def results_text(document: Document, results: Results) -> Iterator[str]:
    protocol = protocol_named(document.protocol)
    yield " · ".join(
        filter(
            None,
            [
                document.code,
                document.stove.name,
                document.fuel.name,
                protocol.title,
                "made-up figures" if document.made_up else "",
            ],
        )
    )
    if protocol.report.disclaimer:
        yield protocol.report.disclaimer
    top, indicators = [], verdict.indicators(results)
    for rated in indicators:
        top.append([rated.label, "", _tier(rated)])
        top += [
            [f"  {s.metric.title}", f"{s.text} {s.metric.unit}", _tier(s)] for s in rated.scales if s.value is not None
        ]
    for judged in verdict.standards(results):
        top.append([judged.label, "", judged.exempt or {True: "yes", False: "no", None: "not decided"}[judged.met]])
        top += [
            [f"  {limit.metric.title}", f"{limit.text} {limit.metric.unit}", f"at most {limit.limit}"]
            for limit in judged.limits
        ]
    top += [
        [metric.title, f"{text} {metric.unit}", ""]
        for _, metric, text in tables.set_figures(results)
        if not metric.tiers
    ]
    if top:
        yield ""
        yield from aligned(top, left=3)
    yield from (f"{s.metric.title}: {s.explanation}" for rated in indicators for s in rated.scales if s.explanation)
    yield from protocol.rating.notes if protocol.rating else ()
    yield from protocol.remarks(document)
    if departed := departures.shown(results):
        yield "\nThese results come from tests that departed from the protocol:"
        yield from (f"  {each}. {each.reason}".rstrip() for each in departed)
        yield from (f"  {each.label}: {each.withheld}" for each in verdict.standards(results) if each.withheld)
    for table in tables.tables(results):
        rows = [
            [
                row.metric.title,
                row.metric.unit,
                *(f.text if f.counted else f"({f.text})" for f in row.figures),
                row.mean,
                *([row.u] if table.with_uncertainty else []),
                row.sd,
                row.cov + (" !" if row.high_cov else ""),
            ]
            for row in table.rows
        ]
        statistics = ["Mean", *(["± u"] if table.with_uncertainty else []), "SD", "CoV %"]
        yield ""
        yield from aligned([[table.section.title.upper(), "", *map(str, table.numbers), *statistics], *rows])
    if any(results["excluded"]) or any(results["left_out"]):
        yield "\nFigures in brackets are left out of the statistics."
    if said := uncertainty.statement(document, results):
        yield from _uncertainty_text(said)
    for group in findings.grouped(protocol, results["findings"]):
        yield f"\n{group.kind.upper()}: {group.message}"
        yield from (f"  {place.label}" for place in group.places)


def _uncertainty_text(said: uncertainty.Statement) -> Iterator[str]:
    rows = [[q.label, q.metric.unit, q.statement, f"{q.figure.k:.2f}", q.u_text, str(q.figure.n)] for q in said.figures]
    yield ""
    yield from aligned([["MEASUREMENT UNCERTAINTY", "", "Value ± U", "k", "u", "n"], *rows])
    yield from said.notes
    yield from (f"  {each.label}: ± {each.text} {each.instrument}".rstrip() for each in said.stated)


def workbook_remarks(notes: Sequence[str], mismatches: Sequence[Any]) -> Iterator[str]:
    """What reading a workbook left to say, and each stored result that differs from ours."""
    yield from notes
    for check in mismatches:
        ours = "withheld" if check.ours is None else f"{check.ours:.6g}"
        yield f"{check.sheet}: the workbook stores {check.stored:.6g} for {check.ref}, and here it is {ours}."
