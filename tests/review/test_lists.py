"""Tiers in lists, and filtering, sorting and paging by them."""

import importlib
import json
import zipfile
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.test import Client

from apps.accounts import paging
from apps.catalog.models import Customer
from apps.operations.demo import made_up
from apps.operations.demo.made_up_iso import iso
from apps.operations.demo.togo import togo
from apps.protocols.registry import PROTOCOLS
from apps.reports import glance
from apps.review.models import Report
from apps.review.rank_models import Rank
from apps.review.views import issued
from apps.testsets.models import TestSet
from tests.listed import link, listed, named, rocket, share, tiers_shown, words
from tests.release import pinned

WBT = "?protocol=wbt-4.2.3"
CO = "iwa.high_power_co_g_mj"


@pytest.fixture
def three(lab):
    """The rocket is in efficiency tier 2. The open fire is below it, and dirtier. Togo's has no emissions."""
    return [
        share(lab, lab.issue(data), public=True)
        for data in (
            rocket("rocket", start_date="2025-02-01", end_date=None),
            named(togo(), "Togo", start_date=None, end_date=None),
            named(made_up.open_fire(), "Fire", start_date="2025-03-01", end_date=None),
        )
    ]


@pytest.fixture
def pages_of_one(monkeypatch):
    monkeypatch.setattr(paging.page_of, "__defaults__", (1, paging.LAST_PAGE))


def walk(browser, path, query):
    page = browser.get(path + query)
    return listed(page) + (walk(browser, path, link(page, "Next")) if page.context["page"].has_next else [])


def test_every_list_shows_the_tiers_that_were_given_with_their_scale(lab):
    report = share(lab, lab.issue(iso()), public=True)
    given = [(f"iso_{key}", str(tier)) for key, tier in report.results["indicators"].items()]
    for browser, path in (
        (lab.browser(lab.manager), "/sets/"),
        (lab.browser(lab.partner), "/reports/"),
        (Client(), "/public/"),
    ):
        page = browser.get(path).text
        assert sorted(tiers_shown(page)) == sorted(given)
        assert ("iso_efficiency", "2") in given and "ISO tiers, 0 to 5" in page and "IWA" not in page


def test_a_provisional_tier_is_marked_comes_from_the_worse_end_and_passes_no_filter(lab):
    report = lab.issue(iso() | {"replicates": iso()["replicates"][:4]})
    assert report.digest["figures"]["combined.efficiency_no_char_pct"] > 30  # the mean is in tier 3
    browser = lab.browser(lab.manager)
    page = browser.get("/reports/").text
    assert {("iso_efficiency", "2*"), ("iso_safety", "4")} < set(tiers_shown(page))
    assert "* Provisional: fewer than 5 replicates" in page and "⚑ Departures:" in page
    assert not listed(browser.get("/reports/?protocol=iso-19867-1&iso_efficiency_tier_min=1"))
    assert listed(browser.get("/reports/?protocol=iso-19867-1&iso_safety_tier_min=4"))


def test_a_protocol_without_tiers_shows_verdicts_and_figures_and_a_stale_set_neither(lab):
    test_set, browser = lab.draft(made_up.eptp()), lab.browser(lab.manager)
    page = words(browser.get("/sets/").text)
    fuel_g = test_set.snapshot()[1]["summary"]["overall"]["total_fuel_g"]["mean"]
    assert "Improved stove ✓ Yes" in page and f"{fuel_g:.0f} g" in page and "IWA" not in page
    TestSet.objects.update(calculated_by=0)
    page = words(browser.get("/sets/").text)
    assert "Being worked out" in page and "Improved stove" not in page


def test_lists_and_their_exports_follow_the_tier_filter(lab, three):
    browser = lab.browser(lab.manager)
    assert [report.results["indicators"]["efficiency"] >= 2 for report in three] == [True, False, False]
    for path in ("/sets/", "/reports/", "/public/"):
        page = browser.get(f"{path}{WBT}&efficiency_tier_min=2")
        assert listed(page) == ["rocket"]
        assert len(listed(browser.get(f"{path}{WBT}&iso_efficiency_tier_min=5&sort=-iso_co"))) == 3
        assert "Show all" in browser.get(f"{path}{WBT}&efficiency_tier_min=4").text
        assert "Select a valid choice" in browser.get(f"{path}{WBT}&efficiency_tier_min=5").text
        if path != "/public/":
            exported = browser.get(link(page, "Download the results")).getvalue().decode()
            assert ",rocket," in exported and ",Fire," not in exported and ",Togo," not in exported


