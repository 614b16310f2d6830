"""From a burn's concentrations to running totals of PM and CO (the LBNL report, equations 3 to 7).

With a chimney line, the chimney's flow comes from the CO₂ balance. Without one, the tunnel holds the whole exhaust, and
its own flow times its net concentration is the same emission.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from apps.engine.language.parsing import clock_text
from apps.engine.language.words import N_
from apps.engine.logs.masses import USUAL_CROSS_SECTION_M2_G
from apps.engine.logs.quality import CLEAN_AIR
from apps.engine.logs.series import LONG_GAP_S, Array, Signal, Span, runs
from apps.engine.physics import gas
from apps.engine.working.findings import MISSING_READING
from apps.engine.working.worksheet import Worksheet

from .columns import MIN_ROWS, label_of, report_missing
from .document import BurnSeries, BurnWorksheet
from .fire import FIRE_CO2_PPM, OUTDOOR_CO2_PPM, find_fire, tunnel_floor_ppm
from .smoothing import median_within
from .traces import BurnTraces

Level = Array | float

# A line that shows under this share of the fire that the other shows is not sampling the exhaust.
LINES_APART = 0.1
# Each of the tunnel's columns, with the cell for its background and the most that clean air holds.
_BACKGROUNDS = {
    "co2_tunnel_ppm": ("room.co2_ppm", CLEAN_AIR["co2"]),
    "co_tunnel_ppm": ("room.co_ppm", CLEAN_AIR["co"]),
    "pm_tunnel_mg_m3": ("room.pm_mg_m3", CLEAN_AIR["pm_mass"] / 1000),
    "scattering_tunnel_mm": ("room.scattering_mm", np.inf),
}


def balance(sheet: BurnWorksheet, series: BurnSeries, traces: BurnTraces) -> None:
    with np.errstate(all="ignore"):
        _Balance(sheet, series, traces).run()


def rebalance(sheet: BurnWorksheet, traces: BurnTraces, nudges: Mapping[str, float]) -> BurnTraces:
    """The balance again, with `nudges` added to those cells. The fire and the sound rows stay as they were found."""
    assert sheet.part.series
    again = replace(traces, flows={}, chimney_pm={}, emitted={}, optical={}, backgrounds={}, sound=dict(traces.sound))
    again.typed, again.nudged = {}, []
    with np.errstate(all="ignore"):
        _Balance(sheet, sheet.part.series, again, nudges).run()
    return replace(
        again, columns={}, chimney_pm={}, ratio=None, carbon_g=None
    )  # no figure needs these, and they are large


class _Balance:
    def __init__(
        self, sheet: BurnWorksheet, series: BurnSeries, traces: BurnTraces, nudges: Mapping[str, float] | None = None
    ) -> None:
        self.nudges = nudges or {}
        self.sheet, self.traces, self.columns = sheet, traces, traces.columns
        self.seconds = np.array(series.seconds)
        self.has_chimney = "co2_chimney_ppm" in self.columns

    def run(self) -> None:
        columns = self.columns
        if not self.has_chimney and "co_chimney_ppm" in columns and "co_tunnel_ppm" not in columns:
            report_missing(self.sheet, "co2_chimney_ppm")  # half a chimney line is a slip in the mapping
            return
        room_co2 = self._logged_or_typed("co2_room_ppm", self.sheet, "room.co2_ppm", needed=self.has_chimney)
        if (self.has_chimney and room_co2 is None) or not (self.traces.fire or self._find_fire(room_co2)):
            return
        ratios = self._dilutions(room_co2) if self.has_chimney and room_co2 is not None else {}
        self._co_ratio(room_co2)
        flow = self._logged_or_typed("tunnel_flow_m3_h", self.sheet.general, "emissions.hood_flow_m3_h")
        if flow is None or (self.has_chimney and "co2_tunnel_ppm" in columns and "tunnel" not in ratios):
            return
        tunnel_m3_h = np.maximum(flow, 0) * np.ones(len(self.seconds))
        chimney_m3_h = tunnel_m3_h * ratios["tunnel"] if "tunnel" in ratios else None  # equation 3
        self.traces.flows["tunnel_flow_m3_h"] = self._signal(tunnel_m3_h)
        if chimney_m3_h is not None:
            self.traces.flows["chimney_flow_m3_h"] = self._signal(chimney_m3_h)
            self.traces.flows |= {f"{line}_ratio": self._signal(ratio) for line, ratio in ratios.items()}
            self._line_pm(ratios.get("line"), chimney_m3_h)
        self._tunnel_pm(ratios.get("tunnel"), tunnel_m3_h)
        self._co(chimney_m3_h, tunnel_m3_h)
        self._carbon(room_co2, tunnel_m3_h)

    def _carbon(self, room_co2: Level | None, tunnel_m3_h: Array) -> None:
        """For a rough check against the scale, so ordinary air will do."""
        if "co2_tunnel_ppm" in self.columns:
            ppm = self._rows("co2_tunnel_ppm") - (OUTDOOR_CO2_PPM if room_co2 is None else room_co2)
            g_m3 = gas.grams_per_m3(
                ppm=ppm, molar_mass=gas.CARBON_G_MOL, pressure_kpa=gas.STANDARD_KPA, temperature_c=25
            )
            rate = self._signal(g_m3 * tunnel_m3_h / 3600)
            self.traces.carbon_g = rate.cumulative() if len(rate) > 1 else None

    def _rows(self, name: str) -> Array:
        return self.columns[name].measured_at(self.seconds)

    def _signal(self, values: Array) -> Signal:
        return Signal.of(self.seconds, values)

    def _typed(self, sheet: Worksheet, path: str) -> float | None:
        term = self.traces.typed[path] = sheet.read(path)
        return (term + self.nudges.get(path, 0)).value

    def _logged_or_typed(self, name: str, sheet: Worksheet, path: str, *, needed: bool = True) -> Level | None:
        if name in self.columns:
            return self._rows(name)
        if name in self.traces.failed:
            report_missing(
                self.sheet, name
            )  # a value that was typed in case of no sensor does not speak for a dead one
            return None
        return self._typed(sheet, path) if needed or sheet.has(path) else None

    def _find_fire(self, room_co2: Level | None) -> bool:
        """False where the CO₂ says that there was none. With no CO₂ at all, the typed times must serve."""
        tunnel = self.columns.get("co2_tunnel_ppm")
        if not tunnel:
            report_missing(self.sheet, "co2_tunnel_ppm")
            if not self.has_chimney:
                return True
        chimney = None
        if self.has_chimney and room_co2 is not None:
            room = self.columns["co2_room_ppm"].at(self.seconds) if "co2_room_ppm" in self.columns else room_co2
            chimney = self._signal(self._rows("co2_chimney_ppm") - room)
        if tunnel:
            typical = None if room_co2 is None else float(np.nanmedian(room_co2))
            tunnel = tunnel.with_values(tunnel.values - tunnel_floor_ppm(tunnel, typical))
        fire = self.traces.fire = find_fire(self.seconds, chimney=chimney, tunnel=tunnel)
        if fire is None:
            self.sheet.error(
                "no_fire",
                "series",
                N_("The chimney's CO₂ never rises clearly above the room's. Check the columns and their units.")
                if self.has_chimney
                else N_(
                    "The tunnel's CO₂ never rises clearly above the room's. Check its column and unit, or type the room's CO₂."
                ),
            )
            return False
        self.traces.lit = fire.lit
        if not fire.lighting_logged and not self.sheet.has("events.0.start_time"):
            self.sheet.error(
                "lighting_not_logged",
                "events.0.start_time",
                N_("The fire is already burning when the log begins. Type when it was lit."),
            )
        return True

    def _alight(self) -> Array:
        """1 in the rows that have a fire, and NaN in the others."""
        alight = np.full(len(self.seconds), np.nan if self.traces.fire else 1.0)
        for start, end in self.traces.fire.stretches if self.traces.fire else ():
            alight[(self.seconds > start) & (self.seconds <= end)] = 1
        return alight

    def _background(self, name: str) -> float | None:
        """As typed, or else what the tunnel's own sensor read before the lighting."""
        path, clean = _BACKGROUNDS[name]
        span = self.traces.before_lighting(self.sheet)
        level = median_within(self.columns[name], span) if span and not self.sheet.has(path) else None
        if span is None or level is None:
            if not self.sheet.has(path):
                self.sheet.warn(
                    MISSING_READING,
                    path,
                    N_("The log shows no clean air before the lighting, so this background must be typed."),
                )
            return self._typed(self.sheet, path)
        if level > clean:
            self.sheet.warn(
                "background_contaminated",
                path,
                N_("Before the lighting, “{label}” reads {value}, too much for clean air. Type the room's level."),
                label=label_of(name),
                value=round(level, 2),
            )
        self.traces.backgrounds[name] = level
        return level

    def _dilutions(self, room_co2: Level) -> dict[str, Array]:
        """Equation 4. Where it would divide by almost nothing, the nearest sound ratios stand in."""
        excess = self._rows("co2_chimney_ppm") - room_co2
        burning = excess * self._alight() >= FIRE_CO2_PPM
        wanted = {"tunnel": "co2_tunnel_ppm"} if "co2_tunnel_ppm" in self.columns else {}
        if "pm_line_mg_m3" in self.columns and "co2_line_ppm" not in self.columns:
            report_missing(self.sheet, "co2_line_ppm")
        elif "pm_line_mg_m3" in self.columns:
            wanted["line"] = "co2_line_ppm"
        ratios = {}
        for line, name in wanted.items():
            diluted = self._rows(name) - room_co2
            ratio = diluted / excess
            sound = burning & (ratio > 1e-6) & (ratio <= 1)
            if line not in self.traces.sound and sound.sum() < max(2, (burning & np.isfinite(ratio)).sum() / 2):
                self.sheet.error(
                    "dilution_impossible",
                    "series",
                    N_(
                        "“{label}” is mostly not between the room's CO₂ and the chimney's. Check the columns and their units."
                    ),
                    label=label_of(name),
                )
                continue
            if line not in self.traces.sound:
                astray = self._astray(name, diluted, excess, sound)
                self.traces.sound[line] = (sound & ~astray, astray)
            sound, astray = self.traces.sound[line]
            ratios[line] = np.interp(self.seconds, self.seconds[sound], ratio[sound]) if sound.any() else ratio * np.nan
            ratios[line][astray | np.isnan(diluted + excess)] = np.nan
        return ratios

    def _astray(self, name: str, diluted: Array, excess: Array, sound: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The rows in which one of two lines has lost the fire, as when its tube falls off."""
        shares = [each / np.percentile(each[sound], 90) for each in (diluted, excess)]
        astray = np.zeros(len(self.seconds), bool)
        for lost, (own, other) in ((name, shares), ("co2_chimney_ppm", shares[::-1])):
            for first, last in runs((own < LINES_APART * other) & (other * self._alight() > 0.2)):
                span: Span = (float(self.seconds[first]), float(self.seconds[last]))
                astray[first : last + 1] = True
                values = {"label": label_of(lost), "start": clock_text(span[0]), "end": clock_text(span[1])}
                if span[1] - span[0] > LONG_GAP_S and all(f.values != values for f in self.sheet.findings):
                    self.sheet.repeat(
                        "line_lost_the_fire",
                        "series",
                        N_(
                            "From {start} to {end}, “{label}” is near the room's while another line shows a fire. That stretch is left out. Check its tube."
                        ),
                        values,
                    )
        return astray

    def _co_ratio(self, room_co2: Level | None) -> None:
        if self.has_chimney and "co_chimney_ppm" in self.columns and room_co2 is not None:
            co, co2 = self._rows("co_chimney_ppm"), self._rows("co2_chimney_ppm")
            ratio = np.where(co2 - room_co2 >= FIRE_CO2_PPM, co / np.maximum(co2, FIRE_CO2_PPM), np.nan)
        elif {"co_tunnel_ppm", "co2_tunnel_ppm"} <= self.columns.keys():
            room_co = self._background("co_tunnel_ppm")
            room_co2 = self._background("co2_tunnel_ppm") if room_co2 is None else room_co2
            if room_co is None or room_co2 is None:
                return
            net_co2 = self._rows("co2_tunnel_ppm") - room_co2
            ratio = np.where(net_co2 > 0, (self._rows("co_tunnel_ppm") - room_co) / net_co2, np.nan)
        else:
            return
        signal = self._signal(ratio * self._alight())
        self.traces.ratio = signal if len(signal) >= MIN_ROWS else None

    def _integrate(self, pollutant: str, per_hour: Array) -> None:
        """Equations 6 and 7. The running total has rows only where all that it needs was measured."""
        if len(rate := self._signal(per_hour / 3600)) > 1:
            self.traces.emitted[pollutant] = rate.cumulative()
        else:
            self.sheet.warn(
                "columns_apart",
                "series",
                N_("The logged columns never overlap in time, so emissions are withheld. Check the loggers' clocks."),
            )

    def _line_pm(self, ratio: Array | None, chimney_m3_h: Array) -> None:
        if ratio is None or (room := self._typed(self.sheet, "room.pm_mg_m3")) is None:
            return
        net = self._rows("pm_line_mg_m3") - room
        self.traces.optical["line"] = (self._signal(net), room)
        self.traces.chimney_pm["line"] = self._signal(net / ratio + room)  # equation 5
        self._integrate("pm_line", (net / ratio + room) * chimney_m3_h)

    def _tunnel_pm(self, ratio: Array | None, tunnel_m3_h: Array) -> None:
        general = self.sheet.general
        further = self._typed(general, "tunnel_pm_dilution") if general.has("tunnel_pm_dilution") else 1
        if not further:
            return
        if "pm_tunnel_mg_m3" in self.columns:
            typed = self.has_chimney or self.sheet.has("room.pm_mg_m3")
            level = self._typed(self.sheet, "room.pm_mg_m3") if typed else self._background("pm_tunnel_mg_m3")
            if level is None:
                return
            room = level if typed else level * further
            net = self._rows("pm_tunnel_mg_m3") * further - room
        elif "scattering_tunnel_mm" in self.columns:
            if (zero := self._background("scattering_tunnel_mm")) is None:
                return
            # Mm⁻¹ over m²/g is µg/m³.
            net = (self._rows("scattering_tunnel_mm") - zero) * further / USUAL_CROSS_SECTION_M2_G / 1000
            room = (self._typed(self.sheet, "room.pm_mg_m3") if self.sheet.has("room.pm_mg_m3") else None) or 0
        else:
            return
        self.traces.optical["tunnel"] = (self._signal(net / further), room / further)
        if ratio is None:
            self._integrate("pm_tunnel", net * tunnel_m3_h)
            return
        self.traces.chimney_pm["tunnel"] = self._signal(net / ratio + room)  # equation 5
        # Times equation 3, the ratio is left only beside the room's PM. So a gap in the CO₂ costs no PM.
        self._integrate("pm_tunnel", (net + room * np.nan_to_num(ratio)) * tunnel_m3_h)

    def _co(self, chimney_m3_h: Array | None, tunnel_m3_h: Array) -> None:
        if "co_chimney_ppm" in self.columns and chimney_m3_h is not None:
            ppm, m3_h = self._rows("co_chimney_ppm"), chimney_m3_h
        elif "co_tunnel_ppm" in self.columns and (room := self._background("co_tunnel_ppm")) is not None:
            ppm, m3_h = self._rows("co_tunnel_ppm") - room, tunnel_m3_h
        else:
            return
        # The chimney flow is a share of the tunnel's, so it stands at the tunnel's temperature.
        pressure = self._typed(self.sheet.general, "emissions.pressure_kpa")
        tunnel_c = self._logged_or_typed("duct_c", self.sheet, "tunnel_c")
        if pressure is not None and tunnel_c is not None:
            g_m3 = gas.grams_per_m3(
                ppm=ppm, molar_mass=gas.MOLAR_MASS["co"], pressure_kpa=pressure, temperature_c=tunnel_c
            )
            self._integrate("co", g_m3 * m3_h)
