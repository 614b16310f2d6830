"""The readings of a test to ISO 19867-1."""

from typing import Literal

from pydantic import Field

from apps.engine.language.words import N_
from apps.engine.physics.gas import AIR_PRESSURE_KPA
from apps.engine.readings import causes, cells, document
from apps.engine.readings import fields as f
from apps.engine.readings.document import (
    MAX_REPLICATES,
    POSITIVE,
)
from apps.engine.readings.fields import Clock, Flag, Note, Number, Numbers, Part, Text
from apps.engine.working.worksheet import Worksheet

from ..boiling import document as boiling
from ..boiling import phase_order, safety
from .quality_readings import IsoQuality

HIGH, MEDIUM, LOW = PHASES = ("high_power", "medium_power", "low_power")
PHASE_LABELS = {HIGH: N_("High power"), MEDIUM: N_("Medium power"), LOW: N_("Low power")}
SUBSCRIPTS = {HIGH: "h", MEDIUM: "m", LOW: "l"}
POWER_LEVELS = {"3": N_("Three: high, medium and low"), "2": N_("Two: high and low"), "1": N_("One")}
# Each fuel's group in the set. Its masses are `{fuel}_g`.
FUELS = ("fuel", "fuel_2", "fuel_3")
MOISTURES = dict(zip(FUELS, ("moisture_wet_pct", "moisture_2_wet_pct", "moisture_3_wet_pct"), strict=True))
FILTERS = ("filter", "filter_2")
IN_MILLIGRAMS = N_("Is it in milligrams? Type grams.")


class IsoStart(boiling.Start):
    fuel_2_g: Number = f.like(boiling.End, "fuel_g", N_("Fuel 2"), "f2_{s}")
    fuel_3_g: Number = f.like(boiling.End, "fuel_g", N_("Fuel 3"), "f3_{s}")
    char_g: Number = f.like(boiling.End, "char_g")


class IsoEnd(IsoStart):
    fuel_g: Number = f.like(boiling.End, "fuel_g")


class IsoTotals(boiling.Totals):
    bc_g: Number = f.number(
        N_("Total black carbon"), "g", "BC_{s}", usual=(0, 50), hint=IN_MILLIGRAMS, causes=causes.PM_MASS
    )


class IsoIndoor(boiling.Indoor):
    pm_optical: Flag = f.flag(N_("The indoor PM comes from an optical sensor alone"))


class IsoExhaust(Part):
    volume_m3: Number = f.number(
        N_("Volume through the tunnel"), "m³", "V_{s}", possible=POSITIVE, usual=(10, 5000), causes=causes.VOLUME
    )
    duration_min: Number = f.like(boiling.Exhaust, "duration_min")
    flow_cov_pct: Number = f.number(N_("CoV of the tunnel's flow"), "%", "CoV_{s}")
    pm_optical: Flag = f.flag(N_("The total PM comes from an optical sensor alone"))


class IsoFilter(boiling.Filter):
    flow_start_l_min: Number = f.like(boiling.Filter, "flow_l_min", N_("Filter flow at the start"), "q_{s}i")
    flow_end_l_min: Number = f.like(boiling.Filter, "flow_l_min", N_("Filter flow at the end"), "q_{s}f")
    bc_ug_cm2: Number = f.number(N_("Black carbon loading"), "µg/cm²", "L_{s}", usual=(0, 500), causes=causes.PM)
    area_cm2: Number = f.number(N_("Stained area"), "cm²", "A_{s}", possible=POSITIVE, usual=(1, 200))


class IsoPhase(Part):
    start: IsoStart = f.group(IsoStart, N_("Start"), "i")
    end: IsoEnd = f.group(IsoEnd, N_("End"), "f")
    highest_water_c: Numbers = f.like(boiling.Start, "water_c", N_("Highest temperature in pot {n}"), "T{n}_{s},max")
    boil_time: Clock = f.clock(N_("Time at which the water boiled"), "t_{s}b")
    duration_min: Number = f.like(boiling.Phase, "duration_min")
    starter: Text = f.text(N_("Fire-starting materials"))
    totals: IsoTotals = f.group(IsoTotals)
    indoor: IsoIndoor = f.group(IsoIndoor)
    exhaust: IsoExhaust = f.group(IsoExhaust)
    filter: IsoFilter = f.group(IsoFilter)
    filter_2: IsoFilter = f.group(IsoFilter, N_("Second filter"), "2")


class IsoBackground(Part):
    # It is taken from a filter's concentration, so it shares no error with a typed PM mass.
    pm_ug_m3: Number = f.like(boiling.Background, "pm_ug_m3", caused=False)


