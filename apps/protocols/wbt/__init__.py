"""The Water Boiling Test, version 4.2.3."""

from apps.engine.language.words import N_
from apps.engine.protocol import Protocol, Rating, Ref, ReportPlan
from apps.engine.readings import uncertainty_notes

from ..boiling.sheets import conditions
from . import calculation, other_pollutants, sheets, steps
from .departures import DEPARTURES
from .document import WbtDocument, WbtReplicate
from .logs import LOGS
from .meanings import MEANINGS
from .metrics import INDICATORS, IWA, OVERALL, SECTIONS

WBT: Protocol[WbtDocument, WbtReplicate] = Protocol(
    key="wbt-4.2.3",
    name=N_("Water Boiling Test"),
    title=N_("The Water Boiling Test, version 4.2.3"),
    purpose=N_("The usual test of a cookstove: fuel use, speed and emissions while boiling water, with IWA tiers."),
    document=WbtDocument,
    replicate=WbtReplicate,
    sections=SECTIONS,
    calculate=calculation.calculate,
    conclude=calculation.conclude,
    general_sheet=sheets.general_sheet,
    replicate_sheet=sheets.replicate_sheet,
    steps=steps.steps,
    headline=(*(Ref(IWA, metric.key) for metric in SECTIONS[0].metrics), Ref(OVERALL, "benchmark_fuel_g")),
    main_figure=Ref(IWA, "high_power_efficiency_pct"),
    benchmarks=(Ref(OVERALL, "benchmark_fuel_g"), Ref(OVERALL, "benchmark_energy_kj")),
    carried=("pot_dry_g", "char_container_g", "testers", "fuel_dimensions"),
    conditions=conditions,
    cautions=(
        N_(
            "The Water Boiling Test is a laboratory approximation of cooking. Claims about fuel saved or exposure in homes need field tests (section I)."
        ),
        N_(
            "A stove can do well at high power and poorly at low power, or the reverse. Read both, and not only the totals (section VI.B)."
        ),
        N_("Compare stoves of different sizes with care, even on figures given per litre (section VI.B)."),
        N_(
            "Char is usually not weighed after the hot start, so single phases are less exact than the whole test (section VI.B)."
        ),
        N_("The four indicators stand apart. They are never combined into one tier (Appendix 9.2)."),
    ),
    logs=LOGS,
    names=other_pollutants.section_names,
    fullest={
        "pot_count": "4",
        "emissions.method": "carbon_balance",
        "gas_meter.density_kg_m3": 1.0,
        "pollutants.0.molar_mass_g_mol": 16.0,
        "pollutants.1.name": N_("Pollutant 2"),
    },
    uncertainty_notes=uncertainty_notes.common,
    report=ReportPlan(meanings=MEANINGS),
    departures=DEPARTURES,
    rating=Rating(N_("IWA tier report"), IWA, INDICATORS, sheets.checklist, "checklist.public"),
)
