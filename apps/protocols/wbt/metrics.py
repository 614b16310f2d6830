"""The WBT's results (WBT 4.2.3, section VI and Appendix 4), and the IWA tier limits (Appendix 4.6)."""

from dataclasses import replace

from apps.engine.language.words import N_
from apps.engine.protocol import SET_SECTION
from apps.engine.working.metrics import Indicator, Metric, Section

from ..boiling import metrics as shared
from ..boiling import safety
from ..boiling.document import COLD, HOT, PHASE_LABELS, SIMMER, SUBSCRIPTS

OVERALL, IWA, POLLUTANT = "overall", "iwa", "pollutant"

_FUEL_AND_WATER = (
    shared.DURATION,
    Metric("gas_volume_m3", N_("Gas burned, at 0 °C and 101.325 kPa"), "m³", "G_{s}", 4, "lower"),
    shared.FUEL_MOIST,
    shared.NET_CHAR,
    shared.DRY_FUEL,
    shared.VAPORIZED,
)
_SPECIFIC_CONSUMPTION = Metric("specific_consumption_g_l", N_("Specific fuel consumption"), "g/L", "SC_{s}", 1, "lower")
_PERFORMANCE = (shared.EFFICIENCY, shared.BURNING_RATE, _SPECIFIC_CONSUMPTION, shared.FIREPOWER)
_EMISSIONS = (
    Metric("filter_pm_ug_m3", N_("PM concentration by filter"), "µg/m³", "PM_{s}", 0),
    shared.EXHAUST_VOLUME,
    Metric("exhaust_carbon_ppm", N_("Exhaust carbon concentration"), "ppm", "CC_{s}", 0),
    Metric("exhaust_carbon_g_m3", N_("Carbon in the exhaust"), "g/m³", "C_{s}", 3),
    Metric("fuel_from_emissions_g", N_("Dry fuel, estimated from emissions"), "g", "f_{s}e", 1),
    Metric("dry_fuel_burned_g", N_("Dry fuel burned, by its carbon"), "g", "f_{s}b", 1),
    Metric("carbon_balance_pct", N_("Hood carbon balance"), "%", "CB_{s}", 0),
    shared.MCE,
    shared.CO2_MASS,
    Metric("co2_g_kg", N_("CO₂ per dry fuel"), "g/kg", "EF_CO2,{s}", 0),
    Metric("co2_g_l", N_("CO₂ per litre of water"), "g/L", "E_CO2,{s}", 1),
    shared.CO_MASS,
    Metric("co_g_kg", N_("CO per dry fuel"), "g/kg", "EF_CO,{s}", 1, "lower"),
    Metric("co_g_l", N_("CO per litre of water"), "g/L", "E_CO,{s}", 2, "lower"),
    Metric("pm_g", N_("PM emitted"), "g", "m_PM,{s}", 3, "lower"),
    Metric("pm_g_kg", N_("PM per dry fuel"), "g/kg", "EF_PM,{s}", 2, "lower"),
    Metric("pm_g_l", N_("PM per litre of water"), "g/L", "E_PM,{s}", 3, "lower"),
    Metric("hc_g", N_("Hydrocarbons emitted, as propane"), "g", "m_HC,{s}", 2, "lower"),
    Metric("hc_g_kg", N_("Hydrocarbons per dry fuel"), "g/kg", "EF_HC,{s}", 2, "lower"),
    Metric("hc_g_l", N_("Hydrocarbons per litre of water"), "g/L", "E_HC,{s}", 3, "lower"),
    Metric("sample_humidity_pct", N_("Relative humidity of the sample"), "%", "RH_{s}", 0),
)
_HIGH_POWER = (
    *_FUEL_AND_WATER,
    Metric("effective_water_g", N_("Effective water boiled"), "g", "w_{s}r", 0),
    *_PERFORMANCE,
    Metric("corrected_time_min", N_("Time to boil, temperature-corrected"), "min", "Δtᵀ_{s}", 1, "lower"),
    Metric(
        "corrected_specific_consumption_g_l",
        N_("Specific fuel consumption, temperature-corrected"),
        "g/L",
        "SCᵀ_{s}",
        1,
        "lower",
    ),
    Metric(
        "corrected_specific_energy_kj_l",
        N_("Specific energy consumption, temperature-corrected"),
        "kJ/L",
        "SEᵀ_{s}",
        0,
        "lower",
    ),
    *_EMISSIONS,
)
_SIMMER = (
    *_FUEL_AND_WATER,
    Metric("water_vaporized_all_pots_g", N_("Water vaporized from all pots"), "g", "w_{s}v,all", 0),
    Metric("effective_water_g", N_("Water remaining"), "g", "w_{s}r", 0),
    *_PERFORMANCE,
    Metric("specific_energy_kj_l", N_("Specific energy consumption"), "kJ/L", "SE_{s}", 0, "lower"),
    *_EMISSIONS,
)
_OVERALL = (
    shared.MOISTURE,
    Metric("effective_calorific_value_kj_kg", N_("Effective calorific value"), "kJ/kg", "EHV", 0),
    Metric("turndown_ratio", N_("Turndown ratio (cold start over simmer)"), "", "TDR", 2, "higher"),
    Metric("benchmark_fuel_g", N_("Fuel to boil and simmer 5 L"), "g", "BF", 0, "lower"),
    Metric("benchmark_energy_kj", N_("Energy to boil and simmer 5 L"), "kJ", "BE", 0, "lower"),
    Metric("benchmark_co_g", N_("CO to boil and simmer 5 L"), "g", "B_CO", 1, "lower"),
    Metric("benchmark_pm_g", N_("PM to boil and simmer 5 L"), "g", "B_PM", 2, "lower"),
    Metric("benchmark_hc_g", N_("Hydrocarbons to boil and simmer 5 L"), "g", "B_HC", 2, "lower"),
    Metric("high_power_hc_g_mj", N_("High-power hydrocarbons"), "g/MJd", "HC_high", 2, "lower"),
    Metric("low_power_hc_g_min_l", N_("Low-power hydrocarbons"), "g/min/L", "HC_low", 4, "lower"),
)
_POLLUTANT = (
    Metric("cold_start_mg", N_("Emitted in the cold start"), "mg", "m_X{s},c", 1, "lower"),
    Metric("hot_start_mg", N_("Emitted in the hot start"), "mg", "m_X{s},h", 1, "lower"),
    Metric("simmer_mg", N_("Emitted in the simmer"), "mg", "m_X{s},s", 1, "lower"),
    Metric("cold_start_mg_kg", N_("Per dry fuel, cold start"), "mg/kg", "EF_X{s},c", 1, "lower"),
    Metric("hot_start_mg_kg", N_("Per dry fuel, hot start"), "mg/kg", "EF_X{s},h", 1, "lower"),
    Metric("simmer_mg_kg", N_("Per dry fuel, simmer"), "mg/kg", "EF_X{s},s", 1, "lower"),
    Metric("cold_start_mg_l", N_("Per litre of water, cold start"), "mg/L", "E_X{s},c", 2, "lower"),
    Metric("hot_start_mg_l", N_("Per litre of water, hot start"), "mg/L", "E_X{s},h", 2, "lower"),
    Metric("simmer_mg_l", N_("Per litre of water, simmer"), "mg/L", "E_X{s},s", 2, "lower"),
    Metric("high_power_mg_mj", N_("At high power, per energy delivered"), "mg/MJd", "X{s}_high", 1, "lower"),
    Metric("low_power_mg_min_l", N_("At low power, per minute and litre"), "mg/min/L", "X{s}_low", 3, "lower"),
)
_IWA = (
    Metric(
        "high_power_efficiency_pct", N_("High-power thermal efficiency"), "%", "h_high", 1, "higher", (15, 25, 35, 45)
    ),
    Metric(
        "low_power_consumption_mj_min_l",
        N_("Low-power specific consumption"),
        "MJ/min/L",
        "SC_low",
        4,
        "lower",
        (0.050, 0.039, 0.028, 0.017),
    ),
    Metric("high_power_co_g_mj", N_("High-power CO"), "g/MJd", "CO_high", 2, "lower", (16, 11, 9, 8)),
    Metric("low_power_co_g_min_l", N_("Low-power CO"), "g/min/L", "CO_low", 3, "lower", (0.20, 0.13, 0.10, 0.09)),
    Metric("high_power_pm_mg_mj", N_("High-power PM"), "mg/MJd", "PM_high", 0, "lower", (979, 386, 168, 41)),
    Metric("low_power_pm_mg_min_l", N_("Low-power PM"), "mg/min/L", "PM_low", 2, "lower", (8, 4, 2, 1)),
    Metric("indoor_co_g_min", N_("Indoor CO"), "g/min", "CO_indoor", 3, "lower", (0.97, 0.62, 0.49, 0.42)),
    Metric("indoor_pm_mg_min", N_("Indoor PM"), "mg/min", "PM_indoor", 1, "lower", (40, 17, 8, 2)),
)
_SAFETY = replace(safety.INDEX, tiers=(45, 75, 88, 95))

