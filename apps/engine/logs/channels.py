"""The quantities that a log can hold: their units, their possible range, and how a sound sensor of each behaves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ..language.words import N_

MM_PER_INCH = 25.4
PA_PER_MM_WATER = 9.80665

PURPOSES = {
    "exhaust": N_("The stove's exhaust"),
    "indoor_hood": N_("Indoor emissions, caught by a hood"),
    "room": N_("Indoor emissions, measured in the room"),
}


@dataclass(frozen=True)
class Channel:
    """`units` maps each unit to (factor, offset) into the first of them, in which the other figures are given.

    `possible` leaves room for a real sensor's offset and its noise about zero.
    `grain` is a change too small to matter. A sensor that resolves no better may rightly hold one value.
    `still_s` is how long any sensor may hold one value, and `fastest` the most that it can change in ten seconds.
    `rests` is the end of its range to which it returns without a fire.
    A `steady` quantity is regulated or hardly changes, so a logger may write a set value for it.
    """

    label: str
    units: Mapping[str, tuple[float, float]]
    possible: tuple[float, float] = (-math.inf, math.inf)
    grain: float = 0
    still_s: float = 30
    fastest: float = math.inf
    rests: Literal["low", "high"] | None = None
    steady: bool = False

    @property
    def unit(self) -> str:
        return next(iter(self.units))


_GAS = {"ppm": (1.0, 0.0), "%": (1e4, 0.0)}
_MASS = {"µg/m³": (1.0, 0.0), "mg/m³": (1e3, 0.0)}
_HEAT = {"°C": (1.0, 0.0), "°F": (5 / 9, -160 / 9), "K": (1.0, -273.15)}
# Burning in air makes at most 21 % of CO₂.
_CO2_PPM = (-2000, 300_000)
_PM_UG_M3 = (-5000, 1e8)
_STACK_C = (-60, 1200)

CHANNELS = {
    "co": Channel(N_("CO"), _GAS, (-500, 200_000), grain=0.5, rests="low"),
    "co2": Channel(N_("CO₂"), _GAS, _CO2_PPM, grain=5, rests="low"),
    # Scattering has an arbitrary zero.
    "pm": Channel(N_("PM scattering"), {"Mm⁻¹": (1.0, 0.0)}, (-1e6, 1e8), grain=5, rests="low"),
    "pm_mass": Channel(N_("PM concentration"), _MASS, _PM_UG_M3, grain=2, rests="low"),
    "flow_dp": Channel(
        N_("Flow-grid or pitot pressure"),
        {"mmH2O": (1.0, 0.0), "inH2O": (MM_PER_INCH, 0.0), "Pa": (1 / PA_PER_MM_WATER, 0.0)},
        (-25, 500),
        grain=0.02,
        steady=True,
    ),
    "flow": Channel(
        N_("Duct flow"),
        {"m³/h": (1.0, 0.0), "L/s": (3.6, 0.0), "m³/min": (60.0, 0.0), "cfm": (1.699011, 0.0)},
        (-100, 20_000),
        grain=1,
        steady=True,
    ),
    "duct": Channel(
        N_("Duct temperature"), _HEAT, (-50, 600), grain=0.2, still_s=180, fastest=25, rests="low", steady=True
    ),
    "water": Channel(N_("Water temperature"), _HEAT, (-5, 150), grain=0.2, still_s=180, fastest=25),
    "filter_flow": Channel(N_("Filter flow"), {"L/min": (1.0, 0.0)}, (-2, 200), grain=0.1, steady=True),
    "filter_2_flow": Channel(N_("Second filter's flow"), {"L/min": (1.0, 0.0)}, (-2, 200), grain=0.1, steady=True),
    # A scale may have been tared with the stove on it.
    "scale": Channel(
        N_("Mass on the scale"),
        {"g": (1.0, 0.0), "kg": (1e3, 0.0), "lb": (453.59237, 0.0)},
        (-3e6, 3e6),
        grain=20,
        still_s=300,
    ),
    "co2_chimney": Channel(N_("CO₂ in the chimney"), _GAS, _CO2_PPM, grain=20, rests="low"),
    "co_chimney": Channel(N_("CO in the chimney"), _GAS, (-500, 250_000), grain=10, rests="low"),
    "o2_chimney": Channel(N_("O₂ in the chimney"), {"%": (1.0, 0.0)}, (-1, 25), grain=0.1, still_s=120, rests="high"),
    "co2_room": Channel(N_("CO₂ in the room"), _GAS, (-100, 50_000), grain=5, still_s=600, steady=True),
    "co2_line": Channel(N_("CO₂ in the chimney's diluted line"), _GAS, _CO2_PPM, grain=10, rests="low"),
    "pm_line": Channel(N_("PM in the chimney's diluted line"), _MASS, _PM_UG_M3, grain=2, rests="low"),
    "stack": Channel(N_("Stack temperature"), _HEAT, _STACK_C, grain=0.5, still_s=180, rests="low"),
    "stack_ceiling": Channel(
        N_("Stack temperature at ceiling height"), _HEAT, _STACK_C, grain=0.5, still_s=180, rests="low"
    ),
    "draft": Channel(
        N_("Chimney draft"),
        {"Pa": (1.0, 0.0), "mmH2O": (PA_PER_MM_WATER, 0.0), "inH2O": (PA_PER_MM_WATER * MM_PER_INCH, 0.0)},
        (-500, 500),
        grain=0.5,
        still_s=180,
        steady=True,
    ),
    "hc": Channel(N_("Hydrocarbons, as propane"), _GAS, (-500, 100_000), grain=0.5, rests="low"),
    "humidity": Channel(
        N_("Relative humidity of the sample"), {"%": (1.0, 0.0)}, (-5, 110), grain=0.5, still_s=180, steady=True
    ),
}

# The flow meter of each filter train, in the order of the trains.
FILTER_METERS = ("filter_flow", "filter_2_flow")

# The channels that an indoor log is read for, named apart from the exhaust's.
INDOOR_LABELS = {
    "indoor_hood": {
        "co": N_("CO in the indoor hood"),
        "pm": N_("PM scattering in the indoor hood"),
        "pm_mass": N_("PM concentration in the indoor hood"),
        "flow_dp": N_("Flow pressure of the indoor hood"),
        "flow": N_("Flow of the indoor hood"),
        "duct": N_("Duct temperature of the indoor hood"),
    },
    "room": {
        "co": N_("CO in the room"),
        "pm": N_("PM scattering in the room"),
        "pm_mass": N_("PM concentration in the room"),
        "duct": N_("Room temperature"),
    },
}


def label_of(purpose: str, channel: str) -> str:
    """Untranslated."""
    return INDOOR_LABELS.get(purpose, {}).get(channel) or CHANNELS[channel].label


def trace_key(purpose: str, channel: str) -> str:
    return channel if purpose == "exhaust" else f"{purpose}.{channel}"


def traced(key: str) -> tuple[str, str]:
    """The purpose and channel of a `trace_key`."""
    purpose, _, channel = key.rpartition(".")
    return purpose or "exhaust", channel
