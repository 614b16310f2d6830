"""A test set's results as rows: the tidy table, and the sheets of the results workbook."""

from collections.abc import Iterator, Sequence
from typing import Any

from apps.engine.language.words import tr
from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.readings import cells
from apps.engine.readings.document import Document
from apps.engine.working.statistics import CONFIDENCE
from apps.protocols import loading
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, counts

from . import departures, findings, tables, verdict
from .spreadsheets import Rows
from .uncertainty import expanded
from .uncertainty import statement as uncertainty

TIDY_COLUMNS = ("protocol", "section", "metric", "unit", "statistic", "replicate", "included", "value", "departures")


def _unasked_statistics(results: Results) -> set[str]:
    """Those that the results hold, but that neither the protocol nor a stated uncertainty calls for."""
    unasked = {"ci90_low", "ci90_high"} if protocol_named(results["protocol"]).confidence == CONFIDENCE else set()
    return unasked if expanded.has_uncertainty(results) else unasked | {"u_mean"}


def tidy_rows(results: Results, lead: Sequence[Any]) -> Iterator[list[Any]]:
    """One number a row, after the columns in `lead`."""
    protocol = protocol_named(results["protocol"])
    departed = departures.codes(results)
    unasked = _unasked_statistics(results)

    def line(ref: Ref, unit: str, statistic: str, value: Any, replicate: Any = "", included: Any = "") -> list[Any]:
        return [*lead, protocol.key, *ref, unit, statistic, replicate, included, value, departed]

    for section in protocol.sections_among(
        [SET_SECTION, *(key for replicate in results["replicates"] for key in replicate)]
    ):
        for metric in section.metrics:
            ref = Ref(section.key, metric.key)
            if section.key == SET_SECTION and metric.key in results["test_set"]:
                yield line(ref, metric.unit, "value", results["test_set"][metric.key])
            for index, replicate in enumerate(results["replicates"]):
                if (value := replicate.get(section.key, {}).get(metric.key)) is not None:
                    yield line(
                        ref, metric.unit, "value", value, index + 1, included := int(counts(results, index, ref))
                    )
                    if u := expanded.of_replicate(results, index, ref):
                        yield line(ref, metric.unit, "u", u, index + 1, included)
            for statistic, found in sorted(results["summary"].get(section.key, {}).get(metric.key, {}).items()):
                if found is not None and statistic not in unasked:
                    yield line(ref, {"n": "", "cov_pct": "%"}.get(statistic, metric.unit), statistic, found)
            if uncertain := expanded.of_set(results, ref):
                if section.key == SET_SECTION:
                    yield line(ref, metric.unit, "u", uncertain.u)
                yield line(ref, metric.unit, "expanded_u", uncertain.expanded)
                yield line(ref, "", "coverage_factor", uncertain.k)
            if protocol.rated.get(metric.key) == ref and (tier := results["tiers"][metric.key]) is not None:
                yield line(ref, "", "tier", tier)