SECTIONS = (
    Section(IWA, N_("IWA metrics"), _IWA, source="WBT 4.2.3, Appendix 4.5"),
    Section(COLD, PHASE_LABELS[COLD], _HIGH_POWER, SUBSCRIPTS[COLD], "WBT 4.2.3, Appendices 2.2 and 4.2"),
    Section(HOT, PHASE_LABELS[HOT], _HIGH_POWER, SUBSCRIPTS[HOT], "WBT 4.2.3, Appendices 2.2 and 4.3"),
    Section(SIMMER, PHASE_LABELS[SIMMER], _SIMMER, SUBSCRIPTS[SIMMER], "WBT 4.2.3, Appendix 4.4"),
    Section(OVERALL, N_("Whole test"), _OVERALL, source="WBT 4.2.3, section VI and Appendix 4.1"),
    Section(
        POLLUTANT, N_("Pollutant {n}"), _POLLUTANT, source="WBT 4.2.3, section VI.E and Appendix 6.5", repeats=True
    ),
    Section(SET_SECTION, N_("Test set"), (shared.BOILING_POINT, _SAFETY), source="WBT 4.2.3, Appendices 1.2 and 4.6"),
)

INDICATORS = (
    Indicator("efficiency", N_("Efficiency"), ("high_power_efficiency_pct", "low_power_consumption_mj_min_l")),
    Indicator(
        "total_emissions",
        N_("Total emissions"),
        ("high_power_co_g_mj", "low_power_co_g_min_l", "high_power_pm_mg_mj", "low_power_pm_mg_min_l"),
    ),
    Indicator("indoor_emissions", N_("Indoor emissions"), ("indoor_co_g_min", "indoor_pm_mg_min")),
    Indicator("safety", N_("Safety"), ("safety_index",)),
)