class IsoReplicate(document.Replicate):
    air_end_c: Number = f.like(document.Replicate, "air_c", N_("Air temperature at the end"), "T_a,f")
    humidity_pct: Number = f.like(document.Document, "humidity_pct")
    pressure_kpa: Number = f.number(
        N_("Atmospheric pressure"),
        "kPa",
        "P_atm",
        possible=AIR_PRESSURE_KPA,
        hint=N_("Is it in hPa or inHg? Type kPa."),
        causes=causes.PRESSURE,
    )
    boiling_point_c: Number = f.like(boiling.Document, "boiling_point_c")
    wind_m_s: Numbers = f.number(N_("Wind speed {n}"), "m/s", "v{n}", possible=(0, 60), most=2)
    moisture_2_wet_pct: Number = f.like(
        document.Replicate, "moisture_wet_pct", N_("Moisture of fuel 2, wet basis"), "MC2"
    )
    moisture_3_wet_pct: Number = f.like(
        document.Replicate, "moisture_wet_pct", N_("Moisture of fuel 3, wet basis"), "MC3"
    )
    pot_dry_g: Numbers = f.like(boiling.Replicate, "pot_dry_g")
    filter_blank_g: Number = f.number(
        N_("Gain of a blank filter"),
        "g",
        "F_b",
        possible=(-1, 1),
        usual=(-0.001, 0.001),
        hint=IN_MILLIGRAMS,
        causes=causes.FILTER_MASS,
    )
    background: IsoBackground = f.group(IsoBackground)
    quality: IsoQuality = f.group(IsoQuality)
    high_power: IsoPhase = f.group(IsoPhase, PHASE_LABELS[HIGH], SUBSCRIPTS[HIGH])
    medium_power: IsoPhase = f.group(IsoPhase, PHASE_LABELS[MEDIUM], SUBSCRIPTS[MEDIUM])
    low_power: IsoPhase = f.group(IsoPhase, PHASE_LABELS[LOW], SUBSCRIPTS[LOW])

    @property
    def phase_readings(self) -> dict[str, IsoPhase]:
        return {HIGH: self.high_power, MEDIUM: self.medium_power, LOW: self.low_power}


class IsoFuel(document.Fuel):
    as_fired_kj_kg: Number = f.like(
        document.Fuel, "lhv_kj_kg", N_("Net calorific value as fired, if not from the dry value"), "H{s}"
    )
    origin: Text = f.text(N_("Where the fuel came from"))
    moisture_method: Text = f.text(N_("How its moisture was measured"))


class IsoOperation(Part):
    lighting: Note = f.note(N_("How the stove was lit"))
    feeding: Note = f.note(N_("How the stove was fed"))
    high_power: Note = f.note(N_("How high power was set"))
    medium_power: Note = f.note(N_("How medium power was set"))
    low_power: Note = f.note(N_("How low power was set"))


class IsoWeights(Part):
    high_power: Number = f.number(PHASE_LABELS[HIGH], "", "k_h")
    medium_power: Number = f.number(PHASE_LABELS[MEDIUM], "", "k_m")
    low_power: Number = f.number(PHASE_LABELS[LOW], "", "k_l")


class IsoDocument(document.Document):
    protocol: Literal["iso-19867-1"]
    fuel: IsoFuel = f.group(IsoFuel)
    fuel_2: IsoFuel = f.group(IsoFuel, N_("Fuel 2"), "2")
    fuel_3: IsoFuel = f.group(IsoFuel, N_("Fuel 3"), "3")
    author: Text = f.text(N_("Author of the report"))
    pots: Note = f.note(N_("Description of the pots"))
    pot_count: Literal["1", "2", "3", "4"] | None = f.choice(N_("Number of pots"), {n: n for n in "1234"})
    skirt: Text = f.text(N_("Pot skirt, if any"))
    power_levels: Literal["1", "2", "3"] | None = f.choice(N_("Power levels"), POWER_LEVELS)
    operation: IsoOperation = f.group(IsoOperation)
    second_filter: Flag = f.flag(N_("A second filter samples each phase"))
    black_carbon: Flag = f.flag(N_("Black carbon is measured"))
    boiling_point_c: Number = f.like(boiling.Document, "boiling_point_c")
    weights: IsoWeights = f.group(IsoWeights, N_("Weight"))
    safety_index: Number = safety.typed_index()
    safety_ratings: safety.SafetyRatings = f.group(safety.SafetyRatings)
    durability_score: Number = f.number(N_("Durability score"), "", "D", possible=(0, 1000), usual=(1, 50))
    replicates: tuple[IsoReplicate, ...] = Field(default=(), max_length=MAX_REPLICATES)

    @property
    def phases_begun(self) -> list[str]:
        """In any included replicate."""
        included = [replicate.phase_readings for replicate in self.replicates if not replicate.excluded]
        return [phase for phase in PHASES if any(cells.flatten(phases[phase]) for phases in included)]


IsoWorksheet = Worksheet[IsoReplicate, IsoDocument]


def phases_run(sheet: IsoWorksheet) -> list[str]:
    return phase_order.phases_run(sheet, PHASES)
