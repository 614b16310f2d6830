"""Propagated uncertainties, against the `uncertainties` package and against the calculator on perturbed documents."""

import math
import random
import statistics

import pytest
from uncertainties import ufloat, umath

from apps.engine.language.parsing import clock_seconds, clock_text
from apps.engine.readings import cells
from apps.operations.demo import made_up
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import work_out
from tests.protocols import full_documents as full
from tests.protocols.full_documents import SIZES
from tests.support import changed, results_of


def gain(field):
    return ufloat(1, SIZES[field] / 100)


def weighed(grams):
    return ufloat(grams, SIZES["mass_g"])


def warm(celsius):
    return ufloat(celsius, SIZES["temperature_c"])


def minutes_of(phase):
    start, end = (ufloat(clock_seconds(phase[moment]["time"]), SIZES["time_s"]) for moment in ("start", "end"))
    return (end - start) / 60


def assert_agrees(results, expected, index=0):
    for (section, key), figure in expected.items():
        assert results["replicates"][index][section][key] == pytest.approx(figure.n, rel=1e-9), key
        assert results["uncertainty"][index][section][key] == pytest.approx(figure.s, rel=1e-7), key


def wbt_figures(replicate, lhv, char_lhv, boiling_c, co_gain, flow_m3_h, pressure_kpa):
    """WBT 4.2.3, Appendices 4.2 and 4.5, by total capture. The dry pot and the container serve both phases."""
    pot, container = weighed(replicate["pot_dry_g"][0]), weighed(replicate["char_container_g"])
    moisture = ufloat(replicate["moisture_wet_pct"], SIZES["moisture_points"]) / 100
    figures = {}
    for name in ("cold_start", "hot_start"):
        phase = replicate[name]
        start, end, exhaust = phase["start"], phase["end"], phase["exhaust"]
        moist = weighed(start["fuel_g"]) - weighed(end["fuel_g"])
        loss = 4.186 * (boiling_c - replicate["air_c"]) + 2257
        joules = moist * (lhv * (1 - moisture) - moisture * loss) - (weighed(end["char_g"]) - container) * char_lhv
        before, after = weighed(start["pot_g"][0]), weighed(end["pot_g"][0])
        rise = warm(end["water_c"][0]) - warm(start["water_c"][0])
        useful = 4.186 * (before - pot) * rise + 2260 * (before - after)
        minutes = minutes_of(phase)
        ppm = co_gain * (exhaust["co_ppm"] - replicate["background"]["co_ppm"])
        co = ppm / 1e6 * 28 * pressure_kpa / (0.008314 * (warm(exhaust["duct_c"]) + 273.15)) * flow_m3_h * minutes / 60
        figures |= {
            (name, "thermal_efficiency_pct"): 100 * useful / joules,
            (name, "firepower_w"): joules / (60 * minutes),
            (name, "co_g"): co,
            (name, "per_mj"): co / (useful / 1e6),
        }
    per_mj = [figures.pop((name, "per_mj")) for name in ("cold_start", "hot_start")]
    efficiencies = [figures[name, "thermal_efficiency_pct"] for name in ("cold_start", "hot_start")]
    return figures | {
        ("iwa", "high_power_efficiency_pct"): sum(efficiencies) / 2,
        ("iwa", "high_power_co_g_mj"): sum(per_mj) / 2,
    }


def assert_mean_agrees(results, replicates, shared):
    for section, key in replicates[0]:
        figures = [each[section, key] for each in replicates]
        parts = (sum(figures) / len(figures)).error_components()
        systematic = math.hypot(*(part for variable, part in parts.items() if any(variable is s for s in shared)))
        scatter = statistics.stdev(figure.n for figure in figures) / math.sqrt(len(figures))
        assert results["summary"][section][key]["u_mean"] == pytest.approx(math.hypot(scatter, systematic), rel=1e-7)


def test_wbt_agrees_with_the_uncertainties_package():
    data = changed(made_up.rocket(), emissions__method="total_capture", uncertainty=SIZES)
    results = results_of(data)
    shared = (
        ufloat(18414, 184.14),
        ufloat(29500, 295),
        warm(99.2),
        gain("gas_pct"),
        ufloat(300, 9),
        ufloat(98.5, SIZES["pressure_kpa"]),
    )
    replicates = [wbt_figures(replicate, *shared) for replicate in data["replicates"]]
    for index, expected in enumerate(replicates):
        assert_agrees(results, expected, index)
    assert_mean_agrees(results, replicates, shared)


