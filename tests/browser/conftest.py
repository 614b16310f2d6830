"""Chromium against real servers. Any script error, or any request to another host, fails the test."""

import os
import re
import shutil
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.rig import Installation, Member, new_database
from tests.support import need

# A name for loopback that browsers do not trust, as they do not trust a lab's server over plain HTTP.
PLAIN_HOST = "bench.test"
# Each new window would otherwise start a renderer for Chromium's own address bar. This list takes the place of
# Playwright's, so it also names what that turns off: calls home, upgrades to HTTPS, and held-back painting.
UNWANTED = (
    "InitialWebUI PreloadTopChromeWebUI WebUIOmniboxAimPopup WebUIOmniboxFullPopup WebUIOmniboxPopup WebUIReloadButton "
    "AimEnabled LensOverlay MediaRouter NetworkTimeServiceQuerying OptimizationHints PreconnectToSearch "
    "HttpsFirstBalancedModeAutoEnable HttpsUpgrades PaintHolding AvoidUnnecessaryBeforeUnloadCheckSync"
)
FLAGS = [
    f"--disable-features={UNWANTED.replace(' ', ',')}",
    f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-bfcache",  # the headless shell's own switch for the back/forward cache
]
# Playwright turns the back/forward cache off, and the browsers that people use have it on.
AS_PEOPLE_HAVE_IT = ["--disable-back-forward-cache"]
PATIENCE_MS = 40_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def chromium_program():
    return need(
        os.environ.get("WBT_CHROMIUM")
        or shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome"),
        "Chromium",
        "on Debian: apt-get install chromium, or set WBT_CHROMIUM",
    )


@pytest.fixture(scope="session")
def chromium(chromium_program):
    """The headless shell where there is one: the same engine, without a window's cost for every context and page."""
    program = os.environ.get("WBT_CHROMIUM") or shutil.which("chromium-headless-shell") or chromium_program
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS, ignore_default_args=AS_PEOPLE_HAVE_IT)


@pytest.fixture
def empty_site(chromium):
    server = os.environ.get("WBT_TEST_DATABASE_URL")
    with Installation(DATABASE_URL=new_database(server) if server else "") as site:
        site.serve()
        yield site


@pytest.fixture(scope="session")
def demo_site(chromium, demo_folder):
    with Installation(WBT_ALLOWED_HOSTS=PLAIN_HOST).copy_of(demo_folder) as site:
        site.serve()
        yield site


@pytest.fixture
def plain_site(demo_site):
    """The demo site with no service worker, and none of the other things that need HTTPS."""
    return SimpleNamespace(url=f"http://{PLAIN_HOST}:{demo_site.port}", passwords=demo_site.passwords)


def demo_member(site, role):
    return Member(f"http://127.0.0.1:{urlsplit(site.url).port}", f"demo-{role}", site.passwords[f"demo-{role}"])


def take_session(page, site, member):
    page.context.add_cookies([{"name": each.name, "value": each.value, "url": site.url} for each in member.cookies])


@pytest.fixture
def open_page(chromium):
    """A page in a browser of its own. With a role, it is signed in, without the form for speed, and opened `at`."""
    contexts, faults = [], []

    def opened(site, role=None, width=1280, at="/", **options):
        context = chromium.new_context(base_url=site.url, viewport={"width": width, "height": 900}, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        context.on(
            "request",
            lambda request: request.url.startswith((site.url, "data:", "blob:")) or faults.append(request.url),
        )
        page = context.new_page()
        if role:
            with demo_member(site, role) as member:
                take_session(page, site, member)
            page.goto(at)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="session")
def technician(demo_site):
    return demo_member(demo_site, "technician")


@pytest.fixture
def sheet(demo_site, open_page, technician):
    """A technician's page, on the first replicate of a new test set. The set is made without the browser, for speed."""
    charcoal = re.search(r'value="([^"]+)">Charcoal<', technician.get(f"{demo_site.url}/sets/new/").text)[1]
    general = technician.send_form("/sets/new/", protocol="wbt-4.2.3", code="NEW", fuel=charcoal).request.path_url
    technician.send_edits(general, {"boiling_point_c": ("99", [""])}).raise_for_status()
    page = open_page(demo_site)
    take_session(page, demo_site, technician)
    page.goto(technician.send_form(general.replace("general/", "replicates/")).url)
    return page
