"""What the logger page asks for, and what it shows in return."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from apps.engine.language.parsing import clock_text
from apps.engine.language.words import N_, tr
from apps.engine.logs.channels import CHANNELS
from apps.engine.logs.plug import LogWindow
from apps.engine.logs.settings import CORRECTED, MAX_REMEDIES, Flow, LogSettings
from apps.engine.logs.window_metrics import WINDOW_METRICS
from apps.engine.protocol import SET_SECTION, Protocol
from apps.engine.readings import cells
from apps.engine.readings.edits import with_cells
from apps.engine.readings.layout import Block, Column, Fields, Grid, Panel, under
from apps.engine.working.metrics import Metric
from apps.protocols import loading
from apps.protocols.results import calculate, figure
from apps.reports import findings
from apps.reports.charts import span_label
from apps.testsets.models import Replicate, TestSet

if TYPE_CHECKING:
    from .filling import Reduced

# Findings about a sensor have a hint of what to enter. These have it in their sentence.
DOUBTS = ("filter_flow_implausible", "filter_flow_uneven", "no_temperature", "probe_not_in_pot", "second_train_unused")
TYPED_DUCT = Fields("", ["duct_c", "duct_reason"])


def settings_sheet(
    protocol: Protocol, windows: Sequence[LogWindow], purposes: Collection[str], channels: Collection[str] = ()
) -> list[Block]:
    """`channels` are the exhaust's."""
    flow = " ".join(Flow.model_fields)
    blocks: list[Block] = []
    if protocol.logs.averages:
        named = [
            (N_("Background before"), "before"),
            *((protocol.section(window.key).label, f"windows.{index}") for index, window in enumerate(windows)),
            (N_("Background after"), "after"),
        ]
        panels = [Panel(title, [Column("", under(path, "start end"))]) for title, path in named]
        blocks.append(
            Grid(
                N_("Windows"),
                panels,
                N_(
                    "Drag a window or its edge on the chart, or type its times. A blank time follows the sheet's clock times, or the proposal."
                ),
            )
        )
    blocks.append(
        Fields(
            N_("Pressure and flow"),
            ["pressure", "pressure_unit", *under("flow", flow), "day"],
            N_("A blank pressure is taken from the replicate's sheet.")
            if protocol.logs.replicate_pressure
            else N_("A blank pressure is taken from the general information."),
        )
    )
    names = "background zero span offset" if protocol.logs.averages else "zero span"
    corrected = [channel for channel in CORRECTED if channel != "hc" or channel in channels]
    panels = [Panel(cells.cell(LogSettings, key).spec.label, [Column("", under(key, names))]) for key in corrected]
    blocks.append(
        Grid(
            N_("Background, zero and span"),
            panels,
            N_(
                "Each value becomes (logged − zero) × span. Unless you choose, the background is the window before the test."
            ),
            folded=True,
        )
    )
    if protocol.logs.averages:
        blocks.append(
            Fields(
                N_("Sensors that were not in use"),
                ["without_water", "without_filter_flow"],
                N_("What is left out can be typed on the sheet instead."),
                folded=True,
            )
        )
    if "indoor_hood" in purposes:
        blocks.append(Fields(N_("Indoor hood"), under("indoor_flow", flow)))
    if "room" in purposes:
        blocks.append(Fields(N_("Room method"), under("room", "volume_m3 air_changes_h decay.start decay.end")))
    return blocks


def remedy_sheet(purposes: Collection[str]) -> list[Block]:
    """One block for each remedy. The page shows those in use, and one more."""
    names = f"channel {'purpose ' if set(purposes) != {'exhaust'} else ''}start end value reason"
    return [Fields("", under(f"remedies.{index}", names)) for index in range(MAX_REMEDIES)]


def filter_sheet(protocol: Protocol, windows: Sequence[LogWindow]) -> list[Block]:
    def panels(name: str) -> list[Panel]:
        found = []
        for window in windows:
            wanted = under(window.path + name, "before_g after_g flow_start_l_min flow_end_l_min flow_l_min")
            if paths := [path for path in wanted if cells.find(protocol.replicate, path)]:
                found.append(Panel(protocol.section(window.key).label, [Column("", paths)]))
        return found

    grids = [
        Grid(N_("PM filters"), panels("filter"), N_("A filter's masses give the PM, and calibrate the optical trace.")),
        Grid(N_("Second filter"), panels("filter_2"), folded=True),
    ]
    return [grid for grid in grids if grid.panels]


def _tier_name(protocol: Protocol, metric: Metric, value: float) -> str | None:
    return protocol.rating.tier_name(metric.tier(value)) if protocol.rating and metric.tiers else None


def outcome(test_set: TestSet, replicate: Replicate, reduced: "Reduced") -> dict[str, Any]:
    protocol, reduction = test_set.method, reduced.reduction
    keys = [key for key, found in reduction.windows.items() if found]
    rows = [
        (metric, [metric.show(reduction.windows[key].get(metric.key)) for key in keys])
        for metric in WINDOW_METRICS
        if any(metric.key in reduction.windows[key] for key in keys)
    ]
    times = {
        f"{reduced.path_of(key)}.{edge}": clock_text(seconds)
        for key, span in reduction.spans.items()
        for edge, seconds in zip(("start", "end"), span, strict=True)
    }

    sheet = {path: value for path, value in with_cells(replicate.cells, reduced.cells).items() if path != "excluded"}
    alternatives = protocol.logs.alternatives or {N_("Result"): {}}
    results = [
        calculate(loading.join(protocol, {**test_set.cells, **change}, [sheet])) for change in alternatives.values()
    ]
    side_by_side = []
    for ref in (ref for ref in protocol.headline if ref.section != SET_SECTION):
        metric, values = protocol.metric(ref), [figure(each, ref) for each in results]
        if any(value is not None for value in values):
            side_by_side.append(
                (
                    ref,
                    metric,
                    [
                        (metric.show(None), None)
                        if value is None
                        else (metric.show_for_tier(value), _tier_name(protocol, metric, value))
                        for value in values
                    ],
                )
            )
    in_use = [
        all(test_set.cells.get(path) == value for path, value in change.items()) for change in alternatives.values()
    ]
    noted = [
        found | {"field": found["field"].replace("replicates.0.", replicate.prefix)}
        for found in results[in_use.index(True) if True in in_use else 0]["findings"]
        if found["code"] not in ("missing_reading", "too_few_replicates")
    ]
    return {
        "sensor_failed": any(found.hint or found.code in DOUBTS for found in reduction.findings),
        "channel_units": {key: channel.unit for key, channel in CHANNELS.items()},
        "window_titles": [span_label(protocol, key) for key in keys],
        "window_rows": rows,
        "window_times": times,
        "methods": [
            (tr(label), used and len(alternatives) > 1) for label, used in zip(alternatives, in_use, strict=True)
        ],
        "has_other_methods": len(alternatives) > 1,
        "set_has_tiers": protocol.rating is not None,
        "side_by_side": side_by_side,
        "remarks": protocol.remarks_alone(loading.join(protocol, test_set.cells, [sheet])),
        "findings": findings.grouped(protocol, noted),
    }
