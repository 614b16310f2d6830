import csv
import io
import shutil
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import openpyxl
import plotly.graph_objects as go
import pytest
from django.utils import translation

from apps.engine.working.charts import Chart, Series
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.results import calculate
from apps.reports import charts, pdf, plotly, svg
from apps.review import issuing
from tests.support import body, changed, need, pdf_text

HOSTILE = changed(togo(), code="=HYPERLINK(1)", stove__name="@Foyer amélioré", notes="<r><t>x</t></r>")


def test_the_workbook_holds_every_figure_and_runs_no_formula(lab):
    book = openpyxl.load_workbook(
        io.BytesIO(body(lab.browser(lab.manager).get(f"/reports/{lab.issue(HOSTILE).pk}/results.xlsx")))
    )
    every = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert book.sheetnames == ["Summary", "Results", "Readings", "Findings"] and not any(
        cell.data_type == "f" for cell in every
    )
    assert {"=HYPERLINK(1)", "@Foyer amélioré", "<r><t>x</t></r> ", 4814} <= {cell.value for cell in every}
    assert book["Results"]["D2"].value == pytest.approx(21.275729351571698)


def test_the_tidy_csv_has_a_bom_one_number_a_row_and_no_formula(lab):
    lab.draft(HOSTILE)
    content = body(lab.browser(lab.manager).get("/sets/results.csv"))
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert content.startswith(b"\xef\xbb\xbf") and (rows[0]["code"], rows[0]["stove"]) == (
        "'=HYPERLINK(1)",
        "'@Foyer amélioré",
    )
    found = {
        (row["statistic"], row["replicate"]): float(row["value"])
        for row in rows
        if row["metric"] == "high_power_efficiency_pct"
    }
    assert (found["value", "1"], found["mean", ""], found["tier", ""]) == pytest.approx(
        (21.275729351571698, 21.286291933932585, 1)
    )


def test_a_name_cannot_break_a_download_header(lab):
    test_set = lab.draft(togo() | {"code": 'a"\nSet-Cookie: x=../የ'})
    assert lab.browser(lab.manager).get(f"/sets/{test_set.pk}/document.json")["Content-Disposition"].isascii()


@pytest.mark.parametrize(
    "data",
    [made_up.rocket(), made_up.eptp(), made_up.pot_swap(), made_up.heating(), cct(), ucet()],
    ids=lambda data: data["protocol"],
)
def test_every_chart_is_a_valid_plotly_figure(data):
    document = loading.load(data)
    drawn = [
        *charts.headline_charts(calculate(document)),
        *(chart for _, own in charts.replicate_charts(document) for chart in own),
    ]
    assert len(drawn) > 3 and all(len(go.Figure(plotly.figure(chart)).data) == len(chart.series) for chart in drawn)


def test_users_text_stays_text_in_charts():
    chart = Chart("", "", "", [Series("<a href=x>", ["<b>$\\bad{$"], [1.0], "bars")])
    assert plotly.figure(chart)["data"][0]["x"] == ["&lt;b&gt;$\\bad{$"] and svg.draw(chart).startswith(
        "data:image/svg+xml"
    )


def test_names_in_any_script_print_with_their_own_fonts(lab, real_pdf, tmp_path):
    need(
        shutil.which("pdffonts")
        and "Ethiopic" in subprocess.getoutput("fc-list")
        and "CJK" in subprocess.getoutput("fc-list"),
        "Noto or poppler",
        "on Debian: apt-get install fonts-noto-core fonts-noto-cjk poppler-utils",
    )
    test_set = lab.draft(changed(togo(), stove__name="ምጣድ चूल्हा 炉灶"))
    (tmp_path / "r.pdf").write_bytes(issuing.draft_pdf(test_set, *test_set.snapshot()).content)
    fonts = subprocess.getoutput(f"pdffonts {tmp_path}/r.pdf")
    assert all(script in fonts for script in ("Ethiopic", "Devanagari", "CJK"))


def test_a_report_is_issued_in_the_chosen_language_with_local_numbers(lab, real_pdf):
    lab.lab.language = "fr"
    text = pdf_text(body(lab.browser(lab.manager).get(f"/reports/{lab.issue().pk}/report.pdf")))
    with translation.override("fr"):
        assert (
            "0,0374" in text
            and translation.gettext("Model-translated") in text
            and "Cautions" not in text
            and "water" not in text
        )


def test_pdf_rendering_fetches_no_address(real_pdf, monkeypatch, tmp_path):
    asked = []

    class Listener(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "leak.css").write_text("p::after { content: 'LEAKED' }")
    with HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        html = f'<link rel="stylesheet" href="{(tmp_path / "leak.css").as_uri()}"><p>Text</p><img src="http://127.0.0.1:{server.server_port}/x.png">'
        monkeypatch.setattr(pdf, "render_to_string", lambda *_: html)
        text = pdf_text(pdf.print_page("", {}).content)
        server.shutdown()
    assert (asked, text) == ([], "Text")


def test_without_pango_the_printable_page_is_offered(lab):
    response = lab.browser(lab.technician).get(f"/sets/{lab.draft().pk}/report.pdf")
    assert (
        response["Content-Type"].startswith("text/html")
        and "once Pango is installed" in response.text
        and "0.0374" in response.text
    )


def test_many_replicates_are_split_across_tables_on_paper(lab):
    page = lab.browser(lab.technician).get(
        f"/sets/{lab.draft(togo() | {'replicates': togo()['replicates'] * 3}).pk}/report/"
    )
    assert [(list(table.numbers), table.with_summary) for table in page.context["tables"][:3]] == [
        ([1, 2, 3, 4, 5], False),
        ([6, 7, 8, 9, 10], False),
        ([11, 12], True),
    ]
