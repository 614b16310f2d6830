"""A photo or a logo drawn anew at a modest size, which drops its location and anything hidden in it.

A small file can hold a huge picture. So a picture is shrunk band by band, and where its format allows,
is never in memory whole.
"""

import io
import struct
import threading
import warnings
import zlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from PIL import ExifTags, Image, ImageFile, ImageOps

from apps.engine.language.errors import InputError

ACCEPTED = "image/jpeg,image/png,image/webp,image/heic,image/heif,.heic,.heif"
SIDE_PX = 1400
LOGO_SIDE_PX = 700
MAX_SIDE_PX = 65_535
MAX_PIXELS = 110_000_000
# For what must be decoded whole, by the memory that its decoder takes for a pixel.
MAX_WHOLE_PIXELS = 52_000_000
MAX_WEBP_PIXELS = 25_000_000
BAND_PIXELS = 1_000_000

_BITS = {"1": 1, "P;1": 1, "P;2": 2, "P;4": 4, "P": 8, "L": 8, "LA": 16, "RGB": 24, "RGBA": 32}
_DAMAGED = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, struct.error, zlib.error)
_one_at_a_time = threading.Lock()  # so that several uploads take no more memory than one


_Convert = Callable[[Image.Image], Image.Image]


class _Picture(NamedTuple):
    """`bands` gives it from the top down, so many rows at a time."""

    size: tuple[int, int]
    bands: Callable[[int], Iterator[Image.Image]]
    orientation: int = 1


class _TooLarge(Exception):
    def __init__(self, limit: int) -> None:
        self.limit = limit


def as_jpeg(content: bytes, name: str) -> bytes:
    """Upright, on white, and at most `SIDE_PX` a side."""
    return _saved(_redrawn(content, name, SIDE_PX, _on_white), "JPEG", quality=85)


def as_logo(content: bytes, name: str) -> bytes:
    """A PNG, which keeps sharp edges and transparency. Its transparent margins are cut off."""
    logo = _redrawn(content, name, LOGO_SIDE_PX, _with_alpha)
    if (box := logo.getbbox()) is None:
        raise InputError(_("%(name)s is wholly transparent.") % {"name": name})
    logo = logo.crop(box)
    return _saved(
        logo if logo.getchannel("A").histogram()[255] < logo.width * logo.height else logo.convert("RGB"), "PNG"
    )


def _saved(image: Image.Image, kind: str, **options: Any) -> bytes:
    out = io.BytesIO()
    image.save(out, kind, **options)
    return out.getvalue()


