"""One log's channels made ready for use: masked, screened, corrected, typed over, and given a flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..language.words import N_
from . import fault_messages, remedies
from .channels import CHANNELS, FILTER_METERS, INDOOR_LABELS
from .coverage import Coverage
from .fault_messages import SENSORS, Trouble
from .flow import duct_flow, level, method_of
from .gathered_findings import Notes
from .inputs_and_outputs import Bench
from .remedies import Placed
from .sensors import NOTHING, Sensor, burning, doubt_constants
from .series import Signal, Span, extent
from .settings import CORRECTED, Correction, LogSettings
from .time_spans import hull, overlap

_TYPED_DUCT = N_("The typed duct temperature is used in place of this probe.")


@dataclass(frozen=True)
class Circumstances:
    """What all of a replicate's logs share. `spans` are the `phases` and the backgrounds; `paths` are for findings."""

    settings: LogSettings
    bench: Bench
    notes: Notes
    phases: Mapping[str, Span]
    spans: Mapping[str, Span]
    paths: Mapping[str, str]
    pressure_kpa: float | None
    longest_interval_s: float
    averages: bool

    def correction(self, channel: str) -> Correction:
        name = channel.removesuffix("_mass")
        correction: Correction = getattr(self.settings, name) if name in CORRECTED else Correction()
        return correction


