"""The lab's logo and contact details. All pictures are made up."""

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image, PngImagePlugin

from apps.accounts import files, pictures
from apps.accounts.models import Lab
from apps.operations.backup import write_backup
from tests.catalog.test_photos import halves, saved

SETTINGS = {"name": "Lab a", "time_zone": "UTC", "language": "en", "report_prefix": "WBT", "phone": "+228 1"}
RED = (255, 0, 0, 255)


def frame(scale=1):
    """A red frame within transparent margins, round a transparent window. Green lies under the transparency."""
    image = Image.new("RGBA", (100, 60), (0, 255, 0, 0))
    image.paste(RED, (10, 10, 90, 50))
    image.paste((0, 255, 0, 0), (30, 20, 70, 40))
    return image.resize((100 * scale, 60 * scale), Image.Resampling.NEAREST)


def post(lab, logo=None, **values):
    upload = {"logo": SimpleUploadedFile("logo.png", logo)} if logo else {}
    return lab.browser(lab.manager).post(reverse("lab"), SETTINGS | upload | values)


@pytest.mark.parametrize("mode", ["RGBA", "P"])
def test_a_transparent_logo_stays_exact_and_loses_its_margins_and_what_was_hidden(mode):
    (notes := PngImagePlugin.PngInfo()).add_text("Author", "A secret")
    content = pictures.as_logo(saved(frame().convert(mode), "PNG", pnginfo=notes), "logo")
    logo = Image.open(io.BytesIO(content))
    assert logo.size == (80, 40) and b"A secret" not in content
    assert sorted(logo.getcolors()) == [(40 * 20, (255, 255, 255, 0)), (80 * 40 - 40 * 20, RED)]


def test_a_large_logo_is_shrunk_without_a_fringe():
    logo = Image.open(io.BytesIO(pictures.as_logo(saved(frame(23), "PNG"), "logo")))
    assert max(logo.size) <= pictures.LOGO_SIDE_PX
    assert {colour[:3] for _, colour in logo.getcolors() if colour[3]} == {RED[:3]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a JPEG, PNG"),
        (saved(frame(), "PNG")[:80], "not a JPEG, PNG"),
        (saved(Image.new("RGBA", (9, 9)), "PNG"), "wholly transparent"),
        (saved(Image.new("1", (70_000, 1)), "PNG"), "too large"),
    ],
    ids=["svg", "cut short", "empty", "too wide"],
)
def test_a_bad_logo_is_refused_and_the_typed_text_stays(lab, content, message):
    page = post(lab, content).text
    assert message in page and "+228 1" in page and Lab.objects.get().logo_sha256 == ""


def test_a_report_and_a_backup_keep_a_logo_that_the_lab_has_removed(lab):
    post(lab, saved(halves(), "JPEG"))
    post(lab, website="example.org")
    sha256 = Lab.objects.get().logo_sha256
    assert Image.open(files.path_of(sha256)).size == (120, 80)
    report = lab.issue()
    post(lab, remove_logo="on")
    assert Lab.objects.get().logo_sha256 == ""
    assert files.png_uri(sha256) in lab.browser(lab.manager).get(reverse("report", args=[report.pk])).text
    write_backup(archive := io.BytesIO())
    assert zipfile.ZipFile(archive).read(f"files/{sha256}") == files.path_of(sha256).read_bytes()
