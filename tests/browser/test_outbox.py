"""What the bar calls kept is on disk, whoever typed it and whichever release took it."""

import json
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import FLAGS, PATIENCE_MS
from tests.browser.steps import (
    cell,
    cut_off,
    follow,
    press,
    reconnect,
    saved,
    sign_in,
    state,
    stored,
    wait_until_cached,
)
from tests.rig import Process, free_port, wait_for

FUEL = "cold_start.start.fuel_g"
LEFT_IN_LOCAL_STORAGE = "Object.keys(localStorage).filter((key) => key.startsWith('wbt.edit|'))"


@contextmanager
def killed_afterwards(chromium, program, profile):
    """A page in a Chromium of its own, whose processes all end by SIGKILL."""
    port = free_port()
    options = ["--headless", "--no-sandbox", f"--user-data-dir={profile}", f"--remote-debugging-port={port}"]
    process = Process([program, *FLAGS, *options, "about:blank"], profile.with_suffix(".log"))
    try:
        wait_for(lambda: f":{port}/devtools" in process.log.read_text(), "Chromium")
        page = chromium.browser_type.connect_over_cdp(f"http://127.0.0.1:{port}").contexts[0].new_page()
        page.set_default_timeout(PATIENCE_MS)
        yield page
    finally:
        process.kill()


def test_every_reading_that_the_bar_counted_outlasts_a_killed_browser(
    sheet, demo_site, chromium, chromium_program, tmp_path
):
    names = [
        f"{phase}.{moment}.{name}"
        for phase in ("cold_start", "hot_start", "simmer")
        for moment in ("start", "end")
        for name in ("fuel_g", "pot_g.0", "water_c.0")
    ]
    typed = {path: str(30 + index) for index, path in enumerate(names)}
    with killed_afterwards(chromium, chromium_program, tmp_path / "profile") as page:
        sign_in(page, demo_site, "technician")
        page.goto(sheet.url)
        cut_off(page.context)
        for path, text in typed.items():
            cell(page, path).fill(text)
        expect(page.locator("#outbox-kept")).to_have_text(str(len(typed)))
    assert stored(sheet) == {}

    with killed_afterwards(chromium, chromium_program, tmp_path / "profile") as page:
        page.context.clear_cookies()
        sign_in(page, demo_site, "technician")
        saved(page)
    assert stored(sheet) == typed


def test_two_tabs_share_one_outbox_and_a_reading_is_counted_only_once_it_is_written(sheet):
    second = sheet.context.new_page()
    second.goto(sheet.url)
    cut_off(sheet.context)
    cell(sheet, FUEL).fill("590")
    expect(cell(second, FUEL)).to_have_value("590")
    state(second, "offline")
    sheet.evaluate("""() => new Promise((holding) => {
      indexedDB.open("wbt").onsuccess = ({ target }) => {
        const store = target.result.transaction("rows", "readwrite").objectStore("rows");
        const hold = () => window.released || (store.count().onsuccess = () => (holding(), hold()));
        hold();
      };
    })""")
    cell(second, "air_c").fill("21")
    assert second.locator("#outbox-kept").inner_text() == "1"
    sheet.evaluate("window.released = true")
    for page in (sheet, second):
        expect(page.locator("#outbox-kept")).to_have_text("2")
    cell(second, FUEL).fill("591")
    reconnect(sheet.context)
    saved(second)
    expect(cell(sheet, "air_c")).to_have_value("21")
    assert stored(sheet) == {FUEL: "591", "air_c": "21"}


@pytest.mark.parametrize("fault", ["no IndexedDB", "a full disk"])
def test_a_browser_that_cannot_keep_readings_says_so_and_still_sends_them(sheet, demo_site, open_page, fault):
    page = open_page(demo_site, service_workers="block")
    if fault == "a full disk":
        page.goto("/sign-in/")
        tools = page.context.new_cdp_session(page)
        tools.send("Storage.overrideQuotaForOrigin", {"origin": demo_site.url, "quotaSize": 1})
    else:
        page.add_init_script("Object.defineProperty(window, 'indexedDB', {value: undefined})")
    sign_in(page, demo_site, "technician")
    page.goto(sheet.url)
    cut_off(page.context)
    cell(page, FUEL).fill("590")
    expect(page.locator("#outbox-kept")).to_have_text("0")
    expect(page.locator("#outbox")).to_contain_text("its storage is off: 1. This browser cannot store them")
    reconnect(page.context)
    saved(page)
    assert stored(sheet) == {FUEL: "590"} and page.evaluate(LEFT_IN_LOCAL_STORAGE) == []


