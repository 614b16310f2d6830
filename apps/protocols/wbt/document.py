"""The WBT's data sheets as a document (WBT 4.2.3, Appendix 7)."""

from typing import Literal

from pydantic import Field

from apps.engine.language.words import N_
from apps.engine.readings import causes
from apps.engine.readings import fields as f
from apps.engine.readings.document import AS_PERCENT, IN_CELSIUS, MAX_REPLICATES
from apps.engine.readings.fields import Flag, Note, Number, Numbers, Part, Text
from apps.engine.working.worksheet import Worksheet

from ..boiling import document as boiling
from ..boiling.document import COLD, HOT, PHASE_LABELS, SIMMER, Indoor
from ..boiling.safety import RATING, SafetyRatings, typed_index  # noqa: F401  (RATING was released here)

METHODS = {
    "carbon_balance": N_("Carbon balance"),
    "total_capture": N_("Total capture"),
    "entered_totals": N_("Total masses, typed or integrated from a log"),
}
MAX_POLLUTANTS = 4
HUMIDITY = ("sample_humidity_pct", "highest_humidity_pct")


class WbtStart(boiling.Start):
    gas_m3: Number = f.number(N_("Gas meter"), "m³", "G_{s}", causes=causes.GAS_METER)


class WbtEnd(boiling.End):
    gas_m3: Number = f.number(N_("Gas meter"), "m³", "G_{s}", causes=causes.GAS_METER)


class WbtBackground(boiling.Background):
    hc_ppm: Number = f.number(
        N_("Background hydrocarbons, as propane"),
        "ppm",
        "HC_b",
        possible=(-1e3, 1e6),
        usual=(-10, 50),
        causes=causes.HC,
    )
    other_ppm: Numbers = f.number(
        N_("Background of pollutant {n}"),
        "ppm",
        "X{n}_b",
        possible=(-1e3, 1e6),
        most=MAX_POLLUTANTS,
        causes=causes.OTHER_GASES,
    )
    other_ug_m3: Numbers = f.number(
        N_("Background of pollutant {n}"),
        "µg/m³",
        "X{n}_b",
        possible=(-1e4, 1e9),
        most=MAX_POLLUTANTS,
        causes=causes.OTHER_PARTICLES,
    )


class WbtExhaust(boiling.Exhaust):
    hc_ppm: Number = f.number(
        N_("Average hydrocarbons, as propane"), "ppm", "HC_{s}", possible=(-1e4, 1e6), causes=causes.HC
    )
    other_ppm: Numbers = f.number(
        N_("Average of pollutant {n}"),
        "ppm",
        "X{n}_{s}",
        possible=(-1e4, 1e6),
        most=MAX_POLLUTANTS,
        causes=causes.OTHER_GASES,
    )
    other_ug_m3: Numbers = f.number(
        N_("Average of pollutant {n}"),
        "µg/m³",
        "X{n}_{s}",
        possible=(-1e6, 1e9),
        most=MAX_POLLUTANTS,
        causes=causes.OTHER_PARTICLES,
    )
    sample_humidity_pct: Number = f.number(
        N_("Relative humidity of the sample"), "%", "RH_{s}", possible=(0, 110), usual=(1, 110), hint=AS_PERCENT
    )
    highest_humidity_pct: Number = f.number(
        N_("Highest relative humidity of the sample"),
        "%",
        "RH_{s},max",
        possible=(0, 110),
        usual=(1, 110),
        hint=AS_PERCENT,
    )


class WbtTotals(boiling.Totals):
    hc_g: Number = f.number(N_("Total hydrocarbons, as propane"), "g", "HC_{s}", causes=causes.HC_MASS)
    other_g: Numbers = f.number(
        N_("Total of pollutant {n}"), "g", "X{n}_{s}", most=MAX_POLLUTANTS, causes=causes.OTHER_GAS_MASSES
    )


class WbtPhase(boiling.Phase):
    start: WbtStart = f.group(WbtStart, N_("Start"), "i")
    end: WbtEnd = f.group(WbtEnd, N_("End"), "f")
    exhaust: WbtExhaust = f.group(WbtExhaust)
    totals: WbtTotals = f.group(WbtTotals)
    indoor: Indoor = f.group(Indoor)


class MeteredGas(Part):
    temperature_c: Number = f.number(
        N_("Gas temperature at the meter"),
        "°C",
        "T_g",
        possible=(-90, 150),
        usual=(-25, 50),
        hint=IN_CELSIUS,
        causes=causes.TEMPERATURE,
    )
    gauge_kpa: Number = f.number(
        N_("Gas pressure at the meter, above the air's"),
        "kPa",
        "P_g",
        possible=(-10, 2000),
        usual=(0, 10),
        hint=N_("Is it in mbar, or an absolute pressure? 20 mbar is 2 kPa."),
        causes=causes.PRESSURE,
    )


