"""The pot-swap test of Zhang et al. (2018)."""

from apps.engine.language.words import N_
from apps.engine.logs.plug import LogPlug
from apps.engine.protocol import Protocol, Ref, ReportPlan
from apps.engine.readings import uncertainty_notes

from . import calculation, checks, sheets, steps
from .document import PotSwapDocument, PotSwapReplicate
from .meanings import MEANINGS
from .metrics import OVERALL, SECTIONS

POT_SWAP: Protocol[PotSwapDocument, PotSwapReplicate] = Protocol(
    key="pot-swap",
    name=N_("Pot-swap test"),
    title=N_("The pot-swap test of Zhang et al. (2018)"),
    purpose=N_("One load of fuel burns to its end, while pots of cold water are swapped on as each boils."),
    document=PotSwapDocument,
    replicate=PotSwapReplicate,
    sections=SECTIONS,
    calculate=calculation.calculate,
    conclude=calculation.conclude,
    general_sheet=sheets.general_sheet,
    replicate_sheet=sheets.replicate_sheet,
    steps=steps.steps,
    headline=tuple(
        Ref(OVERALL, key)
        for key in (
            "thermal_efficiency_pct",
            "cooking_power_w",
            "fuel_g_mj",
            "time_to_boil_min",
            "co_g_mj",
            "co_co2_pct",
        )
    ),
    main_figure=Ref(OVERALL, "thermal_efficiency_pct"),
    benchmarks=(Ref(OVERALL, "fuel_g_mj"),),
    carried=("pots.*.pot_g", "igniter_g", "testers"),
    conditions=sheets.conditions,
    cautions=(
        N_(
            "The pots have lids and their own heat is counted, so efficiencies are higher than the WBT's. IWA tiers are not defined for this protocol."
        ),
        N_("Evaporation with the lid off tends to give a higher cooking power than the lidded pots do."),
    ),
    logs=LogPlug(sheets.windows, sheets.fill),
    charts=calculation.charts,
    marks=calculation.marks,
    uncertainty_notes=uncertainty_notes.common,
    report=ReportPlan(meanings=MEANINGS),
    departures=checks.DEPARTURES,
)
