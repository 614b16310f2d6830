"""A burn's lesser results, its checks against the procedure, and its charts."""

import json

import pytest
from pytest import approx

from apps.operations.demo import made_up
from apps.operations.demo import made_up_burn as truth
from apps.protocols import loading
from apps.protocols.heating import HEATING_CYCLE
from apps.reports import plotly, svg
from apps.reports.charts import replicate_charts, worked_charts
from tests.protocols import full_documents as full
from tests.protocols.burn_simulator import GENERAL, Simulated
from tests.protocols.test_heating import BASE, published_results, spoiled
from tests.support import BLANK, ROOT, changed, codes, results_of

BURN = truth.made_up_burn(1, step_s=30)
TYPED = {
    "events": [
        {"fuel_g": 10_000, "duration_min": 60, "fuel_burned_g": 1800, "pm_tunnel_mg": 20_000, "co_g": 100},
        {"fuel_g": 5000, "duration_min": 30, "fuel_burned_g": 1400, "pm_tunnel_mg": 59_000, "co_g": 80},
    ],
    "whole": {"duration_min": 450, "fuel_burned_g": 13_200, "pm_tunnel_mg": 80_000, "co_g": 300},
}


def results_for(*replicates, **general):
    return results_of(BASE | general | {"replicates": list(replicates)})


def noticed(results, severity=None):
    return codes(results, severity) - {"too_few_replicates"}


def test_the_demo_and_the_example_stay_quiet():
    assert not codes(results_of(made_up.heating())) and not codes(results_for(*truth.made_up_burns(30)))
    assert not noticed(results_of(json.loads((ROOT / "docs/examples/heating-cycle.json").read_text())))
    assert not noticed(results_for(TYPED))


def test_the_published_burns_hold_no_error_and_no_departure():
    results = published_results()
    assert not codes(results, "error") and not results["departures"]


def test_the_burn_outside_ignitions_is_what_is_left():
    values = results_for(TYPED)["replicates"][0]
    expected = {"duration_min": 360, "fuel_burned_g": 10_000, "pm_tunnel_mg": 1000, "co_g_h": 20, "co_g_kg": 12}
    assert {key: values["outside_ignitions"][key] for key in expected} == approx(expected)
    assert (values["ignition"]["duration_share_pct"], values["outside_ignitions"]["duration_share_pct"]) == (20, 80)


def test_a_starter_or_its_kind_makes_a_refuel_warm():
    assert "warm_refuel" not in results_for(TYPED)["replicates"][0]
    for change in ({"events__1__starter_g": 200}, {"events__1__kind": "warm_refuel"}):
        results = results_for(changed(TYPED, **change), changed(TYPED, events__1__pm_tunnel_mg=55_000))
        expected = {"pm_per_warm_refuel_g": 59, "pm_per_hot_refuel_g": 55, "pm_per_refuel_g": 57, "warm_refuels": 1}
        assert {key: results["test_set"][key] for key in expected} == expected


@pytest.mark.parametrize(
    ("changes", "code", "severity"),
    [
        ({"events__0__stove_c": 180}, "start_not_cold", "departure"),
        ({"events__0__stove_c": 45, "air_c": 10}, "start_not_cold", "departure"),
        ({"events__0__kind": "hot_refuel"}, "start_not_cold", "departure"),
        ({"events__1__kind": "cold_start"}, "start_not_cold", "departure"),
        ({"draft_pa": -4}, "draft_off_target", "departure"),
        ({"draft_pa": 12}, "draft_off_target", "departure"),
        ({"events__1__stove_c": 25}, "kind_doubtful", "warning"),
        ({"events__1__fuel_g": 2000}, "burned_over_loaded", "warning"),
        ({"events__0__fuel_g": 1000}, "burned_over_loaded", "error"),
        ({"events__0__fuel_g": 100_000}, "fuel_left_over", "warning"),
        ({"events__0__duration_min": 600}, "share_impossible", "error"),
        ({"whole__co_g": 30}, "share_impossible", "error"),
        ({"events__0__burned_until_next_g": 900}, "share_impossible", "error"),
        ({"events__0__burned_until_next_g": 9900, "events__1__burned_until_next_g": 4900}, "share_impossible", "error"),
        ({"whole__duration_min": 7.5}, "burning_rate_impossible", "error"),
        ({"whole__co_g": 300_000}, "emission_impossible", "error"),
        ({"events__1__pm_tunnel_mg": 5900}, "pm_outside_ignitions", "warning"),
        ({"events__0__start_time": "08:00", "events__0__end_time": "08:40"}, "typed_figure_differs", "warning"),
        ({"events__0__start_time": "08:00", "events__1__start_time": "07:10"}, "time_out_of_order", "warning"),
        ({"whole__co_g": 0}, "nothing_to_share", "warning"),
    ],
)
def test_a_typed_burn_is_held_to_the_procedure_and_to_itself(changes, code, severity):
    findings = results_for(changed(TYPED, **changes))["findings"]
    assert (code, severity) in {(f["code"], "departure" if f["departure"] else f["severity"]) for f in findings}


