"""Judging each sensor within one window, and the window's figures that need no background."""

from dataclasses import dataclass, field

import numpy as np

from ..language.words import N_
from . import fault_messages, quality
from .channels import CHANNELS
from .fault_messages import WITHHELD
from .gathered_findings import times
from .screening import Log
from .sensors import Sensor
from .series import Signal, Span

PLAUSIBLE_FILTER_L_MIN = (0.2, 100.0)
# A filter's pump holds its flow, so a mean this far from the median shows that it, or its meter, did not.
UNEVEN_FILTER_FLOW = 0.01
# A box's one spare thermocouple is often put in the flue, where it reads up to this.
FLUE_C = 1000
HOTTEST_BOIL_C = 110
# A probe that warms by less during a phase, and is never hotter than a room can be, lay beside the pot.
LEAST_WARMING_C = 10
WARMEST_ROOM_C = 45

_NO_DUCT = N_(
    "The flows and masses that rest on this probe are withheld. In the log's settings, type the duct temperature, mask the stretch, or take it from another column."
)
_WATER = N_(
    "A cool spell could have been missed. The lower of what was logged and what is typed on the sheet is used. Type the lowest water temperature that you saw."
)
_HIGHEST_WATER = N_("Type the highest water temperature that you saw.")
_FILTER_FLOW = N_("Type the filter's flow.")


