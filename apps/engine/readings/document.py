"""What every protocol's document holds: the stove, the fuel, the lab's notes and the replicates."""

from typing import Annotated, Literal, get_args

from pydantic import Field, field_validator

from ..language.words import N_
from . import causes
from . import fields as f
from .fields import Date, Flag, Note, Number, Numbers, Part, Text, Word
from .log_record import LogRecord
from .uncertainty import Own, Uncertainty, check_paths

FORMAT = 1
MAX_REPLICATES = 100

IN_GRAMS = N_("Was it weighed in kilograms? Type grams.")
IN_KJ = N_("Is it in MJ/kg? Type kJ/kg.")
AS_PERCENT = N_("Is it a fraction? Type 12 for 12 %.")
AS_FRACTION = N_("Is it a percentage? Type 0.5 for 50 %.")
IN_CELSIUS = N_("Is it in °F? Type °C.")
OWN_UNCERTAINTIES = N_("Uncertainties of single readings")
POSITIVE = (1e-6, 1e12)
ANY_C = (-90, 1500)
# Hydrogen, at 142,000, holds the most.
ANY_FUEL_KJ_KG = (1e-6, 145_000)

FUEL_STATES = {"solid": N_("Solid"), "liquid": N_("Liquid"), "gas": N_("Gas")}
FEEDS = {"continuous": N_("Continuous"), "batch": N_("Batch")}

Unread = Annotated[dict[Word, Word], Field(max_length=2000)] | None
Reasons = Annotated[dict[Word, Word], Field(max_length=200)] | None


class Stove(Part):
    name: Text = f.text(N_("Stove type or model"))
    manufacturer: Text = f.text(N_("Manufactured by"))
    chimney: Flag = f.flag(N_("Has a chimney"))
    feed: Literal["continuous", "batch"] | None = f.choice(N_("Fuel feed"), FEEDS)
    description: Note = f.note(N_("Description of the stove"))


class Sample(Part):
    """The very stove that was tested (ISO/IEC 17025, 7.8.2.1 g, h and k)."""

    identity: Text = f.text(N_("Serial number or mark of the sample"))
    received: Date = f.date(N_("Sample received on"))
    condition: Text = f.text(N_("Condition of the sample"))
    selection: Note = f.note(N_("How the sample was chosen"))
    notes: Note = f.note(N_("Notes on the sample"))


class Fuel(Part):
    name: Text = f.text(N_("Fuel type"))
    state: Literal["solid", "liquid", "gas"] | None = f.choice(N_("State"), FUEL_STATES)
    description: Note = f.note(N_("Description of the fuel"))
    length_cm: Number = f.number(N_("Average length"), "cm", "l")
    cross_section: Text = f.text(N_("Cross-section (cm × cm)"))
    starter: Note = f.note(N_("Fire starter and kindling"))
    hhv_kj_kg: Number = f.number(
        N_("Gross calorific value, dry"),
        "kJ/kg",
        "HHV",
        possible=ANY_FUEL_KJ_KG,
        usual=(5000, 60_000),
        hint=IN_KJ,
        causes=causes.CALORIFIC,
    )
    lhv_kj_kg: Number = f.number(
        N_("Net calorific value, dry"),
        "kJ/kg",
        "LHV",
        possible=ANY_FUEL_KJ_KG,
        usual=(5000, 55_000),
        hint=IN_KJ,
        causes=causes.CALORIFIC,
    )
    char_lhv_kj_kg: Number = f.number(
        N_("Net calorific value of char"),
        "kJ/kg",
        "LHV_char",
        possible=(0, 60_000),
        usual=(5000, 36_000),
        hint=IN_KJ,
        causes=causes.CALORIFIC,
    )
    carbon_fraction: Number = f.number(
        N_("Carbon fraction of dry fuel"), "", "C_fuel", possible=(0.01, 1), hint=AS_FRACTION
    )
    char_carbon_fraction: Number = f.number(
        N_("Carbon fraction of char"), "", "C_char", possible=(0, 1), hint=AS_FRACTION
    )
    source: Text = f.text(N_("Source of the calorific values"))
    analysed_by: Text = f.text(N_("Other lab that analysed the fuel"))