def test_blanks_come_last_in_both_directions_and_paging_keeps_filter_and_order(lab, three, pages_of_one):
    share(lab, lab.issue(named(made_up.eptp(), "Another protocol")), public=True)
    share(lab, lab.issue(named(togo(), "Zinder", start_date=None, end_date=None)), public=True)
    blanks = ["Zinder", "Togo"]
    by_column = {
        "date": ["rocket", "Fire", *blanks],
        "-date": ["Fire", "rocket", *blanks],
        "stove": ["Fire", "rocket", "Togo", "Zinder"],
    }
    by_result = {
        CO: ["rocket", "Fire", *blanks],
        f"-{CO}": ["Fire", "rocket", *blanks],
        "-total_emissions": ["rocket", "Fire", *blanks],
    }
    for browser, path, orders in (
        (lab.browser(lab.technician), "/sets/", by_column),
        (lab.browser(lab.partner), "/reports/", by_result),
        (Client(), "/public/", by_column | by_result),
    ):
        assert {sort: walk(browser, path, f"{WBT}&sort={sort}") for sort in orders} == orders
    assert listed(browser.get(f"/public/{WBT}&sort={CO}&page=9")) == []
    assert f"{three[0].digest['figures'][CO]:.2f} g/MJ" in browser.get(f"/public/{WBT}&sort={CO}").text


def test_the_public_list_ends_at_its_limit_and_says_so(three, pages_of_one, monkeypatch):
    monkeypatch.setattr(issued, "PUBLIC_PAGES", 2)
    page = Client().get("/public/?page=99999")
    assert listed(page) == ["Togo"] and "This is the last page that is shown" in page.text
    assert "at most 2 pages" in page.text


def test_ticks_outlast_a_search_that_hides_their_rows(three):
    page = Client().get(f"/public/?q=fire&pick={three[0].key}")
    assert listed(page) == ["Fire"] and f'value="{three[0].key}" checked' in page.text


def test_what_the_release_issued_shows_the_tiers_that_it_was_given():
    with zipfile.ZipFile(pinned.HERE / "83a8284" / "backup.zip") as backup:
        reports = [json.loads(line) for line in backup.read("tables/review_report.jsonl").splitlines()]
    for report in reports:
        shown = glance.glance(PROTOCOLS[report["protocol"]], report["digest"])
        assert {each.key: each.tier for each in shown.tiers} == json.loads(report["frozen"])["results"]["indicators"]
        assert shown.figures and not shown.provisional
    rated = next(report for report in reports if report["code"] == "LOGS-corrected")
    too_few = rated["digest"] | {"indicators": {"safety": 2}, "replicates": 2}
    assert [each.text for each in glance.tiers(PROTOCOLS[rated["protocol"]], too_few)] == ["2*", "2*", "1*", "2"]


def test_reports_that_were_issued_before_the_upgrade_are_given_their_ranks(three):
    Rank.objects.all().delete()
    stored = list(Report.objects.values())
    migration = importlib.import_module("apps.review.migrations.0007_rank_issued_reports")
    migration.rank_reports(apps, SimpleNamespace(connection=connection))
    assert listed(Client().get(f"/public/{WBT}&sort={CO}")) == ["rocket", "Fire", "Togo"]
    assert list(Report.objects.values()) == stored


@pytest.mark.parametrize("copies", [0, 3])
def test_query_counts_do_not_grow_with_the_lists(lab, three, copies, django_assert_num_queries):
    for number in range(copies):
        share(lab, lab.issue(rocket(f"copy {number}")), public=True)
    staff, partner, visitor = lab.browser(lab.technician), lab.browser(lab.partner), Client()
    keys = "&".join(f"pick={report.key}" for report in three)
    session = 2
    for browser, address, queries in (
        (staff, f"/sets/{WBT}&efficiency_tier_min=1", session + 1),
        (staff, f"/compare/scatter/{WBT}", session + 1),
        (partner, f"/reports/{WBT}&sort=-efficiency", session + 2),  # the sorted rows, and the blank ones
        (partner, f"/reports/scatter/{WBT}", session + 1),
        (visitor, "/public/", 1),
        (visitor, f"/public/{WBT}&sort={CO}&{keys}", 3),
        (visitor, "/public/scatter/", 2),
        (visitor, f"/public/side-by-side/?{keys}", 1 + len(three)),
    ):
        with django_assert_num_queries(queries):
            assert browser.get(address).status_code == 200


def test_the_api_finds_a_customers_test_sets(lab):
    customer = Customer.objects.create(lab=lab.lab, name="A made-up donor")
    theirs, _ = lab.draft(), lab.draft(made_up.rocket())
    TestSet.objects.filter(pk=theirs.pk).update(customer=customer)
    found = lab.api(lab.manager).get(f"/api/v1/test-sets/?customer={customer.pk}").json()["results"]
    assert [each["id"] for each in found] == [str(theirs.pk)]
