"""The next replicate can be started with no network, and is made once, in order, when it returns."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from apps.protocols.wbt import WBT
from tests.browser.steps import (
    cell,
    cut_off,
    fill,
    follow,
    press,
    reconnect,
    saved,
    sign_in,
    state,
    stored,
    wait_until_cached,
)

POT, BOX, AIR = "pot_dry_g.0", "char_container_g", "air_c"


def go_offline(page):
    page.locator("html[data-next-ready]").wait_for()
    cut_off(page.context)


def start_next(page, number):
    page.get_by_role("button", name="Add a replicate").click()
    expect(page.locator("[data-unmade]")).to_contain_text(f"Replicate {number}.")


def replicates(page, url):
    """What the server holds of each replicate of the set that has one at `url`."""
    page.goto(url)
    links = page.locator("[data-replicates] a").all()
    return [stored(page, link.get_attribute("href")) for link in links]


def test_two_replicates_over_plain_http_while_someone_else_adds_one(sheet, plain_site, open_page):
    first, page = sheet.url, open_page(plain_site, width=360)
    sign_in(page, plain_site, "technician")
    page.goto(urlsplit(first).path)
    assert page.evaluate("[isSecureContext, 'serviceWorker' in navigator]") == [False, False]
    fill(page, WBT.replicate, {POT: 814.0})
    go_offline(page)
    cell(page, BOX).fill("828")
    start_next(page, 2)
    expect(cell(page, POT)).to_have_value("814")
    expect(cell(page, BOX)).to_have_value("828")
    cell(page, AIR).fill("22")
    page.get_by_role("link", name="Guided mode").click()
    expect(page.locator(".step:visible")).to_have_count(1)
    page.get_by_label("Step").select_option(index=0)
    expect(cell(page, AIR)).to_have_value("22")
    cell(page, BOX).fill("830")
    start_next(page, 3)
    page.get_by_label("Step").select_option(index=0)
    expect(cell(page, AIR)).to_have_value("")
    cell(page, AIR).fill("23")
    page.get_by_role("link", name="2", exact=True).click()
    expect(cell(page, AIR)).to_have_value("22")
    page.go_back()
    expect(cell(page, AIR)).to_have_value("23")

    press(sheet, "Add a replicate")
    fill(sheet, WBT.replicate, {POT: 900.0, "testers": "Someone else"})
    reconnect(page.context)
    expect(page.locator("h1")).to_contain_text("Replicate 4")
    saved(page)
    assert "started" not in page.url
    assert replicates(sheet, first) == [
        {POT: "814", BOX: "828"},
        {POT: "900", "testers": "Someone else"},
        {POT: "814", BOX: "830", AIR: "22"},
        {POT: "814", BOX: "830", AIR: "23"},
    ]


def test_a_started_replicate_outlasts_a_reload_a_lock_and_a_lost_answer(sheet, demo_site, open_page):
    first, other = sheet.url, open_page(demo_site, "manager")
    fill(sheet, WBT.replicate, {POT: 814.0, "moisture_wet_pct": 10.0})
    wait_until_cached(sheet)
    go_offline(sheet)
    start_next(sheet, 2)
    cell(sheet, AIR).fill("22")
    expect(sheet.locator("#outbox-kept")).to_have_text("1")
    sheet.reload()
    expect(sheet.locator("[data-unmade]")).to_contain_text("Replicate 2.")
    expect(cell(sheet, AIR)).to_have_value("22")
    expect(cell(sheet, POT)).to_have_value("814")

    other.goto(first)
    follow(other, "Review")
    press(other, "Submit for review")
    reconnect(sheet.context)
    state(sheet, "refused")
    sheet.goto("/sets/")
    expect(sheet.locator("#outbox")).to_contain_text("Air temperature °C: 22")
    follow(sheet, "NEW · Replicate 2")
    expect(cell(sheet, AIR)).to_have_value("22")

    sheet.route("**/replicates/next/", lambda route: (route.fetch(), route.abort()))
    press(other, "Recall")
    while len(replicates(other, first)) < 2:
        state(sheet, "offline")
    sheet.unroute("**/replicates/next/")
    saved(sheet)
    assert replicates(other, first) == [{POT: "814", "moisture_wet_pct": "10"}, {POT: "814", AIR: "22"}]