def iso_figures(replicate, lhv, lhv_2, char_lhv, co_gain, co2_gain, volume_gain, flow_gain):
    """ISO 19867-1, 5.4, with the phases weighted 2 to 1. One blank filter serves both."""
    pressure = ufloat(replicate["pressure_kpa"], SIZES["pressure_kpa"])
    boiling_c = 1 / (1 / 373.14 - 8.314 * umath.log(pressure / 101.325) / 40650) - 273.15
    latent = 2266.9 + (boiling_c - 96) * (2260 - 2266.9) / 4
    moistures = [ufloat(replicate[f"moisture{n}_wet_pct"], SIZES["moisture_points"]) / 100 for n in ("", "_2")]
    fired = [dry * (1 - w) - 2443 * w for dry, w in zip((lhv, lhv_2), moistures, strict=True)]
    pot, blank = weighed(replicate["pot_dry_g"][0]), ufloat(replicate["filter_blank_g"], SIZES["filter_g"])
    figures = {}
    for name in ("high_power", "low_power"):
        phase = replicate[name]
        start, end, minutes = phase["start"], phase["end"], minutes_of(phase)
        fed = [weighed(start[fuel]) - weighed(end[fuel]) for fuel in ("fuel_g", "fuel_2_g")]
        energy = fed[0] * fired[0] + fed[1] * fired[1]
        char = (weighed(end["char_g"]) - weighed(start["char_g"])) * char_lhv
        before, after = weighed(start["pot_g"][0]), weighed(end["pot_g"][0])
        rise = warm(phase["highest_water_c"][0]) - warm(start["water_c"][0])
        useful = 4.18 * (before - pot) * rise + (before - after) * latent
        co, co2 = phase["totals"]["co_g"] * co_gain * volume_gain, phase["totals"]["co2_g"] * co2_gain * volume_gain
        clean, used = (ufloat(phase["filter"][mass], SIZES["filter_g"]) for mass in ("before_g", "after_g"))
        g_m3 = (used - clean - blank) / (phase["filter"]["flow_l_min"] * flow_gain * minutes / 1000)
        pm = (g_m3 - replicate["background"]["pm_ug_m3"] / 1e6) * phase["exhaust"]["volume_m3"] * volume_gain
        figures |= {
            (name, "efficiency_no_char_pct"): 100 * useful / energy,
            (name, "efficiency_with_char_pct"): 100 * useful / (energy - char),
            (name, "cooking_power_w"): useful / (60 * minutes),
            (name, "co_g_mjd"): co / (useful / 1e6),
            (name, "pm_mg_mjd"): 1000 * pm / (useful / 1e6),
            (name, "mce_pct"): 100 / (1 + co / 28.01 / (co2 / 44.01)),
        }
    weighted = [key for name, key in figures if name == "high_power" and key != "mce_pct"]
    return figures | {
        ("combined", key): (2 * figures["high_power", key] + figures["low_power", key]) / 3 for key in weighted
    }


def test_iso_agrees_with_the_uncertainties_package():
    data = full.iso() | {"uncertainty": SIZES}
    data["replicates"] += [
        changed(data["replicates"][0], high_power__end__fuel_g=left, low_power__totals__co_g=co)
        for left, co in ((262, 11), (301, 14))
    ]
    results = results_of(data)
    gains = [gain(field) for field in ("gas_pct", "gas_pct", "volume_pct", "filter_flow_pct")]
    shared = (ufloat(19314, 193.14), ufloat(19000, 190), ufloat(31300, 313), *gains)
    replicates = [iso_figures(replicate, *shared) for replicate in data["replicates"]]
    for index, expected in enumerate(replicates):
        assert_agrees(results, expected, index)
    assert_mean_agrees(results, replicates, shared)


def perturbed(part, sheet, rng, gains):
    """One draw of every reading. `gains` holds the errors that readings share."""
    drawn = dict(sheet)
    for path, value in sheet.items():
        cell = cells.cell(part, path)
        for cause in cell.causes:
            error = rng.gauss(0, SIZES[cause.field] * cause.scale)
            error = gains.setdefault(cause.shared_as, error) if cause.shared_as else error
            if cell.spec.kind == "clock":
                drawn[path] = clock_text(clock_seconds(value) + round(error))
            else:
                drawn[path] += error * (value / 100 if cause.relative else 1)
    return drawn


@pytest.mark.parametrize(
    ("data", "section"),
    [(full.wbt(), "iwa"), (full.iso(), "combined"), (full.first(made_up.eptp()), "room")],
    ids=["wbt", "iso", "eptp"],
)
def test_monte_carlo_of_the_calculator_spreads_as_was_propagated(data, section):
    """The SD of 250 draws is itself uncertain by 4.5 %, so 16 % is three and a half times that."""
    rng, protocol = random.Random(19867), PROTOCOLS[data["protocol"]]
    data = changed(data, replicates__0__background_filter__gain_mg=0.2) if protocol.key == "eptp" else data
    general, (replicate,) = loading.split(loading.load(data))
    draws = []
    for _ in range(250):
        gains = {}
        sheets = (
            perturbed(protocol.document, general, rng, gains),
            [perturbed(protocol.replicate, replicate, rng, gains)],
        )
        draws.append(work_out(loading.join(protocol, *sheets), conclude=False).replicates[0].values()[section])
    propagated = results_of(data | {"uncertainty": SIZES})["uncertainty"][0][section]
    assert len(propagated) >= 3
    for key, u in propagated.items():
        assert statistics.stdev(draw[key] for draw in draws) == pytest.approx(u, rel=0.16), key
