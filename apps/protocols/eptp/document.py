"""The EPTP's data sheet as a document (Stove Manufacturers Emissions & Performance Test Protocol, Appendix C)."""

from typing import Literal

from pydantic import Field

from apps.engine.language.words import N_
from apps.engine.readings import causes
from apps.engine.readings import fields as f
from apps.engine.readings.document import AS_PERCENT, IN_GRAMS, MAX_REPLICATES, POSITIVE
from apps.engine.readings.fields import Flag, Number, Part, Text
from apps.engine.readings.log_record import Trace
from apps.engine.working.worksheet import Worksheet

from ..boiling import document as boiling
from ..boiling.document import COLD, HOT, PHASE_LABELS, SIMMER

SIZES = {"household": N_("Up to 5 kW"), "institutional": N_("Above 5 kW")}
VARIANTS = {"weighed": N_("Weighed fuel and char"), "batch": N_("Batch stove: fuel by carbon balance, no hot start")}
STARTERS = {"same": N_("The test fuel: added to the fuel used"), "other": N_("Another material: recorded apart")}
ANALYSERS = {"ndir": N_("NDIR, or better"), "electrochemical": N_("Electrochemical, or equivalent")}
PM_SOURCES = {"filter": N_("A weighed filter"), "optical": N_("An optical sensor")}
PM_SIZES = {"pm10": "PM10", "pm2_5": "PM2.5", "total": N_("All sizes (no cyclone)")}
INTAKES = {"hepa": N_("HEPA-filtered"), "unfiltered": N_("Not HEPA-filtered")}


class Indoor(Part):
    co_g: Number = f.number(N_("Indoor CO"), "g", "CO_in,{s}", causes=causes.CO_MASS)


class EptpPhase(boiling.Phase):
    starter_g: Number = f.number(
        N_("Fire starter, if weighed apart from the fuel"),
        "g",
        "s_{s}",
        usual=(0.5, 5000),
        hint=IN_GRAMS,
        causes=causes.MASS,
    )
    indoor: Indoor = f.group(Indoor)
    optical_pm_g: Number = f.number(
        N_("Optical PM, before the filter calibrated it"), "g", "PM_opt,{s}", causes=causes.PM_MASS
    )
    co_g_min: Trace | None = f.data(N_("CO emission rate"))


class BackgroundFilter(Part):
    gain_mg: Number = f.number(
        N_("Background filter's gain (0 with HEPA-filtered air)"), "mg", "F_b{s}", causes=causes.FILTER_MASS_IN_MG
    )
    minutes: Number = f.number(N_("Background sampling time"), "min", "t_b{s}", possible=POSITIVE)
    flow_l_min: Number = f.number(
        N_("Its flow, if not the test filters'"),
        "L/min",
        "q_b{s}",
        possible=POSITIVE,
        usual=(0.1, 100),
        causes=causes.FILTER_FLOW,
    )


class EptpReplicate(boiling.Replicate):
    data_files: Text = f.text(N_("Names of the analyser and logger files"))
    co_analyser: Literal["ndir", "electrochemical"] | None = f.choice(N_("CO analyser"), ANALYSERS)
    pm_source: Literal["filter", "optical"] | None = f.choice(N_("A typed PM total or average comes from"), PM_SOURCES)
    background_filter: BackgroundFilter = f.group(BackgroundFilter, N_("Start of the day"))
    background_filter_end: BackgroundFilter = f.group(BackgroundFilter, N_("End of the day"), "2")
    cold_start: EptpPhase = f.group(EptpPhase, PHASE_LABELS[COLD], "c")
    hot_start: EptpPhase = f.group(EptpPhase, PHASE_LABELS[HOT], "h")
    simmer: EptpPhase = f.group(EptpPhase, PHASE_LABELS[SIMMER], "s")


class Room(Part):
    volume_m3: Number = f.number(N_("Room volume"), "m³", "V", possible=(0.1, 1e6), usual=(5, 500))
    air_changes_h: Number = f.number(N_("Air changes"), "1/h", "a", possible=(0.01, 1e4), usual=(0.2, 100))
    leak_pct: Number = f.number(
        N_("Share of a chimney stove's CO that enters the room"),
        "%",
        "L",
        possible=(0, 100),
        usual=(1, 100),
        hint=AS_PERCENT,
    )


class Sampling(Part):
    """How the emissions were caught and sampled (Appendix A)."""

    all_captured: Flag = f.flag(N_("The hood caught all of the smoke"))
    intake_air: Literal["hepa", "unfiltered"] | None = f.choice(N_("The hood's intake air"), INTAKES)
    pm_size: Literal["pm10", "pm2_5", "total"] | None = f.choice(N_("PM size fraction"), PM_SIZES)
    isokinetic: Flag = f.flag(N_("PM was sampled isokinetically"))
    optical_factor: Number = f.number(
        N_("Factor that calibrates optical PM to the filter"), "", "k_opt", possible=POSITIVE, usual=(0.1, 10)
    )


class EptpDocument(boiling.Document):
    protocol: Literal["eptp"]
    pot_count: Literal["1", "2"] | None = f.choice(N_("Number of pots"), {n: n for n in "12"})
    size: Literal["household", "institutional"] | None = f.choice(N_("Firepower class"), SIZES)
    variant: Literal["weighed", "batch"] | None = f.choice(N_("Test variant"), VARIANTS)
    burns_wood: Flag = f.flag(N_("The fuel is wood"))
    foam: Flag = f.flag(N_("Foam floated on the water at high power"))
    starter: Literal["same", "other"] | None = f.choice(N_("The fire starter is"), STARTERS)
    emissions: boiling.Hood = f.group(boiling.Hood)
    sampling: Sampling = f.group(Sampling)
    room: Room = f.group(Room)
    replicates: tuple[EptpReplicate, ...] = Field(default=(), max_length=MAX_REPLICATES)

    @property
    def batch(self) -> bool:
        """As chosen, or else as the stove is fed."""
        return self.variant == "batch" if self.variant else self.stove.feed == "batch"

    @property
    def phases(self) -> tuple[str, ...]:
        return (COLD, SIMMER) if self.batch else boiling.PHASES


EptpWorksheet = Worksheet[EptpReplicate, EptpDocument]
