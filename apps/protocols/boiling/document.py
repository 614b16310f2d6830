"""Readings that the water-heating protocols have in common."""

from typing import TYPE_CHECKING, Literal

from apps.engine.language.words import N_
from apps.engine.physics.gas import AIR_PRESSURE_KPA
from apps.engine.readings import causes, document
from apps.engine.readings import fields as f
from apps.engine.readings.document import ANY_C, IN_CELSIUS, IN_GRAMS, POSITIVE
from apps.engine.readings.fields import Clock, Note, Number, Numbers, Part, Text

MAX_POTS = 4
COLD, HOT, SIMMER = PHASES = ("cold_start", "hot_start", "simmer")
SIMMER_WATER = (f"{SIMMER}.start.water_c.0", f"{SIMMER}.end.water_c.0", f"{SIMMER}.lowest_water_c")
PHASE_LABELS = {COLD: N_("Cold start"), HOT: N_("Hot start"), SIMMER: N_("Simmer")}
SUBSCRIPTS = {COLD: "c", HOT: "h", SIMMER: "s"}
WATER_C = (-5, 150)
BOILING_C = (60, 110)
WINDS = {
    "none": N_("No wind"),
    "light": N_("Light breeze"),
    "moderate": N_("Moderate wind"),
    "strong": N_("Strong wind"),
    "very_strong": N_("Very strong wind"),
}


class Start(Part):
    time: Clock = f.clock(N_("Time"))
    fuel_g: Number = f.number(N_("Fuel"), "g", "f_{s}", usual=(20, 500_000), hint=IN_GRAMS, causes=causes.MASS)
    water_c: Numbers = f.number(
        N_("Water in pot {n}"),
        "°C",
        "T{n}_{s}",
        possible=WATER_C,
        usual=(0, 105),
        hint=IN_CELSIUS,
        most=MAX_POTS,
        causes=causes.TEMPERATURE,
    )
    pot_g: Numbers = f.number(
        N_("Pot {n} with water"),
        "g",
        "P{n}_{s}",
        usual=(300, 300_000),
        hint=IN_GRAMS,
        most=MAX_POTS,
        causes=causes.MASS,
    )


class End(Start):
    fuel_g: Number = f.number(N_("Fuel"), "g", "f_{s}", causes=causes.MASS)
    char_g: Number = f.number(N_("Char with container"), "g", "c_{s}", causes=causes.MASS)


class Background(Part):
    co2_ppm: Number = f.number(
        N_("Background CO₂"), "ppm", "CO2_b", possible=(-1e3, 1e6), usual=(-50, 3000), causes=causes.CO2
    )
    co_ppm: Number = f.number(
        N_("Background CO"), "ppm", "CO_b", possible=(-1e3, 1e6), usual=(-10, 30), causes=causes.CO
    )
    pm_ug_m3: Number = f.number(
        N_("Background PM"), "µg/m³", "PM_b", possible=(-1e4, 1e9), usual=(-50, 2000), causes=causes.PM
    )


class Exhaust(Part):
    co2_ppm: Number = f.number(
        N_("Average CO₂"),
        "ppm",
        "CO2_{s}",
        possible=(-1e4, 1e6),
        usual=(25, 210_000),
        hint=N_("Is it in percent? Type ppm."),
        causes=causes.CO2,
    )
    co_ppm: Number = f.number(N_("Average CO"), "ppm", "CO_{s}", possible=(-1e4, 1e6), causes=causes.CO)
    pm_ug_m3: Number = f.number(N_("Average PM"), "µg/m³", "PM_{s}", possible=(-1e6, 1e9), causes=causes.PM)
    duct_c: Number = f.number(
        N_("Duct temperature"), "°C", "T_{s}d", possible=ANY_C, usual=(-20, 250), causes=causes.TEMPERATURE
    )
    flow_m3_h: Number = f.number(
        N_("Duct flow"), "m³/h", "Q_{s}", possible=POSITIVE, usual=(10, 10_000), causes=causes.VOLUME
    )
    duration_min: Number = f.number(N_("Time sampled, if not the whole phase"), "min", "Δt_{s}e", possible=POSITIVE)


class Filter(Part):
    name: Text = f.text(N_("Filter number"))
    before_g: Number = f.number(
        N_("Filter before"),
        "g",
        "F_{s}i",
        usual=(0.01, 50),
        hint=N_("Is it in milligrams? Type grams."),
        causes=causes.FILTER_MASS,
    )
    after_g: Number = f.number(
        N_("Filter after"),
        "g",
        "F_{s}f",
        usual=(0.01, 50),
        hint=N_("Is it in milligrams? Type grams."),
        causes=causes.FILTER_MASS,
    )
    flow_l_min: Number = f.number(
        N_("Filter flow"), "L/min", "q_{s}", possible=POSITIVE, usual=(0.1, 100), causes=causes.FILTER_FLOW
    )


