"""ISO 19867-1 with three fuels, four pots, two filters and a chimney, against plain arithmetic on `uncertainties`."""

import math
import random
import statistics

import pytest
from uncertainties import ufloat, umath

import apps.protocols as calculator

PHASES = ("high_power", "medium_power", "low_power")
FUELS = {"fuel": 18_900, "fuel_2": 17_200, "fuel_3": 43_000}
CHAR_KJ_KG = 30_100
SIZES = {
    "mass_g": 1,
    "filter_g": 0.00002,
    "time_s": 2,
    "temperature_c": 0.5,
    "moisture_points": 1,
    "pressure_kpa": 0.3,
    "calorific_pct": 1.5,
    "gas_pct": 2,
    "pm_pct": 5,
    "volume_pct": 3,
    "filter_flow_pct": 1,
}
OWN_POT_G, OWN_CHAR_KJ_KG = 7, 900
T_95_4 = 2.131846786
TIERS = {"indoor_co_g_mjd": (18.3, 11.5, 7.2, 4.4, 3.0), "indoor_pm_mg_mjd": (1030, 481, 218, 62, 5)}


def clock(seconds):
    return f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def seconds_of(text):
    return sum(int(part) * size for part, size in zip(text.split(":"), (3600, 60, 1), strict=True))


def made_up_phase(rng, index, chimney):
    """The second passes midnight. The last has two pots, one fuel, no char at its start, and a typed PM mass."""
    power, start = 1 - index / 4, 23 * 3600 + 600 + 2100 * index
    pots = 2 if index == 2 else 4

    def near(value):
        return value * rng.uniform(0.95, 1.05)

    def weighed():
        return {"before_g": (tare := near(0.14)), "after_g": tare + near(0.002), "flow_l_min": near(8)}

    phase = {
        "start": {"time": clock(start), "fuel_g": 2000, "water_c": [near(20) for _ in range(pots)]},
        "end": {"time": clock(start + 1900), "fuel_g": 2000 - near(900 * power), "char_g": near(20)},
        "highest_water_c": [near(92 - 8 * pot) for pot in range(pots)],
        "totals": {"co_g": near(20), "co2_g": near(1400 * power), "bc_g": near(0.2)},
        "exhaust": {"volume_m3": near(260)},
        "filter": weighed(),
        "filter_2": weighed(),
    }
    phase["start"]["pot_g"] = [3300] * pots
    phase["end"]["pot_g"] = [3300 - near(150 / (pot + 1)) for pot in range(pots)]
    if index == 2:
        phase["totals"]["pm_g"] = near(2)
    else:
        phase["start"] |= {"fuel_2_g": 60, "fuel_3_g": 510, "char_g": 300}
        phase["end"] |= {"fuel_2_g": near(10), "fuel_3_g": 500, "char_g": 300 + near(-15 if index else 40)}
    return phase | ({"indoor": {"co_g": near(9), "pm_g": near(0.1)}} if chimney else {})


def made_up(weights, chimney):
    rng = random.Random(5)
    return {
        "format": 1,
        "protocol": "iso-19867-1",
        "stove": {"name": "Made-up", "chimney": chimney},
        "fuel": {"lhv_kj_kg": FUELS["fuel"], "char_lhv_kj_kg": CHAR_KJ_KG},
        "fuel_2": {"as_fired_kj_kg": FUELS["fuel_2"]},
        "fuel_3": {"lhv_kj_kg": FUELS["fuel_3"], "state": "liquid"},
        "weights": weights,
        "uncertainty": SIZES,
        "uncertainties": {"fuel.char_lhv_kj_kg": OWN_CHAR_KJ_KG},
        "replicates": [
            {
                "pressure_kpa": pressure_kpa,
                "moisture_wet_pct": rng.uniform(11, 13),
                "moisture_2_wet_pct": 6,
                "pot_dry_g": [800, 810, 820, 830],
                "filter_blank_g": 0.00004,
                "background": {"pm_ug_m3": 40},
                "uncertainties": {"high_power.start.pot_g.1": OWN_POT_G},
                **{phase: made_up_phase(rng, index, chimney) for index, phase in enumerate(PHASES)},
            }
            for pressure_kpa in (66, 80, 90, 99, 103)
        ],
    }


def read(value, size):
    return ufloat(value, SIZES[size])


def shared_errors():
    named = dict.fromkeys(FUELS, "calorific_pct") | {"co": "gas_pct", "co2": "gas_pct", "pm": "pm_pct"}
    named |= {"volume": "volume_pct", "flow": "filter_flow_pct"}
    errors = {name: ufloat(1, SIZES[size] / 100) for name, size in named.items()}
    return errors | {"char_kj_kg": ufloat(CHAR_KJ_KG, OWN_CHAR_KJ_KG)}


