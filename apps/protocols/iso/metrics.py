"""The results of ISO 19867-1, and the tiers of ISO/TR 19867-3 for default ventilation."""

from dataclasses import replace

from apps.engine.language.words import N_
from apps.engine.protocol import SET_SECTION
from apps.engine.working.metrics import Indicator, Metric, Section

from ..boiling import metrics as shared
from ..boiling import safety
from .document import PHASE_LABELS, PHASES, SUBSCRIPTS

COMBINED, WHOLE_TEST, OVERALL = "combined", "whole_test", "overall"

_PHASE = (
    shared.DURATION,
    Metric("time_to_boil_min", N_("Time to boil"), "min", "Δt_{s}b", 1, "lower"),
    replace(shared.FUEL_MOIST, symbol="B_{s}"),
    Metric("dry_fuel_g", N_("Dry fuel fed"), "g", "B_{s}d", 0, "lower"),
    replace(shared.NET_CHAR, symbol="C_{s}"),
    Metric("fuel_energy_kj", N_("Energy of the fuel fed"), "kJ", "E_{s}", 0, "lower"),
    Metric("net_energy_kj", N_("Energy of the fuel, less the char's"), "kJ", "E_{s}net", 0, "lower"),
    shared.VAPORIZED,
    Metric("useful_energy_kj", N_("Useful energy delivered"), "kJ", "Q_{s}", 0),
    Metric("efficiency_no_char_pct", N_("Thermal efficiency, without char credit"), "%", "ψ_{s}", 1, "higher"),
    Metric("efficiency_with_char_pct", N_("Thermal efficiency, with char credit"), "%", "η_{s}", 1, "higher"),
    Metric("char_energy_pct", N_("Char's share of the fuel's energy"), "%", "e_{s}", 1),
    Metric("char_mass_pct", N_("Char's share of the fuel's mass"), "%", "m_{s}", 1),
    Metric("cooking_power_w", N_("Cooking power"), "W", "P_{s}", 0),
    shared.FIREPOWER,
    shared.BURNING_RATE,
    Metric("dry_burning_rate_g_min", N_("Dry burning rate"), "g/min", "r_{s}d", 2),
    Metric("co_g_mjd", N_("CO per energy delivered"), "g/MJd", "CO_{s}d", 2, "lower"),
    Metric("pm_mg_mjd", N_("PM2.5 per energy delivered"), "mg/MJd", "PM_{s}d", 1, "lower"),
    Metric("indoor_co_g_mjd", N_("CO into the room"), "g/MJd", "CO_{s}in", 2, "lower"),
    Metric("indoor_pm_mg_mjd", N_("PM2.5 into the room"), "mg/MJd", "PM_{s}in", 1, "lower"),
    shared.MCE,
    shared.CO_MASS,
    Metric("co_g_kg", N_("CO per dry fuel"), "g/kg", "EF_CO,{s}", 1, "lower"),
    Metric("co_g_mj_fuel", N_("CO per energy of fuel"), "g/MJ", "CO_{s}e", 2, "lower"),
    Metric("co_g_min", N_("CO per minute"), "g/min", "CO_{s}t", 3, "lower"),
    shared.CO2_MASS,
    Metric("co2_g_kg", N_("CO₂ per dry fuel"), "g/kg", "EF_CO2,{s}", 0),
    Metric("co2_g_mjd", N_("CO₂ per energy delivered"), "g/MJd", "CO2_{s}d", 0, "lower"),
    Metric("co2_g_mj_fuel", N_("CO₂ per energy of fuel"), "g/MJ", "CO2_{s}e", 1),
    Metric("co2_g_min", N_("CO₂ per minute"), "g/min", "CO2_{s}t", 1),
    Metric("filter_gain_mg", N_("Gain of the filters"), "mg", "ΔF_{s}", 3),
    Metric("filter_pm_ug_m3", N_("PM concentration by filter"), "µg/m³", "c_PM,{s}", 0),
    Metric("pm_g", N_("PM2.5 emitted"), "g", "m_PM,{s}", 3, "lower"),
    Metric("pm_g_kg", N_("PM2.5 per dry fuel"), "g/kg", "EF_PM,{s}", 2, "lower"),
    Metric("pm_mg_mj_fuel", N_("PM2.5 per energy of fuel"), "mg/MJ", "PM_{s}e", 1, "lower"),
    Metric("pm_mg_min", N_("PM2.5 per minute"), "mg/min", "PM_{s}t", 2, "lower"),
    Metric("bc_g", N_("Black carbon emitted"), "g", "m_BC,{s}", 3, "lower"),
    Metric("bc_g_kg", N_("Black carbon per dry fuel"), "g/kg", "EF_BC,{s}", 2, "lower"),
    Metric("bc_mg_mjd", N_("Black carbon per energy delivered"), "mg/MJd", "BC_{s}d", 1, "lower"),
    Metric("bc_mg_mj_fuel", N_("Black carbon per energy of fuel"), "mg/MJ", "BC_{s}e", 1, "lower"),
    Metric("bc_mg_min", N_("Black carbon per minute"), "mg/min", "BC_{s}t", 2, "lower"),
)
_BY_KEY = {metric.key: metric for metric in _PHASE}

