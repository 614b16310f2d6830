"""`wbt calc` on issued files, sound and otherwise."""

import hashlib
import io
import json
import math
import zipfile
import zlib

import pytest
from pypdf import PdfWriter
from pypdf.generic import NameObject

from apps.engine.language.errors import InputError
from apps.imports.readers import attached
from apps.imports.readers.any_file import read_content
from apps.operations.calculator.commands import run
from apps.operations.demo import made_up
from apps.operations.demo.togo import togo
from apps.protocols.results import CALCULATOR_VERSION
from apps.reports.archive import frozen
from apps.testsets.models import TestSet
from tests.support import BLANK, ROOT, body, changed, results_of

ISSUE = {"number": "2026-0007", "revision": 1, "lab": {"name": "Lab a"}}
SOUND = {"document": togo(), "results": results_of(togo()), "issue": ISSUE}
EFFICIENCY = "results__summary__cold_start__thermal_efficiency_pct__mean"
RELEASE = ROOT / "tests" / "release" / "83a8284"


@pytest.fixture
def calc(tmp_path, capsys):
    def status_and_output(content, *flags):
        (tmp_path / "report").write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        try:
            run(["calc", str(tmp_path / "report"), *flags])
        except SystemExit as stopped:
            assert stopped.code
            return 1, capsys.readouterr().out
        return 0, capsys.readouterr().out

    return status_and_output


def test_a_frozen_json_that_agrees_says_what_that_proves(calc):
    status, said = calc(SOUND)
    assert status == 0 and "2026-0007" in said and "no signature" in said
    assert hashlib.sha256(json.dumps(SOUND).encode()).hexdigest() in said
    data = json.loads(calc(SOUND, "--json")[1])
    assert data.pop("agreement")["agrees"] is True and data == SOUND["results"]


@pytest.mark.parametrize(
    ("change", "value", "path"),
    [
        (EFFICIENCY, 55.0, "summary.cold_start.thermal_efficiency_pct.mean"),
        (EFFICIENCY, float("nan"), "summary.cold_start.thermal_efficiency_pct.mean"),
        (EFFICIENCY, 10**400, "summary.cold_start.thermal_efficiency_pct.mean"),
        (EFFICIENCY, {"a": [float("inf")]}, "summary.cold_start.thermal_efficiency_pct.mean"),
        (EFFICIENCY, BLANK, "summary.cold_start.thermal_efficiency_pct.mean"),
        ("results__indicators__efficiency", 4, "indicators.efficiency"),
        ("results__verdicts__invented", {"met": True}, "verdicts.invented.met"),
        ("results__tiers", "all", "tiers"),
        ("results__excluded__0", 0, "excluded.0"),
        ("results__replicates__2", BLANK, "replicates.2.cold_start.thermal_efficiency_pct"),
        ("results__departures", [{"code": "invented"}], "departures.invented"),
        ("results__findings", [{"code": "invented", "severity": "note"}], "findings.invented.note"),
        ("document__fuel__lhv_kj_kg", 25_000, "summary.cold_start.thermal_efficiency_pct.mean"),
    ],
    ids=lambda value: "blank" if value is BLANK else str(value)[-30:],
)
def test_each_change_is_named(calc, change, value, path):
    altered = changed(SOUND, **{change: value})
    status, said = calc(altered, "--json")
    agreement = json.loads(said)["agreement"]
    assert (status, agreement["outcome"]) == (1, "altered")
    assert path in [each["path"] for each in agreement["differences"]]
    status, said = calc(altered)
    assert status == 1 and path in said and "has been altered" in said


def test_the_last_bit_of_another_machine_is_no_alteration_but_a_smaller_uncertainty_is(calc):
    burn = made_up.heating() | {"uncertainty": {"gas_pct": 0.5, "calorific_pct": 0.5, "pm_pct": 0.5}}
    elsewhere = json.loads(json.dumps(burn))
    for replicate in elsewhere["replicates"]:
        series = replicate["series"]
        for name in [name for name in series if "ppm" in name]:
            series[name] = [value and math.nextafter(value, math.inf) for value in series[name]]
    report = {"document": burn, "results": results_of(elsewhere), "issue": ISSUE}
    assert report["results"]["uncertainty"] != results_of(burn)["uncertainty"]
    assert calc(report)[0] == 0

    section, sizes = next(iter(report["results"]["uncertainty"][0].items()))
    metric = max(sizes, key=sizes.get)
    for size in (0.99 * sizes[metric], BLANK):
        assert calc(changed(report, **{f"results__uncertainty__0__{section}__{metric}": size}))[0] == 1


