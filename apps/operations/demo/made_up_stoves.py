"""Made-up tests of stoves that differ enough to be compared, and of one that is tested month after month."""

import random
from typing import Any

from . import made_up, made_up_iso
from .catalog import REFERENCE

TESTERS = ("Tester A", "Tester B", "Tester C")
# How much more fuel each of them feeds.
HANDS = (0, 0.015, -0.01)
MONTHS, STEADY_MONTHS, WEAR_A_MONTH = 8, 4, 0.016

Data = dict[str, Any]


def received(data: Data, *, month: int, mark: str = "") -> Data:
    """Dated, with a day and a tester for each replicate. With `mark`, a sample came for it."""
    days = [f"2025-{month:02}-{10 + index}" for index in range(len(data["replicates"]))]
    replicates = [
        replicate | {"date": day, "testers": data.get("testers") or TESTERS[index % 2]}
        for index, (day, replicate) in enumerate(zip(days, data["replicates"], strict=True))
    ]
    sample = {
        "identity": f"Made-up serial number {mark}",
        "received": f"2025-{month:02}-03",
        "condition": "Unused and undamaged",
        "selection": "Drawn by lot from a made-up batch of 200",
    }
    dated = {"start_date": days[0], "end_date": days[-1], "location": "Hood 1", "replicates": replicates}
    return {"testers": ", ".join(TESTERS[:2])} | data | dated | ({"sample": sample} if mark else {})


def _scales(seed: str, count: int, fuel: float, smoke: float, *, scatter: float = 0.03) -> list[tuple[float, float]]:
    rng = random.Random(seed)
    return [(fuel * rng.gauss(1, scatter), smoke * rng.gauss(1, 2 * scatter)) for _ in range(count)]


def _on_other_days(data: Data) -> Data:
    """Each replicate of a WBT gets its own air, and water to match."""
    rng = random.Random(data["stove"]["name"] + data["code"])
    for replicate in data["replicates"]:
        replicate["air_c"] = round(rng.uniform(20.5, 23.5), 1)
        for name in ("cold_start", "hot_start"):
            replicate[name]["start"]["water_c"] = [round(replicate["air_c"] - rng.uniform(0.3, 1.2), 1)]
        replicate["simmer"]["end"]["pot_g"][0] += rng.randint(-25, 25)
    return data


def wbt(code: str, stove: str, *, fuel: float, smoke: float, safety: int) -> Data:
    """`fuel` and `smoke` scale the rocket stove's."""
    return _on_other_days(made_up.wbt(code, stove, _scales(code, 3, fuel, smoke / fuel), safety_index=safety))


def iso(code: str, stove: str, *, fuel: float, smoke: float, safety: int, durability: int | None = None) -> Data:
    plain = {key: value for key, value in made_up_iso.iso().items() if key not in ("safety_ratings", "operation")}
    return plain | {
        "code": code,
        "stove": {"name": stove},
        "safety_index": safety,
        "durability_score": durability,
        "operation": {"lighting": "With a match, under thin splits of the same wood"},
        "replicates": [
            made_up_iso.replicate(number, *scales, usual_fuel=fuel)
            for number, scales in enumerate(_scales(code, 5, fuel, smoke), 1)
        ],
    }


def without_emissions(code: str, stove: str, fuel: float, tester: str) -> Data:
    """A steady WBT of fuel use alone. `fuel` scales the rocket stove's."""
    data = made_up.wbt(code, stove, _scales(code, 3, fuel, 1, scatter=0.018), testers=tester)
    del data["emissions"]
    for replicate in data["replicates"]:
        del replicate["background"]
        for name in ("cold_start", "hot_start", "simmer"):
            del replicate[name]["exhaust"]
    return _on_other_days(data)


def reference_tests() -> list[Data]:
    """Without emissions. After some steady months the stove's liner wears, and it takes a little more fuel each month."""
    found = []
    for index in range(MONTHS):
        code, turn = f"MADE-UP-REF-{index + 1:02}", index % len(TESTERS)
        fuel = 1.05 + WEAR_A_MONTH * max(0, index + 1 - STEADY_MONTHS) + HANDS[turn]
        found.append(received(without_emissions(code, REFERENCE, fuel, TESTERS[turn]), month=index + 1))
    return found
