"""The Stove Manufacturers Emissions & Performance Test Protocol."""

from apps.engine.language.words import N_
from apps.engine.logs.plug import LogPlug
from apps.engine.protocol import Protocol, Ref, ReportPlan

from ..boiling.logs import windows
from ..boiling.sheets import conditions
from . import calculation, emission_checks, exposure, sheets, steps
from .departures import DEPARTURES
from .document import EptpDocument, EptpReplicate
from .meanings import MEANINGS
from .metrics import IMPROVED_LIMITS, OVERALL, SECTIONS
from .verdicts import STANDARDS

EPTP: Protocol[EptpDocument, EptpReplicate] = Protocol(
    key="eptp",
    name=N_("EPTP"),
    title=N_("Stove Manufacturers Emissions & Performance Test Protocol (EPTP)"),
    purpose=N_("A stricter form of the Water Boiling Test, with limits for an improved stove's fuel and emissions."),
    document=EptpDocument,
    replicate=EptpReplicate,
    sections=SECTIONS,
    calculate=calculation.calculate,
    conclude=calculation.conclude,
    general_sheet=sheets.general_sheet,
    replicate_sheet=sheets.replicate_sheet,
    steps=steps.steps,
    headline=(Ref(OVERALL, "high_power_efficiency_pct"), *IMPROVED_LIMITS, Ref(OVERALL, "test_duration_min")),
    main_figure=Ref(OVERALL, "high_power_efficiency_pct"),
    benchmarks=(Ref(OVERALL, "total_fuel_g"),),
    carried=("pot_dry_g", "char_container_g", "testers", "fuel_dimensions"),
    conditions=conditions,
    cautions=(
        N_("The limits for an improved stove are the manufacturers' minimum. They are not based on health effects."),
        N_(
            "The room model assumes instant mixing in the stated room. Compare its results only for the same room and air exchange."
        ),
        N_("Compare only tests that used the same fuel. IWA tiers are not defined for this protocol."),
    ),
    logs=LogPlug(windows, sheets.fill, longest_interval_s=4),
    charts=exposure.charts,
    fullest={"pot_count": "2", "stove.chimney": True},
    standards=STANDARDS,
    report=ReportPlan(meanings=MEANINGS),
    departures=DEPARTURES,
    uncertainty_notes=exposure.uncertainty_notes,
    remarks=emission_checks.remarks,
)
