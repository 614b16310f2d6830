"""What can be checked of PDF/A-3u without a validator."""

import io
import json
import os
import subprocess
import sys
from datetime import UTC

from pypdf import PdfReader

from apps.accounts import files
from apps.operations.demo.togo import togo
from apps.reports import pdf
from tests.support import ROOT

WITHOUT_DJANGO = "import sys; sys.modules['django'] = None; from wbt_site.cli import main; main()"


def _elements(node):
    yield node
    for kid in node.get("/K", ()):
        if isinstance(kid := kid.get_object(), dict) and "/S" in kid:
            yield from _elements(kid)


def test_an_issued_report_is_a_tagged_archive_that_can_be_checked(lab, real_pdf, upload, tmp_path):
    lab.lab.language, lab.lab.time_zone = "fr", "Asia/Kathmandu"
    lab.lab.logo_sha256 = files.store(upload.picture().chunks())
    lab.lab.save()
    report = lab.issue(togo() | {"testers": "Zoë Ελένη"})
    path = files.path_of(report.file_sha256)
    reader = PdfReader(path, strict=True)
    root, xmp = reader.root_object, reader.xmp_metadata

    assert (xmp.pdfaid_part, xmp.pdfaid_conformance, root["/Lang"]) == ("3", "U", "fr")
    assert report.number in reader.metadata.title and xmp.dc_title == {"x-default": reader.metadata.title}
    assert xmp.dc_creator == [reader.metadata.author] == ["Lab a"]
    issued_at = report.created_at.replace(microsecond=0)
    assert reader.metadata.creation_date == reader.metadata.modification_date == issued_at
    assert xmp.xmp_create_date.replace(tzinfo=UTC) == issued_at and "/ID" in reader.trailer
    (intent,) = root["/OutputIntents"]
    assert intent["/S"] == "/GTS_PDFA1" and intent["/DestOutputProfile"].get_data()[36:40] == b"acsp"

    (associated,) = (each.get_object() for each in root["/AF"])
    assert (associated["/UF"], associated["/AFRelationship"]) == ("frozen.json", "/Source")
    assert associated["/EF"]["/F"]["/Subtype"] == "/application/json"
    assert reader.attachments["frozen.json"] == [report.frozen.encode()]

    elements = list(_elements(root["/StructTreeRoot"]))
    tags = {each.get("/S") for each in elements}
    assert root["/MarkInfo"]["/Marked"].value and {"/H2", "/Table", "/TH", "/TD", "/Figure"} <= tags
    assert all(each.get("/Alt") for each in elements if each.get("/S") == "/Figure")
    for font in (each.get_object() for each in reader.pages[0]["/Resources"]["/Font"].values()):
        descriptor = font["/DescendantFonts"][0]["/FontDescriptor"]
        assert "/ToUnicode" in font and {"/FontFile2", "/FontFile3"} & set(descriptor)
        assert font["/Encoding"] == "/Identity-H"  # one that maps characters to .notdef has a map of its own
    images = [image.indirect_reference.get_object() for image in reader.pages[0].images]
    assert images and not any("/Interpolate" in image for image in images)

    environment = os.environ | {"PYTHONPATH": str(ROOT), "WBT_DATA_DIR": str(tmp_path / "none")}
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_DJANGO, "calc", path, "--json"], env=environment, capture_output=True, check=True
    )
    agreement = json.loads(done.stdout)["agreement"]
    assert (agreement["sha256"], agreement["sha256_printed"]) == (report.sha256, True)
    assert not (tmp_path / "none").exists()


def _printed(monkeypatch, body):
    monkeypatch.setattr(pdf, "render_to_string", lambda *_: f'<html lang="en"><title>T</title>{body}')
    return pdf.print_page("", {}, attachment=b"{}")


def test_a_pdf_with_boxes_does_not_claim_to_be_archival_and_fonts_are_looked_for_again(real_pdf, monkeypatch):
    from apps.reports.archive import typesetting

    assert pdf.is_archival(_printed(monkeypatch, "<p>Plain</p>"))
    fonts = typesetting._fonts()
    boxed = _printed(monkeypatch, "<p>\U000e0fff\u0378</p>")
    reader = PdfReader(io.BytesIO(boxed.content))
    assert not pdf.is_archival(boxed) and reader.xmp_metadata is None and reader.attachments["frozen.json"] == [b"{}"]
    assert typesetting._fonts() is not fonts


def test_weasyprint_takes_the_shorter_default_sheet(real_pdf):
    """It is given through a private method, so a later WeasyPrint might pass it over, and only be slower."""
    import weasyprint

    from apps.reports.archive import typesetting

    def laid_out(page, html):
        boxes = page(string=html).render().pages[0]._page_box.descendants()
        return [(box.text, box.position_x, box.position_y) for box in boxes if hasattr(box, "text")]

    usual = "<h1>A</h1><ol><li>B<ul><li>C</ul></ol><table><tr><th>D<td>E<sub>2</sub><br>F</table><dl><dt>G<dd>H</dl>"
    assert laid_out(typesetting._Page, usual) == laid_out(weasyprint.HTML, usual)
    field = "<p>A<input>B"
    assert laid_out(typesetting._Page, field) != laid_out(weasyprint.HTML, field)