class Totals(Part):
    co2_g: Number = f.number(N_("Total CO₂"), "g", "CO2_{s}", causes=causes.CO2_MASS)
    co_g: Number = f.number(N_("Total CO"), "g", "CO_{s}", causes=causes.CO_MASS)
    pm_g: Number = f.number(
        N_("Total PM"),
        "g",
        "PM_{s}",
        usual=(0, 100),
        hint=N_("Is it in milligrams? Type grams."),
        causes=causes.PM_MASS,
    )


class Indoor(Part):
    co_g: Number = f.number(N_("Indoor CO"), "g", "CO_in,{s}", causes=causes.CO_MASS)
    pm_g: Number = f.number(
        N_("Indoor PM"),
        "g",
        "PM_in,{s}",
        usual=(0, 100),
        hint=N_("Is it in milligrams? Type grams."),
        causes=causes.PM_MASS,
    )


class Phase(Part):
    start: Start = f.group(Start, N_("Start"), "i")
    end: End = f.group(End, N_("End"), "f")
    duration_min: Number = f.number(N_("Duration, if no times"), "min", "Δt_{s}")
    lowest_water_c: Number = f.number(
        N_("Lowest water temperature"), "°C", "T_{s},min", possible=WATER_C, causes=causes.TEMPERATURE
    )
    starter: Text = f.text(N_("Fire-starting materials"))
    exhaust: Exhaust = f.group(Exhaust)
    filter: Filter = f.group(Filter)
    totals: Totals = f.group(Totals)


class Replicate(document.Replicate):
    wind: Literal["none", "light", "moderate", "strong", "very_strong"] | None = f.choice(N_("Wind"), WINDS)
    fuel_dimensions: Text = f.text(N_("Fuel dimensions"))
    pot_dry_g: Numbers = f.number(
        N_("Pot {n}, dry"), "g", "P{n}", usual=(30, 60_000), hint=IN_GRAMS, most=MAX_POTS, causes=causes.MASS
    )
    char_container_g: Number = f.number(
        N_("Container for char"), "g", "k", usual=(5, 100_000), hint=IN_GRAMS, causes=causes.MASS
    )
    background: Background = f.group(Background)
    simmer_accepted: Note = f.note(
        N_("Reason for accepting a simmer that ran too cool"),
        judgement="manager",
        about=SIMMER_WATER,
    )

    if TYPE_CHECKING:  # Each protocol declares these fields itself, with its own phase and in its own order.
        cold_start: Phase
        hot_start: Phase
        simmer: Phase

    @property
    def phase_readings(self) -> dict[str, Phase]:
        return {COLD: self.cold_start, HOT: self.hot_start, SIMMER: self.simmer}


class BoilingObserved(Part):
    min_c: Number = f.number(
        N_("Lowest temperature at a full boil"), "°C", "T_min", possible=BOILING_C, causes=causes.TEMPERATURE
    )
    max_c: Number = f.number(
        N_("Highest temperature at a full boil"), "°C", "T_max", possible=BOILING_C, causes=causes.TEMPERATURE
    )


class Hood(Part):
    pressure_kpa: Number = f.number(
        N_("Atmospheric pressure"),
        "kPa",
        "P_atm",
        possible=POSITIVE,
        usual=AIR_PRESSURE_KPA,
        hint=N_("Is it in hPa or inHg? Type kPa."),
        causes=causes.PRESSURE,
    )
    hood_flow_m3_h: Number = f.number(
        N_("Hood flow rate"), "m³/h", "Q", possible=POSITIVE, usual=(10, 10_000), causes=causes.VOLUME
    )


class Document(document.Document):
    pots: Note = f.note(N_("Description of the pots"))
    boiling_point_c: Number = f.number(
        N_("Local boiling point"),
        "°C",
        "T_b",
        possible=BOILING_C,
        usual=(82, 102),
        hint=IN_CELSIUS,
        causes=causes.TEMPERATURE,
    )
    boiling_observed: BoilingObserved = f.group(BoilingObserved)

    if TYPE_CHECKING:  # Each protocol declares these fields itself, with its own choices and its own replicate.
        pot_count: str | None
        replicates: tuple[Replicate, ...]
