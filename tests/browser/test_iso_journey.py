"""From a lab's LEMS folders, which are made up, to an issued ISO report."""

import math
import re
from statistics import mean, stdev

import pytest
import requests
from playwright.sync_api import expect

from tests.browser.steps import downloaded_pdf, follow, new_token, press
from tests.imports.lems_folders import replicates

STUDENT_95_WITH_4_DEGREES = 2.131847
# Each indicator's label, metric, name in LEMS, worse side, and limits of tiers 1 to 5 (ISO/TR 19867-3).
RATED = {
    "efficiency": ("Efficiency", "efficiency_no_char_pct", "eff_wo_char", -1, (10, 20, 30, 40, 50)),
    "co": ("CO", "indoor_co_g_mjd", "CO_useful_eng_deliver", 1, (18.3, 11.5, 7.2, 4.4, 3.0)),
    "pm": ("PM2.5", "indoor_pm_mg_mjd", "PM_useful_eng_deliver", 1, (1030, 481, 218, 62, 5)),
}


def test_five_lems_folders_are_imported_and_approved_and_their_tiers_read_in_the_pdf_and_over_rest(
    demo_site, open_page, real_pdf, tmp_path
):
    folders = replicates(5, stove="Journey stove", slips=("static_pressure",))
    for folder in folders:
        written = folder.write(tmp_path / "journey")
    for unneeded in ("plot.png", "TimeSeries.csv", "RawData_Recalibrated.csv"):
        with (written / f"{written.name}_{unneeded}").open("wb") as file:
            file.truncate(300 * 2**20)  # more than an upload may hold
    worse_ends, tiers = {}, {}
    for key, (_label, _metric, name, worse, limits) in RATED.items():
        values = [folder.results()[f"{name}_weighted"] for folder in folders]
        worse_ends[key] = mean(values) + worse * STUDENT_95_WITH_4_DEGREES * stdev(values) / math.sqrt(5)
        tiers[key] = sum(worse * worse_ends[key] <= worse * limit for limit in limits)
    assert mean(values) < 218 < worse_ends["pm"], "PM's mean should lie in a better tier than its interval"

    technician = open_page(demo_site, "technician", at="/import/")
    technician.get_by_label("Or a whole folder").set_input_files(tmp_path / "journey")
    press(technician, "Preview")
    expect(technician.get_by_text("Folders to import: 5, into test sets: 1.")).to_be_visible()
    expect(technician.get_by_text("Not explained: 0.")).to_have_count(5)
    press(technician, "Import")
    expect(technician.get_by_text("Folders imported: 5.")).to_be_visible()
    follow(technician, "Review")
    press(technician, "Submit for review")

    manager = open_page(demo_site, "manager", at=technician.url.removeprefix(demo_site.url))
    manager.get_by_label("Reason for: Too little on the filter").fill("The stove is clean at low power.")
    press(manager, "Approve and issue")
    expect(manager.get_by_text("Approved, and issued as")).to_be_visible()
    text = " ".join(downloaded_pdf(manager, "Download the PDF").split())
    for key, (label, *_rest) in RATED.items():
        assert re.search(rf"{label} ISO tier (\d)", text)[1] == str(tiers[key]), key

    headers, api = new_token(manager), f"{demo_site.url}/api/v1/reports/"
    (listed,) = requests.get(f"{api}?stove=journey", headers=headers).json()["results"]
    results = requests.get(f"{api}{listed['id']}/", headers=headers).json()["results"]
    for key, (_label, metric, _name, worse, _limits) in RATED.items():
        assert results["indicators"][key] == results["tiers"][metric] == tiers[key]
        end = results["summary"]["combined"][metric]["ci90_high" if worse > 0 else "ci90_low"]
        assert end == pytest.approx(worse_ends[key], rel=2e-3)
