"""What can be wrong with a log beyond its sensors' faults: slow rows, a dirty background, an unsteady hood."""

from collections.abc import Mapping

import numpy as np

from ..language.words import N_
from . import fault_messages
from .channels import CHANNELS
from .coverage import Coverage
from .fault_messages import SENSORS
from .gathered_findings import Notes, times
from .sensors import Sensor, burning
from .series import Signal, Span
from .time_spans import overlap

UNSTEADY_FLOW_COV_PCT = 10
# Above these, "background" air holds smoke. Scattering has an arbitrary zero, so it has no such limit.
CLEAN_AIR = {"co": 15.0, "co2": 1500.0, "pm_mass": 1000.0}
CHIMNEY_SENSORS = ("co_chimney", "co2_chimney", "co2_line", "pm_line")


def screened(
    notes: Notes, path: str, signals: Mapping[str, Signal], span: Span | None = None, *, gaps: bool = True
) -> dict[str, Sensor]:
    """For channels that come with no log's settings: each less its faults, with findings for those within `span`.

    Without a span, each is judged from end to end, and the fire is found by the CO₂.
    """
    fires = [span] if span else burning(signals)
    sensors = {
        key: Sensor("exhaust", key, signal, signal) for key, signal in signals.items() if key in CHANNELS and signal
    }
    for sensor in sensors.values():
        whole = (sensor.logged.start, sensor.logged.end)
        sensor.screen(whole, fires)
        coverage = sensor.coverage(span or whole)
        troubles = list(fault_messages.fault_troubles(sensor, coverage, burning=fires[0] if fires else whole))
        if gaps:
            troubles += fault_messages.gap_troubles(sensor, coverage, [each.logged for each in sensors.values()])
        fault_messages.report(notes, path, sensor, coverage, troubles, withheld=None, left_out="", kept="")
    return sensors


def check_window(
    notes: Notes, path: str, signals: Mapping[str, Signal], span: Span, *, longest_interval_s: float
) -> None:
    for sensor in screened(notes, path, signals, span).values():
        check_interval(notes, sensor, sensor.coverage(span), longest_interval_s)


def check_series(notes: Notes, signals: Mapping[str, Signal], *, windowed: bool) -> None:
    """For a protocol that takes whole series: the sensors that no window has checked."""
    channels = CHIMNEY_SENSORS if windowed else (*SENSORS, *CHIMNEY_SENSORS)
    screened(notes, "log", {key: signal for key, signal in signals.items() if key in channels}, gaps=False)


def check_interval(notes: Notes, sensor: Sensor, coverage: Coverage, longest_interval_s: float) -> None:
    slow = len(coverage.part) > 1 and coverage.interval_s > longest_interval_s * 1.01
    if slow and sensor.logged and sensor.channel in (*SENSORS, "flow_dp"):
        notes.add(
            "slow_logging",
            "log",
            N_("The log has a row every {value} s. The protocol asks for one at least every {limit} s."),
            value=round(coverage.interval_s, 1),
            limit=float(longest_interval_s),
        )


def check_background(notes: Notes, channel: str, span: Span, level: float, phases: Mapping[str, Span]) -> None:
    if any(overlap(span, phase) > 0 for phase in phases.values()):
        notes.add(
            "background_overlaps",
            "log",
            N_("The background window {start} to {end} overlaps the test. Move it."),
            **times(span),
        )
    if level > CLEAN_AIR.get(channel, np.inf):
        notes.add(
            "background_contaminated",
            "log",
            N_(
                "The background from {start} to {end} holds {value} of {name}, too much for clean air. Choose another window."
            ),
            name=SENSORS[channel],
            value=round(level, 1),
            **times(span),
        )


def cov_pct(flow: Signal) -> float:
    mean = flow.mean()
    return 100 * float(flow.values.std()) / mean if mean > 0 else 100.0


def check_flow(notes: Notes, path: str, flow: Signal, *, label: str = CHANNELS["flow"].label) -> None:
    if (cov := cov_pct(flow)) > UNSTEADY_FLOW_COV_PCT:
        notes.add(
            "unsteady_flow",
            path,
            N_("The hood flow varies by {value} % here. Check the blower and the flow grid."),
            value=round(cov),
            label=label,
        )
