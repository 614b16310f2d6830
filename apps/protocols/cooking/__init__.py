"""The Controlled Cooking Test and the Uncontrolled Cooking Efficiency Test. docs/protocols/cooking.md says what is unconfirmed."""

from apps.engine.language.words import N_
from apps.engine.logs.plug import NO_LOGS
from apps.engine.protocol import Protocol, Ref

from . import cct, charts, comparing, departures, report, report_groups, sheets, steps, ucet
from .document import CctDocument, Meal, UcetDocument
from .metrics import CCT_SECTIONS, COOKING, UCET_SECTIONS

CCT: Protocol[CctDocument, Meal] = Protocol(
    key="cct",
    name=N_("CCT"),
    title=N_("Controlled Cooking Test"),
    purpose=N_(
        "Controlled Cooking Test: the fuel and time that one local dish takes, to hold against a baseline stove."
    ),
    document=CctDocument,
    replicate=Meal,
    sections=CCT_SECTIONS,
    calculate=cct.calculate,
    conclude=cct.conclude,
    general_sheet=sheets.general_sheet,
    replicate_sheet=sheets.replicate_sheet,
    steps=steps.steps,
    headline=tuple(
        Ref(COOKING, key)
        for key in ("specific_consumption_g_kg", "duration_min", "equivalent_dry_fuel_g", "food_g", "net_char_g")
    ),
    benchmarks=(Ref(COOKING, "specific_consumption_g_kg"),),
    main_figure=Ref(COOKING, "specific_consumption_g_kg"),
    carried=sheets.CARRIED,
    recalled=sheets.RECALLED,
    conditions=comparing.conditions,
    cautions=comparing.CCT_CAUTIONS,
    departures=departures.CCT_DEPARTURES,
    logs=NO_LOGS,
    uncertainty_notes=comparing.cct_uncertainty_notes,
    set_charts=charts.against_time(CCT_SECTIONS[0], "specific_consumption_g_kg"),
    report=report.CCT_REPORT,
    basis=report_groups.cct_basis,
    savings=report_groups.CCT_SAVINGS,
    grouping=report_groups.CCT_COOKS,
)

UCET: Protocol[UcetDocument, Meal] = Protocol(
    key="ucet",
    name=N_("UCET"),
    title=N_("Uncontrolled Cooking Efficiency Test"),
    purpose=N_("Uncontrolled Cooking Efficiency Test: thermal efficiency over real meals that the cooks choose."),
    document=UcetDocument,
    replicate=Meal,
    sections=UCET_SECTIONS,
    calculate=ucet.calculate,
    conclude=ucet.conclude,
    general_sheet=sheets.general_sheet,
    replicate_sheet=sheets.replicate_sheet,
    steps=steps.steps,
    headline=tuple(
        Ref(COOKING, key)
        for key in (
            "efficiency_pct",
            "efficiency_with_char_pct",
            "fuel_moist_g",
            "duration_min",
            "cooking_power_w",
            "firepower_w",
        )
    ),
    benchmarks=(Ref(COOKING, "efficiency_pct"),),
    main_figure=Ref(COOKING, "efficiency_pct"),
    carried=sheets.CARRIED,
    recalled=sheets.RECALLED,
    conditions=comparing.conditions,
    cautions=comparing.UCET_CAUTIONS,
    departures=departures.UCET_DEPARTURES,
    logs=NO_LOGS,
    uncertainty_notes=comparing.ucet_uncertainty_notes,
    confidence=ucet.CONFIDENCE,
    set_charts=charts.against_time(UCET_SECTIONS[0], "efficiency_pct"),
    report=report.UCET_REPORT,
    basis=report_groups.dishes,
    savings=report_groups.UCET_SAVINGS,
    grouping=report_groups.UCET_COOKS,
)