_EFFICIENCY_TIERS = (10, 20, 30, 40, 50)
_TIERS = {
    "efficiency_no_char_pct": _EFFICIENCY_TIERS,
    "efficiency_with_char_pct": _EFFICIENCY_TIERS,
    "indoor_co_g_mjd": (18.3, 11.5, 7.2, 4.4, 3.0),
    "indoor_pm_mg_mjd": (1030, 481, 218, 62, 5),
}
WEIGHTED = (
    *_TIERS,
    *("co_g_mjd", "pm_mg_mjd", "co_g_min", "pm_mg_min"),
    *("char_energy_pct", "char_mass_pct", "cooking_power_w", "burning_rate_g_min"),
)
SUMMED = ("efficiency_no_char_pct", "efficiency_with_char_pct", "co_g_mjd", "pm_mg_mjd")

_OVERALL = (
    shared.BOILING_POINT,
    Metric("latent_heat_kj_kg", N_("Latent heat of water"), "kJ/kg", "γ", 1),
    shared.MOISTURE,
    Metric("as_fired_kj_kg", N_("Net calorific value as fired"), "kJ/kg", "H", 0),
    Metric("as_fired_2_kj_kg", N_("Net calorific value of fuel 2 as fired"), "kJ/kg", "H2", 0),
    Metric("as_fired_3_kj_kg", N_("Net calorific value of fuel 3 as fired"), "kJ/kg", "H3", 0),
)
_SET = (
    replace(safety.INDEX, tiers=(60, 68, 77, 86, 95)),
    Metric("durability_score", N_("Durability score"), "", "D", 0, "lower", (35, 25, 20, 15, 10), strict=True),
)

SECTIONS = (
    Section(
        COMBINED,
        N_("Combined"),
        tuple(replace(_BY_KEY[key], tiers=_TIERS.get(key)) for key in WEIGHTED),
        "c",
        "ISO 19867-1, 5.4; ISO/TR 19867-3",
    ),
    *(Section(phase, PHASE_LABELS[phase], _PHASE, SUBSCRIPTS[phase], "ISO 19867-1, 5.4") for phase in PHASES),
    Section(WHOLE_TEST, N_("Ratios of the phases' sums"), tuple(_BY_KEY[key] for key in SUMMED), "Σ"),
    Section(OVERALL, N_("Water and fuel"), _OVERALL, source="ISO 19867-1, 5.4"),
    Section(SET_SECTION, N_("Test set"), _SET, source="ISO/TR 19867-3"),
)

INDICATORS = (
    Indicator("efficiency", N_("Efficiency"), ("efficiency_no_char_pct",)),
    Indicator("co", N_("CO"), ("indoor_co_g_mjd",)),
    Indicator("pm", N_("PM2.5"), ("indoor_pm_mg_mjd",)),
    Indicator("safety", N_("Safety"), ("safety_index",)),
    Indicator("durability", N_("Durability"), ("durability_score",)),
)