class WbtReplicate(boiling.Replicate):
    background: WbtBackground = f.group(WbtBackground)
    gas: MeteredGas = f.group(MeteredGas)
    cold_start: WbtPhase = f.group(WbtPhase, PHASE_LABELS[COLD], "c")
    hot_start: WbtPhase = f.group(WbtPhase, PHASE_LABELS[HOT], "h")
    simmer: WbtPhase = f.group(WbtPhase, PHASE_LABELS[SIMMER], "s")


class WbtEmissions(boiling.Hood):
    method: Literal["carbon_balance", "total_capture", "entered_totals"] | None = f.choice(
        N_("Emission method"), METHODS
    )
    pitot_delta_p: Text = f.text(N_("Pitot delta-P, with its unit"))


class GasMeter(Part):
    density_kg_m3: Number = f.number(
        N_("Density of the dry gas at 0 °C and 101.325 kPa"),
        "kg/m³",
        "ρ",
        possible=(0.05, 5),
        usual=(0.4, 2.8),
        hint=N_("Natural gas is near 0.8 kg/m³, biogas 1.2 and LPG 2.3."),
    )
    factor: Number = f.number(
        N_("Meter factor (true volume over indicated)"), "", "Y", possible=(0.1, 10), usual=(0.9, 1.1)
    )
    saturated: Flag = f.flag(N_("The gas is saturated with water (a wet meter, or raw biogas)"))


class Pollutant(Part):
    name: Text = f.text(N_("Name"))
    molar_mass_g_mol: Number = f.number(N_("Molar mass, if read in ppm"), "g/mol", "M_{s}", possible=(1, 1000))


class Operation(Part):
    lighting: Note = f.note(N_("How is the fire started?"))
    when_fed: Note = f.note(N_("When is new fuel added?"))
    amount_fed: Note = f.note(N_("How much fuel is added at a time?"))
    tending: Note = f.note(N_("How often is the fire tended without adding fuel?"))
    air_control: Note = f.note(N_("How is the air controlled, if at all?"))


class Checklist(Part):
    """Appendix 9.3: six equipment requirements, then five criteria for reporting tiers."""

    co_analyser: Flag = f.flag(
        N_("CO by infrared analyser, or by an electrochemical cell calibrated before and after"), judgement="manager"
    )
    pm_measurement: Flag = f.flag(N_("PM by light scattering in real time, and PM2.5 by filter"), judgement="manager")
    exhaust_flow: Flag = f.flag(
        N_("Exhaust flow by constant-volume pump or flow grid, corrected for temperature and pressure"),
        judgement="manager",
    )
    thermocouple: Flag = f.flag(N_("Temperature by type K thermocouple or equivalent"), judgement="manager")
    logging: Flag = f.flag(N_("All measurements logged by computer at least every ten seconds"), judgement="manager")
    scale: Flag = f.flag(N_("Masses on a calibrated digital scale that resolves 1 g or better"), judgement="manager")
    method: Flag = f.flag(N_("The method and the equipment meet the IWA's criteria"), judgement="manager")
    mapped_protocol: Flag = f.flag(N_("The protocol is mapped to IWA tiers and suits this stove"), judgement="manager")
    public: Flag = f.flag(
        N_("The lab undertakes to share the data publicly through the Stove Performance Inventory"), judgement="manager"
    )
    independent: Flag = f.flag(
        N_("Neither the lab nor its testers have a financial stake in this stove or a rival"), judgement="manager"
    )
    production_stove: Flag = f.flag(
        N_("The stove was picked at random from production, and is not a prototype"), judgement="manager"
    )


class WbtDocument(boiling.Document):
    protocol: Literal["wbt-4.2.3"]
    pot_count: Literal["1", "2", "3", "4"] | None = f.choice(N_("Number of pots"), {n: n for n in "1234"})
    emissions: WbtEmissions = f.group(WbtEmissions)
    pollutants: tuple[Pollutant, ...] = f.group(Pollutant, N_("Pollutant {n}"), "X{n}", most=MAX_POLLUTANTS)
    gas_meter: GasMeter = f.group(GasMeter)
    quick_test: Flag = f.flag(N_("Low-mass stove (no ceramic), whose cold and hot starts agreed in earlier tests"))
    high_power_operation: Operation = f.group(Operation, N_("High power"))
    simmer_operation: Operation = f.group(Operation, PHASE_LABELS[SIMMER])
    safety_index: Number = typed_index()
    safety_ratings: SafetyRatings = f.group(SafetyRatings)
    checklist: Checklist = f.group(Checklist)
    replicates: tuple[WbtReplicate, ...] = Field(default=(), max_length=MAX_REPLICATES)


WbtWorksheet = Worksheet[WbtReplicate, WbtDocument]
