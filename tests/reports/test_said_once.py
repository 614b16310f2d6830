"""Each finding stands once on a page, and what is folded away is still all there."""

import re
from html import unescape

import pytest
import tinyhtml5

from apps.engine.working.findings import Finding
from apps.operations.demo import made_up
from apps.operations.demo.togo import togo
from apps.protocols.registry import DEFAULT
from apps.reports import findings
from tests.support import changed

TOO_MUCH_WATER = "g of water, where the protocol asks for"


def main_of(response):
    return tinyhtml5.parse(response.text, namespace_html_elements=False).find(".//main")


def words(element):
    return " ".join("".join(element.itertext()).split())


def unfolded(response):
    main = main_of(response)
    for fold in list(main.iter("details")):
        fold.clear()
    return words(main)


def merged(*values, path="air_c"):
    raised = [
        Finding("odd", "warning", path, "{name} is {value}.", {"name": name, "value": value}, number if path else None)
        for number, (name, value) in enumerate(values, 1)
    ]
    return findings.said_once(findings.grouped(DEFAULT, [finding.data() for finding in raised]))


def test_sentences_that_differ_in_a_number_become_one_and_lose_no_number():
    (group,) = merged(("Air", 45.0), ("Air", 41.5), ("Air", 45.0))
    assert group.message == "Air is 41.5 / 45."
    assert [(place.replicate, place.figures) for place in group.places] == [(1, "45"), (2, "41.5"), (3, "45")]
    (group,) = merged(*(("Air", value) for value in (9.0, -12.0, 100.0, 41.0)))
    assert group.message == "Air is -12 … 100."


def test_a_cell_is_named_once_for_all_its_replicates_and_no_number_is_cut_off():
    (group,) = merged(("Air", 45.0), ("Air", 41.5))
    assert [place.label + ending for place, ending in group.listed_by_cell] == [
        "Air temperature · Replicate 1 (45),",
        "Replicate 2 (41.5)",
    ]
    (group,) = merged(*(("Air", 40.0 + count) for count in range(20)))
    assert group.listed_by_cell[-1][0].label == "Replicate 20 (59)"


def test_sentences_about_different_things_or_without_a_place_stay_apart():
    assert len(merged(("Air", 45.0), ("Water", 45.0))) == 2
    assert len(merged(("Air", 45.0), ("Air", 46.0), path="")) == 2


def test_a_departure_and_an_error_stand_once_and_unfolded_on_every_page(lab):
    test_set = lab.draft(changed(togo(), replicates__0__air_c=900, replicates__1__air_c=800))
    lab.act("submit", test_set, lab.technician)
    for tab in ("", "results/", "review/", "report/"):
        page = lab.browser(lab.manager).get(f"/sets/{test_set.pk}/{tab}")
        for sentence in (TOO_MUCH_WATER, "is not possible here"):
            assert (words(main_of(page)).count(sentence), unfolded(page).count(sentence)) == (1, 1), (tab, sentence)
        assert tab == "report/" or '#cold_start.start.pot_g.0"' in page.text


def test_an_issued_report_says_its_departure_once(lab):
    page = lab.browser(lab.manager).get(f"/reports/{lab.issue().pk}/")
    assert unescape(page.text).count(TOO_MUCH_WATER) == 1


def test_a_departure_of_an_excluded_replicate_stays_among_the_findings(lab):
    data = made_up.rocket()
    data["replicates"][0]["cold_start"]["start"]["pot_g"][0] += 1500
    test_set = lab.draft(changed(data, replicates__0__excluded="Overfilled"))
    page = lab.browser(lab.manager).get(f"/sets/{test_set.pk}/results/")
    assert 'id="departures"' not in page.text and unfolded(page).count(TOO_MUCH_WATER) == 1


def test_the_review_gives_the_spread_in_its_advice_alone(lab):
    page = lab.browser(lab.manager).get(f"/sets/{lab.draft(made_up.open_fire()).pk}/review/")
    assert len(re.findall(r"benchmark(?:'s)? CoV is", words(main_of(page)))) == 1


@pytest.mark.parametrize("make", [made_up.pot_swap, made_up.heating])
def test_folds_hold_every_figure_and_the_page_to_print_has_them_open(lab, make):
    test_set = lab.draft(make())
    results, client = test_set.snapshot()[1], lab.browser(lab.technician)
    sections = {**results["summary"], "test_set": results["test_set"]}
    every = {f"{section}.{metric}" for section, metrics in sections.items() for metric in metrics}
    screen, paper = (client.get(f"/sets/{test_set.pk}/results/{query}") for query in ("", "?print"))
    for page, is_open in ((screen, False), (paper, True)):
        main = main_of(page)
        assert {
            row.get("data-ref") for row in main.iterfind(".//tr[@data-ref]") if row.find(".//a") is not None
        } == every
        assert {fold.get("open") is not None for fold in main.iterfind(".//details[@class='fold']")} == {is_open}
    charts = main_of(screen).findall(".//*[@data-figure]")
    assert len(charts) == len(main_of(screen).findall(".//details//*[@data-figure]")) > 0
    assert len(charts) == len(main_of(paper).findall(".//details//img")) and "plotly" not in paper.text
