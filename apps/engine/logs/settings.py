"""What a technician decides about a replicate's logs. Declared like a document, so the same forms serve."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import AfterValidator

from ..language.words import N_
from ..physics.gas import KPA_PER_UNIT
from ..readings import fields as f
from ..readings.document import POSITIVE
from ..readings.fields import Clock, Flag, Number, Part, Text
from .channels import CHANNELS, PURPOSES

MAX_WINDOWS = 10
MAX_REMEDIES = 30
ALL_CHANNELS = "all"
SIX_INCH_FLOW_GRID = 15.3
BACKGROUND_KEYS = ("before", "after")
CORRECTED = ("co", "co2", "pm", "hc")

FLOW_METHODS = {"grid": N_("Flow grid"), "pitot": N_("Pitot tube"), "constant": N_("Constant flow")}
BACKGROUNDS = {
    "before": N_("The window before the test"),
    "after": N_("The window after the test"),
    "both": N_("The mean of both windows"),
    "line": N_("A line between the two"),
    "none": N_("None: the log is already net"),
}


class Window(Part):
    start: Clock = f.clock(N_("Start"))
    end: Clock = f.clock(N_("End"))


class Flow(Part):
    method: Literal["grid", "pitot", "constant"] | None = f.choice(N_("Flow measured by"), FLOW_METHODS)
    grid_k: Number = f.number(N_("Flow-grid constant (15.3 if blank)"), "", "K", possible=POSITIVE)
    pitot_c: Number = f.number(N_("Pitot coefficient"), "", "C", possible=(0.1, 2))
    duct_cm: Number = f.number(N_("Duct diameter, for a pitot tube"), "cm", "D", possible=(1, 500))
    constant_m3_h: Number = f.number(N_("Constant flow"), "m³/h", "Q", possible=POSITIVE)


class Correction(Part):
    """The true value is (logged − zero) × span. `offset` is added to what is left without the background."""

    background: Literal["before", "after", "both", "line", "none"] | None = f.choice(N_("Background from"), BACKGROUNDS)
    zero: Number = f.number(N_("Reading at zero"), "", "z", possible=None)
    span: Number = f.number(N_("Span factor"), "", "s", possible=(0.01, 100))
    offset: Number = f.number(N_("Added after the background is taken off"), "", "o", possible=None)


class LogRoom(Part):
    volume_m3: Number = f.number(N_("Room volume"), "m³", "V", possible=(0.1, 1e6))
    air_changes_h: Number = f.number(
        N_("Air changes (blank to fit them to the CO decay)"), "1/h", "a", possible=(0, 1e4)
    )
    decay: Window = f.group(Window, N_("CO decay"))


REMEDY_CHANNELS = {ALL_CHANNELS: N_("All channels")} | {key: channel.label for key, channel in CHANNELS.items()}


def _among(choices: Mapping[str, str]) -> AfterValidator:
    def check(key: str) -> str:
        if key not in choices:
            raise ValueError(f"must be one of {', '.join(choices)}")
        return key

    return AfterValidator(check)


class Remedy(Part):
    """A stretch of a channel that is masked, or with `value` replaced. A blank time is that end of the log."""

    channel: Annotated[str, _among(REMEDY_CHANNELS)] | None = f.choice(N_("Channel"), REMEDY_CHANNELS)
    purpose: Annotated[str, _among(PURPOSES)] | None = f.choice(N_("Log (the exhaust's if blank)"), PURPOSES)
    start: Clock = f.clock(N_("Start"))
    end: Clock = f.clock(N_("End"))
    value: Number = f.number(N_("Typed value"), "", "", possible=None)
    reason: Text = f.text(N_("Reason"))


class LogSettings(Part):
    pressure: Number = f.number(N_("Atmospheric pressure"), "", "P", possible=POSITIVE)
    pressure_unit: Literal["kPa", "hPa", "inHg"] | None = f.choice(
        N_("Unit of the pressure"), {unit: unit for unit in KPA_PER_UNIT}
    )
    duct_c: Number = f.number(
        N_("Duct temperature, if not logged or if its probe fails"), "°C", "T_d", possible=CHANNELS["duct"].possible
    )
    duct_reason: Text = f.text(N_("Reason for typing the duct temperature"))
    day: Number = f.number(N_("Day of the test, in a log of several days"), "", "", possible=(1, 400))
    without_water: Flag = f.flag(N_("Leave out the logged water temperature"))
    without_filter_flow: Flag = f.flag(N_("Leave out the logged filter flow"))
    before: Window = f.group(Window, N_("Background before"))
    after: Window = f.group(Window, N_("Background after"))
    windows: tuple[Window, ...] = f.group(Window, N_("Window {n}"), most=MAX_WINDOWS)
    flow: Flow = f.group(Flow)
    co: Correction = f.group(Correction, N_("CO"))
    co2: Correction = f.group(Correction, N_("CO₂"))
    pm: Correction = f.group(Correction, N_("PM"))
    hc: Correction = f.group(Correction, N_("Hydrocarbons"))
    indoor_flow: Flow = f.group(Flow, N_("Indoor hood"))
    room: LogRoom = f.group(LogRoom)
    remedies: tuple[Remedy, ...] = f.group(Remedy, N_("Remedy {n}"), most=MAX_REMEDIES)


def pressure_kpa(pressure: float | None, unit: str | None) -> float | None:
    return pressure * KPA_PER_UNIT[unit] if pressure is not None and unit else None
