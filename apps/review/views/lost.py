"""Where the QR code of a report leads, once a restore has lost that report."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from ..numbering_models import LostReport
from .file_check import checked_file


def verify(request: HttpRequest, key: str) -> HttpResponse:
    report = get_object_or_404(LostReport, key=key)
    return render(request, "operations/lost_report.html", {"report": report, **checked_file(request, report)})