class Moisture(Part):
    """The Fuel Moisture worksheet (WBT 4.2.3, Appendices 1.3 and 7)."""

    meter_dry_pct: Numbers = f.number(
        N_("Meter reading {n}, dry basis"), "%", "M{n}", usual=(1, 60), hint=AS_PERCENT, most=9
    )
    oven_wet_g: Number = f.number(N_("Sample before drying"), "g", "m_wet", possible=POSITIVE)
    oven_dry_g: Number = f.number(N_("Sample after drying"), "g", "m_dry", possible=POSITIVE)
    dry_basis_pct: Number = f.number(N_("Moisture, dry basis"), "%", "MC_dry", usual=(1, 150), hint=AS_PERCENT)


class Calibration(Part):
    date: Date
    due: Date


class Instrument(Part):
    name: Word
    serial: Word = ""
    calibrations: Annotated[tuple[Calibration, ...], Field(max_length=500)] = ()


class UncertaintySource(Part):
    """The instrument that filled `field` of `uncertainty`. Any other value than this one has been typed since."""

    field: Word
    instrument: Word
    value: f.Finite


class Replicate(Part):
    date: Date = f.date(N_("Date"))
    testers: Text = f.text(N_("Testers"))
    air_c: Number = f.number(N_("Air temperature"), "°C", "T_a", possible=(-90, 150), usual=(-25, 50), hint=IN_CELSIUS)
    moisture_wet_pct: Number = f.number(
        N_("Fuel moisture, wet basis"),
        "%",
        "MC",
        possible=(0, 99),
        usual=(1, 60),
        hint=AS_PERCENT,
        causes=causes.MOISTURE,
    )
    moisture: Moisture = f.group(Moisture)
    notes: Note = f.note(N_("Notes"))
    excluded: Note = f.note(N_("Reason for excluding this replicate"), judgement="staff")
    log: LogRecord | None = f.data(N_("Logger files"))
    unread: Unread = f.data(N_("Typed text that could not be read"))
    uncertainties: Own = f.data(OWN_UNCERTAINTIES)

    @field_validator("uncertainties")
    @classmethod
    def _name_readings(cls, own: Own) -> Own:
        check_paths(own, cls)
        return own


class Document(Part):
    format: Literal[1] = 1
    protocol: str
    code: Text = f.text(N_("Test number or code"))
    testers: Text = f.text(N_("Testers"))
    start_date: Date = f.date(N_("First day of testing"))
    end_date: Date = f.date(N_("Last day of testing"))
    year: Number = f.number(N_("Test year"), "", "", usual=(1980, 2100))
    location: Text = f.text(N_("Test location"))
    country: Text = f.text(N_("Country"))
    series: Text = f.text(N_("Replicate test number"))
    altitude_m: Number = f.number(N_("Altitude"), "m", "h", possible=(-500, 9000), usual=(-430, 5200))
    humidity_pct: Number = f.number(
        N_("Relative humidity"), "%", "RH", possible=(0, 100), usual=(1, 100), hint=AS_PERCENT
    )
    stove: Stove = f.group(Stove)
    sample: Sample = f.group(Sample)
    fuel: Fuel = f.group(Fuel)
    method_departures: Note = f.note(N_("Additions to, or deviations from, the method"))
    other_labs: Note = f.note(N_("Further results from other labs"))
    notes: Note = f.note(N_("Other notes on the stove or its operation"))
    made_up: Flag = f.flag(N_("These figures are made up (for training or demonstration)"))
    credit: Note = f.note(N_("Credit for data from elsewhere"))
    instruments: Annotated[tuple[Instrument, ...], Field(max_length=50)] | None = f.data(N_("Instruments"))
    time_zone: Text = f.data(N_("Time zone"))
    departure_reasons: Reasons = f.data(N_("Reasons for the departures from the protocol"), judgement="manager")
    unread: Unread = f.data(N_("Typed text that could not be read"))
    uncertainty: Uncertainty = f.group(Uncertainty, N_("Standard uncertainty"))
    uncertainties: Own = f.data(OWN_UNCERTAINTIES)
    uncertainty_sources: Annotated[tuple[UncertaintySource, ...], Field(max_length=50)] | None = f.data(
        N_("Instruments that gave the uncertainties")
    )
    replicates: tuple[Replicate, ...] = Field(default=(), max_length=MAX_REPLICATES)

    @field_validator("uncertainties")
    @classmethod
    def _name_readings(cls, own: Own) -> Own:
        """The path of a replicate's reading stands for that reading in every replicate."""
        check_paths(own, cls, get_args(cls.model_fields["replicates"].annotation)[0])
        return own
