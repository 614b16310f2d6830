"""A cooking test against a baseline stove, overall and by cook."""

import json
from statistics import mean

import pytest
from scipy import stats

from apps.operations.demo.made_up_cooking import cct, cct_baseline, ucet
from apps.protocols import compare, load
from apps.protocols.comparison import unlike_conditions
from tests.support import changed, pdf_text, shared
from wbt_site.cli import main


def minutes(data, cook=None):
    """From the clock times, and not from the calculator."""

    def seconds(time):
        return sum(int(part) * unit for part, unit in zip(time.split(":"), (3600, 60, 1), strict=False))

    meals = [meal for meal in data["replicates"] if cook in (None, meal["cook"]) and "excluded" not in meal]
    return [(seconds(meal["end"]["time"]) - seconds(meal["start"]["time"])) / 60 for meal in meals]


def expected(baseline, other, cook=None):
    old, new = minutes(baseline, cook), minutes(other, cook)
    return 100 * (mean(old) - mean(new)) / mean(old), stats.ttest_ind(new, old, equal_var=False).pvalue


def with_cooks(data, cooks):
    return data | {"replicates": [meal | {"cook": cook} for meal, cook in zip(data["replicates"], cooks, strict=True)]}


@pytest.mark.parametrize("protocol", ["cct-ghana-jollof", "ucet-ghana"])
def test_the_command_gives_the_saving_of_real_meals_overall_and_by_cook(protocol, capsys):
    paths = [shared(f"cases/cooking/{protocol}-{stove}.json") for stove in ("iron", "gyapa")]
    baseline, other = (json.loads(path.read_text()) for path in paths)
    main(["compare", *map(str, paths), "--json"])
    overall = json.loads(capsys.readouterr().out)["cooking"]["duration_min"]
    assert list(overall["by_group"]) == ["1", "2"]
    for cook, found in {None: overall, **overall["by_group"]}.items():
        assert (found["saving_pct"], found["p"]) == pytest.approx(expected(baseline, other, cook))
    main(["compare", *map(str, paths)])
    assert f"Cook 2 {expected(baseline, other, '2')[0]:.1f}" in " ".join(capsys.readouterr().out.split())


def test_an_excluded_meal_is_left_out_of_its_cooks_figures_and_codes_match_whatever_their_case():
    other = changed(cct(), replicates__0__excluded="Rain")
    found = compare(load(cct_baseline()), load(with_cooks(other, "aaaBBBCCC")))["cooking"]["duration_min"]["by_group"]
    assert list(found) == ["A", "B", "C"]
    assert (found["A"]["saving_pct"], found["A"]["p"]) == pytest.approx(expected(cct_baseline(), other, "A"))


def test_an_efficiency_is_compared_by_cook_but_is_no_saving():
    found = compare(load(ucet()), load(ucet()))["cooking"]["efficiency_pct"]
    assert "saving_pct" not in found and found["by_group"]["A"]["p"] is None


@pytest.mark.parametrize(
    ("other", "warning"),
    [
        (cct() | {"dish": "rice  with TOMATOES"}, None),
        (cct() | {"dish": "Beans"}, "Dish differs: Beans against the baseline's Rice with tomatoes."),
        (changed(cct(), replicates__4__dish="Beans"), "Dish differs: Beans, Rice with tomatoes against"),
        (cct() | {"dry_fuel_method": "cct-2.0"}, "The equation of equivalent dry fuel differs"),
        (with_cooks(cct(), "AAABBBDDD"), "in only one of the two sets, so a difference may be theirs: C, D."),
        (with_cooks(cct(), "AAAAABBCC"), "shares of the meals differ"),
        (with_cooks(cct(), [*"AA", None, *"BB", None, *"CC", None]), "Some meals have no cook's code."),
    ],
)
def test_a_comparison_warns_of_what_differs_besides_the_stove(other, warning):
    found = unlike_conditions(load(cct_baseline()), load(other))
    assert [warning in each for each in found] == ([True] if warning else [])


def test_the_page_and_its_pdf_give_each_cooks_saving(lab, real_pdf):
    baseline, other = cct_baseline(), with_cooks(cct(), [*"AAABBB", *["<D>"] * 3])
    query = f"?run=1&baseline={lab.draft(baseline).pk}&other={lab.draft(other).pk}"
    browser, (saving, p) = lab.browser(lab.technician), expected(baseline, other, "B")
    page = browser.get(f"/compare/{query}").text
    assert "<D>" not in page
    for text in (page, pdf_text(browser.get(f"/compare/comparison.pdf{query}").content)):
        assert all(words in text for words in ("Saving %", "Cook B", f"{saving:.1f}", f"{p:.3f}", "may be theirs"))
        assert "Cook C" not in text
