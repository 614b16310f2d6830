"""A test set's results: the page, each figure's equation, and the downloads."""

import json
from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import MemberRequest, staff
from apps.accounts.audit import Refused
from apps.engine.language.words import N_
from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.readings.document import Document
from apps.jobs import waiting
from apps.jobs.views import answer, pdf_job
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import Results, blocking_errors, work_out
from apps.reports import equations, exports, folds, pdf, plotly, spreadsheets, svg, tables
from apps.reports.report import overview
from apps.reports.sheets import SheetView
from apps.reports.uncertainty import budgets, expanded

from .. import tasks
from ..listing import SetListForm
from ..models import TestSet
from . import current, find_set

LEAD_COLUMNS = ("test_set", "code", "stove", "fuel", "test_date", "state")
EXPORT_BATCH = 20


def awaited(test_set: TestSet) -> tuple[Document, Results] | None:
    """As `current`, for a request that has nothing to show meanwhile."""
    return current(test_set, waiting.LONGEST_S)


def require_current(test_set: TestSet) -> tuple[Document, Results]:
    found = awaited(test_set)
    if found is None and test_set.failure:
        raise Refused(_("The results could not be worked out. The readings are safe.") + f"\n{test_set.failure}")
    if found is None:
        raise Refused(_("The results are still being worked out. Try again in a moment."))
    return found


@staff
def results(request: MemberRequest, set_id: UUID) -> HttpResponse:
    test_set = find_set(request, set_id)
    context: dict[str, Any] = {"set": test_set}
    if found := current(test_set):
        document, figures = found
        to_print, laid_out = "print" in request.GET, tables.tables(figures)
        chart_folds = folds.of_charts(document, figures, svg.on_paper if to_print else plotly.on_screen)
        context |= overview(document, figures)
        context |= {
            "to_print": to_print,
            "has_errors": bool(blocking_errors(figures)),
            "has_uncertainty": expanded.has_uncertainty(figures),
            "tables": laid_out,
            "table_folds": folds.of_tables(laid_out[1:]),
            "set_figures_note": folds.figures_note(len(context["set_figures"])),
            "chart_folds": chart_folds,
            "has_charts": bool(chart_folds) and not to_print,
        }
    return render(request, "testsets/results.html", context)


@staff
def equation(
    request: MemberRequest, set_id: UUID, section: str, metric: str, number: int | None = None
) -> HttpResponse:
    """Of replicate `number`'s figure, or without a number, of the statistics."""
    test_set, ref = find_set(request, set_id), Ref(section, metric)
    document, figures = require_current(test_set)
    try:
        title = f"{test_set.method.section(section).title} · {test_set.method.metric(ref).title}"
    except KeyError:
        raise Http404 from None
    is_single = bool(number) or section == SET_SECTION
    working = work_out(document) if is_single or expanded.has_uncertainty(figures) else None
    found = (
        equations.of_working(working, ref, number)
        if working and is_single
        else equations.of_statistics(tables.row(figures, ref), title)
    )
    if found is None:
        raise Http404
    # A step that would only repeat the next one is left out.
    lines = [(line, line.in_symbols != line.in_numbers, line.in_numbers != line.value) for line in found.lines]
    budget = budgets.budget(working, ref, number or None) if working else None
    context = {"set": test_set, "equation": found, "lines": lines, "number": number, "budget": budget}
    return render(request, "testsets/equation.html", context)


@staff
@require_POST
def retry(request: MemberRequest, set_id: UUID) -> HttpResponse:
    tasks.recalculate(find_set(request, set_id))
    return redirect("results", set_id)


def document_json(document: Document) -> str:
    return json.dumps(loading.dump(document), ensure_ascii=False, indent=1) + "\n"


@staff
def download(request: MemberRequest, set_id: UUID, kind: str) -> HttpResponseBase:
    test_set = find_set(request, set_id)
    name = pdf.file_name(test_set, suffix=kind)
    if kind == "json":
        return HttpResponse(
            document_json(test_set.document()),
            "application/json",
            headers={"Content-Disposition": content_disposition_header(True, name)},
        )
    document, figures = require_current(test_set)
    if kind == "csv":
        return spreadsheets.csv_response(tidy_rows(TestSet.objects.filter(pk=set_id)), name)
    return spreadsheets.xlsx_response(
        exports.workbook(document, figures, [(_("Status"), test_set.get_state_display())]), name
    )


def _in_batches(test_sets: QuerySet[TestSet]) -> Iterator[Any]:
    """No cursor stays open between them: it would hide the results that a worker stores meanwhile."""
    rows = test_sets.annotate(data=F("result__data")).defer("cells", "digest", "search_text")
    rest = rows = rows.order_by("created_at", "pk")
    while batch := list(rest[:EXPORT_BATCH]):
        yield from batch
        last = batch[-1]
        rest = rows.filter(created_at__gte=last.created_at).exclude(created_at=last.created_at, pk__lte=last.pk)


def tidy_rows(test_sets: QuerySet[TestSet]) -> Iterator[Any]:
    """A few sets at a time. Stale results are waited for, and never passed off. A set with none has a row that says so."""
    yield [*LEAD_COLUMNS, *exports.TIDY_COLUMNS]
    for test_set in _in_batches(test_sets):
        figures = test_set.data if test_set.is_current else (found := awaited(test_set)) and found[1]
        lead = [test_set.pk, test_set.code, test_set.stove_name, test_set.fuel_name, test_set.test_date, test_set.state]
        if figures:
            yield from exports.tidy_rows(figures, lead)
        else:
            said = {"protocol": test_set.protocol, "statistic": "not_worked_out"}
            yield [*lead, *(said.get(column, "") for column in exports.TIDY_COLUMNS)]


@staff
def export(request: MemberRequest) -> HttpResponseBase:
    return spreadsheets.csv_response(tidy_rows(SetListForm(request.GET).test_sets(request.user)), "results.csv")


@pdf_job(N_("Making the paper sheets"))
def print_sheets(key: str, general: dict[str, Any], shape: dict[str, Any], name: str) -> tuple[pdf.Printed, str, str]:
    protocol = PROTOCOLS[key]
    document = loading.join(protocol, shape)
    sheets = [
        (
            _("General information"),
            SheetView(protocol, protocol.document, general).blocks(protocol.general_sheet(document)),
        ),
        (
            _("Test entry"),
            SheetView(protocol, protocol.replicate, {}).blocks(
                protocol.replicate_sheet(document, protocol.replicate())
            ),
        ),
    ]
    return (
        pdf.print_page("paper/sheets.html", {"protocol": protocol, "sheets": sheets, "code": general.get("code", "")}),
        name,
        _("data sheets"),
    )


@staff
def blank_sheets(request: MemberRequest, protocol: str) -> HttpResponseBase:
    if protocol not in PROTOCOLS:
        raise Http404
    shape = dict(PROTOCOLS[protocol].fullest)
    return answer(
        request, print_sheets.start(protocol, {}, shape, protocol, owner=request.user, origin=reverse("import"))
    )


@staff
def set_sheets(request: MemberRequest, set_id: UUID) -> HttpResponseBase:
    """With the general information filled in, and only the rows that this set needs."""
    test_set = find_set(request, set_id)
    started = print_sheets.start(
        test_set.protocol,
        test_set.cells,
        test_set.cells,
        str(test_set),
        owner=request.user,
        origin=reverse("set", args=[set_id]),
    )
    return answer(request, started)