@dataclass
class Window:
    """One phase of one log. `found` gathers its figures, and `withheld` those that a failed sensor took."""

    log: Log
    key: str
    found: dict[str, float]
    withheld: set[str]
    sound: dict[str, Signal] = field(default_factory=dict)
    has_gaps: bool = False

    @property
    def span(self) -> Span:
        return self.log.test.phases[self.key]

    @property
    def minutes(self) -> float:
        return (self.span[1] - self.span[0]) / 60

    @property
    def path(self) -> str:
        return self.log.test.paths[self.key]

    def takes(self, *figures: str) -> bool:
        return self.log.test.bench.takes(self.key, *figures)

    def withhold(self, *figures: str) -> None:
        """A window that the log does not reach is no sensor's failure."""
        if self.log.covers(self.span):
            self.withheld.update(figures)

    def failed(self, channel: str) -> bool:
        return channel in self.log.sensors and channel not in self.sound

    def judge(self, sensor: Sensor, *, used: bool, hint: str = WITHHELD) -> Signal | None:
        """The sensor's part of this window, if that is enough. Only a sensor that is `used` gets findings."""
        coverage = sensor.coverage(self.span)
        self.has_gaps |= bool(coverage.gaps)
        if coverage.suffices(sensor.masked):
            self.sound[sensor.channel] = coverage.part
        if used:
            test, troubles = self.log.test, self.log.troubles(sensor, coverage)
            withheld = None if sensor.channel in self.sound else hint
            fault_messages.report(test.notes, self.path, sensor, coverage, troubles, withheld=withheld)
            quality.check_interval(test.notes, sensor, coverage, test.longest_interval_s)
        return self.sound.get(sensor.channel)

    def judge_duct_and_flow(self, *, duct_used: bool, flow_used: bool) -> None:
        sensors, source = self.log.sensors, self.log.flow_source
        derived = source is not None and source.channel == "flow_dp"
        if duct := sensors.get("duct"):
            hint = WITHHELD if self.log.purpose == "room" else _NO_DUCT
            self.judge(duct, used=duct_used or (derived and flow_used), hint=hint)
        if not (flow := sensors.get("flow")):
            return
        part = self.judge(flow, used=flow_used and not derived)
        if derived and source and flow_used:
            # Its findings belong to the sensors that it is worked out from.
            coverage, test = source.coverage(self.span), self.log.test
            blamed = not part and not (self.failed("duct") and coverage.suffices(source.masked))
            troubles = self.log.troubles(source, coverage)
            fault_messages.report(
                test.notes, self.path, source, coverage, troubles, withheld=WITHHELD if blamed else None
            )
            quality.check_interval(test.notes, source, coverage, test.longest_interval_s)
        if part and flow_used:
            quality.check_flow(self.log.test.notes, self.path, part, label=(source or flow).label)

    def add_conditions(self) -> None:
        """Of the exhaust."""
        sensors, bench = self.log.sensors, self.log.test.bench
        self.judge_duct_and_flow(duct_used=self.takes("duct_c", "co_g"), flow_used=self.takes("flow_m3_h", "volume_m3"))
        for channel, figure in (("duct", "duct_c"), ("flow", "flow_m3_h")):
            if channel in self.sound:
                self.found[figure] = self.sound[channel].mean()
            elif channel in sensors:
                self.withhold(figure)
        if "flow" in sensors and bench.asks_for(self.key, "volume_m3"):
            self._volume()
        if "humidity" in sensors:
            self._humidity(sensors["humidity"])
        if "water" in sensors and self.takes("lowest_water_c"):
            self._water(sensors["water"])
        elif "water" in sensors and bench.asks_for(self.key, "highest_water_c"):
            self._highest_water(sensors["water"])
        elif "water" in sensors and (water := self.judge(sensors["water"], used=False)):
            self.found["lowest_water_c"] = _lowest(water)
        if "filter_flow" in sensors:
            self._filter_flow(sensors["filter_flow"])
        if "filter_2_flow" in sensors and self.key in bench.second_filters:
            self._second_train(sensors["filter_2_flow"])

    def _volume(self) -> None:
        """A flow that was typed has no spread to show."""
        if not (flow := self.sound.get("flow")):
            self.withhold("volume_m3", "flow_cov_pct")
        elif flow.mean() > 0:
            self.found["volume_m3"] = flow.mean() * self.minutes / 60
            if self.log.flow_source and not self.log.sensors["flow"].typed:
                self.found["flow_cov_pct"] = quality.cov_pct(flow)

    def _humidity(self, sensor: Sensor) -> None:
        figures = ("sample_humidity_pct", "highest_humidity_pct")
        if part := self.judge(sensor, used=self.takes(*figures)):
            self.found |= zip(figures, np.clip([part.mean(), part.values.max()], 0, 100).tolist(), strict=True)
        else:
            self.withhold(*figures)

    def _water(self, probe: Sensor) -> None:
        """However little was measured, it counts: a cool reading voids a simmer, and so does a cool typed one."""
        test, coverage = self.log.test, probe.coverage(self.span)
        if test.bench.taken is None and _in_the_flue(probe, self.span):
            return
        troubles, enough = self.log.troubles(probe, coverage), coverage.suffices(probe.masked)
        withheld = None if enough else _WATER
        fault_messages.report(
            test.notes, self.path, probe, coverage, troubles, withheld=withheld, left_out=_WATER, kept=_WATER
        )
        if not (coverage.part and self.log.covers(self.span)):
            return
        lowest = _lowest(coverage.part)
        if troubles or coverage.gaps:
            lowest = min(lowest, test.bench.lowest_water_c.get(self.key, lowest))
        self.found["lowest_water_c"] = lowest

    def _highest_water(self, probe: Sensor) -> None:
        """The probe may still be hot from the pot before, so only what follows its coolest reading counts."""
        if not (part := self.judge(probe, used=True, hint=_HIGHEST_WATER)):
            return
        coolest = int(part.values[: len(part) // 2 + 1].argmin())
        warming = part.within((float(part.seconds[coolest]), part.end))
        highest = -_lowest(warming.with_values(-warming.values))
        if min(part.values[coolest] + LEAST_WARMING_C, WARMEST_ROOM_C) <= highest <= HOTTEST_BOIL_C:
            self.found["highest_water_c"] = highest
            return
        self.log.test.notes.add(
            "probe_not_in_pot",
            self.path,
            N_(
                "“{label}” reached {value} °C here, so its probe was not in the pot. Type the highest water temperature."
            ),
            label=probe.label,
            value=round(highest, 1),
        )

    def _second_train(self, meter: Sensor) -> None:
        """Both pumps may draw through one filter, and only the lab knows whether they did."""
        test, first = self.log.test, self.log.sensors.get("filter_flow")
        if first and np.ptp(first.logged.values) and np.array_equal(first.logged.values, meter.logged.values):
            return  # one meter, read into both channels
        self._filter_flow(meter)
        trains, flow = test.bench.trains(self.key), self.found.get("filter_2_flow_l_min")
        if flow and trains.keys() == {"filter_flow"} and not trains["filter_flow"].flow_l_min:
            test.notes.add(
                "second_train_unused",
                self.path,
                N_(
                    "“{label}” was {value} L/min, but there is no second filter, so it is not counted. If both pumps drew through one filter, type their sum as its flow."
                ),
                label=meter.label,
                value=round(flow, 2),
            )

    def _filter_flow(self, meter: Sensor) -> None:
        test, (low, high) = self.log.test, PLAUSIBLE_FILTER_L_MIN
        sample = test.bench.trains(self.key).get(meter.channel)
        used = bool(sample and not sample.flow_l_min)
        logged = meter.signal.within(self.span) or meter.logged.within(self.span)
        if logged and not low <= logged.mean() <= high:
            if used or (test.bench.taken is None and not sample and logged.mean() > high):
                test.notes.add(
                    "filter_flow_implausible",
                    self.path,
                    N_(
                        "The logged filter flow of {value} L/min is not plausible, and is not used. Type the filter's flow."
                    ),
                    value=round(logged.mean(), 2),
                    label=meter.label,
                )
        elif part := self.judge(meter, used=used, hint=_FILTER_FLOW):
            self.found[f"{meter.channel}_l_min"] = part.mean()
            if (
                used
                and abs(part.mean() - (usual := float(np.percentile(part.values, 50, method="higher"))))
                > UNEVEN_FILTER_FLOW * part.mean()
            ):
                test.notes.add(
                    "filter_flow_uneven",
                    self.path,
                    N_(
                        "“{label}” is mostly {usual} L/min from {start} to {end}, but its mean of {value} L/min is used. If the pump ran evenly, type the filter's flow."
                    ),
                    label=meter.label,
                    usual=round(usual, 2),
                    value=round(part.mean(), 2),
                    **times(self.span),
                )


def _lowest(water: Signal) -> float:
    """By a median of five rows, so that lifting the probe for a moment does not void a simmer."""
    values = water.values
    if len(values) < 5:
        return float(np.median(values))
    # The median of five is that of the last and the middle two of the first four. This is far quicker than sorting.
    a, b, c, d, e = (values[row : len(values) - 4 + row] for row in range(5))
    low = np.maximum(np.minimum(a, b), np.minimum(c, d))
    high = np.minimum(np.maximum(a, b), np.maximum(c, d))
    return float(np.maximum(np.minimum(low, high), np.minimum(np.maximum(low, high), e)).min())


def _in_the_flue(probe: Sensor, span: Span) -> bool:
    """It warmed past what water can reach, and stayed there."""
    if not probe.faults:
        return False
    values, top = probe.logged.values, CHANNELS["water"].possible[1]
    warming = np.unique(values[(values > HOTTEST_BOIL_C) & (values <= top)])
    inside = probe.logged.within(span).values
    return len(warming) > 2 and len(inside) > 0 and top < float(np.median(inside)) < FLUE_C
