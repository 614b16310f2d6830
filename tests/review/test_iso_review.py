"""An ISO test set from its results to an issued report, beside a WBT's."""

import re

import pytest
from django.utils.html import strip_tags

from apps.accounts.audit import Actor, Refused
from apps.operations.demo.made_up_iso import iso
from apps.operations.demo.togo import togo
from apps.review import issuing
from tests.release import openapi
from tests.support import changed


def words(html):
    return " ".join(strip_tags(html).split())


def summary_rows(html, metric):
    group = re.search(rf'<tbody data-metric="{metric}">(.*?)</tbody>', html, re.S)[1]
    return [[words(cell) for cell in re.findall(r"<td.*?</td>", row, re.S)] for row in group.split("</tr>")[:-1]]


def test_no_page_of_an_iso_set_shows_the_iwas_rules_or_a_tier_from_the_mean(lab):
    test_set, browser = lab.draft(iso()), lab.browser(lab.manager)
    lab.act("submit", test_set)
    pages = [browser.get(f"/sets/{test_set.pk}/{tab}").text for tab in ("", "results/", "review/", "report/")]
    report = lab.act("approve", test_set)
    browser.post(f"/reports/{report.pk}/share/", {"public": "on"})
    pages += [browser.get(address).text for address in (f"/reports/{report.pk}/", f"/public/{report.key}/")]
    for page in map(words, pages):
        assert "Efficiency ISO tier 2" in page
        assert "The mean lies in tier 3" in page
        assert "default ventilation only" in page
        assert not re.search("quot(ed|ing) (as )?IWA|Appendix 9|third of a tier|95 (percent|%) interval", page)
    assert "undertaking" not in browser.get(f"/verify/{report.key}/").text


def test_fewer_than_five_replicates_need_a_reason_and_give_provisional_tiers(lab):
    test_set = lab.draft(iso() | {"replicates": iso()["replicates"][:4]})
    lab.act("submit", test_set)
    page = words(lab.browser(lab.manager).get(f"/sets/{test_set.pk}/review/").text)
    assert "Another test is needed" in page
    assert "Provisional: fewer than 5 replicates" in page
    with pytest.raises(Refused, match="Give a reason for each departure"):
        issuing.approve(actor=Actor.of(lab.manager), test_set=test_set, revision=test_set.revision, site_url="")
    report = lab.act("approve", test_set, reason="The stove cracked")
    assert report.digest["indicators"] == {"iso_safety": 4, "iso_durability": 3}
    page = lab.browser(lab.manager).get(f"/reports/{report.pk}/").text
    assert "The stove cracked" in page
    assert "No departure" not in page
    assert summary_rows(page, "efficiency_no_char_pct")[0][-1] == "ISO tier 2 (provisional)"


def test_the_report_holds_its_summary_ranges_and_weights(lab):
    data = changed(iso(), weights={"high_power": 2, "low_power": 1}, replicates__4__excluded="Rain", author="The lab")
    html = lab.browser(lab.manager).get(f"/sets/{lab.draft(data).pk}/report/").text
    page = words(html)
    assert "High power Medium power Low power Combined Tier" in page
    # High power: (4.18 × 5 × 79.1 + 0.4 × 2261) kJ in 34 minutes. It is given by phase only.
    assert summary_rows(html, "cooking_power_w")[0][1::3] == ["1254", ""]
    assert [row[0] for row in summary_rows(html, "indoor_pm_mg_mjd")] == ["Mean", "SD", "90 % interval"]
    assert summary_rows(html, "durability_score") == [["", "", "", "", "17", "ISO tier 3"]]
    for said in (
        "have not seen the text of ISO 19867-1",
        "Author of the report The lab",
        "Share in the combined figures 66.7 % 0 % 33.3 %",
        "Air temperature 20.5 to 24 °C",
        "Relative humidity 45 to 48 %",
        "Water at the start of a phase 5000 g",
        "without traces of CO and CO₂: 1, 2, 3, 4.",
    ):
        assert said in page


def test_a_chimneys_emissions_are_summarized_but_only_the_rooms_are_rated(lab):
    html = lab.browser(lab.manager).get(f"/sets/{lab.draft(changed(iso(), stove__chimney=True)).pk}/report/").text
    assert summary_rows(html, "pm_mg_mjd")[0][-1] == ""
    assert summary_rows(html, "indoor_pm_mg_mjd")[0] == ["Mean", "–", "–", "–", "–", "Not rated"]


