"""Finding the frozen JSON that an issued file carries, whatever that JSON describes."""

import hashlib
import re
import subprocess
import sys
from dataclasses import dataclass

from apps.engine.language.errors import InputError
from apps.engine.language.words import N_, tr
from apps.protocols.loading import MAX_JSON_BYTES
from apps.reports.archive import frozen

from . import pdf_process as process

TIME_LIMIT_S = 20
_PDF = re.compile(rb"\s*%PDF-\d")
_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<!doctype html", re.IGNORECASE)
_DAMAGED = N_("This PDF is damaged or incomplete. Ask for another copy.")
_UNISSUED = N_(
    "This file carries no readings. A draft has none, nor has a report that an earlier version issued or a copy that was printed to a file. Ask the lab for the issued report, or for its frozen.json."
)
_REFUSALS = {
    process.TOO_LARGE: N_("A part of this PDF unpacks to more than {limit} MB, or is larger than any in a report."),
    process.LOCKED: N_("This PDF is encrypted, and reports are issued unencrypted. Ask for the file as it was issued."),
    process.NO_ATTACHMENT: N_(
        "This PDF carries no frozen.json. It is not a report from WBT Lab, or another program has saved it without its attachment."
    ),
    process.MAYBE_OURS: _UNISSUED,
    process.SEVERAL: N_("This PDF carries more than one frozen.json, so it is not as it was issued."),
}


@dataclass(frozen=True)
class Attached:
    """`is_printed` says whether the pages show its SHA-256. It is None for a frozen JSON that came alone."""

    content: bytes
    is_printed: bool | None = None

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def find(content: bytes) -> Attached | None:
    """None for a file that is neither a PDF nor a web page. One that is, and carries nothing, is refused."""
    if _PDF.match(content):
        return _in_pdf(content)
    return _in_page(content) if _PAGE.match(content) else None


def _in_page(content: bytes) -> Attached:
    if b"</html>" not in content.lower():
        raise InputError(tr("This page is incomplete. Ask for another copy."))
    if (carried := frozen.carried_by(content)) is None:
        raise InputError(tr(_UNISSUED))
    text = b"".join(re.sub(rb"<[^<>]*>", b"", content).split())
    return Attached(carried, Attached(carried).sha256.encode() in text)


def _in_pdf(content: bytes) -> Attached:
    if b"%%EOF" not in content[-2048:]:
        raise InputError(tr(_DAMAGED))
    command = [sys.executable, "-P", process.__file__, frozen.FILE_NAME, str(MAX_JSON_BYTES)]
    try:
        printed = subprocess.run(command, input=content, capture_output=True, timeout=TIME_LIMIT_S, check=True).stdout
    except subprocess.TimeoutExpired:
        raise InputError(tr("Reading it took more than {limit} s.", limit=TIME_LIMIT_S)) from None
    except subprocess.CalledProcessError as stopped:
        raise InputError(tr(_REFUSALS.get(stopped.returncode, _DAMAGED), limit=MAX_JSON_BYTES >> 20)) from None
    return Attached(printed[1:], printed[:1] == process.SHOWN)
