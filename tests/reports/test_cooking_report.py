"""What the cooking tests' sheets and reports hold."""

import json

import pytest

from apps.engine.readings import cells
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.protocols import load
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import work_out
from apps.reports.charts import charts_of
from tests.support import ROOT, changed

from .test_report import parts, printed


@pytest.mark.parametrize("data", [cct(meals_each=1), ucet()], ids=["cct", "ucet"])
def test_the_examples_are_the_made_up_sets(data):
    assert load(json.loads((ROOT / f"docs/examples/{data['protocol']}.json").read_text())) == load(data)


def typed_paths(part, prefix=""):
    for name, spec in cells._specs(part):
        for path in [f"{prefix}{name}.{index}" for index in range(spec.most)] or [prefix + name]:
            if spec.part:
                yield from typed_paths(spec.part, f"{path}.")
            elif spec.kind != "data" and not spec.judgement:
                yield path


@pytest.mark.parametrize("key", ["cct", "ucet"])
def test_every_field_is_on_a_blank_sheet_once(key):
    protocol, document = PROTOCOLS[key], load({"protocol": key})
    for part, blocks in (
        (protocol.document, protocol.general_sheet(document)),
        (protocol.replicate, protocol.replicate_sheet(document, protocol.replicate())),
    ):
        assert sorted(path for block in blocks for path in block.paths) == sorted(typed_paths(part))


def test_a_ucet_report_gives_each_meals_dish_cook_and_ingredients_and_its_precision():
    data = changed(ucet(), replicates__1__dish="Stew", replicates__0__ingredients__2__name="water")
    first, body, _ = parts(printed(data))
    assert all(words in first for words in ("Dish Rice with tomatoes, Stew", "With 90 % confidence", "unconfirmed"))
    assert "Dish Rice with tomatoes Stew Rice with tomatoes Cook's code A B C Water (g) 3100 2834 2444" in body
    assert "Tomatoes (g) – 545 470" in body
    assert "90 % interval" in body and "Tier" not in body


def test_a_cct_report_gives_each_cooks_mean():
    first, body, _ = parts(printed(cct()))
    assert "Each kilogram of cooked food took" in first and "unconfirmed" in first
    # Cook A's meals took 53, 50 and 52 minutes.
    assert "51.7 ± 1.5 Cook B 3" in body


def test_the_chart_has_every_meal_of_a_long_set():
    data = cct()
    (chart,), _ = charts_of(work_out(load(data | {"replicates": data["replicates"] * 2})))
    assert [(series.name, len(series.x)) for series in chart.series] == [("Cook A", 6), ("Cook B", 6), ("Cook C", 6)]
