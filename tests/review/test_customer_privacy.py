"""A public report never shows its customer's contact details. The customer is made up."""

import hashlib
import io
import shutil
import subprocess
import zipfile

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.accounts.models import Role
from apps.catalog.models import Customer
from apps.inventory import services as inventory
from apps.inventory.models import Submission
from apps.operations import issued as register
from apps.operations.demo.made_up_iso import iso
from apps.review import sharing
from apps.review.numbering_models import LostReport
from apps.testsets import equipment
from tests.site.routes import ROUTES, SUBMISSION, all_routes
from tests.support import need

MARK = "zqmark"
CONTACT = {
    "contact_person": f"Ama {MARK}1",
    "address": f"{MARK}2 Road\nLomé",
    "email": f"{MARK}3@example.org",
    "phone": f"+228 {MARK}4",
}


def issue_for_customer(lab, data=None, **contact):
    test_set, actor = lab.draft(data), Actor.of(lab.manager)
    audit.save(actor, customer := Customer(name="Made-up Stoves Ltd", **contact))
    equipment.choose_customer(actor=actor, test_set=test_set, customer=customer)
    lab.act("submit", test_set)
    report = lab.act("approve", test_set)
    sharing.share(actor=actor, report=report, public=True, partners=[lab.partner])
    return report


def content(response):
    """With whatever a workbook or an archive holds, unpacked."""
    assert response.status_code == 200
    return unpacked(response.getvalue()) + str(response.headers).encode()


def unpacked(data):
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return b"".join(unpacked(archive.read(name)) for name in archive.namelist())


def sha256(response):
    return hashlib.sha256(response.getvalue()).hexdigest()


def test_no_route_gives_the_contact_details_to_the_public_or_to_another_partner(lab):
    report = issue_for_customer(lab, iso() | {"replicates": iso()["replicates"][:1]}, **CONTACT)
    inventory.save(actor=Actor.of(lab.manager), submission=(submission := Submission(report=report, **SUBMISSION)))
    stranger = lab.member("stranger", Role.PARTNER)
    named, other = ((lab.browser(user), lab.api(user)) for user in (lab.partner, stranger))
    known = {"key": [report.key], "report_id": [report.pk], "submission_id": [submission.pk]}
    routes, holding, tried = all_routes(), set(), set()
    for name in f"{ROUTES['GET', 'anyone']} {ROUTES['GET', 'members']}".split():
        values = known | {"id": [submission.pk if "submissions" in name else report.pk]}
        arguments = [each for each in routes[name] if each != "kind"]
        if name in ("api:schema", "api:docs") or not set(arguments) <= set(values):
            continue
        for kind in [{"kind": each} for each in ("csv", "xlsx", "json")] if "kind" in routes[name] else [{}]:
            url = reverse(name, kwargs={each: values[each][0] for each in arguments} | kind)
            through = name.startswith("api:")
            for client in (other[through], Client()):
                if (response := client.get(url)).status_code == 200:
                    tried.add(name)
                    assert MARK.encode() not in content(response), url
            if (response := named[through].get(url)).status_code == 200 and MARK.encode() in content(response):
                holding.add(name)
    assert holding == {"report", "report-pdf", "api:reports-detail", "api:reports-pdf"}
    assert tried >= holding | {
        *[
            "public",
            "public-report",
            "public-pdf",
            "public-json",
            "verify",
            "reports",
            "export-reports",
            "report-json",
            "report-xlsx",
        ],
        *["report-csv", "submission-file", "upload-form", "upload-file", "api:reports-list", "api:changes-list"],
        *["api:reports-frozen", "api:submissions-detail", "api:submissions-file", "api:upload-forms-detail"],
    }
    assert "Made-up Stoves Ltd" in Client().get(reverse("public-report", args=[report.key])).text


def test_each_reader_is_told_the_hash_of_the_file_that_they_get(lab):
    report, stranger = issue_for_customer(lab, **CONTACT), lab.member("stranger", Role.PARTNER)
    full, public = report.file_sha256, report.public_file_sha256
    assert public and public != full
    for user, expected in ((lab.technician, full), (lab.partner, full), (stranger, public)):
        api, url = lab.api(user), f"/api/v1/reports/{report.pk}/"
        told = [
            api.get(url).json(),
            api.get("/api/v1/reports/").json()["results"][0],
            api.get("/api/v1/changes/").json()["results"][-1]["report"],
        ]
        assert {each["file_sha256"] for each in told} == {sha256(api.get(url + "pdf/"))} == {expected}
    assert sha256(lab.api(lab.technician).get(f"/api/v1/test-sets/{report.test_set_id}/pdf/")) == full
    assert sha256(lab.browser(lab.manager).get(reverse("public-pdf", args=[report.key]))) == public


def test_a_partner_who_is_dropped_falls_back_to_the_public_copy(lab):
    report, api = issue_for_customer(lab, **CONTACT), lab.api(lab.partner)
    url = f"/api/v1/reports/{report.pk}/"
    etag = api.get(url + "pdf/")["ETag"]
    sharing.share(actor=Actor.of(lab.manager), report=report, public=True, partners=[])
    again = api.get(url + "pdf/", headers={"If-None-Match": etag})
    assert sha256(again) == report.public_file_sha256 and "public" in again["Content-Disposition"]
    assert api.get(url).json()["customer_contact"] is None


def test_both_copies_verify_even_after_a_restore_has_lost_the_report(lab):
    report, browser = issue_for_customer(lab, **CONTACT), lab.browser(lab.manager)
    LostReport.objects.create(**register.registered()[report.key] | {"key": "lost", "sequence": 99})
    full, public = (
        browser.get(reverse(name, args=[report.pk])).getvalue() for name in ("report-pdf", "report-public-pdf")
    )
    for key in (report.key, "lost"):
        pages = [
            Client().post(reverse("verify", args=[key]), {"file": SimpleUploadedFile("r.pdf", copy)}).text
            for copy in (full, public, public + b" ")
        ]
        assert ["exactly the one" in page for page in pages] == [True, True, False]
        assert ["It is the public copy" in page for page in pages] == [False, True, False]


def test_a_customer_without_contact_details_needs_one_file(lab):
    report = issue_for_customer(lab)
    assert report.public_file_sha256 == ""
    assert sha256(Client().get(reverse("public-pdf", args=[report.key]))) == report.file_sha256


def test_the_real_public_pdf_holds_them_neither_in_its_text_nor_in_its_attachment(lab, real_pdf, tmp_path):
    need(shutil.which("pdfdetach"), "Poppler", "on Debian: apt-get install poppler-utils")
    report = issue_for_customer(lab, **CONTACT)

    def inside(route):
        (path := tmp_path / f"{route}.pdf").write_bytes(
            lab.browser(lab.manager).get(reverse(route, args=[report.pk])).getvalue()
        )
        subprocess.run(["pdfdetach", "-save", "1", "-o", tmp_path / "attached", path], check=True)
        assert (tmp_path / "attached").read_bytes() == report.frozen.encode()
        readers = (["pdftotext", path, "-"], ["pdfinfo", "-meta", path], ["pdfinfo", "-url", path])
        return b"".join(subprocess.run(each, check=True, capture_output=True).stdout for each in readers).decode()

    full, public = inside("report-pdf"), inside("report-public-pdf")
    assert all(f"{MARK}{n}" in full for n in (1, 2, 3, 4))
    assert MARK not in public + report.frozen and "Made-up Stoves Ltd" in public and "ublic copy" in public
