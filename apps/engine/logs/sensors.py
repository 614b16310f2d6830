"""One logged channel, from what was logged to what may be used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from . import faults, flicker, wrong_way
from .channels import CHANNELS, FILTER_METERS, label_of
from .coverage import Coverage
from .faults import Fault, Kind
from .flow import level
from .series import Signal, Span
from .time_spans import hull, joined

# Beyond the windows, a channel is searched this far, to see how it behaves.
CONTEXT_S = 900
NOTHING = Signal(np.empty(0), np.empty(0))
# The sensors that show a log to come from real instruments, if they are noisy.
_PHYSICAL = ("flow_dp", "flow", "duct", "water")


@dataclass
class Sensor:
    """`signal` is `logged`, less its faults and `masked` stretches, and with the `typed` ones put in."""

    purpose: str
    channel: str
    logged: Signal
    signal: Signal
    faults: list[Fault] = field(default_factory=list)
    masked: list[Span] = field(default_factory=list)
    typed: list[Span] = field(default_factory=list)
    noisy: bool = False
    resolution: float = 0

    @property
    def label(self) -> str:
        return label_of(self.purpose, self.channel)

    @property
    def left_out(self) -> list[Span]:
        """What was logged and is not used, for charts."""
        spans = [fault.span for fault in self.faults if not fault.kept] + self.masked
        return joined(spans, within_s=3 * self.logged.interval_s)

    def coverage(self, span: Span) -> Coverage:
        return Coverage.of(self.signal, span)

    def mask(self, span: Span) -> None:
        self.masked.append(span)
        self.signal = faults.without(self.signal, [span])

    def type_in(self, span: Span, value: float, *, interval_s: float) -> None:
        rest, new = faults.without(self.signal, [span]), level(span, value, interval_s=interval_s)
        place = np.searchsorted(rest.seconds, span[0])
        self.signal = Signal(np.insert(rest.seconds, place, new.seconds), np.insert(rest.values, place, new.values))
        self.typed.append(span)

    def screen(self, reach: Span | list[Span], fires: Sequence[Span], *, zero: float = 0, span: float = 1) -> None:
        """Leave out what is not a measurement, and correct the rest: (logged − zero) × span.

        Impossible values go wherever they are. Patterns are searched for only in and around the stretches in `reach`.
        """
        low, high = (limit / span + zero for limit in CHANNELS[self.channel].possible)
        signal, impossible = faults.possible_part(self.signal, (low, high))
        signal, stopped = faults.flowing_part(self.channel, signal, fires)
        signal, wrapped = wrong_way.unwrapped_part(self.channel, signal, fires)
        near, found = _around(signal, reach if isinstance(reach, list) else [reach]), []
        # A filter's pump is switched on and off, and holds its flow between.
        if len(near) > 2 and self.channel not in FILTER_METERS:
            search = faults.Search(self.channel, near, fires)
            found = [*search.faults(), *flicker.flickering(self.channel, search.holds, fires)]
            self.resolution = search.holds.resolution
            self.noisy = self.channel in _PHYSICAL and search.holds.noisy
        signal = faults.without(signal, [fault.span for fault in found if not fault.kept])
        if self.channel == "duct" and self.purpose != "room":
            found += wrong_way.reversed_probe(signal, fires)
        self.faults = [*impossible, *stopped, *wrapped, *found]
        self.signal = signal.with_values((signal.values - zero) * span) if (zero, span) != (0, 1) else signal


def _around(signal: Signal, spans: Sequence[Span]) -> Signal:
    parts = [signal.within(span) for span in joined((start - CONTEXT_S, end + CONTEXT_S) for start, end in spans)]
    near = parts[0]
    if len(parts) > 1:
        near = Signal(np.concatenate([part.seconds for part in parts]), np.concatenate([part.values for part in parts]))
    # Only the rest of the log can show whether a sensor that never moves here is alive.
    return signal if near and near.values[0] == near.values[-1] and np.ptp(near.values) == 0 else near


def doubt_constants(sensors: Mapping[str, Sensor]) -> None:
    """A round constant may be a set value, but hardly in a box whose other probes are live."""
    if sum(sensor.noisy for sensor in sensors.values()) < 2:
        return
    for channel in _PHYSICAL:
        sensor = sensors.get(channel)
        if sensor and not (sensor.noisy or sensor.faults) and sensor.signal and np.ptp(sensor.signal.values) == 0:
            span = (sensor.signal.start, sensor.signal.end)
            sensor.faults.append(Fault(Kind.FROZEN, span, float(sensor.signal.values[0]), kept=True))


def burning(signals: Mapping[str, Signal]) -> list[Span]:
    """For a log with no times: from when its CO₂ first rises well above the room's until it last is there."""
    found = []
    for channel in ("co2_chimney", "co2"):
        signal = faults.possible_part(signals.get(channel, NOTHING), CHANNELS[channel].possible)[0]
        if signal:
            low, high = np.percentile(signal.values, (1, 90))
            if lit := signal.where(signal.values > low + 0.2 * (high - low)):
                found.append((lit.start, lit.end))
    return [hull(found)] if found else []
