"""A self-contained page as a PDF, or as a printable page where WeasyPrint's libraries are missing."""

import contextlib
import io
import logging
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.safestring import mark_safe
from django.utils.text import slugify
from django.utils.translation import get_language

from .archive import frozen

log = logging.getLogger(__name__)

CONTENT_TYPES = {"pdf": "application/pdf", "html": "text/html; charset=utf-8"}


class Printed(NamedTuple):
    content: bytes
    kind: str


@cache
def weasyprint() -> ModuleType | None:
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint as module
    except OSError as error:
        log.warning("PDFs are off, and printable pages are offered instead. Install Pango to turn them on (%s).", error)
        return None
    return module


@cache
def _styles() -> str:
    folder = Path(settings.ASSETS) / "static" / "css"
    return mark_safe(
        "".join(
            (folder / name).read_text(encoding="utf-8")
            for name in ("tokens.css", "report.css", "signed.css", "paper.css")
        )
    )


def print_page(
    template: str,
    context: Mapping[str, Any],
    *,
    attachment: bytes | None = None,
    author: str = "",
    dated: datetime | None = None,
) -> Printed:
    """The file carries `attachment`, a frozen JSON, byte for byte. The template gives the title and the language."""
    no_pango = weasyprint() is None
    paper = {"no_pango": no_pango, "on_paper": True, "translated": get_language() != "en"}
    html = render_to_string(template, {**context, **paper, "styles": _styles() if no_pango else ""})
    if no_pango:
        return Printed((frozen.carrying(html, attachment) if attachment else html).encode(), "html")
    from .archive.typesetting import typeset

    return Printed(typeset(html, _styles(), author=author, dated=dated or timezone.now(), attachment=attachment), "pdf")


def is_archival(printed: Printed) -> bool:
    """Whether it claims to be PDF/A. A printable page does not, nor does a PDF with characters that no font has."""
    from pypdf import PdfReader

    return printed.kind == "pdf" and "/Metadata" in PdfReader(io.BytesIO(printed.content)).root_object


def file_name(*parts: object, suffix: str) -> str:
    return f"{slugify(' '.join(map(str, parts)), allow_unicode=True)[:100] or 'wbt'}.{suffix}"


def respond(printed: Printed, *name: object) -> HttpResponse:
    disposition = content_disposition_header(printed.kind == "pdf", file_name(*name, suffix=printed.kind))
    return HttpResponse(printed.content, CONTENT_TYPES[printed.kind], headers={"Content-Disposition": disposition})
