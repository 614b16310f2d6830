"""Made-up cooking tests. No meal was cooked for any of these."""

from collections.abc import Mapping
from typing import Any

from apps.engine.language.parsing import clock_text

from .catalog import OPEN_FIRE, ROCKET
from .made_up import document

# Each cook's code, and how much fuel and time they take beside the others.
COOKS = {"A": 1.0, "B": 1.09, "C": 0.94}
COOKS_AT_THE_FIRE = {"A": 1.05, "B": 0.98, "C": 0.96}
# Of each cook's meals in turn: the fuel, the time and the food, beside the usual.
MEALS = ((1.0, 1.02, 1.0), (1.04, 0.97, 0.99), (0.97, 1.0, 1.015))
POT_G, CONTAINER_G, BUNDLE_G = 780, 250, 3000
CHAR_SHARE = 0.05
# Name, grams and specific heat.
RECIPE = (("Water", 2600, 4.19), ("Rice", 1000, 1.55), ("Tomatoes", 500, 3.98), ("Oil", 120, 1.67), ("Salt", 20, 0))


def _meal(cook: str, *, fuel_g: float, minutes: float, food_g: float) -> dict[str, Any]:
    return {
        "cook": cook,
        "air_c": 24,
        "moisture_wet_pct": 11,
        "pot_dry_g": [POT_G],
        "char_container_g": CONTAINER_G,
        "start": {"time": "10:00", "fuel_g": BUNDLE_G},
        "end": {
            "time": clock_text(60 * (600 + round(minutes))).removesuffix(":00"),
            "fuel_g": BUNDLE_G - round(fuel_g),
            "pot_g": [POT_G + round(food_g)],
            "char_g": CONTAINER_G + round(fuel_g * CHAR_SHARE),
        },
    }


def cct(*, meals_each: int = 3) -> dict[str, Any]:
    return _cct("MADE-UP-CCT", ROCKET, COOKS, fuel_g=720, minutes=52, meals_each=meals_each)


def cct_baseline() -> dict[str, Any]:
    return _cct("MADE-UP-CCT-FIRE", OPEN_FIRE, COOKS_AT_THE_FIRE, fuel_g=1180, minutes=55, meals_each=3)


def _cct(
    code: str, stove: str, cooks: Mapping[str, float], *, fuel_g: float, minutes: float, meals_each: int
) -> dict[str, Any]:
    meals = [
        _meal(cook, fuel_g=fuel_g * hand * fuel, minutes=minutes * hand * time, food_g=3500 * food)
        for cook, hand in cooks.items()
        for fuel, time, food in MEALS[:meals_each]
    ]
    return document(
        "cct",
        code,
        stove,
        dish="Rice with tomatoes",
        recipe=", ".join(f"{name} {grams} g" for name, grams, _ in RECIPE),
        done_when="The rice is soft, and no water stands in the pot.",
        done_defined=True,
        one_lot=True,
        boiling_point_c=99.2,
        replicates=meals,
    )


def ucet() -> dict[str, Any]:
    meals = []
    for (cook, hand), (fuel, time, food) in zip(COOKS.items(), MEALS, strict=True):
        ingredients = [
            {"name": name, "mass_g": round(grams * hand), "specific_heat_kj_kg_c": heat, "start_c": 23, "end_c": 99}
            for name, grams, heat in RECIPE
        ]
        meal = _meal(cook, fuel_g=720 * fuel, minutes=52 * time, food_g=3500 * hand * food)
        meals.append(meal | {"pressure_kpa": 98.5, "ingredients": ingredients})
    return document("ucet", "MADE-UP-UCET", ROCKET, dish="Rice with tomatoes", replicates=meals)


def cooking_tests() -> list[dict[str, Any]]:
    return [cct_baseline(), cct(), ucet()]
