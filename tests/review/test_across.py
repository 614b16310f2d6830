"""Stoves plotted and side by side, and that neither shows more than its reader may see."""

import statistics

import pytest
from django.test import Client
from scipy import stats

from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.made_up_iso import iso
from apps.protocols.registry import PROTOCOLS
from apps.reports.stoves.tier_plot import usual_axes
from apps.review import sources
from apps.review.models import Report
from apps.review.numbering_models import LostReport
from apps.review.views import issued
from tests.listed import listed, named, plot, rocket, share, words

CONTACT = "12 Hidden Lane"


def picks(values):
    return "?" + "&".join(f"pick={value}" for value in values)


def interval_of(report, section, metric, confidence):
    values = [each[section][metric] for each in report.results["replicates"]]
    return stats.t.interval(confidence, len(values) - 1, statistics.mean(values), stats.sem(values))


def lose_a_correction_of(report):
    fields = {name: getattr(report, name) for name in ("lab_id", "sequence", "number")}
    LostReport.objects.create(key="lost", revision=2, issued_on="2025-01-01", **fields)


def test_each_reader_sees_only_the_current_reports_that_are_theirs_to_see(lab, other_lab):
    stranger = lab.member("another-partner", "partner")
    reports = {
        name: share(owner, owner.issue(rocket(name)), **readers)
        for owner, name, readers in (
            (lab, "OPEN", {"public": True}),
            (lab, "MINE", {"partners": [lab.partner]}),
            (lab, "THEIRS", {"partners": [stranger]}),
            (lab, "PRIVATE", {}),
            (lab, "PULLED", {"public": True}),
            (lab, "REPLACED", {"public": True}),
            (lab, "OUTDATED", {"public": True}),
            (other_lab, "ABROAD", {"public": True}),
            (other_lab, "FOREIGN", {"partners": [other_lab.partner]}),
        )
    }
    lab.act("withdraw", reports["PULLED"].test_set)
    Report.objects.filter(code="REPLACED").update(status="superseded")
    lose_a_correction_of(reports["OUTDATED"])
    Report.objects.update(customer_contact=[CONTACT])
    draft = lab.draft(rocket("UNFINISHED"))
    names = {*reports, "UNFINISHED", CONTACT}
    every_id = [draft.pk, *(each for report in reports.values() for each in (report.pk, report.key))]

    def seen(browser, addresses):
        pages = [browser.get(address) for address in addresses]
        assert {page.status_code for page in pages} == {200}
        text = "".join(page.text for page in pages)
        return {name for name in names if name in text}, text

    def addresses(root, first, listing):
        side_by_side = [
            f"{root}side-by-side/{picks([first, *every_id[at : at + 5]])}" for at in range(0, len(every_id), 5)
        ]
        return [f"{root}{picks(every_id)}&{listing}", f"{root}scatter/{picks(every_id)}", *side_by_side]

    for browser in (Client(), lab.browser(lab.manager)):
        found, _ = seen(browser, addresses("/public/", reports["OPEN"].key, "status=withdrawn&sort=stove"))
        assert found == {"OPEN", "ABROAD"}
    _, text = seen(
        Client(), ["/public/", "/public/scatter/", f"/public/side-by-side/{picks(reports[name].key for name in found)}"]
    )
    assert not [report for report in reports.values() if str(report.pk) in text or str(report.test_set_id) in text]

    partner = lab.browser(lab.partner)
    assert seen(partner, addresses("/reports/", reports["OPEN"].pk, "status=current"))[0] == {"OPEN", "MINE"}
    page = partner.get("/reports/?protocol=wbt-4.2.3&sort=-efficiency")
    ended = {"PULLED": "withdrawn", "REPLACED": "superseded", "OUTDATED": "superseded"}
    assert {row.code: row.standing for row in page.context["page"].rows} == {
        "OPEN": "current",
        "MINE": "current",
        **ended,
    }
    assert page.text.count('name="pick"') == 2 and page.text.count(">Superseded</span>") == 2
    assert set(listed(partner.get("/reports/?status=superseded"))) == {"REPLACED", "OUTDATED"}
    assert seen(partner, ["/reports/"])[0] == {"OPEN", "MINE", *ended}

    sets = picks([draft.pk, reports["PRIVATE"].test_set_id, reports["ABROAD"].test_set_id])
    assert seen(lab.browser(lab.technician), [f"/compare/side-by-side/{sets}"])[0] == {"UNFINISHED", "PRIVATE"}


