"""The bytes that a browser's first visit to a results page moves, against the release."""

import shutil
import socket
import socketserver
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, sync_playwright

from tests.rig import ROOT, Installation, wait_for

from .lab import sign_in
from .measuring import report
from .release import COMMIT, released

QUIET_MS = 2000


@contextmanager
def _counted(port: int) -> Iterator[tuple[str, list[int]]]:
    """Another address for the server, and the size of all that passes through it, either way, whoever asks."""
    moved: list[int] = []

    def carry(source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            while data := source.recv(2**16):
                moved.append(len(data))
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)

    def relay(browser: Any, *_: object) -> Any:
        with socket.create_connection(("127.0.0.1", port)) as server:
            threading.Thread(target=carry, args=(browser, server), daemon=True).start()
            carry(server, browser)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), relay) as listener:
        listener.daemon_threads = True
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_address[1]}", moved
        listener.shutdown()


def _first_visit(browser: Browser, source: Path) -> tuple[int, int]:
    """Bytes until the page is at rest, and until every fold is open and every chart drawn."""
    with Installation([sys.executable, str(source / "manage.py")], PYTHONPATH=str(source)) as site:
        site.serve("--demo")
        manager = sign_in(site, "manager")
        togo = site.python("from apps.testsets.models import TestSet; print(TestSet.objects.get(code='TOGO-1').pk)")
        path = f"/sets/{togo}/results/"
        wait_for(lambda: "data-figure" in manager.get(site.url + path).text, "the results")
        with _counted(site.port) as (url, moved), browser.new_context() as context:
            context.add_cookies([{"name": "sessionid", "value": manager.cookies["sessionid"] or "", "url": url}])
            page = context.new_page()

            def at_rest() -> int:
                before = -1
                while sum(moved) > before:
                    before = sum(moved)
                    page.wait_for_timeout(QUIET_MS)
                return before

            page.goto(url + path)
            opened = at_rest()
            page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
            for chart in page.locator("[data-figure]").all():
                chart.scroll_into_view_if_needed()
                chart.locator(".main-svg").first.wait_for()
            return opened, at_rest()


def run() -> None:
    program = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    with released() as release, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--no-proxy-server"])
        (opened, drawn), (_, before) = (_first_visit(browser, source) for source in (ROOT, release))
    for what, size, most in (("with its charts drawn", drawn, 0.4), ("as it opens", opened, None)):
        detail = f"{size / 1e6:.2f} MB against {before / 1e6:.2f} MB"
        report(f"a first visit to a results page {what}, over {COMMIT}'s", size / before, detail, at_most=most)
