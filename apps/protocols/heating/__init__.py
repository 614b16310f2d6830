"""The heating-stove burn cycle of Lawrence Berkeley National Laboratory."""

from apps.engine.language.words import N_
from apps.engine.logs.plug import LogPlug
from apps.engine.protocol import SET_SECTION, Protocol, Ref, ReportPlan

from . import calculation, sheets, trace_errors
from .burn_charts import panels
from .checks import DEPARTURES, LONGEST_INTERVAL_S
from .document import Burn, HeatingDocument
from .meanings import MEANINGS
from .metrics import BURN, SECTIONS
from .set_charts import overlays

HEATING_CYCLE: Protocol[HeatingDocument, Burn] = Protocol(
    key="heating-cycle",
    name=N_("Heating-stove burn cycle"),
    title=N_("The burn cycle for space-heating stoves of Lawrence Berkeley National Laboratory"),
    purpose=N_("A stove that heats a room, followed on a scale through a whole burn."),
    document=HeatingDocument,
    replicate=Burn,
    sections=SECTIONS,
    calculate=calculation.calculate,
    conclude=calculation.conclude,
    general_sheet=sheets.general_sheet,
    replicate_sheet=sheets.replicate_sheet,
    steps=sheets.steps,
    headline=(
        Ref(SET_SECTION, "pm_per_cold_start_g"),
        Ref(SET_SECTION, "pm_per_refuel_g"),
        Ref(BURN, "pm_tunnel_mg_kg"),
        Ref(BURN, "co_g_kg"),
    ),
    benchmarks=(Ref(BURN, "fuel_burned_g"),),
    carried=("testers",),
    conditions=sheets.conditions,
    cautions=(
        N_(
            "Nearly all PM is emitted during ignition, and it varies widely between burns. Read the grams per event together with their CoV."
        ),
        N_(
            "The chimney line tends to read less PM than the tunnel line. Grams per event use the tunnel line wherever it was measured."
        ),
        N_("The daily estimate counts ignition events only. IWA tiers are not defined for this protocol."),
    ),
    logs=LogPlug(sheets.windows, sheets.fill, longest_interval_s=LONGEST_INTERVAL_S, averages=False),
    charts=panels,
    set_charts=overlays,
    uncertainty_notes=trace_errors.notes,
    report=ReportPlan(meanings=MEANINGS),
    departures=DEPARTURES,
)
