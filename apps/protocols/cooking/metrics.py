"""The results of the cooking tests."""

from dataclasses import replace

from apps.engine.language.words import N_
from apps.engine.protocol import SET_SECTION
from apps.engine.working.metrics import Metric, Section

from ..boiling import metrics as shared

COOKING = "cooking"

_TITLE = N_("Cooking")
_DURATION = Metric("duration_min", N_("Cooking time"), "min", "Δt", 1, "lower")
_FUEL_MOIST = replace(shared.FUEL_MOIST, symbol="B")
_NET_CHAR = Metric("net_char_g", N_("Char left"), "g", "C", 0)
_FOOD = Metric("food_g", N_("Cooked food"), "g", "W", 0)
_FIREPOWER = replace(shared.FIREPOWER, symbol="FP")

CCT_SECTIONS = (
    Section(
        COOKING,
        _TITLE,
        (
            Metric("specific_consumption_g_kg", N_("Specific fuel consumption"), "g/kg", "SC", 1, "lower"),
            _DURATION,
            _FOOD,
            _FUEL_MOIST,
            _NET_CHAR,
            shared.DRY_FUEL,
            Metric("specific_energy_kj_kg", N_("Specific energy consumption"), "kJ/kg", "SE", 0, "lower"),
            shared.BURNING_RATE,
            _FIREPOWER,
        ),
        source="Controlled Cooking Test",
    ),
    Section(SET_SECTION, N_("Test set"), ()),
)

UCET_SECTIONS = (
    Section(
        COOKING,
        _TITLE,
        (
            Metric("efficiency_pct", N_("Thermal efficiency without char credit"), "%", "η", 1, "higher"),
            Metric("efficiency_with_char_pct", N_("Thermal efficiency with char credit"), "%", "η_c", 1, "higher"),
            _DURATION,
            Metric("cooking_power_w", N_("Cooking power"), "W", "CP", 0, "higher"),
            _FIREPOWER,
            Metric("moist_burning_rate_g_min", N_("Burning rate, moist fuel"), "g/min", "r_m", 2),
            _FUEL_MOIST,
            Metric("fuel_dry_g", N_("Fuel consumed, dry"), "g", "B_d", 0, "lower"),
            _NET_CHAR,
            Metric("effective_calorific_value_kj_kg", N_("Effective calorific value"), "kJ/kg", "H", 0),
            Metric("fuel_energy_kj", N_("Energy of the fuel"), "kJ", "E", 0, "lower"),
            Metric("ingredients_g", N_("Ingredients"), "g", "m", 0),
            _FOOD,
            replace(shared.VAPORIZED, symbol="w"),
            Metric("latent_heat_kj_kg", N_("Latent heat of water"), "kJ/kg", "L", 1),
            Metric("sensible_energy_kj", N_("Energy that warmed the food"), "kJ", "Q_s", 0),
            Metric("latent_energy_kj", N_("Energy that vaporized water"), "kJ", "Q_l", 0),
            Metric("useful_energy_kj", N_("Useful energy"), "kJ", "Q", 0),
        ),
        source="Aprovecho Research Center, UCET",
    ),
    Section(
        SET_SECTION,
        N_("Test set"),
        (
            Metric("efficiency_margin_90_pct", N_("90 % margin of the efficiency, in points"), "%", "e_90", 2),
            Metric("efficiency_precision_90_pct", N_("90 % margin as a share of the mean"), "%", "p_90", 1),
        ),
    ),
)
