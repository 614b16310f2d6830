"""A pollutant's concentration, net of the room air's."""

import numpy as np

from ..language.words import N_
from . import fault_messages, quality
from .coverage import Coverage
from .fault_messages import SENSORS
from .screening import Log
from .sensors import NOTHING, Sensor
from .series import Signal
from .settings import BACKGROUND_KEYS
from .time_spans import hull, overlap

# A mean needs no more than this share of its window's rows.
LEAST_SHARE = 0.2
# A sensor that holds one value throughout a background should at least hold one that room air can have.
STILL_AIR = {"co": (-5.0, 5.0), "co2": (200.0, 800.0), "pm_mass": (-100.0, 200.0), "hc": (-20.0, 20.0)}

_LOST = N_(
    "This background cannot be used. In the log's settings, move its window, or type a value for the sensor there."
)


def _part(log: Log, sensor: Sensor, key: str) -> Signal | None:
    """The readings of a background window. What is wrong with them is noted. None if the log has no such window."""
    span = log.test.spans.get(key)
    if not span or not any(signal.within(span) for signal in log.logged):
        return None
    span = (max(span[0], log.extent[0]), min(span[1], log.extent[1]))
    coverage = Coverage.of(sensor.signal, span)
    part = coverage.part
    lost = len(part) < max(1, LEAST_SHARE * len(sensor.logged.within(span)))
    troubles = list(fault_messages.fault_troubles(sensor, coverage, burning=None))
    if span[1] > span[0]:  # where the whole log has a gap, its window is merely shorter
        troubles += [gap for gap in fault_messages.gap_troubles(sensor, coverage, log.logged) if "label" in gap.values]
    low, high = STILL_AIR.get(sensor.channel, (-np.inf, np.inf))
    typed = any(overlap(span, stretch) > 0 for stretch in sensor.typed)
    if not (troubles or typed) and len(part) > 2 and not low <= part.values[0] <= high and np.ptp(part.values) == 0:
        troubles.append(fault_messages.dead(sensor, span, float(part.values[0])))
    fault_messages.report(log.test.notes, "log", sensor, coverage, troubles, withheld=_LOST if lost else None)
    return NOTHING if lost else part


def net_of(log: Log, sensor: Sensor) -> Signal | None:
    """A value typed for the whole log is net already."""
    test, signal = log.test, sensor.signal
    if log.purpose != "room":  # whose decay comes later
        signal = signal.within(hull(test.phases.values()))
    correction = test.correction(sensor.channel)
    chosen = correction.background
    if correction.offset and log.purpose == "exhaust" and sensor.logged:
        signal = signal.with_values(signal.values + correction.offset)
    if chosen == "none" or not sensor.logged:
        return signal
    parts: dict[str, Signal | None] = {}
    for key in [chosen] if chosen in BACKGROUND_KEYS else BACKGROUND_KEYS:
        parts[key] = _part(log, sensor, key)
        if chosen is None and parts[key]:
            if parts.get("before") is not None and key == "after":
                test.notes.add(
                    "background_from_after",
                    "log",
                    N_("The background of “{label}” is taken from the window after the test instead."),
                    label=sensor.label,
                )
            parts = {key: parts[key]}
            break
    usable = {key: part for key, part in parts.items() if part}
    if len(usable) < len(parts):
        if all(part is None or part for part in parts.values()):
            test.notes.add(
                "no_background",
                "log",
                N_("The background window for {name} is missing or outside the log, so it is withheld."),
                name=SENSORS[sensor.channel],
            )
        return None
    levels = [part.mean() for part in usable.values()]
    for key, level in zip(usable, levels, strict=True):
        quality.check_background(test.notes, sensor.channel, test.spans[key], level, test.phases)
    middles = [float(part.seconds.mean()) for part in usable.values()]
    if chosen == "line" and middles[0] != middles[1]:
        slope = (levels[1] - levels[0]) / (middles[1] - middles[0])
        return signal.with_values(signal.values - levels[0] - slope * (signal.seconds - middles[0]))
    return signal.with_values(signal.values - sum(levels) / len(levels))
