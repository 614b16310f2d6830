"""What a report says: page one, then the particulars and the evidence. The page and the PDF share it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from apps.engine.language.words import tr
from apps.engine.protocol import SET_SECTION, Protocol
from apps.engine.readings import cells
from apps.engine.readings.common_blocks import UNCERTAINTY
from apps.engine.readings.document import Document
from apps.engine.working.charts import Chart
from apps.protocols import loading
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, work_out

from . import charts, departures, findings, particulars, svg, tables, verdict
from .appendix import appendix
from .cover import cover
from .summary import summary
from .uncertainty import statement as uncertainty

PAPER_COLUMNS = 5


def overview(document: Document, results: Results) -> dict[str, Any]:
    """What the results page, the review page and the report all show."""
    protocol = protocol_named(document.protocol)
    indicators = verdict.indicators(results)
    return {
        "protocol": protocol,
        "document": document,
        "indicators": indicators,
        "imprecise": verdict.imprecise(indicators),
        "has_precision_check": bool(protocol.rating and protocol.rating.precision_share),
        "standards": verdict.standards(results),
        "departures": departures.shown(results),
        "remarks": [tr(remark) for remark in protocol.remarks(document)],
        "headline": verdict.headline(results),
        "set_figures": tables.set_figures(results),
        "set_uncertainties": tables.set_uncertainties(results),
        "findings": findings.grouped(protocol, results["findings"]),
        "judgements": _judgements(protocol, document),
        "included": results["excluded"].count(False),
    }


def report(
    document: Document, results: Results, issue: Mapping[str, Any], *, photos: Sequence[bytes] = ()
) -> dict[str, Any]:
    """`issue` names the lab and, once approved, the number and the people."""
    protocol = protocol_named(document.protocol)
    working = work_out(document, conclude=False)
    included = [sheet for sheet in working.replicates if not sheet.part.excluded]
    together, one_by_one = charts.charts_of(working)
    plan = protocol.report
    summary_table = plan.summary(document)
    bars = charts.replicate_bars(results)
    stated = uncertainty.statement(document, results)
    said = {*particulars.SAID, *(UNCERTAINTY.paths if stated else ())}
    logs = [
        (number, source)
        for number, replicate in enumerate(document.replicates, 1)
        for source in (replicate.log.files if replicate.log else ())
    ]
    return overview(document, results) | {
        "issue": issue,
        "title": tr(protocol.rating.name) if protocol.rating else tr("Test report"),
        "cover": cover(protocol, document, results, issue),
        "lab_particulars": particulars.of_lab(issue),
        "customer_name": particulars.customer(issue),
        "particulars": particulars.of_work(protocol, document, issue),
        "no_departures": _no_departures(protocol, results),
        "decision_rule": verdict.decision_rule(protocol),
        "summary": summary_table and summary(summary_table, results),
        "weighting": plan.weighting(working.general, included),
        "condition_exhibits": plan.conditions(working.general, included),
        "quality": plan.quality(working.general, included),
        "checklist": verdict.checklist(protocol, document),
        "photos": [svg.data_uri(photo, "image/jpeg") for photo in photos],
        "tables": [part for table in tables.tables(results) for part in table.split(PAPER_COLUMNS)],
        "charts": svg.small_on_paper(bars),
        "charts_abreast": svg.abreast(bars),
        "charts_note": charts.bars_note(protocol),
        "set_charts": svg.on_paper(together),
        "replicate_charts": _replicate_pictures(one_by_one),
        "most_traced": charts.MAX_TRACED_REPLICATES
        if len(included) > len(one_by_one) == charts.MAX_TRACED_REPLICATES
        else 0,
        "leads_with_set": any(ref.section == SET_SECTION for ref in protocol.headline),
        "uncertainty": stated,
        "appendix": appendix(protocol, document, logged=issue.get("logged", ()), said=said),
        "logs": logs,
    }


def _judgements(protocol: Protocol, document: Document) -> list[tuple[int, str, str]]:
    """Each reason given for a replicate: its number, what was decided, and why."""
    return [
        (number, cell.label, reason)
        for number, replicate in enumerate(loading.split(document)[1], 1)
        for path, reason in replicate.items()
        if (cell := cells.cell(protocol.replicate, path)).spec.judgement
    ]


def _replicate_pictures(one_by_one: Sequence[tuple[int, list[Chart]]]) -> list[tuple[str, list[svg.Drawn]]]:
    """Under a heading for each replicate. Where each has just one narrow chart, they share lines instead."""
    named = [(tr("Replicate {n}", n=number), drawn) for number, drawn in one_by_one]
    if named and all(len(drawn) == 1 and not svg.is_wide(drawn[0]) for _, drawn in named):
        named = [("", [replace(chart, title=f"{name} · {chart.title}") for name, (chart,) in named])]
    return [(name, svg.on_paper(drawn)) for name, drawn in named]


def _no_departures(protocol: Protocol, results: Results) -> str:
    """Results that were frozen before departures were listed cannot say that there were none."""
    if "departures" not in results:
        return tr("This report was issued without a list of departures. Any that were found are among its findings.")
    return "" if departures.of(results) else tr(protocol.report.no_departures)


def qr_code(url: str) -> str:
    import segno

    return segno.make(url, error="m").svg_data_uri(scale=3, border=0)
