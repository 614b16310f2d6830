"""One channel breaks at a time. Each result then stays within 2 %, or a new finding names that channel."""

import itertools
import json
import os
import random

import numpy as np
import pytest

from apps.engine.language.parsing import clock_seconds
from apps.engine.logs.channels import label_of
from apps.engine.logs.filled_cells import feed, record
from apps.engine.logs.inputs_and_outputs import Bench
from apps.engine.logs.plug import LogWindow
from apps.engine.logs.reduction import reduce_logs
from apps.engine.logs.series import Signal
from apps.engine.logs.settings import LogSettings
from apps.engine.readings import cells
from apps.engine.readings.edits import with_cells
from apps.imports.readers.log import read_log
from apps.operations.demo import made_up, made_up_burn, made_up_iso
from apps.protocols import loading
from apps.protocols.iso.document import PHASES
from apps.protocols.registry import protocol_named
from apps.protocols.results import calculate
from tests.protocols.broken_sensors import FAULTS, PLACES, broken, made_up_logs
from tests.support import BLANK, changed, shared

# How many ways each channel is broken in each test.
BREAKS = int(os.environ.get("WBT_SENSOR_BREAKS", "4"))
SETTINGS = LogSettings.model_validate({"room": {"volume_m3": 30}})
FILTER = {"before_g": 0.1, "after_g": 0.1012}
BURN_COLUMNS = {
    "co2_chimney": ("co2_chimney_ppm", 1),
    "co_chimney": ("co_chimney_ppm", 1),
    "co2": ("co2_tunnel_ppm", 1),
    "pm_mass": ("pm_tunnel_mg_m3", 1000),
    "co2_line": ("co2_line_ppm", 1),
    "pm_line": ("pm_line_mg_m3", 1000),
    "stack": ("stack_c", 1),
    "scale": ("scale_g", 1),
}


def alone(data, **changes):
    return changed(data | {"replicates": data["replicates"][:1]}, **changes)


def boiling_test(data, *purposes):
    document = loading.load(data)
    windows = protocol_named(document.protocol).logs.windows(document.replicates[0])
    phases = [(clock_seconds(window.start), clock_seconds(window.end)) for window in windows]
    logs = made_up_logs(phases, seed=1)
    return data, {purpose: logs[purpose] for purpose in purposes}, phases


def wbt(method, *purposes, **changes):
    return boiling_test(alone(made_up.rocket(), emissions__method=method, **changes), *purposes)


def iso(*purposes, **changes):
    return boiling_test(alone(made_up_iso.iso(), **changes), *purposes)


def heating():
    burn, rng = made_up_burn.made_up_burn(2, step_s=30).replicate, np.random.default_rng(1)
    seconds = np.array(burn["series"]["seconds"], float)
    log = {key: Signal(seconds, np.array(burn["series"][name], float) * k) for key, (name, k) in BURN_COLUMNS.items()}
    for key, level, noise in (("flow_dp", 12, 0.2), ("duct", 45, 0.2), ("co2_room", 450, 4)):
        log[key] = Signal(seconds, rng.normal(level, noise, len(seconds)).round(2))
    lit = made_up_burn.LIT_S
    ignitions = [(lit + 60 * start, lit + 60 * end) for start, end, _ in made_up_burn.IGNITIONS]
    data = made_up.heating() | {"replicates": [changed(burn, series=BLANK)]}
    return data, {"exhaust": log}, [*ignitions, (lit, seconds[-1]), (seconds[0], lit)]


def tunnel_alone():
    data, logs, phases = heating()
    log = {key: logs["exhaust"][key] for key in ("co2", "flow_dp", "duct", "scale")}
    share = made_up_burn.CHIMNEY_M3_H / made_up_burn.TUNNEL_M3_H
    for key, source, factor, clean in (("co", "co_chimney", share, 1), ("pm", "pm_mass", 3, 2000)):
        signal = logs["exhaust"][source]
        noise = np.random.default_rng(2).normal(clean, clean / 100, len(signal))
        log[key] = signal.with_values(signal.values * factor + noise)
    times = {"replicates__0__events__0__start_time": "08:00", "replicates__0__end_time": "13:15"}
    return changed(data, **times), {"exhaust": log}, phases


TESTS = {
    "wbt by carbon balance": lambda: wbt("carbon_balance", "exhaust"),
    "wbt by total capture": lambda: wbt("total_capture", "exhaust", replicates__0__hot_start__filter=FILTER),
    "wbt by totals": lambda: wbt("entered_totals", "exhaust", replicates__0__simmer__filter=FILTER),
    "wbt with an indoor hood": lambda: wbt("carbon_balance", "indoor_hood", stove__chimney=True),
    "wbt in a room": lambda: wbt("carbon_balance", "room", stove__chimney=True),
    "eptp": lambda: boiling_test(alone(made_up.eptp(), replicates__0__simmer__filter__flow_l_min=BLANK), "exhaust"),
    "pot-swap": lambda: boiling_test(alone(made_up.pot_swap()), "exhaust"),
    "iso by filters": lambda: iso("exhaust", replicates__0__high_power__highest_water_c=BLANK),
    "iso by scattering": lambda: iso("exhaust", **{f"replicates__0__{phase}__filter": BLANK for phase in PHASES}),
    "iso with an indoor hood": lambda: iso("indoor_hood", stove__chimney=True),
    "heating": heating,
    "heating by a tunnel alone": tunnel_alone,
}