def by_hand(replicate, errors):
    ratio = read(replicate["pressure_kpa"], "pressure_kpa") / 101.325
    boiling = 1 / (1 / 373.14 - 8.314 * umath.log(ratio) / 40650) - 273.15
    latent = 2266.9 + (boiling - 96) * (-6.9 / 4 if boiling.n > 96 else -15.6 / 6)
    wet = {name: read(replicate[f"moisture{name[4:]}_wet_pct"], "moisture_points") / 100 for name in [*FUELS][:2]}
    wet["fuel_3"] = 0
    heat = {name: kj_kg * errors[name] for name, kj_kg in FUELS.items()}
    heat["fuel"] = heat["fuel"] * (1 - wet["fuel"]) - 2443 * wet["fuel"]
    empty = [read(grams, "mass_g") for grams in replicate["pot_dry_g"]]
    blank = read(replicate["filter_blank_g"], "filter_g")
    found = {}
    for name in PHASES:
        phase = replicate[name]
        start, end = phase["start"], phase["end"]
        seconds = (seconds_of(end["time"]) - seconds_of(start["time"])) % 86400 + read(0, "time_s") - read(0, "time_s")
        fed = {
            fuel: read(start[key], "mass_g") - read(end[key], "mass_g")
            for fuel in FUELS
            if (key := f"{fuel}_g") in start
        }
        char = read(end["char_g"], "mass_g") - (read(start["char_g"], "mass_g") if "char_g" in start else 0)
        energy = sum(grams * heat[fuel] for fuel, grams in fed.items()) / 1000
        net = energy - char * errors["char_kj_kg"] / 1000
        useful = 0
        for pot, grams in enumerate(start["pot_g"]):
            full = ufloat(grams, OWN_POT_G) if (name, pot) == ("high_power", 1) else read(grams, "mass_g")
            rise = read(phase["highest_water_c"][pot], "temperature_c") - read(start["water_c"][pot], "temperature_c")
            useful += (4.18 * (full - empty[pot]) * rise + (full - read(end["pot_g"][pot], "mass_g")) * latent) / 1000
        filters = [phase["filter"], phase["filter_2"]]
        gain = sum(read(each["after_g"], "filter_g") - read(each["before_g"], "filter_g") - blank for each in filters)
        ug_m3 = 1e9 * gain / (sum(each["flow_l_min"] for each in filters) * errors["flow"] * seconds / 60)
        typed = {key: grams * errors["volume"] for key, grams in phase["totals"].items()}
        co, co2, bc = typed["co_g"] * errors["co"], typed["co2_g"] * errors["co2"], typed["bc_g"] * errors["pm"]
        pm = (ug_m3 - 40) * phase["exhaust"]["volume_m3"] * errors["volume"] / 1e6
        pm = typed["pm_g"] * errors["pm"] if "pm_g" in typed else pm
        room = {key: grams * errors[key[:2]] * errors["volume"] for key, grams in phase.get("indoor", {}).items()}
        found[name] = {
            "efficiency_no_char_pct": 100 * useful / energy,
            "efficiency_with_char_pct": 100 * useful / net,
            "char_energy_pct": 100 * (energy - net) / energy,
            "char_mass_pct": 100 * char / sum(fed.values()),
            "cooking_power_w": 1000 * useful / seconds,
            "burning_rate_g_min": 60 * sum(fed.values()) / seconds,
            "co_g_mjd": 1000 * co / useful,
            "pm_mg_mjd": 1e6 * pm / useful,
            "co_g_min": 60 * co / seconds,
            "pm_mg_min": 60_000 * pm / seconds,
            "indoor_co_g_mjd": 1000 * room.get("co_g", co) / useful,
            "indoor_pm_mg_mjd": 1e6 * room.get("pm_g", pm) / useful,
        }
        found[name, "alone"] = {
            "firepower_w": 1000 * net / seconds,
            "filter_pm_ug_m3": ug_m3,
            "co2_g_kg": 1000 * co2 / sum(grams * (1 - wet[fuel]) for fuel, grams in fed.items()),
            "bc_mg_mj_fuel": 1e6 * bc / net,
            "mce_pct": 100 / (1 + co / 28.01 / (co2 / 44.01)),
        }
    return found


@pytest.mark.parametrize(
    ("weights", "chimney"),
    [({}, False), ({"high_power": 5, "medium_power": 3, "low_power": 0.5}, True), ({"low_power": 2}, False)],
)
def test_every_figure_its_uncertainty_and_its_tier(weights, chimney):
    document, errors = made_up(weights, chimney), shared_errors()
    results = calculator.calculate(calculator.load(document))
    weights, combined = weights or dict.fromkeys(PHASES, 1), []
    for number, replicate in enumerate(document["replicates"]):
        right = by_hand(replicate, errors)
        combined.append(
            {
                key: sum(weight * right[phase][key] for phase, weight in weights.items()) / sum(weights.values())
                for key in right["high_power"]
            }
        )
        sections = {phase: right[phase] | right[phase, "alone"] for phase in PHASES} | {"combined": combined[-1]}
        for section, figures in sections.items():
            for key, figure in figures.items():
                ours = [results[part][number][section][key] for part in ("replicates", "uncertainty")]
                assert ours == pytest.approx([figure.n, figure.s], rel=1e-6), (section, key)

    for key in combined[0]:
        values, mean = [each[key].n for each in combined], sum(each[key] for each in combined) / 5
        scatter = statistics.stdev(values) / math.sqrt(5)
        common = [mean.derivatives.get(error, 0) * error.s for error in errors.values()]
        low, high = mean.n - T_95_4 * scatter, mean.n + T_95_4 * scatter
        summary = results["summary"]["combined"][key]
        assert [summary[name] for name in ("ci90_low", "ci90_high", "u_mean")] == pytest.approx(
            [low, high, math.hypot(scatter, *common)], rel=1e-6
        ), key
        if key in TIERS:
            assert results["tiers"][key] == sum(high <= limit for limit in TIERS[key])
        elif key.startswith("efficiency"):
            assert results["tiers"][key] == low // 10
