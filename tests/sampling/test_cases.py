"""Real monitoring reports' figures, within the cases' own tolerance: their inputs are rounded too."""

import json
import math

import pytest

from apps.sampling import planner
from apps.sampling.estimates import Target, from_summary, from_values
from tests.sampling.support import data_of, worked_out
from tests.support import assert_holds, shared


def case(name):
    return [json.loads(shared(f"cases/samples/{name}{end}").read_text()) for end in (".json", ".expected.json")]


@pytest.mark.parametrize("name", ["sample-togo-2019", "sample-togo-2021"])
def test_the_togo_labs_samples(name):
    given, printed = case(name)
    target = Target(given["confidence_pct"], given["precision_pct"])
    for group, expected in zip(given["groups"], printed["groups"], strict=True):
        sizes = [planner.Expected(size["mean_pct"], size["sd_pct"], size["sold"]) for size in group["strata"]]
        population = planner.pooled(sizes).sold
        plan = planner.plan(target, sizes, [population])
        first, second = (from_values(target, values, population) for values in group["efficiency_pct"])
        # That lab's own way of joining two seasons, which a study does not follow.
        mean, sd = (first["mean"] + second["mean"]) / 2, math.hypot(first["sd"], second["sd"])
        both = from_summary(target, n=first["n"], mean=mean, sd=sd, population=population)
        by_t = planner.stoves_needed(
            planner.pooled(sizes), quantile=both["t"], precision_pct=target.precision_pct, population=population
        )
        ours = {f"{key}_pct": both[key] for key in ("mean", "sd", "se", "margin", "high", "low")}
        ours |= {"t": both["t"], "precision_pct": both["precision_pct"], "rounds": [first, second]}
        ours |= {
            "population": plan.population,
            "prior_mean_pct": plan.mean,
            "needed_by_z": plan.by_z,
            "needed_by_t": by_t,
        }
        assert_holds(expected, ours, rel=0, absolute=0.006)
        assert_holds({key: expected[key] for key in ("se_pct", "t", "margin_pct")}, ours, rel=0, absolute=0.0006)
        assert both["met"]


def test_the_fuel_that_carbon_projects_report():
    given, printed = case("saving-ams-ii-g")
    for row, expected in zip(given["rows"], printed["rows"], strict=True):
        baseline = {"figure": row["baseline_efficiency_pct"], "fuel_use": row["baseline_kg_day"]}
        saved = worked_out(data_of((None, row["project_efficiency_pct"]), baseline=baseline))["saving"]["overall"]
        assert row["baseline_kg_day"] - saved["mass"] == pytest.approx(expected["project_kg_day"], rel=1e-9)
