"""Nothing typed is lost, whatever happens to the network, the session or the tab."""

import pytest
from playwright.sync_api import expect

from apps.protocols.wbt import WBT
from tests.browser.steps import (
    cell,
    cut_off,
    fill,
    follow,
    go_back,
    press,
    reconnect,
    saved,
    start_set,
    state,
    stored,
    wait_until_cached,
)

FUEL = "cold_start.start.fuel_g"


def on_the_server(demo_site, open_page, url, path):
    witness = open_page(demo_site, "manager", at=url)
    return cell(witness, path).input_value()


def test_readings_outlast_a_dead_network_a_reload_and_a_closed_tab(sheet, demo_site, open_page):
    url, context = sheet.url, sheet.context
    wait_until_cached(sheet)
    fill(sheet, WBT.replicate, {"air_c": 21.0})
    cut_off(context)
    cell(sheet, FUEL).press_sequentially("590")
    state(sheet, "offline")
    sheet.reload()
    expect(cell(sheet, FUEL)).to_have_value("590")
    expect(cell(sheet, "air_c")).to_have_value("21")
    cell(sheet, "char_container_g").press_sequentially("828")
    sheet.close()

    reconnect(context)
    later = context.new_page()
    later.goto("/sets/")
    saved(later)
    assert [on_the_server(demo_site, open_page, url, path) for path in (FUEL, "char_container_g")] == ["590", "828"]


def test_readings_outlast_an_expired_session(sheet, demo_site, open_page):
    url = sheet.url
    sheet.context.clear_cookies()
    cell(sheet, FUEL).fill("591")
    state(sheet, "signedOut")
    follow(sheet, "Sign in")
    sheet.get_by_label("Username").fill("demo-technician")
    sheet.get_by_label("Password").fill(demo_site.passwords["demo-technician"])
    press(sheet, "Sign in")
    saved(sheet)
    assert sheet.url == url and on_the_server(demo_site, open_page, url, FUEL) == "591"


def test_a_lost_answer_makes_no_false_clash(demo_site, open_page, sheet):
    page = open_page(demo_site, "technician", service_workers="block", at=sheet.url)
    page.route(sheet.url, lambda route: (route.fetch(), route.abort()))
    cell(page, FUEL).fill("59")
    state(page, "offline")
    cell(page, FUEL).fill("592")
    page.unroute(sheet.url)
    saved(page)
    assert on_the_server(demo_site, open_page, sheet.url, FUEL) == "592"


@pytest.mark.parametrize(("choice", "kept"), [("Keep theirs: 600", "600"), ("Use mine: 610", "610")])
def test_a_second_technicians_changes_merge_and_a_clash_is_shown(sheet, demo_site, open_page, choice, kept):
    other = open_page(demo_site, "manager", at=sheet.url)
    fill(other, WBT.replicate, {FUEL: 600.0, "air_c": 25.0})
    cell(sheet, FUEL).fill("610")
    cell(sheet, FUEL).blur()
    state(sheet, "clash")
    expect(cell(sheet, "air_c")).to_have_value("25")
    sheet.reload()
    sheet.get_by_role("button", name=choice).click()
    saved(sheet)
    expect(cell(sheet, FUEL)).to_have_value(kept)
    assert on_the_server(demo_site, open_page, sheet.url, FUEL) == kept


def test_a_reading_for_a_set_that_was_locked_meanwhile_is_kept_and_sent_after_a_recall(sheet, demo_site, open_page):
    fill(sheet, WBT.replicate, {"moisture_wet_pct": 10.0})
    other = open_page(demo_site, "manager", at=sheet.url)
    follow(other, "Review")
    press(other, "Submit for review")
    cell(sheet, FUEL).fill("593")
    state(sheet, "refused")
    expect(sheet.locator("#outbox")).to_contain_text("593")
    press(other, "Recall")
    saved(sheet)
    assert on_the_server(demo_site, open_page, sheet.url, FUEL) == "593"


def test_tab_follows_the_order_of_the_readings_and_an_ambiguous_one_is_marked(sheet):
    cell(sheet, "cold_start.start.time").focus()
    for text in ("9h05", "590", "30,8", "4,814", "9:45", "332"):
        sheet.keyboard.type(text)
        sheet.keyboard.press("Enter" if text == "590" else "Tab")
    saved(sheet)
    expect(cell(sheet, "cold_start.start.pot_g.0")).to_have_attribute("aria-invalid", "true")
    expect(sheet.locator(".mark.error")).to_contain_text("Type 4814")
    expect(cell(sheet, "cold_start.start.time")).to_have_value("09:05")
    expect(sheet.locator("#live tr", has_text="Fuel consumed")).to_contain_text("258")


def test_the_sheet_saves_without_scripts(sheet, demo_site, open_page):
    plain = open_page(demo_site, "technician", java_script_enabled=False, at=sheet.url)
    cell(plain, FUEL).fill("594")
    press(plain, "Save")
    assert on_the_server(demo_site, open_page, sheet.url, FUEL) == "594"


def test_guided_mode_takes_a_metered_gas_stove_with_filters_past_an_omitted_hot_start(demo_site, open_page):
    phone = open_page(demo_site, "technician", width=360)
    start_set(phone, fuel="LPG")
    fill(phone, WBT.document, {"gas_meter.density_kg_m3": 2.0, "emissions.method": "total_capture"})
    fill(phone, WBT.document, {"emissions.pressure_kpa": 99.325})
    press(phone, "Add a replicate")
    follow(phone, "Guided mode")
    typed = {"gas.temperature_c": "0", "gas.gauge_kpa": "2", "cold_start.start.gas_m3": "12.345"}
    typed |= {"cold_start.filter.before_g": "0.1", "cold_start.end.gas_m3": "12.39"}
    for path, text in typed.items():
        while not cell(phone, path).is_visible():
            phone.get_by_role("button", name="Next").click()
        cell(phone, path).fill(text)
    phone.get_by_role("button", name="Next").click()
    phone.get_by_role("button", name="Omit the hot start").click()
    expect(cell(phone, "simmer.start.gas_m3")).to_be_visible()
    saved(phone)
    expect(phone.locator("#live tr", has_text="Fuel consumed, moist")).to_contain_text("90")


def test_a_sheet_that_comes_back_from_the_back_forward_cache_is_up_to_date(sheet):
    fill(sheet, WBT.replicate, {"air_c": 21.0})
    sheet.evaluate("addEventListener('pageshow', (event) => (window.restored = event.persisted))")
    follow(sheet, "Guided mode")
    fill(sheet, WBT.replicate, {"air_c": 22.0})
    go_back(sheet)
    assert sheet.evaluate("window.restored") is True
    expect(cell(sheet, "air_c")).to_have_value("22")
    fill(sheet, WBT.replicate, {"air_c": 23.0})
    assert stored(sheet)["air_c"] == "23"


def test_back_shows_what_others_changed_and_that_the_set_was_locked(sheet, demo_site, open_page):
    other = open_page(demo_site, "manager", at=sheet.url)
    follow(sheet, "History")
    fill(other, WBT.replicate, {"air_c": 24.0, "moisture_wet_pct": 10.0})
    go_back(sheet)
    expect(cell(sheet, "air_c")).to_have_value("24")

    follow(sheet, "History")
    follow(other, "Review")
    press(other, "Submit for review")
    go_back(sheet)
    expect(cell(sheet, "air_c")).not_to_be_editable()