def test_every_blank_figure_is_asked_for():
    paths = [f"events__{n}__{key}" for n, event in enumerate(TYPED["events"]) for key in event]
    for path in [*paths, *(f"whole__{key}" for key in TYPED["whole"])]:
        findings = results_for(changed(TYPED, **{path: BLANK}))["findings"]
        assert f"replicates.0.{path.replace('__', '.')}" in [finding["field"] for finding in findings]
    assert "missing_reading" in codes(results_for({}))


def test_a_result_is_never_missing_without_a_finding():
    optional = ("o2_chimney_pct", "stack_c", "stack_ceiling_c", "draft_pa", "pm_line_mg_m3", "pm_tunnel_mg_m3")
    gone = [f"series__{name}" for name in BURN.replicate["series"] if name not in ("seconds", *optional)]
    for path in [*gone, "tunnel_c", "room__co2_ppm", "room__pm_mg_m3", "events__0__fuel_g", "events"]:
        assert noticed(results_for(changed(BURN.replicate, **{path: BLANK}))), path
    no_pm = changed(BURN.replicate, series__pm_tunnel_mg_m3=BLANK, series__pm_line_mg_m3=BLANK)
    assert noticed(results_for(no_pm)) == {"series_missing"}
    assert noticed(results_for(changed(BURN.replicate, events=[*BURN.replicate["events"], {}, {"fuel_g": 900}]))) >= {
        "event_not_found"
    }


@pytest.mark.parametrize(
    ("other", "general", "code"),
    [
        (changed(TYPED, events__0__fuel_g=14_000), {}, "burns_differ"),
        (changed(TYPED, events__1=BLANK), {}, "burns_differ"),
        (
            json.loads(json.dumps(TYPED).replace("pm_tunnel_mg", "pm_line_mg")),
            {},
            "line_not_pooled",
        ),
    ],
)
def test_burns_are_held_against_each_other(other, general, code):
    assert code in codes(results_for(TYPED, TYPED, other, **general))


def test_a_daily_estimate_says_which_event_it_lacks():
    results = results_for(changed(TYPED, events__1=BLANK), daily={"cold_starts": 1, "refuels": 2})
    assert "daily_pm_g" not in results["test_set"] and "no_such_event" in codes(results)


def test_the_logged_draft_is_held_against_its_target_whichever_way_the_gauge_reads():
    flipped = changed(BURN.replicate, series__draft_pa=[-pa for pa in BURN.replicate["series"]["draft_pa"]])
    for replicate in (BURN.replicate, flipped):
        results = results_for(replicate)
        burn = results["replicates"][0]["burn"]
        assert (burn["cold_draft_pa"], burn["draft_off_target_pa"]) == approx((-8.8, 0.4), abs=0.1)
        assert burn["mean_draft_pa"] < -15 and not noticed(results)
    calm = {"wind_m_s": 2, "outdoor_height_m": 1, "indoor_c": 20, "outdoor_c": -20}
    results = results_for(BURN.replicate, draft=calm)
    assert results["replicates"][0]["burn"]["draft_off_target_pa"] == approx(-8.8 + 1.2 + 1.6, abs=0.1)
    assert noticed(results) == {"draft_off_target"}


def test_both_stack_temperatures_are_reported_and_a_warm_stove_is_a_departure():
    burn = results_for(BURN.replicate)["replicates"][0]["burn"]
    assert (burn["peak_stack_c"], burn["peak_stack_ceiling_c"]) == approx((420, 260), rel=0.04)
    assert noticed(results_for(spoiled("stack_c", lambda minute, c: c + 100))) == {"start_not_cold"}


def test_rows_five_minutes_apart_are_a_departure():
    results = results_for(truth.made_up_burn(1, step_s=300).replicate)
    assert "slow_logging" in [kind["code"] for kind in results["departures"]]


def test_a_filter_corrects_the_optical_pm_of_its_own_line():
    values = results_for(truth.with_filter(BURN, overread=2.5))["replicates"][0]
    assert values["burn"]["pm_tunnel_factor"] == approx(0.4, rel=0.01) and "pm_line_factor" not in values["burn"]
    refuel = values["refuel"]
    assert (refuel["pm_tunnel_mg"], refuel["pm_line_mg"]) == approx([BURN.ignition_pm_mg[1]] * 2, rel=0.01)


def test_a_filter_may_run_for_one_ignition_only():
    # 2 L/min is 1/5000 of the tunnel's flow, and the room adds 0.02 mg/m³ to 0.1 m³.
    weighed = {"before_g": 0.1, "after_g": 0.1 + (BURN.ignition_pm_mg[0] / 5000 + 0.002) / 1000, "flow_l_min": 2}
    sample = {"start_time": "08:00", "end_time": "08:50", "filter": weighed}
    results = results_for(changed(truth.with_filter(BURN, overread=2), samples=[sample]))
    assert results["replicates"][0]["burn"]["pm_tunnel_mg"] == approx(BURN.total_pm_mg, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"samples__0__filter__after_g": 1.1}, "filter_factor_impossible"),
        ({"samples__0__filter__after_g": 0.09}, "filter_lost_mass"),
        ({"samples__0__filter__flow_l_min": BLANK}, "filter_not_used"),
        ({"samples__0__end_time": "20:00"}, "filter_not_used"),
    ],
)
def test_a_filter_that_cannot_calibrate_says_so(changes, code):
    results = results_for(changed(truth.with_filter(BURN, overread=2), **changes))
    assert code in codes(results) and "pm_tunnel_factor" not in results["replicates"][0]["burn"]


