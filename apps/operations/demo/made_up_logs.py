"""Made-up logger files, which agree with the readings of the replicates that they go with."""

import math
import random
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from apps.engine.language.parsing import clock_seconds, clock_text
from apps.engine.logs.channels import CHANNELS
from apps.engine.physics import gas
from apps.protocols.heating.document import SERIES_CHANNELS
from apps.protocols.iso.emissions import CO2_G_MOL, CO_G_MOL

from .made_up import HOOD

STEP_S, LEAD_S = 5, 900
ROOM = (2, 430, 60)
DUCT_C, FILTER_L_MIN, CLEAN_FILTER_G = 38, 16.7, 0.14
# Light scattered by each µg/m³ of smoke, in Mm⁻¹.
SCATTERING = 3
# With a six-inch flow grid, this pressure in mm of water goes with 300 m³/h.
GRID_MM = 2.9

Replicate = dict[str, Any]


class Logged(NamedTuple):
    """What is still typed of a replicate, and the file that gives the rest."""

    typed: Replicate
    content: bytes
    mapping: dict[str, Any] | None = None


class _Fire(NamedTuple):
    """`net` are the mean CO and CO₂ in ppm and the PM in µg/m³, above the room's."""

    start_s: int
    end_s: int
    net: tuple[float, float, float]
    water_c: tuple[float, float]


def _fire(phase: Mapping[str, Any], net: tuple[float, float, float], last_c: float) -> _Fire:
    start_s, end_s = (int(clock_seconds(phase[moment]["time"])) for moment in ("start", "end"))
    return _Fire(start_s, end_s, net, (phase["start"]["water_c"][0], last_c))


def wbt_log(replicate: Replicate, seed: int) -> Logged:
    """The typed averages give way to the log, and to a filter in each phase."""
    typed, fires = {key: value for key, value in replicate.items() if key != "background"}, []
    room = replicate["background"]
    for name in ("cold_start", "hot_start", "simmer"):
        phase = dict(replicate[name])
        exhaust = phase.pop("exhaust")
        co, co2, pm = (exhaust[key] - room[key] for key in ("co_ppm", "co2_ppm", "pm_ug_m3"))
        fires.append(fire := _fire(phase, (co, co2, pm), phase["end"]["water_c"][0]))
        gain_g = exhaust["pm_ug_m3"] * FILTER_L_MIN * (fire.end_s - fire.start_s) / 60e9
        typed[name] = phase | {"filter": {"before_g": CLEAN_FILTER_G, "after_g": round(CLEAN_FILTER_G + gain_g, 5)}}
    typed["background"] = {"pm_ug_m3": room["pm_ug_m3"]}
    return Logged(typed, _sensor_box(replicate["date"], fires, HOOD["hood_flow_m3_h"], seed))


def iso_log(replicate: Replicate, seed: int) -> Logged:
    """The typed totals and the tunnel's volume give way to the log."""
    typed, fires, m3_h = dict(replicate), [], 0.0
    for name in ("high_power", "medium_power", "low_power"):
        typed[name] = phase = dict(replicate[name])
        totals, m3 = phase.pop("totals"), phase.pop("exhaust")["volume_m3"]
        co, co2 = (
            totals[key]
            / m3
            / gas.grams_per_m3(ppm=1, molar_mass=g_mol, pressure_kpa=replicate["pressure_kpa"], temperature_c=DUCT_C)
            for key, g_mol in (("co_g", CO_G_MOL), ("co2_g", CO2_G_MOL))
        )
        fire = _fire(phase, (co, co2, 0), phase["highest_water_c"][0])
        minutes = (fire.end_s - fire.start_s) / 60
        pm = 1e9 * (phase["filter"]["after_g"] - phase["filter"]["before_g"]) / (FILTER_L_MIN * minutes)
        fires.append(fire._replace(net=(co, co2, pm)))
        m3_h = 60 * m3 / minutes
    return Logged(typed, _sensor_box(replicate["date"], fires, m3_h, seed))


def heating_log(burn: Replicate) -> Logged:
    """A plain table, with the mapping that a technician would give it."""
    series = dict(burn["series"])
    times = [clock_text(second) for second in series.pop("seconds")]
    lines = [",".join(map(str, row)) for row in [("time", *series), *zip(times, *series.values(), strict=True)]]
    channels = {
        (key := SERIES_CHANNELS[name][0]): {"column": name, "unit": "mg/m³" if "mg_m3" in name else CHANNELS[key].unit}
        for name in series
    }
    typed = {key: value for key, value in burn.items() if key != "series"}
    return Logged(typed, "\n".join([*lines, ""]).encode(), {"time_column": "time", "channels": channels})


def _flicker(rng: random.Random, rows: int, *, feeding: float, lighting: float) -> list[float]:
    """A fire that smokes when it is lit and swells whenever it is fed. Its mean is 1."""
    wander, levels, offset = 0.0, [], rng.uniform(0, math.tau)
    for row in range(rows):
        minute, wander = row * STEP_S / 60, 0.93 * wander + rng.gauss(0, 0.12)
        alight = min(1, (row + 1) / 12, (rows - row) / 6)
        swell = math.exp(feeding * (math.sin(1.1 * minute + offset) + wander))
        levels.append(alight * (swell + lighting * math.exp(-minute / 2.5)))
    mean = fmean(levels)
    return [level / mean for level in levels]


def _sensor_box(date: str, fires: Sequence[_Fire], m3_h: float, seed: int) -> bytes:
    """As a LEMS of the 4000 series writes it."""
    rng, net, water = random.Random(seed), {}, {}
    for fire in fires:
        seconds = range(fire.start_s, fire.end_s + 1, STEP_S)
        shapes = [
            _flicker(rng, len(seconds), feeding=size, lighting=lit) for size, lit in ((0.3, 1), (0.12, 0), (0.45, 3))
        ]
        for row, second in enumerate(seconds):
            net[second] = [mean * shape[row] for mean, shape in zip(fire.net, shapes, strict=True)]
            water[second] = fire.water_c[0] + (fire.water_c[1] - fire.water_c[0]) * row / (len(seconds) - 1)
    lines = [
        "#version: made up for a demonstration",
        "#units:,s,ppm,ppm,Mm^-1,mmH2O,degC,degC,lpm",
        "time,seconds,CO,CO2,PM,Flow,FLUEtemp,H2Otemp,GravFlo1",
    ]
    first, duct_c = fires[0].start_s - LEAD_S, DUCT_C - 10.0
    for second in range(first, fires[-1].end_s + LEAD_S, STEP_S):
        co, co2, pm = net.get(second, (0, 0, 0))
        duct_c += (DUCT_C - 10 * (second not in net) - duct_c) / 15
        water_c = water.get(second) or next((each for each in fires if each.start_s > second), fires[0]).water_c[0]
        levels = (ROOM[0] + co, ROOM[1] + co2, ROOM[2] + SCATTERING * pm, grid_mm := GRID_MM * (m3_h / 300) ** 2)
        noises = (0.2, 4, 5, grid_mm / 60, 0.1, 0.08, 0.04)
        values = [rng.gauss(*pair) for pair in zip((*levels, duct_c, water_c, FILTER_L_MIN), noises, strict=True)]
        stamp = f"{date.replace('-', '')} {clock_text(second)},{second - first}"
        lines.append(",".join([stamp, *(f"{value:.2f}" for value in values)]))
    return "\n".join([*lines, ""]).encode()