def worked_out(data, logs):
    """From signals to cells to results, as the logger page does."""
    document = loading.load(data)
    protocol = protocol_named(document.protocol)
    fed = feed(protocol.logs, document, logs, SETTINGS)
    filled = fed.cells | {"log": record(fed, [], traces=False)}
    general = cells.flatten(loading.load(data | {"replicates": []}))
    results = calculate(loading.join(protocol, general, [with_cells(cells.flatten(document.replicates[0]), filled)]))
    return results["replicates"][0], results["findings"], fed.reduction.spans


def breaks(rng, windows):
    ways = list(itertools.product(FAULTS, PLACES, windows))
    return rng.sample(ways, min(BREAKS, len(ways)))


def moved(sound, now):
    return {
        f"{section}.{key}": (value, now.get(section, {}).get(key))
        for section, values in sound.items()
        for key, value in values.items()
        if now.get(section, {}).get(key) != pytest.approx(value, rel=0.02)
    }


def names(findings, known, label):
    return any(finding["values"].get("label") == label and finding not in known for finding in findings)


@pytest.mark.parametrize("name", TESTS)
def test_a_broken_channel_is_named_or_moves_no_result(name):
    data, logs, phases = TESTS[name]()
    sound, known, spans = worked_out(data, logs)
    assert not [finding for finding in known if "label" in finding["values"]]
    rng, silent, named = random.Random(name), [], 0
    for purpose, signals in logs.items():
        for channel, signal in signals.items():
            for fault, place, window in breaks(rng, [*phases, *filter(None, [spans.get("before")])]):
                log = signals | {channel: broken(signal, channel, fault, place, window)}
                now, findings, _ = worked_out(data, logs | {purpose: log})
                if names(findings, known, label_of(purpose, channel)):
                    named += 1
                elif changes := moved(sound, now):
                    silent.append((channel, fault, place, window, next(iter(changes.items()))))
    assert not silent and named


def real_log(name):
    case = json.loads(shared(f"cases/logs/{name}.expected.json").read_text())
    with shared(f"cases/logs/{name}.csv").open("rb") as stream:
        signals = read_log(stream).signals
    windows = [LogWindow(key, *times.split("-"), key) for key, times in case["window_times"].items()]
    before = dict(zip(("start", "end"), case["background"].split("-"), strict=True))
    settings, bench = LogSettings.model_validate({"before": before}), Bench(case.get("pressure_kpa", 100))

    def reduce(**changes):
        found = reduce_logs({"exhaust": signals | changes}, windows, settings, bench)
        return found.windows, [finding.data() for finding in found.findings], found.spans

    return signals, reduce, case["windows"]


@pytest.mark.parametrize(
    ("name", "doubted"),
    [("lems-3002-wood", set()), ("lems-4003-pellets", set()), ("pems-2041-wood", {"CO", "PM scattering"})],
)
def test_a_real_log_keeps_its_results_and_a_broken_channel_in_it_is_named(name, doubted):
    signals, reduce, expected = real_log(name)
    sound, known, spans = reduce()
    assert not moved(expected, sound)
    assert {(f["code"], f["values"]["label"]) for f in known if "label" in f["values"]} == {
        ("saturated_sensor", label) for label in doubted
    }
    rng, silent = random.Random(name), []
    for channel in sorted(signals.keys() - {"filter_flow"}):
        for fault, place, window in breaks(rng, [spans[key] for key in expected]):
            now, findings, _ = reduce(**{channel: broken(signals[channel], channel, fault, place, window)})
            if not names(findings, known, label_of("exhaust", channel)) and (changes := moved(sound, now)):
                silent.append((channel, fault, place, window, changes))
    assert not silent


@pytest.mark.parametrize("name", ["lems-3002-wood", "lems-4003-pellets", "pems-2041-wood"])
def test_coarser_and_slower_sensors_in_a_real_log_are_not_doubted(name):
    signals, reduce, _ = real_log(name)
    doubts = {(finding["code"], finding["values"].get("label")) for finding in reduce()[1]}
    steps = {"co": (1,), "co2": (10, 50), "pm": (10,), "flow_dp": (0.254,), "duct": (0.1, 0.25, 1), "water": (0.25, 1)}
    for channel in steps.keys() & signals.keys():
        values = signals[channel].values
        for read in (
            *(np.round(values / step) * step for step in steps[channel]),
            values[np.arange(len(values)) // 5 * 5],
        ):
            findings = reduce(**{channel: signals[channel].with_values(read)})[1]
            assert {(finding["code"], finding["values"].get("label")) for finding in findings} <= doubts, channel
