"""From a replicate's logged channels to the cells that they fill, and the record that its document keeps of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..readings import cells
from ..readings.cells import Cells
from ..readings.document import Document, Replicate
from ..working.findings import Finding
from ..working.worksheet import Worksheet
from .channels import trace_key
from .inputs_and_outputs import Bench, FilterSample, Reduction
from .plug import LogPlug, LogWindow
from .reduction import reduce_logs
from .sensors import Sensor
from .series import Signal, Span, rounded
from .settings import CORRECTED, LogSettings
from .time_spans import fewest, hull, overlap
from .window_metrics import WINDOW_METRICS

REPORT_TRACES = ("co", "co2", "pm", "pm_mass", "water")
REPORT_POINTS = 500
REPORT_MARGIN_S = 300
MAX_TRACES = 12
MAX_STRETCHES = 20
MAX_FINDINGS = 200
# These hold so little of the exhaust's carbon that the carbon balance goes on without them.
DISPENSABLE = ("net_pm_ug_m3", "net_hc_ppm", "sample_humidity_pct", "highest_humidity_pct")


@dataclass(frozen=True)
class Fed:
    """A None among the `cells` hides a typed value. `withheld` are those for which nothing else may stand in."""

    windows: list[LogWindow]
    reduction: Reduction
    cells: Cells
    withheld: list[str]


def feed(plug: LogPlug, document: Document, logs: Mapping[str, Mapping[str, Signal]], settings: LogSettings) -> Fed:
    """`document` holds the one replicate, as typed."""
    typed = document.replicates[0]
    windows = list(plug.windows(typed))
    resting = _resting_on(plug, typed, windows) if plug.averages else {}
    bench = _bench(plug, Worksheet(typed, {}, general=Worksheet(document, {})), windows, resting)
    reduction = reduce_logs(
        logs, windows, settings, bench, longest_interval_s=plug.longest_interval_s, averages=plug.averages
    )
    lost = [
        (figure, path)
        for window, figures in reduction.withheld.items()
        for figure in sorted(figures - reduction.windows[window].keys())
        for path in resting[window].get(figure, ())
    ]
    filled = plug.fill(typed, reduction) | {path: None for _, path in lost} if logs else {}
    return Fed(windows, reduction, filled, [path for figure, path in lost if figure not in DISPENSABLE])


def _resting_on(plug: LogPlug, typed: Replicate, windows: Sequence[LogWindow]) -> dict[str, dict[str, list[str]]]:
    """For each window, the cells that each figure fills: those that change when it alone does.

    Asking `fill` itself means that no protocol has a second list to keep in step with it.
    """

    def fill(figures: dict[str, float]) -> Cells:
        found = {window.key: figures for window in windows}
        return plug.fill(typed, Reduction(windows=found, pollutants={*CORRECTED}, indoor_pollutants={"co", "pm"}))

    ones = {metric.key: 1.0 for metric in WINDOW_METRICS}
    plain = fill(ones)
    resting: dict[str, dict[str, list[str]]] = {window.key: {} for window in windows}
    for figure in ones:
        changed = [path for path, value in fill(ones | {figure: 2.0}).items() if value != plain.get(path)]
        for window in windows:
            if paths := [path for path in changed if path.startswith(window.path)]:
                resting[window.key][figure] = paths
    return resting


def _bench(
    plug: LogPlug, sheet: Worksheet, windows: Sequence[LogWindow], resting: Mapping[str, Mapping[str, list[str]]]
) -> Bench:
    filters, second_filters, lowest_water_c = {}, {}, {}
    for window in windows if resting else ():
        if sample := _filter_sample(sheet, f"{window.path}filter"):
            filters[window.key] = sample
        if cells.find(type(sheet.part), f"{window.path}filter_2.before_g"):
            second_filters[window.key] = _filter_sample(sheet, f"{window.path}filter_2")
        for path in resting[window.key].get("lowest_water_c", ()):
            if (typed_c := sheet.value(path)) is not None:
                lowest_water_c[window.key] = typed_c
    own = plug.replicate_pressure
    return Bench(
        sheet.value(own) if own else sheet.general.value("emissions.pressure_kpa"),
        _if_declared(sheet.general, "emissions.hood_flow_m3_h"),
        sheet.value("air_c"),
        filters,
        lowest_water_c,
        resting,
        second_filters,
    )


def _if_declared(sheet: Worksheet, path: str) -> float | None:
    return sheet.value(path) if cells.find(type(sheet.part), path) else None


def _filter_sample(sheet: Worksheet, group: str) -> FilterSample | None:
    before, after, flow = (_if_declared(sheet, f"{group}.{name}") for name in ("before_g", "after_g", "flow_l_min"))
    if before is None or after is None or after < before:
        return None
    blank_g = (_if_declared(sheet, "filter_blank_g") or 0) if after else 0
    return FilterSample(after - before - blank_g, flow, sheet.value("background.pm_ug_m3") or 0)


def record(fed: Fed, findings: Sequence[Finding], *, traces: bool) -> dict[str, Any]:
    """The data of a `LogRecord`, less its files. `findings` are those made before the reduction.

    Besides the usual traces, it holds any other in which a finding names a stretch as left out or typed.
    """
    reduction = fed.reduction
    findings = [*findings, *reduction.findings][:MAX_FINDINGS]
    named = {finding.values.get("label") for finding in findings}
    spans = hull(reduction.spans.values()) if reduction.spans else None
    drawn: list[tuple[Sensor, Span]] = []
    for sensors in reduction.sensors.values():
        for sensor in sensors.values():
            usual = traces and spans and sensor.purpose == "exhaust" and sensor.channel in REPORT_TRACES
            whole = sensor.logged or sensor.signal
            if whole and (usual or (sensor.label in named and (sensor.left_out or sensor.typed))):
                shown = (spans[0] - REPORT_MARGIN_S, spans[1] + REPORT_MARGIN_S) if spans else (whole.start, whole.end)
                drawn.append((sensor, shown))
    drawn = drawn[:MAX_TRACES]
    return {
        "spans": [_span(key, span) for key, span in reduction.spans.items()],
        "traces": [_trace(sensor, shown) for sensor, shown in drawn],
        "left_out": [each for sensor, shown in drawn for each in _stretches(sensor, sensor.left_out, shown)],
        "typed": [each for sensor, shown in drawn for each in _stretches(sensor, sensor.typed, shown)],
        "withheld": fed.withheld,
        "findings": [
            {"code": f.code, "template": f.template, "values": _storable(f.values), "path": f.path, "hint": f.hint}
            for f in findings
        ],
    }


def _storable(values: Mapping[str, float | str]) -> dict[str, float | str]:
    """An error code such as 9.9e37 is larger than any number that a document may hold."""
    return {
        key: value if isinstance(value, str) or abs(value) < 1e12 else f"{value:.3g}" for key, value in values.items()
    }


def _span(key: str, span: Span) -> dict[str, Any]:
    return {"key": key, "start_s": float(span[0]), "end_s": float(span[1])}


def _trace(sensor: Sensor, shown: Span) -> dict[str, Any]:
    seconds, values = sensor.signal.within(shown).drawn(REPORT_POINTS)
    return {
        "key": trace_key(sensor.purpose, sensor.channel),
        "seconds": seconds.round(3).tolist(),
        "values": rounded(values),
    }


def _stretches(sensor: Sensor, spans: Sequence[Span], shown: Span) -> list[dict[str, Any]]:
    inside = [(max(span[0], shown[0]), min(span[1], shown[1])) for span in spans if overlap(span, shown) >= 0]
    return [_span(trace_key(sensor.purpose, sensor.channel), span) for span in fewest(inside, MAX_STRETCHES)]
