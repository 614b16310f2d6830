"""From a replicate's logged channels to each window's net averages and integrated masses.

`screening` makes each log's channels fit for use. `masses` reduces them, window by window, unless the protocol
takes the series whole.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..language.words import N_
from ..physics import gas
from . import fault_messages, quality, remedies
from .channels import CHANNELS, FILTER_METERS
from .gathered_findings import Notes
from .inputs_and_outputs import Bench, Reduction
from .masses import Masses
from .plug import LogWindow
from .screening import Circumstances, Log
from .series import Signal, extent
from .settings import LogSettings, pressure_kpa
from .time_spans import BACKGROUND_S, hull
from .window_placing import Placing

UNPLUGGED_PROBE_C = CHANNELS["water"].possible[1]
# No protocol that takes whole series reads these.
NOT_IN_SERIES = ("water", "humidity", "hc", *FILTER_METERS)

Signals = Mapping[str, Signal]

_IN_SERIES = N_(
    "That stretch is left out, and results that need much of it are withheld. In the log's settings, type a value for it, or take it from another column."
)


def reduce_logs(
    logs: Mapping[str, Signals],
    wanted: Sequence[LogWindow],
    settings: LogSettings,
    bench: Bench,
    *,
    longest_interval_s: float = 10,
    averages: bool = True,
) -> Reduction:
    """`logs` holds each purpose's channels. An empty one was logged, but holds no value."""
    notes = Notes()
    result = Reduction(findings=notes.findings)
    logs = {purpose: signals for purpose, signals in logs.items() if any(signals.values())}
    if not logs:
        return result
    whole = extent([signal for signals in logs.values() for signal in signals.values() if signal])
    placing = Placing(settings, notes)
    phases, result.spans = placing.all(wanted, whole, backgrounds=averages)
    result.pressure_kpa = _pressure(settings, bench, notes)
    paths = {window.key: window.path for window in wanted}
    test = Circumstances(
        settings, bench, notes, phases, result.spans, paths, result.pressure_kpa, longest_interval_s, averages
    )
    placed = remedies.place(notes, settings.remedies, logs, log=whole, test=hull(phases.values()) if phases else whole)
    with np.errstate(all="ignore"):
        for purpose, signals in logs.items():
            log = Log(test, purpose, signals, placed)
            result.sensors[purpose] = log.sensors
            if purpose == "exhaust":
                result.failed = {channel for channel, signal in log.signals.items() if len(signal) < 2}
                result.signals = {key: signal for key, signal in log.signals.items() if key not in result.failed}
            if averages:
                Masses(log, result, placing).run()
            elif purpose == "exhaust":
                _judge_series(log)
    for found in result.windows.values():
        for name in [name for name, value in found.items() if not (math.isfinite(value) and abs(value) < 1e12)]:
            del found[name]
    return result


def _pressure(settings: LogSettings, bench: Bench, notes: Notes) -> float | None:
    kpa = bench.pressure_kpa
    if settings.pressure is not None:
        kpa = pressure_kpa(settings.pressure, settings.pressure_unit)
    if kpa is not None and not gas.AIR_PRESSURE_KPA[0] <= kpa <= gas.AIR_PRESSURE_KPA[1]:
        notes.add(
            "pressure_implausible",
            "log",
            N_("An air pressure of {value} kPa is not plausible, so flows and masses are withheld. Check its unit."),
            value=kpa,
        )
        return None
    if kpa is None:
        notes.add("no_pressure", "log", N_("Flows and masses need the atmospheric pressure, with its unit."))
    return kpa


def _judge_series(log: Log) -> None:
    """The protocol decides what a hole withholds, since only it knows its events."""
    notes = log.test.notes
    used = [sensor for channel, sensor in log.sensors.items() if channel not in (*NOT_IN_SERIES, "flow", "flow_dp")]
    for sensor in [*used, *filter(None, [log.flow_source])]:
        for path, span in log.windows(sensor).items():
            coverage = sensor.coverage(span)
            troubles = log.troubles(sensor, coverage)
            lost = _IN_SERIES if len(coverage.part) < 2 else None
            fault_messages.report(notes, path, sensor, coverage, troubles, withheld=lost, left_out=_IN_SERIES)
            if log.test.phases:
                quality.check_interval(notes, sensor, coverage, log.test.longest_interval_s)
            if (
                log.test.phases and sensor.channel in fault_messages.SENSORS
            ):  # the air before lighting is its background
                before = sensor.coverage((span[0] - BACKGROUND_S, span[0] - 1))
                troubles = list(fault_messages.fault_troubles(sensor, before, burning=None))
                fault_messages.report(notes, path, sensor, before, troubles, withheld=None)
    for sensor in log.empty:
        if sensor.channel not in NOT_IN_SERIES:
            fault_messages.note_empty(notes, sensor)
