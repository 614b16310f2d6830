"""A made-up study of six stoves, from its plan to a partner's download."""

import hashlib
import io
import json
import math
from pathlib import Path
from statistics import mean, variance

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader
from scipy.stats import t as student

from tests.browser.steps import follow, press
from tests.support import pdf_text

SOLD = {"2022": 3000, "2023": 1000}
# Each stove's year of sale, and how much fuel it burns against a plain rocket stove.
STOVES = {
    "J-1": ("2022", 1.10),
    "J-2": ("2022", 1.16),
    "J-3": ("2022", 1.13),
    "J-4": ("2023", 1.00),
    "J-5": ("2023", 0.95),
    "J-6": ("2023", 1.04),
}
BASELINE_PCT = 12

# The bench's part, without the browser for speed. It prints each stove's efficiency in each replicate.
TEST_AND_APPROVE = """
import json
from apps.accounts.audit import Actor
from apps.accounts.models import User
from apps.operations.demo import made_up
from apps.protocols import loading
from apps.reports import pdf
from apps.review import issuing, workflow
from apps.studies.models import SampledStove
from apps.testsets import importing

pdf.weasyprint = lambda: None
technician, manager = (Actor.of(User.objects.get(username=f"demo-{role}")) for role in ("technician", "manager"))
efficiencies = {}
for serial, (_year, fuel) in stoves.items():
    test_set = SampledStove.objects.get(serial=serial).test_set
    data = made_up.wbt(serial, test_set.stove_name, [(fuel * share, 1) for share in (1, 1.02, 0.97)])
    importing.replace_document(actor=technician, test_set=test_set, document=loading.load(data), revision=test_set.revision)
    workflow.submit(actor=technician, test_set=test_set)
    test_set.refresh_from_db()
    report = issuing.approve(actor=manager, test_set=test_set, revision=test_set.revision, site_url="http://127.0.0.1")
    efficiencies[serial] = [each["iwa"]["high_power_efficiency_pct"] for each in report.results["replicates"]]
print(json.dumps(efficiencies))
"""


def stratified(efficiencies):
    """The mean and its precision at 95 %, by the textbook's stratified sample, with Satterthwaite's degrees of freedom."""
    overall, variances = 0, []
    for year, sold in SOLD.items():
        means = [mean(efficiencies[serial]) for serial in STOVES if STOVES[serial][0] == year]
        weight = sold / sum(SOLD.values())
        overall += weight * mean(means)
        variances.append(weight**2 * (1 - 3 / sold) * variance(means) / 3)
    degrees = sum(variances) ** 2 / sum(each**2 / 2 for each in variances)
    return overall, 100 * student.ppf(0.975, degrees) * math.sqrt(sum(variances)) / overall


def test_a_study_of_six_stoves_goes_from_its_plan_to_a_partners_download(demo_site, open_page, real_pdf):
    technician = open_page(demo_site, "technician", at="/customers/new/")
    technician.get_by_label("Name", exact=True).fill("Journey Carbon")
    technician.get_by_label("Partner").select_option(index=1)
    press(technician, "Save")

    follow(technician, "Studies")
    follow(technician, "New study")
    press(technician, "Continue")
    technician.get_by_label("Title").fill("Six made-up stoves")
    technician.get_by_label("Stove model").select_option(label="Made-up rocket stove")
    technician.get_by_label("Customer").select_option(label="Journey Carbon")
    technician.get_by_label("These figures are made up").check()
    technician.get_by_label("Confidence (%)").fill("95")
    technician.get_by_label("Precision (%)").fill("10")
    technician.get_by_label("Baseline:").fill(str(BASELINE_PCT))
    press(technician, "Start the study")

    follow(technician, "Planner")
    technician.get_by_label("Expected mean").fill("30")
    technician.get_by_label("Expected SD").fill("2.7")
    press(technician, "Work it out")
    # At a CoV of 9 %, five stoves give 2.776 × 9 / √5 = 11.2 %, and six give 2.571 × 9 / √6 = 9.4 %.
    expect(technician.locator("#needed")).to_have_text("6")

    follow(technician, "Add stoves")
    rows = (f"{serial}\tMedium\t{year}" for serial, (year, _fuel) in STOVES.items())
    technician.get_by_label("The list of stoves").fill("\n".join(rows))
    press(technician, "Start the test sets")
    follow(technician, "Enter the populations")
    for year, sold in SOLD.items():
        technician.get_by_role("group", name=year).get_by_label("Population").fill(str(sold))
    press(technician, "Save")

    efficiency, precision = stratified(json.loads(demo_site.python(f"stoves = {STOVES}\n{TEST_AND_APPROVE}")))
    follow(technician, "Board")
    expect(technician.get_by_text("Stoves approved: 3 / 3")).to_have_count(2)
    follow(technician, "Review")
    press(technician, "Submit for review")

    manager = open_page(demo_site, "manager")
    follow(manager, "Six made-up stoves")
    manager.get_by_label("Share it with the customer's partner account").check()
    press(manager, "Approve and issue")
    expect(manager.get_by_text("Approved, and issued as")).to_be_visible()

    partner = open_page(demo_site, "partner")
    follow(partner, "Issued studies")
    partner.get_by_role("link", name="Six made-up stoves").click()
    with partner.expect_download() as download:
        partner.get_by_role("link", name="Download the PDF").click()
    file = Path(download.value.path())
    first_page = " ".join(pdf_text(file.read_bytes(), slice(1)).split())
    assert "Journey Carbon" in first_page
    assert f"{efficiency:.2f} %" in first_page and f"Precision {precision:.2f} %" in first_page

    reader = PdfReader(io.BytesIO(file.read_bytes()))
    assert b"pdfaid:part" in reader.root_object["/Metadata"].get_data()
    (frozen,) = reader.attachments["frozen.json"]
    results = json.loads(frozen)["results"]
    assert results["overall"]["precision_pct"] == pytest.approx(precision, rel=1e-6)
    assert results["overall"]["met"] is bool(precision <= 10)
    assert results["saving"]["overall"]["share_pct"] == pytest.approx(100 * (1 - BASELINE_PCT / efficiency))

    follow(partner, "Verify this report")
    expect(partner.get_by_text("This report is current.")).to_be_visible()
    expect(partner.get_by_text(hashlib.sha256(frozen).hexdigest())).to_be_visible()
    partner.get_by_label("Check your copy").set_input_files(file)
    press(partner, "Check the file")
    expect(partner.get_by_text("This file is exactly the one that was issued.")).to_be_visible()
