"""Tiers as a reader sees them. Student's t at 0.95 is from a printed table: 2.132 at 4 degrees of freedom, and so on."""

import json

import pytest

from apps.engine.protocol import Ref
from apps.engine.working.statistics import summarize
from apps.operations.demo.made_up_iso import iso
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.reports import charts, text, verdict
from apps.reports.scales import Scale, scale_of
from tests.support import BLANK, changed, results_of, shared

ISO = PROTOCOLS["iso-19867-1"]
EFFICIENCY, PM = "efficiency_no_char_pct", "indoor_pm_mg_mjd"


def scale(key, values):
    ref, summary = Ref("combined", key), summarize(values)
    return Scale(ref, ISO.metric(ref), summary["mean"], summary, len(values) < 5, ISO, len(values))


def spread(mean, sd):
    """Five values with exactly this mean and SD."""
    return [mean - sd, mean - sd, mean, mean + sd, mean + sd]


def test_the_lower_end_decides_an_efficiency_and_the_sentence_says_so():
    found = scale(EFFICIENCY, spread(31, 2))  # 2.132 × 2 / √5 = 1.907
    assert (found.mean_tier, found.tier_text, found.interval_text) == (3, "ISO tier 2", "29.1 to 32.9")
    assert "Its lower end, 29.1, decides. The mean lies in tier 3" in found.explanation
    # t × 2 / √n must be at most 1. At 12 it is 1.796 × 0.577 = 1.037, and at 13, 1.782 × 0.555 = 0.989.
    assert found.lift == (8, 3)
    assert "About 8 more replicates could lift it to tier 3" in found.explanation
    assert not found.tiers_reached
    assert found.precise is None


def test_the_upper_end_decides_an_emission():
    found = scale(PM, spread(200, 20))  # 19.07 at five replicates, and 2.015 × 20 / √6 = 16.45 at six
    assert (found.tier, found.lift) == (2, (1, 3))
    assert "Its upper end, 219.1, decides" in found.explanation
    assert "One more replicate could lift it to tier 3" in found.explanation


@pytest.mark.parametrize(
    ("values", "tier", "said"),
    [
        (spread(35, 2), 3, "cannot lift it: the mean itself is not in tier 4"),
        (spread(30, 2), 2, "even 100 replicates like these would not reach it"),
        (spread(30.1, 2), 2, "even 100 replicates like these would not reach it"),
        (spread(30, 0), 3, "cannot lift it"),
        ([31], 3, "comes from its value alone"),
    ],
)
def test_where_more_replicates_cannot_be_promised_to_help(values, tier, said):
    found = scale(EFFICIENCY, values)
    assert (found.tier, found.lift) == (tier, None)
    assert said in found.explanation


def test_the_top_tier_needs_no_outlook():
    found = scale(EFFICIENCY, spread(60, 2))
    assert (found.tier, found.outlook) == (5, "")


def test_a_value_lies_within_its_own_of_six_bands():
    found = scale(EFFICIENCY, spread(35, 2))
    assert [found.position(value) for value in (10, 35, 50)] == pytest.approx([100 / 6, 350 / 6, 500 / 6])
    assert [tier for tier, _, reached in found.marked_bands if reached] == [3]


def test_durabilitys_limits_are_strict():
    found = scale_of(results_of(iso() | {"durability_score": 20}), "durability_score")
    assert found.tier == 2
    assert [limit for _, limit in found.bands] == ["≥ 35", "< 35", "< 25", "< 20", "< 15", "< 10"]


def test_a_metric_with_fewer_replicates_than_its_set_says_so_and_is_provisional():
    results = results_of(changed(iso(), replicates__1__low_power__totals__co_g=BLANK))
    rated = {each.key: each for each in verdict.indicators(results)}
    assert rated["co"].caveat == "Provisional: fewer than 5 replicates"
    assert "This rests on 4 of the 5 included replicates." in rated["co"].scales[0].explanation
    assert (rated["pm"].caveat, rated["pm"].scales[0].shortfall) == ("", "")


def test_the_efficiency_with_char_is_shown_but_does_not_decide():
    data = iso()
    data["replicates"] = data["replicates"][:4]
    for results in (results_of(iso()), results_of(data)):
        efficiency = verdict.indicators(results)[0]
        assert [each.tier for each in efficiency.scales] == [2, 3]
        assert efficiency.tier == 2


@pytest.mark.parametrize("name", ["alcohol", "big-pot", "brick-three-pots", "crappie-cooker", "baseline-no-water"])
def test_real_tests_are_shown_with_the_calculators_tiers(name):
    data = json.loads(shared(f"cases/iso/{name}.json").read_text())
    results = results_of(data)
    shown = {s.ref.metric: s.tier for rated in verdict.indicators(results) for s in rated.scales}
    assert shown == results["tiers"] | results["provisional_tiers"]
    assert "no conformity" in "\n".join(text.results_text(loading.load(data), results))


def test_a_chart_shows_the_interval_and_the_limits_about_the_rated_tier():
    results = results_of(iso())
    chart, summary = charts.headline_charts(results)[0], results["summary"]["combined"][EFFICIENCY]
    assert [(mark.label, mark.start) for mark in chart.limits] == [("ISO 2", 20), ("ISO 3", 30)]
    assert chart.series[0].spread[-1] == pytest.approx(2.132 * summary["sd"] / 5**0.5, rel=1e-3)


def test_each_scale_names_itself():
    assert "These are IWA tiers, from 0 to 4." in verdict.legend(PROTOCOLS[togo()["protocol"]])
    assert "These are ISO tiers, from 0 to 5." in verdict.legend(ISO)


def test_no_two_scales_share_a_prefix_or_a_tiers_label():
    ratings = [protocol.rating for protocol in PROTOCOLS.values() if protocol.rating]
    scales = {(rating.scale, rating.prefix, rating.tier_label) for rating in ratings}
    assert all(len(set(column)) == len(scales) for column in zip(*scales, strict=True))
