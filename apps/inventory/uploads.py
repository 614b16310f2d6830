"""An issued report in the layout of another body's upload form, where its protocol declares one."""

from codecs import BOM_UTF8
from collections.abc import Sequence

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from apps.accounts.audit import Refused
from apps.engine.upload import Issuer, Row, UploadForm
from apps.reports import spreadsheets
from apps.review.models import Report

from .services import is_current


def form_of(report: Report) -> UploadForm:
    """A form has no cell to say that its report was superseded or withdrawn."""
    if report.method.upload_form is None:
        raise Http404
    if not is_current(report.pk):
        raise Refused(_("Only a current report can fill in an upload form."))
    return report.method.upload_form


def files(report: Report) -> Sequence[Sequence[Row]]:
    issue = report.content["issue"]
    issuer = Issuer(issue["lab"]["name"], issue["lab"]["country"], issue["approved_by"])
    return form_of(report).files(report.document(), report.results["replicates"], issuer)


def download(request: HttpRequest, report: Report) -> HttpResponse:
    """The file that `?part=` names. It is for a program, which would take a byte-order mark for part of the first cell."""
    parts = {str(number): rows for number, rows in enumerate(files(report), 1)}
    part = request.GET.get("part", "1")
    if part not in parts:
        raise Http404
    name = f"{report.number}-r{report.revision}-upload-{part}-of-{len(parts)}.csv"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    if int(part) < len(parts):
        headers["Link"] = f'<{request.path}?part={int(part) + 1}>; rel="next"'
    content = b"".join(spreadsheets.csv_chunks(parts[part])).removeprefix(BOM_UTF8)
    return HttpResponse(content, "text/csv; charset=utf-8", headers=headers)