def leave_as_the_first_release_did(page, user, path, text, **more):
    url = urlsplit(page.url).path
    edit = {"url": url, "label": "NEW · Replicate 1", "path": path, "name": path, "text": text, "bases": [""]} | more
    page.evaluate(
        "([key, text]) => localStorage.setItem(key, text)", [f"wbt.edit|{user}|{url}|{path}", json.dumps(edit)]
    )


def test_what_the_first_release_left_on_the_device_is_carried_over_for_every_user(sheet, demo_site, open_page):
    manager = open_page(demo_site, "manager")
    mine, theirs = (page.locator("#outbox").get_attribute("data-user") for page in (sheet, manager))
    manager.goto(sheet.url)
    cell(manager, "air_c").fill("25")
    saved(manager)
    leave_as_the_first_release_did(sheet, mine, FUEL, "590")
    leave_as_the_first_release_did(sheet, mine, "air_c", "21", theirs="25")
    leave_as_the_first_release_did(sheet, mine, "char_container_g", "828", refused="This test set is under review.")
    leave_as_the_first_release_did(sheet, theirs, "pot_dry_g.0", "814")
    leave_as_the_first_release_did(sheet, "00000000-0000-4000-8000-000000000001", "notes", "Of another lab")
    sheet.reload()
    sheet.get_by_role("button", name="Use mine: 21").click()
    state(sheet, "others")
    assert stored(sheet) == {FUEL: "590", "air_c": "21", "char_container_g": "828"}
    assert sheet.evaluate(LEFT_IN_LOCAL_STORAGE) == []

    sheet.reload()
    expect(sheet.locator("#outbox summary")).to_have_text(
        ["⚠ Readings that Demo manager left on this device, not sent yet: 1"]
    )
    expect(sheet.locator("#outbox")).to_contain_text("Another account")
    expect(sheet.locator("#outbox")).not_to_contain_text("Of another lab")


def test_pages_that_the_first_release_cached_are_renewed(sheet, demo_site, open_page):
    page, path = open_page(demo_site, "technician"), sheet.url
    general = sheet.get_by_role("link", name="General information").get_attribute("href")
    page.evaluate(
        "async (path) => (await caches.open('wbt-sheets')).put(path, new Response('<html data-cached>old'))", general
    )
    page.goto(path)
    wait_until_cached(page)
    cut_off(page.context)
    page.goto(general)
    expect(cell(page, "boiling_point_c")).to_have_value("99")


def test_another_members_readings_are_named_and_sent_with_the_usual_clash(sheet, demo_site, open_page):
    url, other = sheet.url, open_page(demo_site, "manager", at=sheet.url)
    sheet.context.clear_cookies()
    cell(sheet, FUEL).fill("590")
    cell(sheet, "air_c").fill("21")
    expect(sheet.locator("#outbox-kept")).to_have_text("2")
    cell(other, "air_c").fill("25")
    saved(other)

    sign_in(sheet, demo_site, "manager")
    sheet.goto(url)
    sheet.get_by_text("Readings that Demo technician left on this device, not sent yet: 2").click()
    expect(sheet.locator("#outbox li").last).to_have_text("NEW · Replicate 1 · Cold start · Start · Fuel (g): 590")
    assert stored(other) == {"air_c": "25"}
    sheet.get_by_role("button", name="Send them").click()
    sheet.get_by_role("button", name="Keep theirs: 25").click()
    saved(sheet)
    assert stored(other) == {"air_c": "25", FUEL: "590"}
    follow(sheet, "History")
    entry = sheet.get_by_role("row", name="Sent for the member who typed it · Demo technician")
    expect(entry).to_contain_text("Demo manager")
    expect(entry).to_contain_text("590")

    press(sheet, "Sign out")
    sign_in(sheet, demo_site, "technician")
    saved(sheet)
