"""A heating stove's burn cycle as a document (the LBNL report on Mongolian space-heating stoves)."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from apps.engine.language.words import N_
from apps.engine.readings import causes
from apps.engine.readings import fields as f
from apps.engine.readings.document import ANY_C, IN_CELSIUS, IN_GRAMS, MAX_REPLICATES, POSITIVE, Document, Replicate
from apps.engine.readings.fields import Clock, Finite, Number, Part
from apps.engine.readings.log_record import MAX_SERIES_ROWS, Column, check_series
from apps.engine.working.worksheet import Worksheet

from ..boiling.document import Filter, Hood

MAX_EVENTS = 50
MAX_SAMPLES = 12
LINES = {"tunnel": N_("Tunnel line"), "line": N_("Chimney line")}
KINDS = {
    "cold_start": N_("Cold start"),
    "warm_refuel": N_("Warm refuel"),
    "hot_refuel": N_("Hot refuel"),
    "ignored": N_("Not an event"),
}


# Each column of the series, with the log's channel and the factor from that channel's unit.
SERIES_CHANNELS = {
    "co2_chimney_ppm": ("co2_chimney", 1.0),
    "co_chimney_ppm": ("co_chimney", 1.0),
    "o2_chimney_pct": ("o2_chimney", 1.0),
    "co2_room_ppm": ("co2_room", 1.0),
    "co2_tunnel_ppm": ("co2", 1.0),
    "pm_tunnel_mg_m3": ("pm_mass", 1e-3),
    "tunnel_flow_m3_h": ("flow", 1.0),
    "co2_line_ppm": ("co2_line", 1.0),
    "pm_line_mg_m3": ("pm_line", 1e-3),
    "stack_c": ("stack", 1.0),
    "scale_g": ("scale", 1.0),
    "co_tunnel_ppm": ("co", 1.0),
    "scattering_tunnel_mm": ("pm", 1.0),
    "duct_c": ("duct", 1.0),
    "stack_ceiling_c": ("stack_ceiling", 1.0),
    "draft_pa": ("draft", 1.0),
}


class BurnSeries(Part):
    """Logged columns on one time base. `seconds` count from the midnight before the burn."""

    seconds: Annotated[tuple[Finite, ...], Field(max_length=MAX_SERIES_ROWS)]
    co2_chimney_ppm: Column = ()
    co_chimney_ppm: Column = ()
    o2_chimney_pct: Column = ()
    co2_room_ppm: Column = ()
    co2_tunnel_ppm: Column = ()
    pm_tunnel_mg_m3: Column = ()
    tunnel_flow_m3_h: Column = ()
    co2_line_ppm: Column = ()
    pm_line_mg_m3: Column = ()
    stack_c: Column = ()
    scale_g: Column = ()
    co_tunnel_ppm: Column = ()
    scattering_tunnel_mm: Column = ()
    duct_c: Column = ()
    stack_ceiling_c: Column = ()
    draft_pa: Column = ()

    @model_validator(mode="after")
    def _aligned(self) -> "BurnSeries":
        check_series(self.seconds, {name: column for name, column in self if column})
        return self


class Measured(Part):
    """Figures worked out elsewhere. Each takes the place of what the series would give."""

    duration_min: Number = f.number(N_("Duration"), "min", "Δt_{s}")
    fuel_burned_g: Number = f.number(
        N_("Fuel burned"), "g", "f_{s}", usual=(20, 500_000), hint=IN_GRAMS, causes=causes.MASS
    )
    pm_tunnel_mg: Number = f.number(N_("PM, tunnel line"), "mg", "PMt_{s}", causes=causes.PM_MASS)
    pm_line_mg: Number = f.number(N_("PM, chimney line"), "mg", "PMc_{s}", causes=causes.PM_MASS)
    co_g: Number = f.number(N_("CO emitted"), "g", "CO_{s}", causes=causes.CO_MASS)


class Event(Measured):
    kind: Literal["cold_start", "warm_refuel", "hot_refuel", "ignored"] | None = f.choice(N_("Kind"), KINDS)
    fuel_g: Number = f.number(N_("Fuel loaded"), "g", "L_{s}", usual=(20, 500_000), hint=IN_GRAMS, causes=causes.MASS)
    starter_g: Number = f.number(
        N_("Wood and paper starter"), "g", "W_{s}", usual=(5, 50_000), hint=IN_GRAMS, causes=causes.MASS
    )
    start_time: Clock = f.clock(N_("Lit or refuelled"))
    end_time: Clock = f.clock(N_("Ignition over"))
    stove_c: Number = f.number(N_("Stove temperature just before"), "°C", "T_{s}", possible=ANY_C)
    burned_until_next_g: Number = f.number(
        N_("Fuel burned until the next event or the end"),
        "g",
        "fn_{s}",
        usual=(20, 500_000),
        hint=IN_GRAMS,
        causes=causes.MASS,
    )


class RoomAir(Part):
    co2_ppm: Number = f.number(N_("Room CO₂, if not logged"), "ppm", "CO2_r", usual=(300, 3000), causes=causes.CO2)
    pm_mg_m3: Number = f.number(N_("Room PM"), "mg/m³", "PM_r", usual=(0, 2), causes=causes.PM)
    co_ppm: Number = f.number(N_("Room CO"), "ppm", "CO_r", possible=(-1e3, 1e6), usual=(-10, 30), causes=causes.CO)
    scattering_mm: Number = f.number(
        N_("Scattering in clean air"), "Mm⁻¹", "b_r", possible=(-1e7, 1e7), causes=causes.PM
    )


class Sample(Part):
    """A filter that drew the same air as a line's optical PM sensor."""

    line: Literal["tunnel", "line"] | None = f.choice(N_("Sampled from (the tunnel if blank)"), LINES)
    start_time: Clock = f.clock(N_("Pump started"))
    end_time: Clock = f.clock(N_("Pump stopped"))
    filter: Filter = f.group(Filter)


