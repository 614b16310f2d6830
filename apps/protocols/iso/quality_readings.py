"""The readings that show a replicate's instruments to have been sound (ISO 19867-1, 5.3.7 and 5.3.8)."""

from typing import Any

from apps.engine.language.words import N_
from apps.engine.readings import fields as f
from apps.engine.readings.document import POSITIVE
from apps.engine.readings.fields import Flag, Note, Number, Part

ANALYSERS = {"co": N_("CO analyser"), "co2": N_("CO₂ analyser")}
LINES = {"gas_leak": N_("Gas line"), "filter_leak": N_("Filter line"), "filter_2_leak": N_("Second filter's line")}


def _ppm(label: str, symbol: str) -> Any:
    return f.number(label, "ppm", symbol, possible=(-1e5, 1e6))


class GasCheck(Part):
    span_ppm: Number = f.number(N_("Span gas, true"), "ppm", "S", possible=(1e-6, 1e6))
    zero_ppm: Number = _ppm(N_("Zero gas, true"), "Z")
    zero_before_ppm: Number = _ppm(N_("Zero gas, read before"), "Z_i")
    span_before_ppm: Number = _ppm(N_("Span gas, read before"), "S_i")
    zero_after_ppm: Number = _ppm(N_("Zero gas, read after"), "Z_f")
    span_after_ppm: Number = _ppm(N_("Span gas, read after"), "S_f")


class LeakCheck(Part):
    volume_l: Number = f.number(N_("Volume of the line"), "L", "V", possible=POSITIVE)
    change_kpa: Number = f.number(N_("Change in pressure"), "kPa", "ΔP", possible=(-110, 110))
    minutes: Number = f.number(N_("Time held"), "min", "Δt", possible=POSITIVE)
    flow_l_min: Number = f.number(N_("Flow when sampling"), "L/min", "q", possible=POSITIVE)


class IsoQuality(Part):
    co: GasCheck = f.group(GasCheck, ANALYSERS["co"])
    co2: GasCheck = f.group(GasCheck, ANALYSERS["co2"])
    gas_leak: LeakCheck = f.group(LeakCheck, LINES["gas_leak"])
    filter_leak: LeakCheck = f.group(LeakCheck, LINES["filter_leak"])
    filter_2_leak: LeakCheck = f.group(LeakCheck, LINES["filter_2_leak"])
    draft_pa: Number = f.number(N_("Draft that the hood puts on the chimney"), "Pa", "ΔP_d", possible=(-1000, 1000))
    captured: Flag = f.flag(N_("The hood caught all the smoke"))
    notes: Note = f.note(N_("Checks of the balance, the filters' conditioning and the flow sensor"))
