"""Every page at 360 px: no sideways scrolling, no serious axe-core violation, and every control in reach of the keyboard."""

import json

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.urls import resolve

from tests.rig import Installation, wait_for
from tests.site.routes import ROUTES, url_of

FURNISH = """
import json
from apps.accounts.models import Lab
from apps.testsets.models import TestSet
from tests.conftest import TestLab
from tests.site.routes import furnish
lab = TestLab.__new__(TestLab)
lab.lab = Lab.objects.get()
lab.manager, lab.technician = (lab.lab.members.get(role=role) for role in ("manager", "technician"))
things = furnish(lab)
things["sets"] = {each.code: [each.pk, each.replicates.first().pk] for each in TestSet.objects.all()}
print(json.dumps(things, default=str))
"""
# These give a file, a fragment or JSON, or lead to another page.
NOT_PAGES = {
    "health",
    "service-worker",
    "photo",
    "certificate",
    "job",
    "job-result",
    "log-original",
    "log-outcome",
    "log-settings",
    "next-replicate",
    "outbox-member",
    "set-template",
    "set-sheets",
    "upload-file",
    "blank-sheets",
    "submission-file",
}
PAGES = [
    name
    for (method, _), names in ROUTES.items()
    if method == "GET"
    for name in names.split()
    if not (
        name in NOT_PAGES or name.startswith(("api:", "export-")) or name.endswith(("-pdf", "-json", "-xlsx", "-csv"))
    )
]
UNREACHABLE = """() => [...document.querySelectorAll("a, button, input:not([type=hidden]), select, textarea, summary")]
    .filter((each) => !each.closest(".js-plotly-plot") && !each.disabled && each.tabIndex !== 0).map((each) => each.outerHTML)"""
# axe-core takes seconds over hundreds of rows, and has nothing new to find in a row that is built like an earlier one.
ONE_ROW_OF_EACH_SHAPE = """() => {
    const seen = new Set();
    for (const row of document.querySelectorAll("tbody tr, .rows > li")) {
        const parts = [row, ...row.querySelectorAll("*")].map((each) =>
            [each.tagName, each.className, each.getAttributeNames(), each.textContent.trim() === "", each.ariaLabel === ""]);
        const shape = JSON.stringify([row.closest("table")?.className, parts]);
        if (seen.has(shape) && row.previousElementSibling) row.remove();
        seen.add(shape);
    }
}"""
# A rule that states a lesser impact can give no serious violation, and is not run.
SERIOUS_VIOLATIONS = """async () => {
    const lesser = axe._audit.rules.filter((rule) => ["minor", "moderate"].includes(rule.impact));
    const rules = Object.fromEntries(lesser.map((rule) => [rule.id, { enabled: false }]));
    const { violations } = await axe.run({ rules, resultTypes: ["violations"], selectors: false });
    return violations
        .filter((each) => ["serious", "critical"].includes(each.impact))
        .map((each) => `${each.id}: ${each.nodes[0].html.slice(0, 120)}`);
}"""


@pytest.fixture(scope="module")
def furnished(chromium, demo_folder):
    with Installation().copy_of(demo_folder) as site:
        site.serve()
        yield site, json.loads(site.python(FURNISH))


def open_when_settled(page, url):
    """A page whose work is still under way loads itself again."""
    if any(part in url for part in ("/logs/", "/sets/")):

        def settled():
            response = page.request.get(url)
            return "refresh" not in response.headers and "data-reload" not in response.text()

        wait_for(settled, url)
    return page.goto(url)


def faults(page, url):
    assert open_when_settled(page, url).ok, url
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    if page.locator("#trace, .chart").count():
        page.locator("#trace, .chart").first.scroll_into_view_if_needed()
        page.locator(".js-plotly-plot .main-svg").first.wait_for()
    found = page.evaluate(UNREACHABLE)
    if page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]:
        found.append("wider than the screen")
    page.evaluate(ONE_ROW_OF_EACH_SHAPE)
    found += page.evaluate(SERIOUS_VIOLATIONS)
    return [f"{resolve(url.partition('?')[0]).url_name}: {fault}" for fault in found]


def test_every_page_works_on_a_phone(furnished, open_page):
    site, things = furnished
    sets = things["sets"]
    urls = [url_of(name, things) for name in PAGES]
    urls += [
        f"/sets/{sets['MADE-UP-HIGH-COV'][0]}/review/",
        f"/compare/side-by-side/?protocol=wbt-4.2.3&pick={sets['TOGO-1'][0]}&pick={things['set_id']}",
        f"/compare/?run=1&baseline={sets['TOGO-1'][0]}&other={things['set_id']}",
    ]
    urls += [
        f"/replicates/{sets[code][1]}/"
        for code in ("MADE-UP-EPTP", "MADE-UP-POT-SWAP", "MADE-UP-HEATING", "MADE-UP-ISO", "MADE-UP-UCET")
    ] + [f"/sets/{sets['MADE-UP-EPTP'][0]}/results/"]
    page = open_page(site, "manager", width=360)
    page.add_init_script(AXE_SCRIPT)
    assert len(PAGES) > 35 and [fault for url in urls for fault in faults(page, url)] == []


def test_the_api_reference_works_offline(demo_site, open_page):
    page = open_page(demo_site)
    page.goto("/api/v1/docs/")
    page.get_by_text("/api/v1/changes/").wait_for()