class Burn(Replicate):
    end_time: Clock = f.clock(N_("End of the burn"))
    tunnel_c: Number = f.number(
        N_("Tunnel temperature"), "°C", "T_d", possible=ANY_C, usual=(-20, 250), causes=causes.TEMPERATURE
    )
    draft_pa: Number = f.number(
        N_("Draft at ceiling height, before lighting"), "Pa", "dP_0", possible=(-1000, 1000), usual=(-60, 60)
    )
    room: RoomAir = f.group(RoomAir)
    samples: tuple[Sample, ...] = f.group(Sample, N_("Filter {n}"), "{n}", most=MAX_SAMPLES)
    events: tuple[Event, ...] = f.group(Event, N_("Event {n}"), "{n}", most=MAX_EVENTS)
    whole: Measured = f.group(Measured, N_("Whole burn"), "t")
    series: BurnSeries | None = f.data(N_("Logged series"))


class Daily(Part):
    cold_starts: Number = f.number(N_("Cold starts a day"), "", "n_c", usual=(0, 6))
    refuels: Number = f.number(N_("Refuels a day"), "", "n_r", usual=(0, 24))


class Draft(Part):
    wind_m_s: Number = f.number(N_("Wind at the chimney's top"), "m/s", "V", usual=(0, 30))
    outdoor_height_m: Number = f.number(N_("Height of chimney outdoors"), "m", "h", usual=(0, 20))
    indoor_c: Number = f.number(
        N_("Indoor temperature"), "°C", "T_in", possible=(-90, 150), usual=(5, 40), hint=IN_CELSIUS
    )
    outdoor_c: Number = f.number(
        N_("Outdoor temperature"), "°C", "T_out", possible=(-90, 150), usual=(-55, 30), hint=IN_CELSIUS
    )
    air_kg_m3: Number = f.number(N_("Air density (1.2 if blank)"), "kg/m³", "ρ", possible=POSITIVE, usual=(0.6, 1.7))
    wind_coefficient: Number = f.number(N_("Wind pressure coefficient (−0.5 if blank)"), "", "C_p", possible=(-5, 5))


class HeatingDocument(Document):
    protocol: Literal["heating-cycle"]
    emissions: Hood = f.group(Hood)
    tunnel_pm_dilution: Number = f.number(
        N_("Further dilution before the tunnel's PM sensor (1 if blank)"), "", "D", possible=(1, 1e4)
    )
    daily: Daily = f.group(Daily)
    draft: Draft = f.group(Draft)
    replicates: tuple[Burn, ...] = Field(default=(), max_length=MAX_REPLICATES)


BurnWorksheet = Worksheet[Burn, HeatingDocument]
