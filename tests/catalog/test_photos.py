"""All pictures are made up."""

import io
import struct
import zlib

import numpy as np
import pillow_heif
import pytest
from PIL import Image

from apps.accounts import pictures
from apps.engine.language.errors import InputError

RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)


def halves():
    """Red on the left, and blue on the right."""
    image = Image.new("RGB", (120, 80), BLUE)
    image.paste(RED, (0, 0, 60, 80))
    return image


def saved(image, kind, **options):
    out = io.BytesIO()
    if kind == "HEIC":
        pillow_heif.from_pillow(image).save(out, **options)
    else:
        image.save(out, kind, **options)
    return out.getvalue()


def exif(*tags):
    """Each tag is a number, a type, a count and four bytes."""
    entries = b"".join(struct.pack("<HHI4s", *tag) for tag in tags)
    return b"Exif\0\0II*\0\x08\0\0\0" + struct.pack("<H", len(tags)) + entries + bytes(4)


TURNED = (0x112, 3, 1, b"\6")  # a quarter turn clockwise


def png(width, height, *, rows=None, interlaced=False):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    packer = zlib.compressobj(1)
    data = b"".join(packer.compress(b"\0" + bytes(RED) * width) for _ in range(height if rows is None else rows))
    heading = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, interlaced)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", heading) + chunk(b"IDAT", data + packer.flush()) + chunk(b"IEND", b"")


def read(content):
    return Image.open(io.BytesIO(pictures.as_jpeg(content, "stove")))


def near(colour):
    return pytest.approx(colour, abs=12)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "HEIC"])
def test_a_photo_is_turned_upright_and_loses_its_tags(kind, monkeypatch):
    monkeypatch.setattr(pictures, "BAND_PIXELS", 1000)
    photo = read(saved(halves(), kind, exif=exif((0x10F, 2, 4, b"Cam"), TURNED)))
    assert (photo.format, photo.size, dict(photo.getexif())) == ("JPEG", (80, 120), {})
    assert (photo.getpixel((40, 20)), photo.getpixel((40, 100))) == (near(RED), near(BLUE))


@pytest.mark.parametrize("tag", [0x10F, 0x11A, 0x128, 0x8769, 0x8825])
@pytest.mark.parametrize("kind", range(14))
def test_a_mistyped_tag_costs_neither_the_photo_nor_its_turn(tag, kind):
    tags = exif(TURNED, (tag, kind, 1, b"\x08" if kind in (5, 10, 12) else b"ab"))
    assert read(saved(halves(), "JPEG", exif=tags)).size == (80, 120)


@pytest.mark.parametrize("tags", [exif((0x112, 2, 3, b"up")), exif((0x112, 3, 1, b"\x63")), b"Exif\0\0nonsense"])
def test_a_turn_that_cannot_be_read_is_none(tags):
    assert read(saved(halves(), "JPEG", exif=tags)).size == (120, 80)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "P4", "RGB", "RGBA"])
def test_a_png_read_in_bands_is_the_picture_that_pillow_reads_whole(mode, monkeypatch):
    monkeypatch.setattr(pictures, "BAND_PIXELS", 500)
    slope = np.add.outer(np.arange(50), np.arange(67))[..., None] * (1, 2, 3, 4)  # so that rows lean on those above
    image = Image.fromarray((slope + np.random.default_rng(1).integers(0, 9, slope.shape)).astype("uint8"))
    if mode.startswith("P"):
        content = saved(image.convert("RGB").quantize(16 if mode == "P4" else 200), "PNG", transparency=3)
    else:
        content = saved(image.convert(mode), "PNG")
    whole = Image.alpha_composite(Image.new("RGBA", image.size, WHITE), Image.open(io.BytesIO(content)).convert("RGBA"))
    assert pictures.as_jpeg(content, "stove") == saved(whole.convert("RGB"), "JPEG", quality=85)


def test_sixteen_bits_of_grey_stay_grey():
    assert read(saved(Image.new("I;16", (20, 20), 0x8000), "PNG")).getpixel((9, 9)) == near((128, 128, 128))


def test_a_png_of_108_megapixels_is_never_decoded_whole(monkeypatch):
    sizes, allocate = [], Image.core.fill
    monkeypatch.setattr(Image.core, "fill", lambda *given: sizes.append(given[1]) or allocate(*given))
    monkeypatch.setattr("PIL.PngImagePlugin.PngImageFile.load", None)
    photo = read(png(12_000, 9000))
    assert (photo.size, photo.getpixel((1399, 1049))) == ((1400, 1050), near(RED))
    assert max(width * height for width, height in sizes) < 2_000_000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (png(12_000, 10_000, rows=1), "110 megapixels"),
        (png(60_000, 60_000, rows=1), "110 megapixels"),
        (png(9000, 6000, rows=1, interlaced=True), "52 megapixels"),
        (png(70_000, 1), "too large"),
        (png(50, 50, rows=20), "can be read"),
        (saved(halves(), "JPEG")[:-200], "can be read"),
        (b"\0\0\0\x18ftypheic" + bytes(50), "can be read"),
        (saved(halves(), "GIF"), "can be read"),
        (b"", "can be read"),
    ],
    ids=range(9),
)
def test_what_is_too_large_or_damaged_is_refused_by_name(content, cause, monkeypatch):
    monkeypatch.setattr("PIL.ImageFile.LOAD_TRUNCATED_IMAGES", True)  # as after a PDF has been made
    with pytest.raises(InputError, match=f"stove .*{cause}"):
        read(content)
