"""Each window's net concentrations, and the masses that they integrate to."""

import math
from collections.abc import Sequence

import numpy as np

from ..language.words import N_
from ..physics import gas
from . import fault_messages, indoor
from .background import net_of
from .channels import FILTER_METERS
from .coverage import Coverage
from .fault_messages import SENSORS, WITHHELD
from .gathered_findings import times
from .inputs_and_outputs import Reduction
from .screening import Log
from .sensors import Sensor
from .series import Array, Signal
from .window_conditions import Window
from .window_placing import Placing

USUAL_CROSS_SECTION_M2_G = 3.0
PLAUSIBLE_CROSS_SECTION_M2_G = (0.5, 15.0)

_FILTER_ALONE = N_("PM comes from the filter alone.")


class Masses:
    """The reduction of one log into `result`."""

    def __init__(self, log: Log, result: Reduction, placing: Placing) -> None:
        self.log, self.test, self.result, self.placing = log, log.test, result, placing
        self.exhaust = log.purpose == "exhaust"
        channels = {"co": "co", "co2": "co2", "pm": "pm_mass" if "pm_mass" in log.sensors else "pm", "hc": "hc"}
        self.pollutants = {
            pollutant: log.sensors[channel]
            for pollutant, channel in channels.items()
            if channel in log.sensors and (self.exhaust or pollutant in ("co", "pm"))
        }
        self.windows = [
            Window(log, key, result.windows.setdefault(key, {}), result.withheld.setdefault(key, set()))
            for key in self.test.phases
        ]

    def figures(self, pollutant: str) -> tuple[str, ...]:
        """The last is its mass."""
        if not self.exhaust:
            return (f"indoor_{pollutant}_g",)
        return "net_pm_ug_m3" if pollutant == "pm" else f"net_{pollutant}_ppm", f"{pollutant}_g"

    def run(self) -> None:
        (self.result.pollutants if self.exhaust else self.result.indoor_pollutants).update(self.pollutants)
        for window in self.windows:
            self._judge(window)
        nets = {pollutant: self._net(pollutant, sensor) for pollutant, sensor in self.pollutants.items()}
        changes = self._air_changes(nets.get("co")) if self.log.purpose == "room" else None
        for window in self.windows:
            for pollutant, net in nets.items():
                self._pollutant(window, pollutant, net, changes)
            found = window.found
            if self.exhaust and found.get("net_co2_ppm", 0) > 0 and found.get("net_co_ppm", -1) >= 0:
                found["mce_pct"] = gas.combustion_efficiency_pct(
                    co_ppm=found["net_co_ppm"], co2_ppm=found["net_co2_ppm"]
                )
            if window.key in self.placing.moved:
                found["duration_min"] = window.minutes
            if changes is not None:
                found["air_changes_h"] = changes
        self._note_empty()

    def _judge(self, window: Window) -> None:
        used = {pollutant for pollutant in self.pollutants if window.takes(*self.figures(pollutant))}
        if self.exhaust:
            window.add_conditions()
        else:
            window.judge_duct_and_flow(duct_used="co" in used, flow_used=bool(used) and self.log.purpose != "room")
        for pollutant, sensor in self.pollutants.items():
            alone = sensor.channel == "pm" and self._filter_ug_m3(window) is not None
            window.judge(sensor, used=pollutant in used, hint=_FILTER_ALONE if alone else WITHHELD)

    def _net(self, pollutant: str, sensor: Sensor) -> Signal | None:
        """A background that nothing would be taken from is not looked at."""
        wanted = [window for window in self.windows if window.takes(*self.figures(pollutant))]
        return net_of(self.log, sensor) if any(sensor.channel in window.sound for window in wanted) else None

    def _pollutant(self, window: Window, pollutant: str, net: Signal | None, changes: float | None) -> None:
        sensor, figures = self.pollutants[pollutant], self.figures(pollutant)
        part = net.within(window.span) if net and sensor.channel in window.sound else None
        if part and part.mean() < 0 and window.takes(*figures):
            self.test.notes.add(
                "below_background",
                window.path,
                N_(
                    "{name} is below its background here, so its emission comes out negative. Check the background window."
                ),
                name=SENSORS[pollutant],
                label=sensor.label,
            )
        if sensor.channel == "pm":
            part = self._calibrated(window, part)
        if not part:
            window.withhold(*figures)
            return
        if self.exhaust:
            window.found[figures[0]] = part.mean()
        if (grams := self._mass(window, pollutant, part, changes)) is not None:
            window.found[figures[-1]] = grams
        elif window.failed("flow") or window.failed("duct"):
            window.withhold(figures[-1])

    def _filter_ug_m3(self, window: Window) -> float | None:
        trains = self.test.bench.trains(window.key) if self.exhaust else {}
        flows = [sample.flow_l_min or window.found.get(f"{meter}_l_min", 0) for meter, sample in trains.items()]
        if not (trains and all(flows) and window.minutes):
            return None
        samples = list(trains.values())
        gain_g = sum(sample.gain_g for sample in samples)
        ug_m3 = gas.filter_ug_m3(gain_g=gain_g, flow_l_min=sum(flows), minutes=window.minutes)
        return float(ug_m3 - samples[0].background_ug_m3)

    def _calibrated(self, window: Window, scattering: Signal | None) -> Signal | None:
        """Scattering in Mm⁻¹ over a cross-section in m²/g is µg/m³. The filter gives that cross-section."""
        ug_m3, notes = self._filter_ug_m3(window), self.test.notes
        if not scattering:
            return self._evenly(window, ug_m3)
        if self.exhaust:
            window.found["net_scattering_mm"] = scattering.mean()
        if ug_m3 is None:
            notes.add(
                "cross_section_assumed",
                "log",
                N_(
                    "Where there is no filter, PM is estimated from light scattering with an assumed cross-section of 3 m²/g."
                ),
            )
            return scattering.with_values(scattering.values / USUAL_CROSS_SECTION_M2_G)
        cross_section = window.found["cross_section_m2_g"] = scattering.mean() / ug_m3 if ug_m3 > 0 else math.inf
        low, high = PLAUSIBLE_CROSS_SECTION_M2_G
        if low <= cross_section <= high:
            return scattering.with_values(scattering.values / cross_section)
        notes.add(
            "cross_section_implausible",
            window.path,
            N_(
                "The filter gives a scattering cross-section far from the usual 3 m²/g. Check the filter's masses and the optical sensor. PM comes from the filter alone."
            ),
        )
        return scattering.with_values(np.full(len(scattering), ug_m3))

    def _evenly(self, window: Window, ug_m3: float | None) -> Signal | None:
        """The filter's PM, where the optical sensor failed, on the rows of the log."""
        rows = max((signal.within(window.span) for signal in self.log.logged), key=len)
        if ug_m3 is None or len(rows) < 2 or not self.log.covers(window.span):
            return None
        return rows.with_values(np.full(len(rows), ug_m3))

    def _g_m3(self, window: Window, pollutant: str, net: Signal) -> Array | None:
        if pollutant == "pm":
            return net.values / 1e6
        if not (self.test.pressure_kpa and "duct" in window.sound):
            return None
        density: Array = gas.grams_per_m3(
            ppm=net.values,
            molar_mass=gas.GAS_G_MOL[pollutant],
            pressure_kpa=self.test.pressure_kpa,
            temperature_c=window.sound["duct"].measured_at(net.seconds),
        )
        return density

    def _mass(self, window: Window, pollutant: str, net: Signal, changes: float | None) -> float | None:
        inside = self.log.purpose == "room"
        if not (inside or "flow" in window.sound):
            return None
        if (g_m3 := self._g_m3(window, pollutant, net)) is None:
            self._note_no_temperature(window, pollutant)
            return None
        rate = net.with_values(g_m3 if inside else g_m3 * window.sound["flow"].measured_at(net.seconds) / 60)
        if len(rate) < 2:
            return None
        if window.has_gaps:
            rate = Coverage.of(rate, window.span).filled()
        if inside:
            volume = self.test.settings.room.volume_m3
            return (
                indoor.emitted(rate, volume_m3=volume, air_changes_h=changes)
                if volume and changes is not None
                else None
            )
        if pollutant == "co" and self.exhaust:
            self.result.co_g_min[window.key] = rate
        return rate.integral() / 60

    def _note_no_temperature(self, window: Window, pollutant: str) -> None:
        if "duct" not in self.log.sensors and window.takes(self.figures(pollutant)[-1]):
            self.test.notes.add(
                "no_temperature",
                "log",
                N_("The mass of a gas in the room needs the air temperature. Type it on the sheet.")
                if self.log.purpose == "room"
                else N_("The mass of a gas needs the duct temperature. Type it in the log's settings."),
            )

    def _note_empty(self) -> None:
        for sensor in self.log.empty:
            if any(self._would_feed(window, sensor.channel) for window in self.windows):
                fault_messages.note_empty(self.test.notes, sensor)

    def _would_feed(self, window: Window, channel: str) -> bool:
        if channel in FILTER_METERS:
            sample = self.test.bench.trains(window.key).get(channel)
            return bool(sample and not sample.flow_l_min)
        own: dict[str, Sequence[str]] = {
            "water": ["lowest_water_c", "highest_water_c"],
            "humidity": ["sample_humidity_pct"],
        }
        if channel in SENSORS:
            pollutant = channel.removesuffix("_mass")
            return pollutant not in self.pollutants and window.takes(*self.figures(pollutant))
        if channel in ("duct", "flow", "flow_dp"):
            return window.takes(*self.figures("co"))
        return channel in own and window.takes(*own[channel])

    def _air_changes(self, net_co: Signal | None) -> float | None:
        chosen, notes, phases = self.test.settings.room, self.test.notes, self.test.phases
        if not chosen.volume_m3:
            notes.add("no_room_volume", "log", N_("The room method needs the room's volume."))
        if chosen.air_changes_h is not None or not phases:
            return chosen.air_changes_h
        fit = None
        if net_co:
            span = (max(phase[1] for phase in phases.values()), self.log.extent[1])
            if chosen.decay.start and chosen.decay.end:
                span = self.placing.one(chosen.decay.start, chosen.decay.end, self.log.extent, near=phases)
            fit = indoor.fit_air_changes(net_co.within(span))
            self._judge_decay(span[0], indoor.decayed_at(net_co.within(span)) or min(span[1], self.log.extent[1]))
        if fit is None:
            notes.add(
                "no_decay",
                "log",
                N_("No decay of CO was found after the fire. Type the air changes, or the window of the decay."),
            )
            return None
        if fit[1] < indoor.GOOD_FIT_R2:
            notes.add(
                "poor_decay_fit",
                "log",
                N_("The CO decay from {start} to {end} fits poorly (R² {value}). Check the window."),
                value=round(fit[1], 2),
                **times(span),
            )
        return fit[0]

    def _judge_decay(self, start: float, end: float) -> None:
        if end > start:
            sensor = self.pollutants["co"]
            coverage = sensor.coverage((start, end))
            fault_messages.report(
                self.test.notes, "log", sensor, coverage, self.log.troubles(sensor, coverage), withheld=None
            )
