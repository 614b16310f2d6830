"""The pot-swap test as a document (Zhang et al. 2018, sections 2.3 and 2.4)."""

from typing import Literal

from pydantic import Field

from apps.engine.language.words import N_
from apps.engine.readings import causes
from apps.engine.readings import fields as f
from apps.engine.readings.document import IN_CELSIUS, IN_GRAMS, IN_KJ, MAX_REPLICATES, POSITIVE, Document, Replicate
from apps.engine.readings.fields import Clock, Note, Number, Part
from apps.engine.working.worksheet import Worksheet

from ..boiling.document import BOILING_C, WATER_C, Background, Exhaust, Hood, Totals

MAX_POTS = 200
PAPER_POTS = 10
MATERIALS = {"aluminium": N_("Aluminium"), "steel": N_("Steel")}


class SwappedPot(Part):
    pot_g: Number = f.number(N_("Empty pot"), "g", "G_{s}", usual=(30, 60_000), hint=IN_GRAMS, causes=causes.MASS)
    water_g: Number = f.number(
        N_("Water"), "g", "S_{s}", possible=POSITIVE, usual=(200, 100_000), hint=IN_GRAMS, causes=causes.MASS
    )
    start_c: Number = f.number(
        N_("Water at the start"),
        "°C",
        "Tc_{s}",
        possible=WATER_C,
        usual=(0, 45),
        hint=IN_CELSIUS,
        causes=causes.TEMPERATURE,
    )
    start_time: Clock = f.clock(N_("Put on"), "tc_{s}")
    end_time: Clock = f.clock(N_("Boiled"), "tz_{s}")
    end_c: Number = f.number(
        N_("Water at the boil"),
        "°C",
        "Tz_{s}",
        possible=WATER_C,
        usual=(82, 105),
        hint=IN_CELSIUS,
        causes=causes.TEMPERATURE,
    )
    duration_min: Number = f.number(N_("Duration, if no times"), "min", "Δt_{s}")


class Evaporation(Part):
    end_time: Clock = f.clock(N_("Time when 5 °C below boiling"), "t_f")
    end_c: Number = f.number(
        N_("Water at the end"),
        "°C",
        "T_f",
        possible=WATER_C,
        usual=(60, 105),
        hint=IN_CELSIUS,
        causes=causes.TEMPERATURE,
    )
    water_g: Number = f.number(N_("Water left in the last pot"), "g", "S_f", causes=causes.MASS)
    duration_min: Number = f.number(N_("Duration, if no times"), "min", "Δt_e")


class PotSwapReplicate(Replicate):
    fuel_start_g: Number = f.number(
        N_("Fuel loaded"), "g", "B_c", usual=(20, 500_000), hint=IN_GRAMS, causes=causes.MASS
    )
    fuel_added_g: Number = f.number(
        N_("Fuel added after lighting, if any"), "g", "B_a", usual=(5, 500_000), hint=IN_GRAMS, causes=causes.MASS
    )
    fuel_end_g: Number = f.number(N_("Fuel left unburned"), "g", "B_f", causes=causes.MASS)
    igniter_g: Number = f.number(N_("Igniter (0 for none)"), "g", "B_0", causes=causes.MASS)
    pots: tuple[SwappedPot, ...] = f.group(SwappedPot, N_("Pot {n}"), "{n}", most=MAX_POTS)
    evaporation: Evaporation = f.group(Evaporation, N_("Evaporation"))
    background: Background = f.group(Background)
    exhaust: Exhaust = f.group(Exhaust)
    totals: Totals = f.group(Totals)


class PotSwapDocument(Document):
    protocol: Literal["pot-swap"]
    pots: Note = f.note(N_("Description of the pots"))
    pots_planned: Number = f.number(N_("Pots to boil (10 if blank)"), "", "N", possible=(1, MAX_POTS))
    boiling_point_c: Number = f.number(
        N_("Local boiling point"),
        "°C",
        "T_b",
        possible=BOILING_C,
        usual=(82, 102),
        hint=IN_CELSIUS,
        causes=causes.TEMPERATURE,
    )
    pot_material: Literal["aluminium", "steel"] | None = f.choice(N_("Pot material"), MATERIALS)
    pot_kj_kg_k: Number = f.number(
        N_("Heat capacity of another pot material"), "kJ/(kg·K)", "C_p", possible=POSITIVE, usual=(0.2, 1.5)
    )
    air_dry_lhv_kj_kg: Number = f.number(
        N_("Net calorific value of the fuel as fired, if measured"),
        "kJ/kg",
        "L_1",
        possible=POSITIVE,
        usual=(5000, 55_000),
        hint=IN_KJ,
        causes=causes.CALORIFIC,
    )
    igniter_lhv_kj_kg: Number = f.number(
        N_("Net calorific value of the igniter"),
        "kJ/kg",
        "L_0",
        possible=POSITIVE,
        usual=(5000, 55_000),
        hint=IN_KJ,
        causes=causes.CALORIFIC,
    )
    emissions: Hood = f.group(Hood)
    replicates: tuple[PotSwapReplicate, ...] = Field(default=(), max_length=MAX_REPLICATES)

    @property
    def planned(self) -> int:
        """The pots that each replicate is to boil."""
        return int(self.pots_planned) if self.pots_planned and 1 <= self.pots_planned <= MAX_POTS else PAPER_POTS


PotSwapWorksheet = Worksheet[PotSwapReplicate, PotSwapDocument]
