"""What an ISO replicate takes from logger files."""

import csv

import numpy as np
import pytest

from apps.engine.logs.filled_cells import feed, record
from apps.engine.logs.series import Signal
from apps.engine.logs.settings import LogSettings
from apps.engine.readings.edits import with_cells
from apps.imports.readers.log import read_log
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.protocols.results import calculate
from tests.protocols.iso_support import PHASES, iso_set, with_first
from tests.support import BLANK, codes, shared

SECONDS = np.arange(8.5 * 3600, 10 * 3600, 2.0)
LIT = (SECONDS >= 9 * 3600) & (SECONDS <= 9.5 * 3600)
# The tunnel carries 250 m³ at 300 K and 100 kPa.
TUNNEL_MOL = 100_000 * 250 / (8.314 * 300)


def channel(values, noise, seed):
    return Signal(SECONDS, values + np.random.default_rng(seed).normal(0, noise, len(SECONDS)))


def log(**changes):
    """Made up: a steady fire from 09:00 to 09:30."""
    levels = {
        "co": (1 + 40 * LIT, 0.2),
        "co2": (420 + 1750 * LIT, 4),
        "pm": (100 + 6000 * LIT, 20),
        "flow": (500, 5),
        "duct": (26.85, 0.05),
        "water": (np.interp(SECONDS, [9 * 3600, 9.4 * 3600], [20, 98]), 0.05),
        "filter_flow": (20, 0.02),
    }
    return {key: channel(*level, seed) for seed, (key, level) in enumerate((levels | changes).items())}


def fed(data, logs, **settings):
    """The cells that are filled, and the results with them."""
    document = loading.load(data)
    general, (typed,) = loading.split(document)
    found = feed(ISO.logs, document, logs, LogSettings.model_validate(settings))
    filled = with_cells(typed, found.cells | {"log": record(found, [], traces=True)})
    return found.cells, calculate(loading.join(ISO, general, [filled]))


def high_power(logs=None, settings=None, general=None, **changes):
    changes = {f"high_power__{path}": value for path, value in changes.items()}
    data = with_first(iso_set(1, **general or {}), medium_power=BLANK, low_power=BLANK, **changes)
    cells, results = fed(data, logs or {"exhaust": log()}, **settings or {})
    assert all(path.startswith("high_power.") for path in cells)
    own = {path.removeprefix("high_power."): value for path, value in cells.items()}
    return own, results["replicates"][0]["high_power"], codes(results) - {"too_few_replicates"}


def test_a_log_gives_the_gases_and_the_tunnel_at_the_replicates_pressure():
    cells, _, found = high_power()
    assert cells.pop("exhaust.flow_cov_pct") == pytest.approx(1, abs=0.05)
    expected = {"totals.co_g": 40e-6 * 28 * TUNNEL_MOL, "totals.co2_g": 1750e-6 * 44 * TUNNEL_MOL}
    assert cells == pytest.approx(expected | {"exhaust.volume_m3": 250}, rel=2e-3)
    assert found == set()


def test_a_weighed_filter_decides_pm_whatever_the_optical_sensor_saw():
    _, results, found = high_power({"exhaust": log(pm=(5, 0))})
    assert results["pm_g"] == pytest.approx(0.75, rel=2e-3) and found == set()


def test_scattering_alone_gives_pm_as_a_departure_but_never_replaces_a_typed_total():
    _, results, found = high_power(filter=BLANK)
    assert results["pm_g"] == pytest.approx(6000 / 3 * 250e-6, rel=2e-3) and "optical_pm_alone" in found
    _, results, found = high_power(filter=BLANK, totals__pm_g=0.7)
    assert (results["pm_g"], found) == (0.7, set())


def test_each_train_gives_its_own_filter_its_flow():
    second = {"before_g": 0.2, "after_g": 0.2009}
    logs = {"exhaust": log(filter_2_flow=(10, 0.02))}
    _, results, found = high_power(logs, filter__flow_l_min=BLANK, filter_2=second)
    assert results["filter_pm_ug_m3"] == pytest.approx(2700 / 0.9, rel=1e-3) and found == set()
    assert high_power(logs, filter__flow_l_min=BLANK)[2] == {"second_train_unused"}


