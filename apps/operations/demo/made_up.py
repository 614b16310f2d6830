"""Made-up test sets, one or more for each protocol. No stove was tested for any of these."""

from typing import Any

from apps.engine.language.parsing import clock_text

from .made_up_burn import made_up_burns
from .togo import phase

WOOD: dict[str, Any] = {
    "name": "Average Hardwood",
    "state": "solid",
    "hhv_kj_kg": 19734,
    "lhv_kj_kg": 18414,
    "char_lhv_kj_kg": 29500,
    "carbon_fraction": 0.5,
    "char_carbon_fraction": 0.95,
}
HOOD = {"pressure_kpa": 98.5, "hood_flow_m3_h": 300}


def document(protocol: str, code: str, stove: str, **rest: Any) -> dict[str, Any]:
    return {
        "protocol": protocol,
        "code": code,
        "made_up": True,
        "start_date": "2025-03-10",
        "stove": {"name": stove, "chimney": False},
        "fuel": WOOD,
        **rest,
    }


def _wood_replicate(fuel: float, smoke: float) -> dict[str, Any]:
    """`fuel` and `smoke` scale a plain rocket stove's."""

    def burn(
        used: float, water: tuple[float, ...], char: float, start: str, end: str, co2: float, co: float, pm: float
    ) -> dict[str, Any]:
        exhaust = {
            "co2_ppm": round(430 + co2 * fuel),
            "co_ppm": round(2 + co * fuel * smoke),
            "pm_ug_m3": round(20 + pm * fuel * smoke),
            "duct_c": 38,
        }
        return phase((2000, round(2000 - used * fuel), *water, char), start, end) | {"exhaust": exhaust}

    return {
        "air_c": 22,
        "moisture_wet_pct": 9,
        "pot_dry_g": [780],
        "char_container_g": 250,
        "background": {"co2_ppm": 430, "co_ppm": 2, "pm_ug_m3": 20},
        "cold_start": burn(440, (21, 99.2, 5780, 5620), 272, "09:00", "09:28", 2500, 70, 3300),
        "hot_start": burn(410, (21.5, 99.3, 5780, 5640), 271, "09:33", "09:58", 2600, 66, 3000),
        "simmer": burn(300, (97, 96.1, 5640, 4760), 278, "10:02", "10:47", 1130, 52, 1500),
    }


def wbt(code: str, stove: str, scales: list[tuple[float, float]], **rest: Any) -> dict[str, Any]:
    return document(
        "wbt-4.2.3",
        code,
        stove,
        boiling_point_c=99.2,
        emissions={"method": "carbon_balance", **HOOD},
        replicates=[_wood_replicate(*scale) for scale in scales],
        **rest,
    )


def rocket() -> dict[str, Any]:
    return wbt("MADE-UP-ROCKET", "Made-up rocket stove", [(1, 1), (1.04, 1.1), (0.97, 0.93)], safety_index=84)


def open_fire() -> dict[str, Any]:
    """Its third replicate burns far more than the others."""
    return wbt("MADE-UP-HIGH-COV", "Made-up open fire", [(1.7, 1.5), (1.8, 1.4), (2.9, 1.7)])


def eptp() -> dict[str, Any]:
    def replicate(scale: float, analyser: str) -> dict[str, Any]:
        def burn(
            used: float, water: tuple[float, ...], char: float, start: str, end: str, co: float, gain_mg: float
        ) -> dict[str, Any]:
            emissions = {
                "exhaust": {"co_ppm": round(2 + co * scale), "duct_c": 38},
                "filter": {"before_g": 0.1, "after_g": round(0.1 + gain_mg * scale / 1000, 5), "flow_l_min": 16.7},
            }
            return phase((2000, round(2000 - used * scale), *water, char), start, end) | emissions

        return {
            "air_c": 22,
            "moisture_wet_pct": 7,
            "pot_dry_g": [780],
            "char_container_g": 250,
            "background": {"co_ppm": 2},
            "co_analyser": analyser,
            "background_filter": {"gain_mg": 0.01, "minutes": 30},
            "background_filter_end": {"gain_mg": 0.015, "minutes": 45},
            "cold_start": burn(340, (20, 90, 6137, 6125), 268, "09:00", "09:24", 55, 1.6) | {"starter_g": 4},
            "hot_start": burn(315, (20, 90, 6137, 6127), 267, "09:29", "09:50", 52, 1.4),
            "simmer": burn(260, (90.4, 91, 6127, 5500), 274, "09:53", "10:38", 32, 1.3),
        }

    return document(
        "eptp",
        "MADE-UP-EPTP",
        "Made-up rocket stove",
        burns_wood=True,
        boiling_point_c=99.2,
        foam=True,
        starter="other",
        emissions=HOOD,
        sampling={"all_captured": True, "intake_air": "unfiltered", "pm_size": "pm10", "isokinetic": True},
        replicates=[replicate(1, "ndir"), replicate(1.05, "ndir"), replicate(0.96, "electrochemical")],
    )


def pot_swap() -> dict[str, Any]:
    def replicate(scale: float) -> dict[str, Any]:
        now, pots = 9 * 3600.0, []
        for minutes in (27, 19, 17, 16, 16, 17, 17, 18, 20, 24):
            end = now + round(minutes * scale) * 60
            pots.append(
                {
                    "pot_g": 620,
                    "water_g": 3000,
                    "start_c": 20,
                    "end_c": 99.5,
                    "start_time": clock_text(now)[:5],
                    "end_time": clock_text(end)[:5],
                }
            )
            now = end + 60
        return {
            "moisture_wet_pct": 5,
            "fuel_start_g": 1400,
            "fuel_end_g": round(1400 - 1010 * scale),
            "igniter_g": 30,
            "pots": pots,
            "evaporation": {"end_time": clock_text(now + 1440)[:5], "end_c": 94.5, "water_g": 2280},
            "background": {"co2_ppm": 430, "co_ppm": 2},
            "exhaust": {"co2_ppm": 2000, "co_ppm": round(150 * scale), "duct_c": 33},
        }

    charcoal = {"name": "Charcoal", "state": "solid", "hhv_kj_kg": 31000, "lhv_kj_kg": 29800, "carbon_fraction": 0.95}
    return document(
        "pot-swap",
        "MADE-UP-POT-SWAP",
        "Made-up charcoal stove",
        fuel=charcoal,
        boiling_point_c=99.5,
        pot_material="aluminium",
        igniter_lhv_kj_kg=24200,
        emissions=HOOD,
        replicates=[replicate(scale) for scale in (1, 1.06, 0.95)],
    )


def heating(step_s: int = 120) -> dict[str, Any]:
    coal = {"name": "Coal", "state": "solid", "hhv_kj_kg": 24700, "lhv_kj_kg": 23500, "carbon_fraction": 0.75}
    burns = made_up_burns(step_s)
    draft = {"wind_m_s": 5, "outdoor_height_m": 1, "indoor_c": 20, "outdoor_c": -20}
    stove = {"name": "Made-up heating stove", "chimney": True}
    return document(
        "heating-cycle",
        "MADE-UP-HEATING",
        "",
        fuel=coal,
        emissions={"pressure_kpa": 100, "hood_flow_m3_h": 600},
        daily={"cold_starts": 1, "refuels": 3},
        draft=draft,
        replicates=burns,
    ) | {"stove": stove}