@pytest.mark.parametrize("replicates", [[], [{}], [{"high_power": {"start": {"fuel_g": 900, "pot_g": [5000]}}}]])
def test_a_set_that_is_hardly_begun_has_a_draft_report(lab, replicates):
    test_set = lab.draft({"protocol": "iso-19867-1", "weights": {"high_power": 0}, "replicates": replicates})
    assert "Not rated" in lab.browser(lab.manager).get(f"/sets/{test_set.pk}/report/").text


def test_rest_never_takes_one_scale_for_the_other(lab):
    safe = {"safety_index": 90}  # tier 3 of the IWA, and 4 of ISO
    ours, theirs, api = lab.issue(iso()), lab.issue(togo() | safe), lab.api(lab.manager)
    for query, expected in {
        "efficiency_tier_min=0": [theirs],
        "efficiency_tier=2": [],
        "safety_tier_min=3": [theirs],
        "safety_tier=4": [],
        "iso_efficiency_tier_min=0": [ours],
        "iso_efficiency_tier=2&iso_co_tier=3&iso_pm_tier_min=3&iso_safety_tier=4&iso_durability_tier=3": [ours],
        "iso_efficiency_tier_min=3": [],
        "iso_pm_tier=5": [],
    }.items():
        assert [row["code"] for row in api.get(f"/api/v1/reports/?{query}").json()["results"]] == [
            report.code for report in expected
        ], query
    assert [row["code"] for row in api.get("/api/v1/test-sets/?iso_co_tier=3").json()["results"]] == [ours.code]
    assert {api.get(f"/api/v1/reports/?{q}").status_code for q in ("safety_tier=5", "iso_safety_tier=6")} == {400}
    headline = api.get(f"/api/v1/reports/{ours.pk}/").json()["headline"]
    assert headline["indicators"] == {
        "iso_efficiency": 2,
        "iso_co": 3,
        "iso_pm": 3,
        "iso_safety": 4,
        "iso_durability": 3,
    }
    assert headline["tier_scale"] == {
        "name": "ISO",
        "prefix": "iso_",
        "top_tier": 5,
        "rated_by": "worse_end",
        "confidence": 0.9,
        "min_replicates": 5,
    }
    assert api.get(f"/api/v1/reports/{theirs.pk}/").json()["headline"]["tier_scale"]["name"] == "IWA"
    schemas = openapi.describe()["schemas"]
    assert schemas["Results"]["properties"]["tiers"]["additionalProperties"]["maximum"] == 5


def test_iso_is_compared_only_with_iso_and_unlike_weights_are_named(lab):
    baseline, browser = lab.draft(iso()), lab.browser(lab.manager)

    def compared(data):
        return words(browser.get("/compare/", {"run": 1, "baseline": baseline.pk, "other": lab.draft(data).pk}).text)

    assert "different protocols cannot be compared" in compared(None)
    alike = compared(iso() | {"code": "B", "weights": dict.fromkeys(("high_power", "medium_power", "low_power"), 2)})
    assert "PM2.5 into the room" in alike
    assert "differs" not in alike
    unlike = compared(iso() | {"code": "C", "weights": {"high_power": 1}})
    assert "differs: 100 / 0 / 0 against the baseline" in unlike


def test_the_report_gives_each_quality_check_its_value_or_says_that_it_was_not_entered(lab):
    data = changed(
        iso(),
        replicates__1__quality__co__span_after_ppm=520.01,  # from 505, of a span of 500
        replicates__2__quality={"notes": "Balance <b>checked</b>"},
    )
    data["replicates"].append(changed(data["replicates"][0], air_c=41))
    browser = lab.browser(lab.manager)
    html = browser.get(f"/sets/{lab.draft(data).pk}/report/").text
    page = words(html)
    assert re.search(r"CO analyser · Drift at span \(.*?\) 5.3.7 ≤ 3 ✓ 1 ✕ 3.002 Not entered ✓ 1 ✓ 1 CO₂", page)
    assert "Air temperature before (°C) 5.2 5 to 40 ✕ 41 Air" in page  # the sixth replicate has a table of its own
    assert "✕ Failed: 2." in page
    assert "Replicate 3 · Balance &lt;b&gt;checked" in html
    assert "No departure" not in page
    assert "No departure from the procedure was found" in browser.get(f"/sets/{lab.draft(iso()).pk}/report/").text
