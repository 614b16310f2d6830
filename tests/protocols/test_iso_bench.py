import io
import json

import pytest

from apps.engine.readings import cells
from apps.engine.readings.fields import spec_of
from apps.imports.readers.any_file import read_content
from apps.imports.readers.table import template_rows
from apps.operations.demo.made_up_iso import iso
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.protocols.results import calculate, work_out
from apps.reports.live import live_results
from apps.reports.spreadsheets import csv_chunks, write_xlsx
from tests.support import BLANK, ROOT, changed, results_of

FULLEST = loading.join(ISO, ISO.fullest, [{}])


def every_path(part, prefix=""):
    for name in part.model_fields:
        spec = spec_of(part, name)
        if spec and spec.kind != "data" and not spec.judgement:
            for path in [f"{prefix}{name}.{n}" for n in range(spec.most)] or [prefix + name]:
                yield from every_path(spec.part, f"{path}.") if spec.part else [path]


def paths(blocks):
    return [path for block in blocks for path in block.paths]


def sheet(document):
    return paths(ISO.replicate_sheet(document, document.replicates[0]))


def steps(document):
    return ISO.steps(document, document.replicates[0])


def blank(**general):
    return loading.join(ISO, {path.replace("__", "."): value for path, value in general.items()}, [{}])


def test_the_example_is_the_demo_set_which_is_sound_and_rated_below_its_mean():
    assert loading.load(json.loads((ROOT / "docs/examples/iso.json").read_text())) == loading.load(iso())
    results = results_of(iso())
    assert results["findings"] == [] and results["tiers"]["efficiency_no_char_pct"] == 2
    assert results["summary"]["combined"]["efficiency_no_char_pct"]["mean"] > 30


def test_every_field_stands_once_on_the_fullest_sheets():
    assert sorted(paths(ISO.general_sheet(FULLEST))) == sorted(every_path(ISO.document))
    assert sorted(sheet(FULLEST)) == sorted(every_path(ISO.replicate))


@pytest.mark.parametrize(
    "path",
    [
        "low_power.end.fuel_3_g",
        "moisture_2_wet_pct",
        "high_power.highest_water_c.2",
        "high_power.start.pot_g.1",
        "medium_power.filter_2.after_g",
        "high_power.filter.bc_ug_cm2",
    ],
)
def test_the_plain_sheet_grows_for_a_reading_that_it_lacks(path):
    assert path not in sheet(blank()) and path in sheet(loading.join(ISO, {}, [{path: 5.0}]))


@pytest.mark.parametrize(
    ("general", "phases"),
    [
        ({}, "high medium low"),
        ({"power_levels": "2"}, "high low"),
        ({"power_levels": "1"}, "high"),
        ({"power_levels": "1", "weights__low_power": 1.0}, "high low"),
    ],
)
def test_the_sheet_has_the_phases_of_the_stoves_power_levels_and_any_with_a_weight(general, phases):
    assert [path.partition("_")[0] for path in sheet(blank(**general)) if path.endswith("start.time")] == phases.split()


@pytest.mark.parametrize(
    "document", [FULLEST, blank(power_levels="1", fuel__state="gas"), blank(fuel__name="Charcoal"), loading.load(iso())]
)
def test_guided_mode_asks_once_for_every_reading_and_only_for_cells_of_the_sheet(document):
    asked = paths(steps(document))
    assert len(asked) == len(set(asked))
    assert set(cells.flatten(document.replicates[0])) - {"date"} <= set(asked) <= set(sheet(document))
    assert all({step.timer.start, step.timer.end} <= set(asked) for step in steps(document) if step.timer)


def test_the_filter_runs_from_before_lighting_until_after_shutdown():
    order = (
        "start.fuel_g filter.flow_start_l_min start.time highest_water_c.0 end.time filter.flow_end_l_min end.fuel_g"
    )
    places = [paths(steps(blank())).index(f"medium_power.{name}") for name in order.split()]
    assert places == sorted(places)


def test_timers_count_the_even_power_the_shutdown_and_the_pause():
    def timers(document):
        return list(dict.fromkeys((s.timer.start, s.timer.end, s.timer.minutes) for s in steps(document) if s.timer))

    high, low = (("high_power.start.time", "high_power.end.time"), ("low_power.start.time", "low_power.end.time"))
    assert timers(blank(power_levels="2")) == [(*high, 30), (*high, 35), (high[1], low[0], 5), (*low, 30), (*low, 35)]
    assert timers(blank(power_levels="1")) == [(*high, 60), (*high, 65)]


@pytest.mark.parametrize(
    ("general", "said", "char"),
    [
        ({}, "bundle", True),
        ({"stove__feed": "batch"}, "Load the stove", True),
        ({"fuel__name": "Charcoal"}, "counts as unburned fuel", False),
        ({"fuel__state": "gas"}, "cylinder", False),
    ],
)
def test_each_kind_of_stove_is_weighed_in_its_own_way(general, said, char):
    found = steps(blank(**general))
    assert any(said in step.instruction for step in found) and ("high_power.end.char_g" in paths(found)) == char


def test_live_results_say_when_the_set_may_combine_other_phases():
    def remarks(data):
        general, replicates = loading.split(loading.load(data))
        return live_results(ISO, general, replicates[0])["remarks"]

    short = changed(iso(), replicates__0__medium_power=BLANK)
    assert "combined" not in results_of(short)["replicates"][0]
    assert "only on: High power, Low power." in remarks(short)[0]
    assert remarks(iso()) == remarks(changed(short, weights__high_power=1)) == []


def test_a_blank_template_has_a_column_for_each_of_five_replicates():
    assert next(template_rows(loading.join(ISO, {})))[-1] == "value 5"


def test_a_filled_template_imports_back():
    document, out = loading.load(changed(iso(), power_levels="3", second_filter=True)), io.BytesIO()
    write_xlsx(out, {"Readings": template_rows(document, fullest=True)})
    for content in (out.getvalue(), b"".join(csv_chunks(template_rows(document)))):
        back = read_content(content).document
        assert cells.flatten(back) == cells.flatten(document) and calculate(back) == calculate(document)
        assert cells.flatten(back.replicates[4]).keys() == cells.flatten(document.replicates[4]).keys()


def test_charts_mark_the_boil_and_give_a_point_to_each_phase():
    sheets = work_out(loading.load(changed(iso(), replicates__1__high_power__boil_time="13:00"))).replicates
    assert [[mark.start for mark in ISO.marks(each)] for each in sheets[:2]] == [[9 * 3600 + 22 * 60], []]
    (chart,) = ISO.set_charts(sheets)
    assert [len(series.x) for series in chart.series] == [5, 5, 5]
