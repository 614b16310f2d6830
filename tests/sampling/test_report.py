"""A study's report and workbook, from its document alone."""

import io
import json

import openpyxl
import pytest
from django.template.loader import render_to_string

from apps.reports import pdf
from apps.reports.spreadsheets import write_xlsx
from apps.reports.study import tables as study_tables
from apps.reports.study.report import overview, study_report
from apps.reports.study.workbook import workbook
from apps.sampling.document import load
from tests.sampling.support import DEPARTURE, ISSUE, a_test, data_of, two_groups, worked_out
from tests.support import BLANK, changed, need, pdf_text

HOSTILE = "=1+1<script>"
FULL = changed(
    two_groups(baseline={"tested": a_test(12, main_sd=1), "fuel_use": 4, "fuel_unit": "kg/day"}, title=HOSTILE),
    stoves__0__serial=HOSTILE,
    stoves__0__tested__departures=[DEPARTURE],
    stoves__1__tested__made_up=True,
)


def page(data):
    return render_to_string("report/study_body.html", study_report(load(data), worked_out(data), ISSUE))


def test_the_report_cites_each_stove_and_keeps_text_as_text():
    html = page(FULL)
    assert all(stove["tested"]["report"]["sha256"] in html for stove in FULL["stoves"])
    assert all(said in html for said in ("A lid was used", "Wind", "Made-up figures", "Fieller", "End of the report"))
    assert "<script>" not in html


@pytest.mark.parametrize("data", [data_of(), data_of((9,), (None, 30)), changed(FULL, stoves__2__tested=BLANK)])
def test_an_unfinished_study_can_be_shown(data):
    assert "Findings that bear on these figures" in page(data)
    assert all(list(rows) for rows in workbook(load(data), worked_out(data), ISSUE).values())


def test_the_reason_for_leaving_a_stove_out_is_printed():
    data = changed(FULL, stoves__2__tested=BLANK, stoves__2__excluded="Cracked on the way")
    assert "By the lab: Cracked on the way" in page(data)
    assert "By the lab: Cracked on the way" in list(workbook(load(data), worked_out(data), ISSUE)["Stoves"])[3]


def test_the_plot_has_each_stove_that_has_an_age():
    data = changed(two_groups(), stoves__6__sold_in=BLANK)
    shown = overview(load(data), worked_out(data))
    traces = json.loads(shown["study_figures"][0][1])["data"]
    assert [(trace["x"], trace["y"]) for trace in traces] == [([2] * 3, [30, 32, 34]), ([3] * 3, [20, 24, 28])]
    assert shown["study_plot_note"].endswith("date of testing: 1.")


def test_a_precision_that_just_fails_is_not_rounded_to_the_target():
    assert study_tables.precision_text({"precision_pct": 10}, {"precision_pct": 10.0004, "met": False}) == "10.0004"


def test_the_workbook_has_numbers_and_no_formula():
    write_xlsx(out := io.BytesIO(), workbook(load(FULL), worked_out(FULL), ISSUE))
    book = openpyxl.load_workbook(out)
    assert [cell.value for cell in book["Precision"][4][:4]] == ["All groups, weighted", 7, 400, 30.5]
    assert book["Fuel saved"]["E4"].value == pytest.approx(4 * (1 - 12 / 30.5))
    assert book["Stoves"]["A2"].value == HOSTILE
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_page_one_stands_alone_however_long_its_texts():
    need(pdf.weasyprint(), "Pango", "apt install libpango-1.0-0")
    long = "Made-up words " * 14
    data = data_of(*[(90, 30 + n, 36.5 + n) for n in range(5)], title=long, baseline=FULL["baseline"])
    for stove in data["stoves"]:
        departures = [DEPARTURE | {"code": stove["serial"], "title": long[:60]}]
        stove["tested"] |= {"model": long, "fuel": long, "made_up": True, "departures": departures}
    issue = ISSUE | {"lab": {"name": long, "address": long, "phone": long}, "customer": {"name": long}}
    context = study_report(load(data), worked_out(data), issue | {"correction_reason": long})
    first = pdf_text(pdf.print_page("paper/study.html", context).content, slice(1))
    assert all(said in first for said in ("ML-0031", "is not met", "departed", "computes no credits", "Approved by"))