def test_calibrated_and_uncalibrated_burns_are_not_pooled_in_silence():
    assert "calibration_differs" in codes(results_for(truth.made_up_burns(120)[0], BURN.replicate))


def test_scattering_in_a_tunnel_alone_is_pm_at_the_usual_cross_section():
    burn = Simulated(5, refuels=1, step_s=30)
    document = burn.document(chimney=False)
    series = document["replicates"][0]["series"]
    series["scattering_tunnel_mm"] = [700 + 3000 * mg for mg in series.pop("pm_tunnel_mg_m3")]
    results = results_of(document)
    values = results["replicates"][0]["burn"]
    assert values["pm_tunnel_mg"] == approx(burn.truth()["burn"]["pm_tunnel_mg"], rel=0.01)
    assert values["background_scattering_tunnel_mm"] == approx(760, abs=3)
    assert noticed(results) == {"cross_section_assumed"}


def test_a_tunnel_that_saw_no_clean_air_asks_for_the_background():
    burn = Simulated(5, refuels=1, step_s=30, lead_min=0, tail_min=0)
    results = results_of(burn.document(chimney=False, typed=True, room={"co2_ppm": 450}))
    asked = {finding["field"] for finding in results["findings"] if finding["code"] == "missing_reading"}
    assert asked == {"replicates.0.room.co_ppm", "replicates.0.room.pm_mg_m3"}
    room = {"co2_ppm": 450, "co_ppm": 1.5, "pm_mg_m3": 0.02}
    values = results_of(burn.document(chimney=False, typed=True, room=room))["replicates"][0]
    assert values["burn"]["co_g"] == approx(burn.truth()["burn"]["co_g"], rel=0.01)


@pytest.mark.parametrize("name", ["co2_chimney_ppm", "co2_tunnel_ppm"])
def test_a_line_that_loses_the_fire_costs_the_co_but_not_the_pm_or_the_end(name):
    results = results_for(spoiled(name, lambda minute, ppm: 460 + minute % 3 if minute > 250 else ppm))
    burn = results["replicates"][0]["burn"]
    assert "line_lost_the_fire" in codes(results) and "co_g" not in burn
    assert (burn["duration_min"], burn["pm_tunnel_mg"]) == approx((320, BURN.total_pm_mg), rel=0.01)


def test_burns_are_overlaid_and_their_shares_stacked():
    document = loading.load(BASE | {"replicates": truth.made_up_burns(60)})
    charts = {chart.title: chart for chart in worked_charts(document)[0]}
    totals = [replicate["burn"] for replicate in results_of(document.model_dump(mode="json"))["replicates"]]
    assert [series.y[-1] for series in charts["CO emitted so far"].series] == approx([t["co_g"] for t in totals], 1e-4)
    assert [series.y[-1] for series in charts["PM emitted so far"].series] == approx([75.6, 113.5, 52.9], rel=0.01)
    shares = charts["Share of the burn's PM"]
    assert [series.name for series in shares.series] == [
        "Cold start",
        "Warm refuels",
        "Hot refuels",
        "Outside ignitions",
    ]
    assert [sum(series.y[n] or 0 for series in shares.series) for n in range(3)] == approx([100] * 3)
    assert charts["Chimney draft"].limits[0].start == -9.2
    assert len(replicate_charts(document)[0][1][1].series) == 2
    assert plotly.figure(shares)["layout"]["barmode"] == "stack" and svg.draw(shares).startswith("data:image/svg")


def test_guided_mode_starts_the_filter_before_the_lighting_and_stops_it_after_the_end():
    document = loading.load(GENERAL | {"replicates": [{}]})
    paths = [path for step in HEATING_CYCLE.steps(document, document.replicates[0]) for path in step.paths]
    order = ["draft_pa", "events.0.fuel_g", "samples.0.start_time", "events.0.start_time", "end_time"]
    assert [path for path in paths if path in order] == order and paths[-1] == "samples.0.filter.after_g"
    assert len(paths) == len(set(paths))


@pytest.mark.parametrize("m3_h", [60, 6000])
def test_a_slipped_digit_in_the_tunnels_flow_shows_against_the_scale(m3_h):
    results = results_for(BURN.replicate, emissions={"pressure_kpa": 100, "hood_flow_m3_h": m3_h})
    assert "carbon_balance_off" in codes(results)


def test_a_starter_that_only_one_burn_lacks_is_asked_for():
    assert "burns_differ" in codes(results_for(TYPED, changed(TYPED, events__0__starter_g=400)))


def test_a_mass_that_is_all_but_zero_leaves_the_findings_writable():
    findings = results_of(full.first(full.heating_by_chimney(), whole__fuel_burned_g=2e-311))["findings"]
    assert any(finding["values"].get("value") == "∞" for finding in findings)
