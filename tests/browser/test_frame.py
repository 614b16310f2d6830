"""What stands around a page leaves a phone's screen to the readings."""

import json

from playwright.sync_api import expect

from apps.protocols.registry import PROTOCOLS
from tests.browser.steps import follow
from tests.rig import Installation

PHONE = {"width": 360, "height": 640}
# An empty replicate of each protocol, in a set with the tallest heading: long names, returned, and being corrected.
ONE_OF_EACH = """
import json
from apps.accounts.models import Lab
from apps.protocols.registry import PROTOCOLS
from apps.testsets.models import TestSet
from tests.conftest import TestLab
lab = TestLab.__new__(TestLab)
lab.lab = Lab.objects.get()
lab.manager, lab.technician = (lab.lab.members.get(role=role) for role in ("manager", "technician"))
stove = {"name": "A made-up stove with a long name, second version"}
data = {"code": "MADE-UP-2026-0147", "made_up": True, "stove": stove, "replicates": [{}, {}, {}]}
sets = {key: lab.draft(data | {"protocol": key}) for key in PROTOCOLS}
TestSet.objects.filter(code=data["code"]).update(state="returned", return_comment="Weigh the char again. " * 20)
print(json.dumps({key: str(each.replicates.first().pk) for key, each in sets.items()}))
"""
FIRST_READING = """() => [...document.querySelectorAll("[data-sheet] :is(input, select, textarea)")]
    .find((each) => each.checkVisibility()).getBoundingClientRect().bottom"""


def test_the_first_reading_is_on_a_phones_first_screen(chromium, demo_folder, open_page):
    with Installation().copy_of(demo_folder) as site:
        site.serve()
        replicates = json.loads(site.python(ONE_OF_EACH))
        page = open_page(site, "technician", service_workers="block")
        page.set_viewport_size(PHONE)
        bottoms = {}
        for code, language in (("fr", "Français"), ("es", "Español"), ("en", "English")):
            with page.expect_navigation():
                page.get_by_role("button", name=language).click()
            for protocol, replicate in replicates.items():
                for mode in ("", "guided/"):
                    page.goto(f"/replicates/{replicate}/{mode}")
                    expect(page.locator(f"html[lang={code}] #outbox")).to_be_in_viewport(ratio=1)
                    bottoms[code, protocol, mode] = page.evaluate(FIRST_READING)
        assert len(bottoms) == 6 * len(PROTOCOLS)
        assert {page: bottom for page, bottom in bottoms.items() if bottom > PHONE["height"]} == {}
        page.goto(f"/replicates/{replicate}/")
        page.evaluate("scrollTo(0, 600)")
        expect(page.locator("#outbox")).to_be_in_viewport(ratio=1)


def test_the_menus_work_by_keyboard_and_without_scripts(demo_site, open_page):
    page = open_page(demo_site, "manager", width=360, java_script_enabled=False)
    catalog = page.get_by_role("link", name="Catalog")
    expect(catalog).to_be_hidden()
    page.get_by_role("button", name="Menu").press("Enter")
    assert catalog.bounding_box()["height"] >= 48
    page.keyboard.press("Escape")
    expect(catalog).to_be_hidden()
    with page.expect_navigation():
        for key in ("Enter", "Tab", "Tab", "Enter"):
            page.keyboard.press(key)
    expect(page.locator(".here")).to_have_text("Test sets")
    follow(page, "TOGO-1")
    page.get_by_role("button", name="Replicates").click()
    follow(page, "History")
    expect(page.get_by_role("button", name="History")).to_be_visible()
