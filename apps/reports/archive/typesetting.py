"""HTML into a tagged PDF/A-3u. Importing this loads WeasyPrint, so ask `pdf.weasyprint` first."""

import gc
import hashlib
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cache
from typing import Any

import pydyf
import weasyprint
from weasyprint.html import UA
from weasyprint.text.fonts import FontConfiguration

from .frozen import FILE_NAME

ARCHIVAL = {"pdf_variant": "pdf/a-3u", "pdf_tags": True}

_one_at_a_time = threading.Lock()  # Pango's font map is not safe to share between threads
_BLOCK = r"(?:div|p|h\d|ul|ol|li|dl|dd|dt|table|thead|tbody|tr|td|th|col|colgroup|caption|section|figcaption)"
# WeasyPrint measures the white space that a template leaves there, and then makes a flex item a line too tall.
_SPACE_ENDING_A_LINE = re.compile(rf"(?<![ \n])[ \n]+(?=(?:</(?:a|b|span)>[ \n]*)*(?:<br>|</{_BLOCK}>))")
# It shows nothing, but each stretch would be made a box, and then taken out again.
_SPACE_IN_TABLES = re.compile(r"(</?(?:table|thead|tbody|tr|td|th|col|colgroup)\b[^<>]*>)[ \n]+")
# Rules for footnotes and for form fields, which paper has none of. Each is on a line of its own.
_UNUSED_RULE = re.compile(r"^(?:::(?:foot)?note-|@counter-style |(?::is\()?(?:input|select|textarea)\b).*\n", re.M)


@cache
def _default_sheet() -> weasyprint.CSS:
    """A rule for a bare pseudo-element has a style worked out for every element, whether or not it is ever shown."""
    return weasyprint.CSS(string=_UNUSED_RULE.sub("", UA).replace("\n::marker", "\nli::marker"))


class _Page(weasyprint.HTML):
    def _ua_stylesheets(self, forms: bool = False) -> list[weasyprint.CSS]:
        return [_default_sheet()]


@cache
def _sheet(styles: str) -> weasyprint.CSS:
    return weasyprint.CSS(string=styles, url_fetcher=_fetcher())


@cache
def _fonts() -> FontConfiguration:
    return FontConfiguration()


def _fetcher() -> weasyprint.URLFetcher:
    """Everything is embedded, so no address is ever fetched, whoever put it there."""
    return weasyprint.URLFetcher(allowed_protocols=["data"])


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """Nearly all that a layout makes lives until its end, so looking for garbage meanwhile finds none."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0)
        if was_collecting:
            gc.enable()


def typeset(html: str, styles: str, *, author: str, dated: datetime, attachment: bytes | None) -> bytes:
    html = _SPACE_IN_TABLES.sub(r"\1", _SPACE_ENDING_A_LINE.sub("", html))
    with _one_at_a_time, _collecting_afterwards():
        fonts_are_old = bool(_fonts.cache_info().currsize)
        content, has_boxes = _written(html, styles, author, dated, attachment)
        if has_boxes and fonts_are_old:  # one that has these characters may have been installed since
            _fonts.cache_clear()
            content, _ = _written(html, styles, author, dated, attachment)
        return content


def _written(html: str, styles: str, author: str, dated: datetime, attachment: bytes | None) -> tuple[bytes, bool]:
    """The PDF, and whether it shows boxes for characters that no font has."""
    document = _Page(string=html, url_fetcher=_fetcher()).render(_fonts(), stylesheets=[_sheet(styles)], **ARCHIVAL)
    dated = dated.astimezone(UTC)  # an attachment's date is written as UTC, whatever its zone
    about = document.metadata
    about.authors, about.generator = [author] if author else [], "WBT Lab"
    about.created = about.modified = f"{dated:%Y-%m-%dT%H:%M:%SZ}"
    if attachment is not None:
        about.attachments.append(
            weasyprint.Attachment(
                string=attachment,
                name=FILE_NAME,
                description=about.title,
                created=dated,
                modified=dated,
                relationship="Source",
            )
        )
    return _identified(document.write_pdf(finisher=_finish, pdf_identifier=False, **ARCHIVAL)), _has_boxes(document)


def _identified(content: bytes) -> bytes:
    """With the identifier that PDF/A asks for. pydyf would write and compress the whole file a second time to make it.

    It goes into the file's last dictionary, so nothing that an offset points to is moved.
    """
    head, trailer, tail = content.rpartition(b"<</Type /XRef")
    if not trailer:
        raise ValueError("The PDF has no cross-reference stream to take its identifier.")
    identifier = hashlib.sha256(content).hexdigest()[:32]
    return b"".join([head, trailer, f"/ID [<{identifier}> <{identifier}>]".encode(), tail])


def _has_boxes(document: weasyprint.Document) -> bool:
    return any(font.missing for font in document.fonts.values())


def _finish(document: weasyprint.Document, pdf: Any) -> None:
    if files := pdf.catalog.get("AF"):
        files[:] = dict.fromkeys(files)  # WeasyPrint lists each twice
    for part in pdf.objects:
        if isinstance(part, pydyf.Stream):
            part.extra.pop("Interpolate", None)  # PDF/A forbids asking for an image to be smoothed
    if _has_boxes(document):
        del pdf.catalog["Metadata"]  # PDF/A forbids them, so the file must not claim to be one
    pdf.info = _Unpacked(pdf.info)
    pdf.objects[1:] = [each if _is_tag(each) else _Unpacked(each) for each in pdf.objects[1:]]


def _is_tag(part: object) -> bool:
    return isinstance(part, dict) and part.get("Type") == "/StructElem"


class _Unpacked(pydyf.Object):
    """Stays out of the stream in which the tags are packed, so that finding the attachment need not read them all."""

    compressible = False
    data = b""

    def __init__(self, part: pydyf.Object) -> None:
        super().__init__()
        self.number, self.data = part.number, part.data
