"""Which charts a test set's results get. `plotly` and `svg` draw them."""

from collections.abc import Sequence
from dataclasses import replace

from apps.engine.language.parsing import DAY_S, clock_text
from apps.engine.language.words import tr
from apps.engine.logs.channels import CHANNELS, label_of, traced
from apps.engine.logs.settings import BACKGROUND_KEYS
from apps.engine.protocol import SET_SECTION, Protocol
from apps.engine.readings.document import Document
from apps.engine.readings.log_record import LogRecord, Trace
from apps.engine.working.charts import Chart, Mark, Series
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, Working, work_out

from . import tables
from .scales import Scale, scale_of

# Beyond these, a page or a PDF of traces is no longer read.
MAX_TRACED_REPLICATES = 10
# The dots that mark a stretch as left out are spaced so that this many would cross a chart.
DOTS = 60


def headline_charts(results: Results) -> list[Chart]:
    """Each replicate beside the mean, with the limits that lie near."""
    protocol = protocol_named(results["protocol"])
    charts = []
    for ref in protocol.headline:
        row = tables.row(results, ref)
        if ref.section == SET_SECTION or row.summary is None:
            continue
        counted = [figure for figure in row.figures if figure.counted and figure.value is not None]
        limits = [Mark(tr("Limit"), standard.limits[ref]) for standard in protocol.standards if ref in standard.limits]
        axis, label, spread = tr("Replicate"), tr("Mean ± SD"), row.summary["sd"]
        if row.metric.tiers:
            scale = scale_of(results, ref.metric)
            limits += _near_limits(scale)
            if scale.by_worse_end and scale.interval:
                axis = tr("Replicates; mean with {level} % interval", level=protocol.confidence_pct)
                label, spread = tr("Mean"), scale.interval[1] - row.summary["mean"]
        bars = Series(
            row.metric.title,
            [*(str(figure.number) for figure in counted), label],
            [*(figure.value for figure in counted), row.summary["mean"]],
            "bars",
            [*[None] * len(counted), spread],
        )
        charts.append(Chart(row.metric.title, axis, row.metric.unit, [bars], limits))
    return charts


def replicate_bars(results: Results) -> list[Chart]:
    """The headline charts with few words, to stand side by side under `bars_note`."""
    return [
        replace(
            chart,
            title=f"{chart.title} ({chart.y_label})" if chart.y_label else chart.title,
            x_label="",
            y_label="",
            series=[replace(bars, x=[*bars.x[:-1], tr("Mean")]) for bars in chart.series],
        )
        for chart in headline_charts(results)
    ]


def bars_note(protocol: Protocol) -> str:
    if protocol.rating and protocol.rating.worse_end:
        return tr(
            "Each included replicate, then their mean with its {level} % interval.", level=protocol.confidence_pct
        )
    return tr("Each included replicate, then their mean with its SD.")


def _near_limits(scale: Scale) -> list[Mark]:
    """Those of the metric's tier and of the next. A name that is too long for the margin gives way to the scale's."""
    assert scale.tier is not None
    return [
        Mark(
            name if len(name := scale.rating.tier_name(tier)) <= SHORT_LABEL else f"{scale.rating.scale} {tier}", limit
        )
        for tier, limit in enumerate(scale.metric.tiers or (), 1)
        if tier in (scale.tier, scale.tier + 1)
    ]


def worked_charts(document: Document) -> tuple[list[Chart], list[tuple[int, list[Chart]]]]:
    """The set's charts and the replicates', from one working-out of the readings."""
    return charts_of(work_out(document, conclude=False))


def charts_of(working: Working) -> tuple[list[Chart], list[tuple[int, list[Chart]]]]:
    return _together(working), _one_by_one(working)


def replicate_charts(document: Document) -> list[tuple[int, list[Chart]]]:
    """Each included replicate's number, with the protocol's own charts and its logged traces."""
    return _one_by_one(work_out(document, conclude=False))


def _together(working: Working) -> list[Chart]:
    """The protocol's own charts of the included replicates together."""
    included = [sheet for sheet in working.replicates if not sheet.part.excluded]
    draws_traces = not working.protocol.logs.averages
    return list(working.protocol.set_charts(included[:MAX_TRACED_REPLICATES] if draws_traces else included))


def _one_by_one(working: Working) -> list[tuple[int, list[Chart]]]:
    protocol = working.protocol
    found: list[tuple[int, list[Chart]]] = []
    for sheet in working.replicates:
        if not sheet.part.excluded and len(found) < MAX_TRACED_REPLICATES:
            traces = _traces(protocol, sheet.part.log, protocol.marks(sheet)) if sheet.part.log else []
            if charts := [*protocol.charts(sheet), *traces]:
                found.append((sheet.number or 0, charts))
    return found


def span_label(protocol: Protocol, key: str) -> str:
    return tr("Background") if key in BACKGROUND_KEYS else protocol.by_key[key].title if key in protocol.by_key else ""


def _traces(protocol: Protocol, log: LogRecord, moments: Sequence[Mark]) -> list[Chart]:
    traces = [trace for trace in log.traces if traced(trace.key)[1] in CHANNELS]
    zero = min(
        (span.start_s for span in log.spans if span.key not in BACKGROUND_KEYS),
        default=min((trace.seconds[0] for trace in traces if trace.seconds), default=0),
    )
    spans = [
        Mark(span_label(protocol, span.key), (span.start_s - zero) / 60, (span.end_s - zero) / 60) for span in log.spans
    ]
    spans += [Mark(mark.label, (mark.start - zero) % DAY_S / 60) for mark in moments]
    axis = tr("Minutes after {time}", time=clock_text(zero))
    charts = []
    for trace in traces:
        purpose, channel = traced(trace.key)
        minutes = [round((second - zero) / 60, 2) for second in trace.seconds]
        series = [Series(tr(label_of(purpose, channel)), minutes, trace.values), *_marked(log, trace, zero)]
        if trace.seconds or len(series) > 1:
            charts.append(Chart(series[0].name, axis, CHANNELS[channel].unit, series, spans=spans, compact=True))
    return charts


def _marked(log: LogRecord, trace: Trace, zero: float) -> list[Series]:
    """A row of dots under each stretch that was left out, and a broken line over each that was typed."""
    values = [value for value in trace.values if value is not None] or [0.0]
    low, high = min(values), max(values)
    clear = (high - low) / 8 or abs(high) / 50 or 1
    left_out, typed = ([span for span in spans if span.key == trace.key] for spans in (log.left_out, log.typed))
    ends = [*trace.seconds[:1], *trace.seconds[-1:], *(end for span in left_out for end in (span.start_s, span.end_s))]
    found = []
    if left_out:
        step = (max(ends) - min(ends)) / DOTS or 1
        dots = [
            (span.start_s + dot * step - zero) / 60
            for span in left_out
            for dot in range(int(max(0, span.end_s - span.start_s) / step) + 1)
        ]
        found.append(Series(tr("Left out"), dots, [low - clear] * len(dots), "points"))
    if typed:
        x = [(end - zero) / 60 for span in typed for end in (span.start_s, span.end_s, span.end_s)]
        found.append(Series(tr("Typed"), x, [high + clear, high + clear, None] * len(typed)))
    return found


# Told apart by lightness and by line style too, and not by hue alone.
COLOURS = ("#0f5c63", "#b4500f", "#5b4b9a", "#4d7c0f", "#9d174d", "#525252")
SHADE, LIMIT = "#e3eeee", "#555555"
SHORT_LABEL = 8
