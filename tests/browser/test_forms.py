"""Back, double clicks and lapsed sessions, with scripts and without."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import go_back, press, start_set
from tests.rig import Installation

with_and_without_scripts = pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "plain"])


@pytest.fixture(scope="module")
def site(chromium, demo_folder):
    with Installation().copy_of(demo_folder) as site:
        site.serve()
        yield site


@with_and_without_scripts
def test_back_and_save_makes_a_second_row_only_of_other_content(site, open_page, scripts):
    page = open_page(site, "technician", java_script_enabled=scripts, at="/stoves/new/")
    key, made = page.locator("[name=key]").input_value(), []
    for name in ("first", "second", "second"):
        if made:
            go_back(page)
        assert page.locator("[name=key]").input_value() == key  # the page was not drawn anew
        page.get_by_label("Stove type or model").fill(f"Jiko-{scripts} {name}")
        press(page, "Save")
        made.append(page.url)
    assert made[0] != made[1] == made[2]
    page.goto(f"/stoves/?q=jiko-{scripts}")
    expect(page.locator("tbody a")).to_have_text([f"Jiko-{scripts} first", f"Jiko-{scripts} second"])


@with_and_without_scripts
def test_a_double_click_adds_one_replicate_and_back_adds_another(site, open_page, scripts):
    page = open_page(site, "technician", java_script_enabled=scripts)
    url = start_set(page, code=f"BACK-{scripts}", stove="Jiko")
    page.goto(url)
    for number in (1, 2):
        expect(page.locator("[data-reload]")).to_have_count(0)
        button = page.get_by_role("button", name="Add a replicate")
        button.scroll_into_view_if_needed()
        box = button.bounding_box()
        page.mouse.dblclick(box["x"] + 9, box["y"] + 9)  # without scripts, the second click aborts the first request
        expect(page).to_have_url(re.compile(r"/replicates/[\w-]+/$"))
        page.wait_for_load_state()
        assert f"Replicate {number}" in page.title()
        go_back(page)
    page.goto(url)
    expect(page.locator(".rows .name")).to_have_text(["Replicate 1", "Replicate 2"])


@with_and_without_scripts
def test_comments_outlast_the_session(site, open_page, scripts):
    page = open_page(site, "manager", java_script_enabled=scripts)
    page.locator("tbody a").first.click()
    comments, text = page.get_by_label("Comments for the technician"), "Weigh the char again.\n<Both> pots"
    comments.fill(text)
    review = page.url
    page.context.clear_cookies(**({"name": "sessionid"} if scripts else {}))
    press(page, "Return the test set")
    page.get_by_label("Username").fill("demo-manager")
    page.get_by_label("Password").fill(site.passwords["demo-manager"])
    press(page, "Sign in")
    assert page.url == review
    expect(comments).to_have_value(text)
    expect(page.locator("[data-kept]")).to_contain_text("Nothing is saved yet")
    expect(page.locator("#state")).to_have_text("Submitted")
