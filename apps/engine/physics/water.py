"""Water: its constants, and the local boiling point (WBT 4.2.3, Appendix 1.2)."""

import math

from ..language.words import N_
from ..working.terms import Term, ln, mean
from ..working.worksheet import Worksheet
from .gas import KELVIN, STANDARD_KPA

WATER_KJ_KG_K = 4.186
LATENT_KJ_KG = 2260
METRES_PER_DEGREE = 300
BOILING_AGREEMENT_C = 2.0
KPA_PER_MMHG = 0.133322
GAS_CONSTANT_J_MOL_K = 8.314
LATENT_J_MOL = 40650
# At each boiling point, in °C.
LATENT_TABLE_KJ_KG = ((90, 2282.5), (96, 2266.9), (100, LATENT_KJ_KG))


def boiling_point_at(altitude_m: Term) -> Term:
    return 100 - altitude_m / METRES_PER_DEGREE


def boiling_point_under(pressure_kpa: Term, *, at_sea_level_k: float) -> Term:
    """Clausius and Clapeyron's equation, in °C."""
    return (
        1 / (1 / Term(at_sea_level_k) - GAS_CONSTANT_J_MOL_K * ln(pressure_kpa / STANDARD_KPA) / LATENT_J_MOL) - KELVIN
    )


def latent_heat_kj_kg(boiling_c: Term) -> Term:
    """Straight lines through the table, extended at both ends."""
    lowest, middle, highest = LATENT_TABLE_KJ_KG
    below = boiling_c.value is not None and boiling_c.value < middle[0]
    (from_c, from_kj), (to_c, to_kj) = (lowest, middle) if below else (middle, highest)
    return from_kj - (boiling_c - from_c) * (Term(from_kj) - to_kj) / (to_c - from_c)


def vapour_pressure_kpa(temperature_c: float) -> float:
    """Antoine's equation, with the constants for 1 to 100 °C."""
    return KPA_PER_MMHG * math.pow(10, 8.07131 - 1730.63 / (233.426 + temperature_c))


def boiling_point_c(general: Worksheet) -> Term:
    """As entered, else midway between the observed minimum and maximum, else estimated from altitude."""
    if general.has("boiling_point_c"):
        boiling = general.read("boiling_point_c")
    elif general.has("boiling_observed"):
        lowest, highest = general.read("boiling_observed.min_c"), general.read("boiling_observed.max_c")
        boiling = mean([lowest, highest])
        general.expect(
            highest - lowest,
            -BOILING_AGREEMENT_C,
            BOILING_AGREEMENT_C,
            "boiling_range_wide",
            "boiling_observed.min_c",
            N_("These differ by {value} °C, where a full boil varies by tenths of a degree. Check both."),
        )
    elif general.has("altitude_m"):
        general.warn(
            "boiling_point_estimated",
            "boiling_point_c",
            N_("The boiling point is estimated from the altitude. Measure it if you can."),
        )
        return boiling_point_at(general.read("altitude_m"))
    else:
        return general.read("boiling_point_c")
    expected = boiling_point_at(Term(general.value("altitude_m"))).value
    if boiling.value is not None and expected is not None and abs(boiling.value - expected) > BOILING_AGREEMENT_C:
        general.warn(
            "boiling_point_vs_altitude",
            "boiling_point_c",
            N_("At this altitude water boils near {expected} °C. Check the thermometer and the altitude."),
            expected=round(expected, 1),
        )
    return boiling
