"""Checking someone's copy of a report against the hashes of what was issued."""

import hashlib

from django.http import HttpRequest

from ..models import Issued
from ..numbering_models import LostReport


def checked_file(request: HttpRequest, report: Issued | LostReport) -> dict[str, bool]:
    """For review/file_check.html."""
    if not (upload := request.FILES.get("file")):
        return {}
    sha256 = hashlib.sha256(upload.read()).hexdigest()
    return {
        "checked": True,
        "matches": sha256 in (report.file_sha256, report.public_file_sha256, report.sha256),
        "is_public_copy": sha256 == report.public_file_sha256,
    }