@pytest.mark.parametrize(("step", "outcome"), [(-1, "newer_calculator"), (1, "older_calculator")])
def test_another_calculator_is_told_from_an_altered_file(calc, step, outcome):
    other = changed(SOUND, results__calculator=CALCULATOR_VERSION + step, results__uncertainty=BLANK)
    assert calc(other)[0] == 0
    status, said = calc(changed(other, **{EFFICIENCY: 55.0}), "--json")
    assert (status, json.loads(said)["agreement"]["outcome"]) == (1, outcome)


@pytest.mark.parametrize(
    "data", [{"study": {}, "issue": ISSUE}, changed(SOUND, results={}), changed(SOUND, results__summary={})]
)
def test_a_frozen_json_with_nothing_to_compare_never_agrees(data):
    with pytest.raises(InputError, match="cannot be checked"):
        read_content(json.dumps(data).encode())


def test_a_printable_page_carries_its_json_and_is_checked_alike(lab, calc):
    report = lab.issue(togo() | {"testers": '</head></script> "Zoë" <!--'})
    page = body(lab.browser(lab.manager).get(f"/reports/{report.pk}/report.pdf"))
    assert attached.find(page) == attached.Attached(report.frozen.encode(), True)
    assert calc(page)[0] == 0
    status, said = calc(page.replace(report.sha256.encode(), b"0" * 64))
    assert status == 1 and "do NOT show" in said
    with pytest.raises(InputError, match="incomplete"):
        read_content(page[:-100])
    with pytest.raises(InputError, match="A draft has none"):
        read_content(body(lab.browser(lab.manager).get(f"/sets/{lab.draft().pk}/report.pdf")))


def test_a_report_is_imported_and_compared(lab, other_lab, upload, tmp_path, capsys):
    report = lab.issue()
    page = body(lab.browser(lab.manager).get(f"/reports/{report.pk}/report.pdf"))
    browser = other_lab.browser(other_lab.manager)
    preview = browser.post("/import/", {"files": upload.file("report.html", page)})
    assert f"readings of report {report.number}" in preview.text
    assert browser.post("/import/confirm/", {"ticket": [preview.context["previews"][0].ticket]}).status_code == 302
    assert TestSet.objects.get(lab=other_lab.lab).document().replicates == report.document().replicates

    (tmp_path / "a").write_bytes(page)
    (tmp_path / "b").write_text(json.dumps(changed(SOUND, **{EFFICIENCY: 55.0})))
    run(["compare", str(tmp_path / "a"), str(tmp_path / "b")])
    said = capsys.readouterr()
    assert "Welch" in said.out and said.err.count("has been altered") == 1


def _pdf(*attachments, password="", packed=False):
    writer, out = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    for content in attachments:
        added = writer.add_attachment(frozen.FILE_NAME, content)
        if packed:
            added.pdf_object["/EF"]["/F"][NameObject("/Filter")] = NameObject("/FlateDecode")
    if password:
        writer.encrypt(password, algorithm="RC4-128")
    writer.write(out)
    return out.getvalue()


def _released_pdf():
    with zipfile.ZipFile(RELEASE / "data-folder.zip") as folder:
        return max((each for each in map(folder.read, folder.namelist()) if each.startswith(b"%PDF")), key=len)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (_pdf, "not a report from WBT Lab"),
        (_released_pdf, "an earlier version"),
        (lambda: _pdf(b"{}", password="secret"), "encrypted"),
        (lambda: _pdf(b"{}")[:-200], "damaged or incomplete"),
        (lambda: b"%PDF-1.7\nrubbish\n%%EOF", "damaged or incomplete"),
        (lambda: _pdf(b"{}") + bytes(20 * 2**20), "larger than 20 MB"),
        (lambda: _pdf(zlib.compress(bytes(50 * 2**20), 1), packed=True), "unpacks to more than 20 MB"),
        (lambda: _pdf(b"{}", b"{}"), "more than one"),
        (lambda: _pdf(b"{"), "frozen.json cannot be read"),
    ],
)
def test_a_pdf_that_cannot_be_checked_says_why(make, message):
    with pytest.raises(InputError, match=message):
        read_content(make())


def test_the_attachment_is_found_whatever_it_describes():
    assert attached.find(_pdf(b'{"study": {}}')) == attached.Attached(b'{"study": {}}', False)


def test_sound_results_in_another_reports_pages_do_not_agree(calc):
    content = _pdf(json.dumps(SOUND).encode())
    status, said = calc(content, "--json")
    agreement = json.loads(said)["agreement"]
    assert (status, agreement["outcome"], agreement["differences"]) == (1, "other_pages", [])