def workbook(document: Document, results: Results, facts: Sequence[tuple[str, Any]]) -> dict[str, Rows]:
    protocol = protocol_named(document.protocol)
    numbers = [tr("Replicate {n}", n=number) for number in range(1, len(document.replicates) + 1)]
    general, replicates = loading.split(document)

    worse_end_scale = protocol.rating.scale if protocol.rating and protocol.rating.worse_end else ""
    tier_headings = (
        [f"{tr('Tier')} ({worse_end_scale})", tr("Worse end of the interval")] if worse_end_scale else [tr("Tier")]
    )
    summary: list[Sequence[Any]] = [[tr(protocol.title), tr("Value"), tr("Unit"), *tier_headings], *facts]
    summary += [
        [f"{tr('Departure')}: {departure}", departure.reason or None] for departure in departures.shown(results)
    ]
    for rated in verdict.indicators(results):
        summary.append([rated.label, None, None, None if rated.provisional else rated.tier])
        summary += [
            [
                f"    {scale.metric.title}",
                scale.value,
                scale.metric.unit,
                None if scale.provisional else scale.tier,
                *([scale.deciding] if scale.by_worse_end else []),
            ]
            for scale in rated.scales
        ]
    summary += [
        [
            judged.label,
            judged.exempt or judged.withheld or {True: tr("Yes"), False: tr("No"), None: tr("Not decided")}[judged.met],
        ]
        for judged in verdict.standards(results)
    ]
    summary += [[tr(remark)] for remark in protocol.remarks(document)]
    summary += [
        [metric.title, results["test_set"][ref.metric], metric.unit] for ref, metric, _ in tables.set_figures(results)
    ]
    summary += [
        [cell.full_label, _value(cell, value), cell.spec.unit]
        for path, value in general.items()
        if (cell := cells.typed_cell(protocol.document, path))
    ]

    has_own_interval = protocol.confidence != CONFIDENCE
    figures: list[Sequence[Any]] = [
        [
            tr("Section"),
            tr("Metric"),
            tr("Unit"),
            *numbers,
            "n",
            tr("Mean"),
            tr("SD"),
            tr("CoV") + " %",
            tables.interval_label(CONFIDENCE),
            "",
            tr("Left out of the statistics"),
            *([tables.interval_label(protocol.confidence), ""] if has_own_interval else []),
        ]
    ]
    for table in tables.tables(results):
        for row in table.rows:
            statistics = [
                dict(row.summary or {}).get(key) for key in ("n", "mean", "sd", "cov_pct", "ci95_low", "ci95_high")
            ]
            left_out = ", ".join(str(figure.number) for figure in row.figures if not figure.counted)
            figures.append(
                [
                    table.section.title,
                    row.metric.title,
                    row.metric.unit,
                    *(figure.value for figure in row.figures),
                    *statistics,
                    left_out,
                    *((row.interval or (None, None)) if has_own_interval else ()),
                ]
            )

    paths = cells.in_order(protocol.replicate, {path for replicate in replicates for path in replicate})
    readings = [
        [cell.full_label, cell.spec.unit, *(_value(cell, replicate.get(path)) for replicate in replicates)]
        for path in paths
        if (cell := cells.typed_cell(protocol.replicate, path))
    ]
    noted = [
        [
            group.severity,
            group.code,
            "; ".join(place.label for place in group.places),
            group.message,
            tr("Yes") if group.departure else None,
        ]
        for group in findings.grouped(protocol, results["findings"])
    ]
    return {
        tr("Summary"): summary,
        tr("Results"): figures,
        tr("Readings"): [[tr("Reading"), tr("Unit"), *numbers], *readings],
        tr("Findings"): [[tr("Severity"), tr("Code"), tr("Where"), tr("Finding"), tr("Departure")], *noted],
        **_uncertainty_sheet(document, results, numbers),
    }


def _uncertainty_sheet(document: Document, results: Results, numbers: Sequence[str]) -> dict[str, Rows]:
    said = uncertainty.statement(document, results)
    if said is None:
        return {}
    protocol = protocol_named(document.protocol)
    of_set = [tr("Value"), "u", "k", "U"]
    rows: list[Sequence[Any]] = [[tr("Section"), tr("Metric"), tr("Unit"), *of_set, *(f"u · {n}" for n in numbers)]]
    refs = [(table.section, row.ref) for table in tables.tables(results) for row in table.rows]
    for section, ref in [*refs, *((protocol.section(SET_SECTION), ref) for ref in tables.set_uncertainties(results))]:
        metric, found = protocol.metric(ref), expanded.of_set(results, ref)
        each = [expanded.of_replicate(results, index, ref) for index in range(len(numbers))]
        if found or any(each):
            whole = [found.value, found.u, found.k, found.expanded] if found else [None] * len(of_set)
            rows.append([section.title, metric.title, metric.unit, *whole, *each])
    rows += [[], [tr("Reading"), tr("Where it came from"), tr("Unit"), tr("Standard uncertainty")]]
    rows += [[stated.label, stated.origin, stated.unit, stated.value] for stated in said.stated]
    return {tr("Uncertainty"): [*rows, [], *([note] for note in said.notes)]}


def _value(cell: cells.Cell, value: Any) -> Any:
    return value if isinstance(value, float) else cell.shown(value)
