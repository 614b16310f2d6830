"""Long work as a browser meets it."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from apps.jobs.attempts import OUT_OF_MEMORY
from apps.operations.demo.made_up import rocket
from tests.browser.steps import press
from tests.rig import Installation


@pytest.fixture(scope="module")
def site(chromium, demo_folder):
    with Installation(DJANGO_SETTINGS_MODULE="tests.processes.faulty").copy_of(demo_folder) as site:
        site.environment |= {"TEST_FAULTS": str(site.folder), "TEST_REAL_PDF": "1"}
        site.serve()
        yield site


def test_without_scripts_a_pdf_fails_is_tried_again_shows_progress_and_arrives(site, open_page, real_pdf):
    page, fault = open_page(site, "technician", width=360, java_script_enabled=False), site.folder / "fault-pdf"
    fault.write_text("memory")
    page.goto("/import/")
    page.get_by_role("link", name="Paper sheets (PDF)").first.click()
    expect(page.get_by_role("alert")).to_have_text(OUT_OF_MEMORY)
    fault.write_text("slow")
    press(page, "Try again")
    expect(page.get_by_role("progressbar")).to_be_visible()
    with page.expect_download() as download:
        fault.unlink()
    assert Path(download.value.path()).read_bytes().startswith(b"%PDF")
    expect(page.get_by_role("link", name="Download it")).to_be_visible()


def test_a_folders_photos_are_not_sent(site, open_page, tmp_path):
    (tmp_path / "set.json").write_text(json.dumps(rocket() | {"code": "FOLDER"}))
    with (tmp_path / "film.mp4").open("wb") as film:
        film.truncate(300 * 2**20)
    page = open_page(site, "technician", at="/import/")
    page.get_by_label("Or a whole folder").set_input_files(tmp_path)
    press(page, "Preview")
    expect(page.get_by_role("heading", name="set.json")).to_be_visible()
    press(page, "Import")
    expect(page.get_by_text("Test sets imported: 1")).to_be_visible()
