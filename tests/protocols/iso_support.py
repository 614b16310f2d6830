"""A made-up test to ISO 19867-1, in round numbers whose results can be worked out by hand.

Water boils at 100 °C, so γ is 2260 kJ/kg. Each phase lasts 30 min.

| Phase  | E (kJ) | Char (kJ) | Q (kJ)                   | CO (g) | PM (g)                    |
| High   | 9600   | 900       | 20.9 × 80 + 1130 = 2802  | 12     | 3000 µg/m³ × 250 = 0.75   |
| Medium | 6400   | 600       | 20.9 × 70 + 452 = 1915   | 9      | 0.5                       |
| Low    | 4000   | 300       | 20.9 × 50 + 226 = 1271   | 6      | 0.375                     |
"""

from tests.support import changed, results_of

PHASES = ("high_power", "medium_power", "low_power")
USEFUL_KJ = (2802, 1915, 1271)
FUEL_KJ = (9600, 6400, 4000)
_BURNS = (
    ("09:00", "09:30", 600, 30, 100, 500, 12, 770, 1.8),
    ("09:33", "10:03", 400, 20, 90, 200, 9, 510, 1.2),
    ("10:06", "10:36", 250, 10, 70, 100, 6, 325, 0.9),
)


def _phase(number, start, end, fuel_g, char_g, highest_c, lost_g, co_g, co2_g, gain_mg):
    bundle_g, tray_g = 1000 + 10 * number, 300 + number
    return {
        "start": {"time": start, "fuel_g": bundle_g, "char_g": tray_g, "water_c": [20], "pot_g": [6000]},
        "end": {"time": end, "fuel_g": bundle_g - fuel_g, "char_g": tray_g + char_g, "pot_g": [6000 - lost_g]},
        "highest_water_c": [highest_c],
        "totals": {"co_g": co_g, "co2_g": co2_g},
        "exhaust": {"volume_m3": 250},
        "filter": {"before_g": 0.1, "after_g": round(0.1 + gain_mg / 1000, 6), "flow_l_min": 20},
    }


def iso_set(replicates=5, **changes):
    """The replicates have different readings and the same results. `changes` are to the set."""
    fuel = {"name": "Fir", "state": "solid", "as_fired_kj_kg": 16000, "char_lhv_kj_kg": 30000}
    conditions = {"air_c": 20, "pressure_kpa": 100, "moisture_wet_pct": 20, "pot_dry_g": [1000]}
    data = {
        "protocol": "iso-19867-1",
        "made_up": True,
        "boiling_point_c": 100,
        "fuel": fuel | {"carbon_fraction": 0.5, "char_carbon_fraction": 0.8},
        "replicates": [
            conditions | {phase: _phase(number, *burn) for phase, burn in zip(PHASES, _BURNS, strict=True)}
            for number in range(replicates)
        ],
    }
    return changed(data, **changes)


def with_first(data=None, **changes):
    """With `changes` to the first replicate."""
    return changed(data or iso_set(), **{f"replicates__0__{path}": value for path, value in changes.items()})


def with_each(data, **changes):
    return data | {"replicates": [changed(replicate, **changes) for replicate in data["replicates"]]}


def first(data):
    return results_of(data)["replicates"][0]


def found(data):
    """Each finding's code and field, less `replicates.0.`."""
    return {(f["code"], f["field"].removeprefix("replicates.0.")) for f in results_of(data)["findings"]}