def _redrawn(content: bytes, name: str, side_px: int, convert: _Convert) -> Image.Image:
    with _one_at_a_time, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=r"PIL\.")  # of odd tags, and of sizes that are checked here
        ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns this on for the whole process
        try:
            picture = _heic(content) if content[4:8] == b"ftyp" else _common(content)
            small = _shrunk(picture, side_px, convert)
        except _TooLarge as error:
            raise InputError(
                _("%(name)s is too large: a picture of its kind may have %(limit)s megapixels. Save it smaller.")
                % {"name": name, "limit": error.limit // 10**6}
            ) from None
        except _DAMAGED:
            raise InputError(
                _("%(name)s is not a JPEG, PNG, WebP or HEIC picture that can be read.") % {"name": name}
            ) from None
    small.getexif()[ExifTags.Base.Orientation] = picture.orientation
    ImageOps.exif_transpose(small, in_place=True)
    small.info.clear()
    return small


def _check(size: tuple[int, int], limit: int) -> None:
    if size[0] * size[1] > limit or max(size) > MAX_SIDE_PX:
        raise _TooLarge(limit)


def _heic(content: bytes) -> _Picture:
    """libheif turns it upright."""
    from pillow_heif import open_heif

    photo = open_heif(io.BytesIO(content))
    _check(photo.size, MAX_WHOLE_PIXELS)
    pixels: Any = memoryview(photo.data)
    (width, height), mode, stride = photo.size, photo.mode, photo.stride

    def bands(rows: int) -> Iterator[Image.Image]:
        for top in range(0, height, rows):
            size = (width, min(rows, height - top))
            yield Image.frombytes(mode, size, pixels[top * photo.stride :], "raw", mode, stride)

    return _Picture((width, height), bands)


def _common(content: bytes) -> _Picture:
    try:
        image: Any = Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "WEBP"])
    except Image.DecompressionBombError:
        raise _TooLarge(MAX_PIXELS) from None
    if image.format == "PNG" and image.tile and image.tile[0][3] in _BITS and not image.info.get("interlace"):
        _check(image.size, MAX_PIXELS)
        exif = b"".join(_png_chunks(content, b"eXIf"))
        return _Picture(image.size, lambda rows: _png_bands(image, content, rows), _orientation(image, exif))
    if image.format in ("JPEG", "MPO"):
        _check(image.size, MAX_WHOLE_PIXELS if image.info.get("progressive") else MAX_PIXELS)
        image.draft(None, tuple(max(1, side * SIDE_PX // max(image.size)) for side in image.size))
    else:
        _check(image.size, MAX_WEBP_PIXELS if image.format == "WEBP" else MAX_WHOLE_PIXELS)
    image.load()

    def bands(rows: int) -> Iterator[Image.Image]:
        for top in range(0, image.height, rows):
            yield image.crop((0, top, image.width, min(top + rows, image.height)))

    return _Picture(image.size, bands, _orientation(image))


def _orientation(image: Image.Image, exif: bytes = b"") -> int:
    """No other tag is looked at, since cameras and editors write many of them wrongly."""
    try:
        if exif:
            image.info["exif"] = exif
        # Not the PNG class's own method, which decodes the whole picture in search of tags.
        return value if 1 <= (value := int(Image.Image.getexif(image)[ExifTags.Base.Orientation])) <= 8 else 1
    except (*_DAMAGED, LookupError, TypeError, ArithmeticError):
        return 1


def _png_chunks(content: bytes, wanted: bytes) -> Iterator[bytes]:
    at = 8
    while at + 8 <= len(content):
        length, kind = struct.unpack_from(">I4s", content, at)
        if kind == wanted:
            yield content[at + 8 : at + 8 + length]
        at += 12 + length


def _png_bands(image: Any, content: bytes, rows: int) -> Iterator[Image.Image]:
    """A PNG's row is coded against the one above it, so each band is decoded beneath the last row of the one before."""
    packing, (width, height) = image.tile[0][3], image.size
    row_bytes = (width * _BITS[packing] + 7) // 8
    stream, packed, above = zlib.decompressobj(), b"".join(_png_chunks(content, b"IDAT")), bytes(row_bytes)
    for top in range(0, height, rows):
        count = min(rows, height - top)
        coded = stream.decompress(packed, wanted := count * (1 + row_bytes))
        if len(coded) < wanted:
            raise EOFError
        packed = stream.unconsumed_tail
        band = Image.frombytes(image.mode, (width, 1 + count), zlib.compress(b"\0" + above + coded, 0), "zip", packing)
        above = band.crop((0, count, width, 1 + count)).tobytes("raw", packing)
        if image.mode == "P" and image.palette:
            band.putpalette(image.palette.palette)
        if "transparency" in image.info:
            band.info["transparency"] = image.info["transparency"]
        yield band.crop((0, 1, width, 1 + count))


def _shrunk(picture: _Picture, side_px: int, convert: _Convert) -> Image.Image:
    width, height = picture.size
    factor = max(1, max(width, height) // side_px)
    rows = max(1, BAND_PIXELS // (width * factor))
    bands = [convert(band).reduce(factor) for band in picture.bands(rows * factor)]
    small = Image.new(bands[0].mode, (-(-width // factor), -(-height // factor)))
    for index, band in enumerate(bands):
        small.paste(band, (0, index * rows))
    small.thumbnail((side_px, side_px))
    return small


def _in_8_bits(band: Image.Image) -> Image.Image:
    """A plain conversion would clip 16 bits of grey to white."""
    return band.point(lambda level: level / 257).convert("L") if band.mode.startswith("I") else band


def _on_white(band: Image.Image) -> Image.Image:
    band = _in_8_bits(band)
    if band.has_transparency_data:
        band = Image.alpha_composite(Image.new("RGBA", band.size, "white"), band.convert("RGBA"))
    return band.convert("RGB")


def _with_alpha(band: Image.Image) -> Image.Image:
    """Whatever lay under full transparency becomes white, so it neither hides there nor darkens the edges."""
    band = _in_8_bits(band).convert("RGBA")
    unseen = band.getchannel("A").point(lambda alpha: 255 * (alpha == 0))
    band.paste((255, 255, 255, 0), mask=unseen)
    return band
