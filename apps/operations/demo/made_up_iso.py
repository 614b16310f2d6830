"""A made-up test to ISO 19867-1. No stove was tested for it."""

from typing import Any, NamedTuple

from apps.protocols.boiling.safety import SAFETY_WEIGHTS

from .made_up import WOOD

POT_G, WATER_G, CHAR_CONTAINER_G = 810, 5000, 380


class _Burn(NamedTuple):
    """A phase of a plain rocket stove."""

    start: str
    end: str
    fuel_g: float
    char_g: float
    highest_c: float
    vaporized_g: float
    co_g: float
    co2_g: float
    filter_mg: float


_BURNS = {
    "high_power": _Burn("09:00:00", "09:34:00", 506, 22, 99.1, 400, 12.6, 740, 0.90),
    "medium_power": _Burn("09:38:00", "10:12:00", 364, 16, 92.0, 150, 9.8, 530, 0.62),
    "low_power": _Burn("10:16:00", "10:50:00", 233, 11, 70.0, 60, 7.4, 335, 0.44),
}
# Each replicate's fuel and smoke, against that stove's.
_SCALES = ((1, 1), (1.06, 1.12), (0.95, 0.9), (1.04, 0.96), (0.97, 1.05))


def _phase(burn: _Burn, fuel: float, smoke: float, filter_name: str) -> dict[str, Any]:
    return {
        "start": {
            "time": burn.start,
            "fuel_g": 1200,
            "char_g": CHAR_CONTAINER_G,
            "water_c": [20],
            "pot_g": [POT_G + WATER_G],
        },
        "end": {
            "time": burn.end,
            "fuel_g": round(1200 - burn.fuel_g * fuel),
            "char_g": round(CHAR_CONTAINER_G + burn.char_g * fuel),
            "water_c": [round(burn.highest_c - 5, 1)],
            "pot_g": [POT_G + WATER_G - burn.vaporized_g],
        },
        "highest_water_c": [burn.highest_c],
        "totals": {"co2_g": round(burn.co2_g * fuel), "co_g": round(burn.co_g * smoke, 1)},
        "exhaust": {"volume_m3": 260, "flow_cov_pct": 1.2},
        "filter": {
            "name": filter_name,
            "before_g": 0.14,
            "after_g": round(0.14 + burn.filter_mg * smoke / 1000, 5),
            "flow_start_l_min": 16.8,
            "flow_end_l_min": 16.6,
        },
    }


def _gas_check(span_ppm: int) -> dict[str, float]:
    return {
        "span_ppm": span_ppm,
        "zero_ppm": 0,
        "zero_before_ppm": span_ppm / 500,
        "span_before_ppm": span_ppm + span_ppm / 100,
        "zero_after_ppm": span_ppm / 250,
        "span_after_ppm": span_ppm + span_ppm / 50,
    }


def replicate(number: int, fuel: float, smoke: float, *, usual_fuel: float = 1) -> dict[str, Any]:
    """It boils sooner with more fuel than is usual for its stove."""
    phases = {key: _phase(burn, fuel, smoke, f"{number}{key[0].upper()}") for key, burn in _BURNS.items()}
    phases["high_power"]["boil_time"] = f"09:{round(22 * usual_fuel / fuel)}:00"
    leak = {"volume_l": 0.4, "change_kpa": 0.3, "minutes": 1}
    return {
        "date": f"2025-03-{9 + number}",
        "air_c": 20 + number / 2,
        "air_end_c": 22 + number / 2,
        "humidity_pct": 44 + number,
        "pressure_kpa": 98.5,
        "wind_m_s": [0.1, 0.2],
        "moisture_wet_pct": 10,
        "pot_dry_g": [POT_G],
        "filter_blank_g": 0.00001,
        "background": {"pm_ug_m3": 20},
        "quality": {
            "co": _gas_check(500),
            "co2": _gas_check(5000),
            "gas_leak": leak | {"flow_l_min": 4},
            "filter_leak": leak | {"flow_l_min": 16.7},
            "captured": True,
        },
        **phases,
    }


def iso() -> dict[str, Any]:
    """Its mean efficiency is in tier 3, but the lower end of the mean's interval is in tier 2."""
    return {
        "protocol": "iso-19867-1",
        "code": "MADE-UP-ISO",
        "made_up": True,
        "start_date": "2025-03-10",
        "end_date": "2025-03-14",
        "stove": {"name": "Made-up rocket stove", "chimney": False, "feed": "continuous"},
        "fuel": WOOD | {"origin": "A sawmill", "length_cm": 35, "cross_section": "2 × 2", "moisture_method": "Oven"},
        "pots": "Flat steel pot of 7 L, without a lid",
        "skirt": "None",
        "operation": {
            "lighting": "With a match, under thin splits of the same wood",
            "feeding": "Sticks pushed in as their tips burned",
            "high_power": "Five sticks",
            "medium_power": "Three sticks",
            "low_power": "Two sticks",
        },
        "safety_ratings": dict.fromkeys(SAFETY_WEIGHTS, 4)
        | {"tipping": 3, "surface_temperature": 2, "flames_leaving": 3},
        "durability_score": 17,
        "uncertainty": {
            "mass_g": 1,
            "filter_g": 0.00001,
            "time_s": 1,
            "temperature_c": 0.5,
            "moisture_points": 1,
            "pressure_kpa": 0.34,
            "calorific_pct": 1,
            "gas_pct": 2,
            "volume_pct": 2,
            "filter_flow_pct": 1,
        },
        "replicates": [replicate(number, *scales) for number, scales in enumerate(_SCALES, 1)],
    }