def test_the_highest_water_temperature_is_logged_only_where_blank_and_from_a_probe_in_the_pot():
    assert high_power(highest_water_c=BLANK)[0]["highest_water_c.0"] == pytest.approx(98, abs=0.2)
    cells, _, found = high_power({"exhaust": log(water=(22, 0.05))}, highest_water_c=BLANK)
    assert "highest_water_c.0" not in cells and "probe_not_in_pot" in found


def test_a_probe_still_hot_from_the_last_pot_does_not_give_the_highest_temperature():
    course = np.interp(SECONDS - 9 * 3600, [0, 90, 1500], [95, 20, 70])
    cells, _, _ = high_power({"exhaust": log(water=(course, 0.05))}, highest_water_c=BLANK)
    assert cells["highest_water_c.0"] == pytest.approx(70, abs=0.2)


def test_a_moved_window_gives_the_time_sampled():
    cells, _, found = high_power(settings={"windows": [{"end": "09:24"}]})
    assert (cells["exhaust.duration_min"], cells["exhaust.volume_m3"]) == pytest.approx((24, 200), rel=2e-3)
    assert "sampling_time_differs" in found


def test_an_unsteady_tunnel_is_found_from_its_log_and_a_typed_flow_has_no_cov():
    assert "tunnel_unsteady" in high_power({"exhaust": log(flow=(500, 15))})[2]
    assert "exhaust.flow_cov_pct" not in high_power(settings={"flow": {"method": "constant", "constant_m3_h": 500}})[0]


def test_a_failed_sensor_withholds_its_gas_and_no_typed_total_stands_in():
    _, results, found = high_power({"exhaust": log(co=(np.where(LIT, 9.9e37, 1), 0.2))})
    assert "co_g" not in results and "impossible_reading" in found


def test_an_indoor_hood_fills_the_indoor_masses_and_its_pm_is_optical():
    logs = {"indoor_hood": log(co=(1 + 4 * LIT, 0.05), pm=(100 + 600 * LIT, 2))}
    cells, _, found = high_power(logs, general={"stove": {"chimney": True}})
    assert (cells["indoor.co_g"], cells["indoor.pm_g"]) == pytest.approx((4e-6 * 28 * TUNNEL_MOL, 0.05), rel=5e-3)
    assert "optical_pm_alone" in found


@pytest.mark.parametrize(("name", "background"), [("super_pot", "before"), ("06.17.26A", "both")])
def test_a_real_log_gives_the_masses_that_lems_stored_within_2_percent(name, background):
    def rows(kind):
        text = shared(f"cases/lems-folders/{name}/{name}_{kind}.csv").read_text(errors="replace")
        return {row[0]: row[2] for row in csv.reader(text.splitlines()) if len(row) > 2}

    times, stored = rows("PhaseTimes"), rows("AllOutputs")

    def window(key):
        return {end: times[f"{end}_time_{key}"] for end in ("start", "end")}

    run = {phase: key for phase, key in zip(PHASES, ("hp", "mp", "lp"), strict=True) if window(key)["start"]}
    replicate = {phase: {end: {"time": time} for end, time in window(key).items()} for phase, key in run.items()}
    replicate["pressure_kpa"] = 3.38639 * float(stored["initial_pressure"])
    with shared(f"cases/lems-folders/{name}/{name}_RawData.csv").open("rb") as stream:
        logs = {"exhaust": read_log(stream).signals}
    settings = {"before": window("prebkg"), "after": window("postbkg")}
    settings |= {gas: {"background": background} for gas in ("co", "co2")}
    cells, _ = fed({"protocol": ISO.key, "replicates": [replicate]}, logs, **settings)
    co2 = "CO2v" if "CO2v_total_mass_hp" in stored else "CO2"
    names = {"totals.co_g": "CO_total_mass", "totals.co2_g": f"{co2}_total_mass", "exhaust.volume_m3": "totvol"}
    expected = {f"{p}.{path}": float(stored[f"{row}_{key}"]) for p, key in run.items() for path, row in names.items()}
    assert expected and {path: cells[path] for path in expected} == pytest.approx(expected, rel=0.02)