def test_an_iso_point_lies_in_the_tier_that_was_given_and_its_bar_is_the_interval(lab):
    report = share(lab, lab.issue(iso()), public=True)
    low, high = interval_of(report, "combined", "efficiency_no_char_pct", 0.90)
    assert 20 < low < 30 < (low + high) / 2  # the mean is in tier 3, and the tier is 2
    for browser, address, target in (
        (Client(), "/public/scatter/", f"/public/{report.key}/"),
        (lab.browser(lab.partner), "/reports/scatter/", f"/reports/{report.pk}/"),
        (lab.browser(lab.technician), "/compare/scatter/", f"/sets/{report.test_set_id}/"),
    ):
        page = browser.get(address)
        figure = plot(page)
        (trace,) = figure["data"]
        assert trace["x"] == [pytest.approx(low)] and trace["customdata"] == [target]
        assert (trace["error_x"]["arrayminus"], trace["error_x"]["array"]) == ([0], [pytest.approx(high - low)])
        assert trace["y"] == [pytest.approx(interval_of(report, "combined", "indoor_co_g_mjd", 0.90)[1])]
        assert "worse end" in page.text and f"({low:.1f} to {high:.1f}) ISO tier 2" in words(page.text)
    bands = zip(figure["layout"]["shapes"], figure["layout"]["annotations"], strict=True)
    named_bands = [
        (words(note["text"]).removeprefix("Tier "), band["y1"] if "xref" in band else band["x1"])
        for band, note in bands
    ]
    assert named_bands[:5] == [(str(tier), end) for tier, end in enumerate((10, 20, 30, 40, 50))]
    assert named_bands[6:11] == [(str(5 - at), end) for at, end in enumerate((3, 4.4, 7.2, 11.5, 18.3))]


def test_every_protocol_is_plotted_and_put_side_by_side(lab):
    browser = lab.browser(lab.technician)
    for data in (made_up.rocket(), iso(), made_up.eptp(), made_up.pot_swap(), made_up.heating(), cct(), ucet()):
        pair = [lab.draft(data).pk, lab.draft(data | {"replicates": data["replicates"][:1]}).pk]
        assert "Main figures" in browser.get(f"/compare/side-by-side/{picks(pair)}").text
        assert len(plot(browser.get("/compare/scatter/"))["data"][0]["x"]) == 2
    assert [ref.metric for ref in usual_axes(PROTOCOLS["wbt-4.2.3"])] == [
        "high_power_efficiency_pct",
        "high_power_co_g_mj",
    ]
    page = browser.get(
        "/compare/scatter/?protocol=wbt-4.2.3&x=cold_start.burning_rate_g_min&y=simmer.burning_rate_g_min"
    )
    assert "Cold start · Burning rate / Simmer · Burning rate" in words(page.text)
    for query in ("y=test_set.safety_index", "protocol=iso-19867-1&y=combined.indoor_pm_mg_mjd", "x=&y=no"):
        assert browser.get(f"/compare/scatter/?protocol=wbt-4.2.3&{query}").status_code == 200


def test_a_plot_keeps_text_as_text_marks_what_is_provisional_and_is_bounded(lab, monkeypatch):
    name = '<a href="//x">Stove</a>'
    share(lab, lab.issue(rocket("Older")), public=True)
    share(lab, lab.issue(rocket(name, replicates=made_up.rocket()["replicates"][:2])), public=True)
    monkeypatch.setattr(sources.PublicReports, "most_points", 1)
    page = Client().get("/public/scatter/")
    (trace,) = plot(page)["data"]
    assert name not in page.text and "<a" not in trace["hovertext"][0] and "&lt;a" in trace["hovertext"][0]
    assert trace["marker"]["color"] == ["white"] and "is provisional" in page.text
    assert "Older" not in page.text and "latest 1 current reports" in page.text
    monkeypatch.setattr(issued, "PUBLIC_REQUESTS_PER_MINUTE", 0)
    assert {Client().get(f"/public/{path}").status_code for path in ("", "scatter/", "side-by-side/")} == {429}


def test_side_by_side_gives_tiers_intervals_departures_and_the_conditions_that_differ(lab):
    few = named(iso(), "Few", replicates=iso()["replicates"][:4], fuel=iso()["fuel"] | {"name": "Mango wood"})
    first, second = (share(lab, lab.issue(data), public=True) for data in (named(iso(), "Whole"), few))
    page = Client().get(f"/public/side-by-side/{picks([first.key, second.key])}")
    text = words(page.text)
    assert "Efficiency ISO tier 2 ISO tier 2* CO" in text and "* Provisional: fewer than 5 replicates" in text
    for report, count in ((first, 5), (second, 4)):
        low, high = interval_of(report, "combined", "efficiency_no_char_pct", 0.90)
        assert f"{low:.1f} to {high:.1f} · n = {count}" in text
    assert f"None found ⚑ {second.results['departures'][0]['title']}" in text
    assert f"Fuel {iso()['fuel']['name']} Mango wood" in text and "calorific" not in text


def test_a_choice_that_cannot_be_shown_says_why(lab):
    one, other = (share(lab, lab.issue(data), public=True).key for data in (made_up.rocket(), made_up.eptp()))
    for chosen, sentence in (
        ([], "Tick 2 to 6"),
        ([one, one], "Tick 2 to 6"),
        ([one, other], "different protocols"),
        ([one, "a b", "é"], "Left out: 2"),
        (range(7), "7 are ticked. At most 6"),
    ):
        page = Client().get(f"/public/side-by-side/{picks(chosen)}").text
        assert sentence in page and "Main figures" not in page