class Log:
    """The sensors of one purpose. `empty` are those that were logged with no value at all, as if never connected."""

    def __init__(
        self, test: Circumstances, purpose: str, signals: Mapping[str, Signal], placed: Sequence[Placed]
    ) -> None:
        self.test, self.purpose = test, purpose
        read = INDOOR_LABELS.get(purpose, CHANNELS)
        self.extent = extent([signal for signal in signals.values() if signal])
        self.interval_s = max(signals.values(), key=len).interval_s
        self.sensors = {
            channel: Sensor(purpose, channel, signal, signal) for channel, signal in signals.items() if signal
        }
        # Every channel says when the logger ran, also one that is left out or never read.
        self.logged = [sensor.logged for sensor in self.sensors.values()]
        self.empty = [Sensor(purpose, key, NOTHING, NOTHING) for key in read if key in signals and not signals[key]]
        self.fires = list(test.phases.values()) or ([] if test.averages else burning(signals))
        self.flow_source: Sensor | None = None
        self._remedies = [remedy for remedy in placed if remedy.purpose == purpose]

        self._leave_out()
        self._screen([sensor for channel, sensor in self.sensors.items() if channel in read])
        for remedy in self._remedies:
            if remedy.channel != "flow":
                self._type_in(remedy)
        self._add_duct()
        if purpose != "room":
            self._add_flow()

    @property
    def signals(self) -> dict[str, Signal]:
        return {channel: sensor.signal for channel, sensor in self.sensors.items()}

    def windows(self, sensor: Sensor) -> dict[str, Span]:
        """By the path of their findings. A whole series with no times is judged wherever it or the fire lasts."""
        if self.test.phases or self.test.averages:
            return {self.test.paths[key]: span for key, span in self.test.phases.items()}
        return {"log": hull([(sensor.logged.start, sensor.logged.end), *self.fires]) if sensor.logged else self.extent}

    def troubles(self, sensor: Sensor, coverage: Coverage) -> list[Trouble]:
        fire = coverage.span if self.test.phases or not self.fires else self.fires[0]
        return [
            *fault_messages.fault_troubles(sensor, coverage, burning=fire),
            *fault_messages.gap_troubles(sensor, coverage, self.logged),
        ]

    def covers(self, span: Span) -> bool:
        return fault_messages.covers(self.extent, span, interval_s=self.interval_s)

    def _leave_out(self) -> None:
        settings, dropped = self.test.settings, set[str]()
        if self.purpose == "exhaust" and settings.without_filter_flow:
            dropped.update(FILTER_METERS)
        if self.purpose == "exhaust" and settings.without_water and "water" in self.sensors:
            dropped.add("water")
            self.test.notes.add("water_left_out", "log", N_("The logged water temperature was left out."))
        for remedy in self._remedies:
            channels = {channel for channel in CHANNELS if remedy.concerns(channel)}
            channels |= {"flow_dp"} if remedy.channel == "flow" else set()
            if remedy.whole:
                dropped |= channels
            elif remedy.value is None:
                for channel in channels & self.sensors.keys():
                    self.sensors[channel].mask(remedy.span)
        self.sensors = {channel: sensor for channel, sensor in self.sensors.items() if channel not in dropped}
        self.empty = [sensor for sensor in self.empty if sensor.channel not in dropped]

    def _screen(self, sensors: Sequence[Sensor]) -> None:
        test = self.test
        # A series is taken whole, and a room's decay comes after the windows.
        reach = [*test.spans.values()] if test.spans and test.averages and self.purpose != "room" else [self.extent]
        for sensor in sensors:
            correction = test.correction(sensor.channel) if self.purpose == "exhaust" else Correction()
            sensor.screen(reach, self.fires, zero=correction.zero or 0, span=correction.span or 1)
        doubt_constants(self.sensors)

    def _type_in(self, remedy: Placed) -> None:
        if remedy.value is None:
            return
        sensor = self.sensors.setdefault(remedy.channel, Sensor(self.purpose, remedy.channel, NOTHING, NOTHING))
        sensor.type_in(remedy.span, remedy.value, interval_s=sensor.logged.interval_s or self.interval_s)

    def _constant(self, channel: str, value: float) -> Sensor:
        signal = level(self.extent, value, interval_s=self.interval_s)
        return Sensor(self.purpose, channel, signal, signal)

    def _add_duct(self) -> None:
        """The typed temperature stands in for a probe that is not there, and in each window in which it failed."""
        test, probe = self.test, self.sensors.get("duct")
        typed_c = test.bench.air_c if self.purpose == "room" else test.settings.duct_c
        if typed_c is None:
            return
        if probe is None:
            self.sensors["duct"] = self._constant("duct", typed_c)
        elif self.purpose != "room":
            for span in self._failures(probe):
                probe.type_in(span, typed_c, interval_s=self.interval_s)
                remedies.record(
                    test.notes, Placed(self.purpose, "duct", span, typed_c, False), test.settings.duct_reason
                )

    def _failures(self, probe: Sensor) -> list[Span]:
        failed = []
        for path, span in self.windows(probe).items():
            coverage = probe.coverage(span)
            troubles = self.troubles(probe, coverage)
            own = [trouble for trouble in troubles if "label" in trouble.values]
            if self.covers(span) and (own or not coverage.suffices()):
                fault_messages.report(
                    self.test.notes, path, probe, coverage, own, withheld=None, left_out=_TYPED_DUCT, kept=_TYPED_DUCT
                )
                failed.append((max(span[0], self.extent[0]), min(span[1], self.extent[1])))
        if not failed and any(overlap(span, self.extent) > 0 for span in self.windows(probe).values()):
            self.test.notes.add(
                "typed_value_unused",
                "log",
                N_(
                    "The typed duct temperature of {value} °C is not used, because “{label}” was logged and is sound. To overrule the probe, type the value as a remedy."
                ),
                value=self.test.settings.duct_c or 0.0,
                label=probe.label,
            )
        return failed

    def _add_flow(self) -> None:
        test, exhaust = self.test, self.purpose == "exhaust"
        chosen = test.settings.flow if exhaust else test.settings.indoor_flow
        method = method_of(chosen, self.sensors)
        typed = [remedy for remedy in self._remedies if remedy.channel == "flow" and remedy.value is not None]
        if method == "logged":
            self.flow_source = self.sensors["flow"]
        elif method == "constant":
            self.sensors.pop("flow", None)
            if m3_h := chosen.constant_m3_h or (test.bench.hood_m3_h if exhaust else None):
                self.sensors["flow"] = self._constant("flow", m3_h)
        else:
            self.sensors.pop("flow", None)
            self.flow_source = self.sensors.get("flow_dp")
            flow = duct_flow(self.signals, chosen, pressure_kpa=test.pressure_kpa, hood_m3_h=None)
            sources = [self.sensors[channel] for channel in ("flow_dp", "duct") if channel in self.sensors]
            failed = len(sources) == 2 and not all(sensor.signal for sensor in sources)
            if flow is not None or failed:
                masked = [span for sensor in sources for span in sensor.masked]
                self.sensors["flow"] = Sensor(self.purpose, "flow", flow or NOTHING, flow or NOTHING, masked=masked)
                sources[0].typed += [remedy.span for remedy in typed]
        for remedy in typed:
            self._type_in(remedy)
        if "flow" not in self.sensors and test.pressure_kpa and self.sensors.keys() & SENSORS:
            test.notes.add(
                "no_flow",
                "log",
                N_(
                    "Without a duct flow and temperature, masses cannot be integrated. The carbon balance needs no flow."
                ),
            )
        if chosen.constant_m3_h and self.flow_source:
            test.notes.add(
                "typed_value_unused",
                "log",
                N_(
                    "The constant flow of {value} m³/h is not used. To use it, choose it as the way that flow is measured."
                ),
                value=chosen.constant_m3_h,
            )
        if chosen.method == "constant" or typed or self.flow_source:
            self.empty = [sensor for sensor in self.empty if sensor.channel not in ("flow", "flow_dp")]
