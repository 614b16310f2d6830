import json
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.engine.protocol import Ref
from apps.engine.readings import cells
from apps.engine.working.statistics import summarize
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.made_up_iso import iso
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import calculate, work_out
from apps.protocols.wbt import WBT
from apps.reports import charts, equations, tables, text
from tests.support import results_of

EXAMPLES = {
    data["protocol"]: loading.load(data)
    for data in (made_up.rocket(), made_up.eptp(), made_up.pot_swap(), made_up.heating(), iso(), cct(), ucet())
}
WILD = st.one_of(
    st.none(), st.sampled_from([0.0, -1.0, 1e-300, 1e-6, 1.0, 100.0, -273.15, 1e12, -1e12]), st.floats(-1e4, 1e5)
)

# WBT 4.2.3, Appendix 4.6.
TIER_TABLE = {
    "high_power_efficiency_pct": (15, 25, 35, 45),
    "low_power_consumption_mj_min_l": (0.05, 0.039, 0.028, 0.017),
    "high_power_co_g_mj": (16, 11, 9, 8),
    "low_power_co_g_min_l": (0.2, 0.13, 0.1, 0.09),
    "high_power_pm_mg_mj": (979, 386, 168, 41),
    "low_power_pm_mg_min_l": (8, 4, 2, 1),
    "indoor_co_g_min": (0.97, 0.62, 0.49, 0.42),
    "indoor_pm_mg_min": (40, 17, 8, 2),
    "safety_index": (45, 75, 88, 95),
}


def wild(cell):
    if cell.spec.kind == "clock":
        return st.none() | st.times().map(lambda time: f"{time:%H:%M}")
    return (
        WILD
        if cell.spec.kind == "number"
        else st.sampled_from([None, *cell.spec.choices])
        if cell.spec.kind != "flag"
        else st.booleans()
    )


@pytest.mark.parametrize("key", PROTOCOLS)
@settings(max_examples=150)
@given(st.data())
def test_no_readings_give_nan_infinity_or_a_crash(key, data):
    protocol, example = PROTOCOLS[key], EXAMPLES[key]
    general, replicates = loading.split(example)
    sheets = [
        (protocol.document, general, protocol.general_sheet(example)),
        (protocol.replicate, replicates[0], protocol.replicate_sheet(example, example.replicates[0])),
    ]
    for part, sheet, blocks in sheets:
        paths = sorted(
            {path for block in blocks for path in block.paths}
            | {path for path in sheet if cells.typed_cell(part, path)}
        )
        for path in data.draw(st.lists(st.sampled_from(paths), max_size=12)):
            sheet[path] = data.draw(wild(cells.cell(part, path)))
    general, *replicates = (
        {path: value for path, value in sheet.items() if value is not None} for sheet in (general, *replicates[:2])
    )
    document = loading.join(protocol, general, replicates)
    results = calculate(document)
    json.dumps(results, allow_nan=False)
    assert not re.search(r"\b(nan|inf)\b|\{\w+\}", "\n".join(text.results_text(document, results)))
    assert all(
        math.isfinite(y)
        for _, drawn in charts.replicate_charts(document)
        for chart in drawn
        for series in chart.series
        for y in series.y
        if y is not None
    )


@given(st.floats(0.2, 5))
@settings(max_examples=30)
def test_scaling_every_mass_keeps_efficiency_and_scales_firepower(factor):
    general, replicates = loading.split(EXAMPLES[WBT.key])
    scaled = {
        path: value * factor if cells.cell(WBT.replicate, path).spec.unit == "g" else value
        for path, value in replicates[0].items()
    }
    before, after = (
        calculate(loading.join(WBT, general, [sheet]))["replicates"][0] for sheet in (replicates[0], scaled)
    )
    for key in (
        "high_power_efficiency_pct",
        "low_power_consumption_mj_min_l",
        "high_power_co_g_mj",
        "low_power_pm_mg_min_l",
    ):
        assert after["iwa"][key] == pytest.approx(before["iwa"][key])
    assert after["cold_start"]["firepower_w"] == pytest.approx(factor * before["cold_start"]["firepower_w"])
    assert after["iwa"]["indoor_co_g_min"] == pytest.approx(factor * before["iwa"]["indoor_co_g_min"])


@pytest.mark.parametrize("key", TIER_TABLE)
def test_a_value_on_a_limit_reaches_the_tier_and_the_next_one_short_does_not(key):
    metric = WBT.metric(WBT.rated[key])
    worse = -math.inf if key in ("high_power_efficiency_pct", "safety_index") else math.inf
    for tier, limit in enumerate(TIER_TABLE[key], 1):
        assert metric.tier(summarize([limit] * 3)["mean"]) == tier
        assert metric.tier(math.nextafter(limit, worse)) == tier - 1


def test_a_figure_is_never_rounded_across_a_tier_limit():
    assert WBT.metric(Ref("iwa", "high_power_efficiency_pct")).show_for_tier(24.96) == "24.96"


@given(st.permutations(range(3)))
def test_the_order_of_replicates_changes_no_tier(order):
    data = made_up.rocket()
    assert (
        results_of(data | {"replicates": [data["replicates"][index] for index in order]})["tiers"]
        == results_of(data)["tiers"]
    )


@pytest.mark.parametrize("key", PROTOCOLS)
def test_every_equation_as_shown_works_out_to_its_figure(key):
    working = work_out(EXAMPLES[key])
    terms = [
        term
        for sheet in (working.general, working.replicates[0])
        for section in sheet.results.values()
        for term in section.values()
    ]
    assert len(terms) > {"cct": 8, "ucet": 19}.get(key, 30)
    for term in terms:
        shown = term.written(numbers=True).translate(str.maketrans("×−;", "*-,"))
        assert eval(shown, {"max": max, "ln": math.log}) == pytest.approx(term.value, rel=2e-3, abs=1e-6), shown
        assert all(name.symbol and "{" not in name.symbol + name.label() for name, _ in term.inputs())


def test_a_figure_opens_to_its_equation_and_inputs():
    found = equations.of_figure(EXAMPLES[WBT.key], Ref("cold_start", "fuel_moist_g"), 1)
    assert found.lines[0] == ("f_cm", "f_ci − f_cf", "2000 − 1560", "440", "g")
    assert found.inputs[0] == ("f_ci", "Cold start · Start · Fuel", "2000", "g")
    mean = equations.of_statistics(
        tables.row(results_of(made_up.rocket()), Ref("cold_start", "fuel_moist_g")), ""
    ).lines[0]
    assert mean.in_numbers == "(440 + 458 + 427) / 3"
