"""An issued report as files. The pages and the API serve the same ones."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from apps.accounts import files
from apps.accounts.models import User
from apps.reports import exports, pdf, spreadsheets

from .kinds import kind_of
from .models import Issued, Report, Status

LEAD_COLUMNS = ("report", "number", "revision", "status", "code", "stove", "fuel", "test_date")


def tidy_rows(reports: QuerySet[Report]) -> Iterator[Any]:
    yield [*LEAD_COLUMNS, *exports.TIDY_COLUMNS]
    for report in reports.order_by("created_at").iterator(chunk_size=20):
        yield from exports.tidy_rows(
            report.results,
            [
                report.pk,
                report.number,
                report.revision,
                report.status,
                report.code,
                report.stove_name,
                report.fuel_name,
                report.test_date,
            ],
        )


def notice(report: Issued) -> str:
    """One word, where there is more to say than that it is current."""
    if report.status != Status.CURRENT:
        return report.status
    return "flagged" if report.is_flagged else ""


def download(report: Issued, kind: str, reader: User | None = None) -> HttpResponseBase:
    """As the public gets it, unless `reader` may see more.

    The PDF's bytes never change, so a report that is no longer current, or is flagged, says so in the file's name.
    """
    name = pdf.file_name(
        report.number,
        f"r{report.revision}",
        notice(report),
        "public" if kind == "pdf" and not report.is_in_full_for(reader) else "",
        suffix=report.file_kind if kind == "pdf" else kind,
    )
    if kind == "pdf":
        return files.download(report.file_for(reader), name, pdf.CONTENT_TYPES[report.file_kind])
    if kind == "json":
        return HttpResponse(
            report.frozen, "application/json", headers={"Content-Disposition": content_disposition_header(True, name)}
        )
    if kind == "csv":
        return spreadsheets.csv_response(tidy_rows(Report.objects.filter(pk=report.pk)), name)
    facts = [(_("Report"), str(report)), (_("Status"), report.get_status_display()), ("SHA-256", report.sha256)]
    return spreadsheets.xlsx_response(kind_of(report).workbook(report, facts), name)
