"""What a report holds (ISO/IEC 17025, 7.8.2.1 and 7.8.6), read from its printable page."""

import io
import re
from itertools import pairwise

import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from pypdf import PdfReader

from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.made_up_iso import iso
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import calculate
from apps.reports import cover, particulars, pdf, svg
from apps.reports.report import qr_code, report
from tests.listed import words
from tests.support import changed, pdf_text

EXAMPLES = [made_up.rocket, iso, made_up.eptp, made_up.pot_swap, made_up.heating, cct, ucet]
RELEASED = {"lab": {"name": "Lomé lab", "address": "", "country": ""}, "entered_by": []}
ISSUED = {
    "lab": {"name": "Lomé lab", "address": "1 Quay\nLomé", "country": "Togo", "phone": "+228 1", "email": "a@b.tg"},
    "entered_by": ["Ama"],
    "customer": {"name": "Kitchen <b>Fund</b>"},
    "number": "L-7",
    "revision": 2,
    "approved_by": "Kofi",
    "approver_function": "Head of testing",
    "approved_at": "2026-01-05T10:00:00",
}


def context_of(data, issue=ISSUED, edit=lambda results: None):
    document = loading.load(data)
    results = calculate(document)
    edit(results)
    return report(document, results, issue)


def printed(data, issue=ISSUED, edit=lambda results: None, **more):
    return render_to_string("paper/report.html", context_of(data, issue, edit) | {"on_paper": True} | more)


def parts(page):
    """The words of page one, of the body and of the appendix."""
    return map(words, re.split('<div class="evidence">|<div class="appendix" id="appendix">', page))


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_protocols_report_holds_the_particulars(example):
    sample = {"identity": "SN 12", "condition": "Unused", "received": "2025-03-01", "selection": "By lot"}
    data = changed(example(), sample=sample, location="Hood 2", country="Togo", end_date="2025-03-20")
    page = printed(data, customer_contact=["Jo", "jo@fund.org"])
    first, body, appendix = parts(page)
    for said in (
        "Lomé lab 1 Quay, Lomé, Togo +228 1 · a@b.tg",
        "L-7, revision 2 Date of issue 2026-01-05",
        "Customer Kitchen <b>Fund</b>",
        "Dates of testing 2025-03-10 to 2025-03-20",
        "Made-up figures: no stove was tested",
        "The results relate only to the items tested.",
        "Approved by Kofi Head of testing",
    ):
        assert said in first
    for said in (
        "Contact details Jo · jo@fund.org",
        "mark of the sample SN 12 Condition of the sample Unused Sample received on 2025-03-01",
        "How the sample was chosen By lot",
        "Test location Hood 2, Togo",
        "Results from other labs None were declared.",
        "Decision rule.",
        "Main results, replicate by replicate",
    ):
        assert said in body
    assert re.search("departures from the method No(ne\\.| departure)", body)
    assert "ccredit" not in first + body
    assert appendix.endswith("End of the report")
    levels = [int(level) for level in re.findall(r"<h(\d)", page)]
    assert levels.count(1) == 1 == levels[0]
    assert all(later <= earlier + 1 for earlier, later in pairwise(levels))
    assert all(re.search(r'alt="[^"]', picture) for picture in re.findall("<img[^>]*>", page))


def test_blank_particulars_say_so_and_an_older_report_claims_no_absence_of_departures():
    first, body, _ = parts(printed(made_up.rocket(), RELEASED, lambda results: results.pop("departures")))
    assert "Draft: not approved" in first
    for label in ("Address", "Customer Name", "Contact details", "Condition of the sample", "Test location"):
        assert f"{label} Not stated" in body
    assert "issued without a list of departures" in body
    assert "found no departure" not in body


@pytest.mark.parametrize(
    ("of_set", "of_replicates", "said"),
    [
        ("Ama, Kofi", ["Ama", "Kofi", "Kofi; Ama"], "Ama, Kofi"),
        (None, ["Mensah, K.", "Osei, K.", "Mensah, K."], "Mensah, K.; Osei, K."),
    ],
)
def test_testers_are_not_named_again_for_each_replicate(of_set, of_replicates, said):
    data = made_up.rocket() | {"testers": of_set}
    for replicate, testers in zip(data["replicates"], of_replicates, strict=True):
        replicate["testers"] = testers
    assert particulars.testers(loading.load(data)) == said


def test_the_appendix_says_that_totals_of_another_method_are_not_used():
    data = made_up.rocket()
    assert "does not use" not in words(printed(data))
    data["replicates"][0]["cold_start"]["totals"] = {"co_g": 12.75}
    *_, appendix = parts(printed(data))
    assert "Totals that this method does not use Cold start Total CO (g) 12.75" in appendix


def test_a_public_copy_says_what_it_leaves_out():
    first, body, _ = parts(printed(made_up.rocket(), public_copy=True))
    assert "Public copy" in first
    assert "Contact details Left out of this public copy" in body


def test_page_ones_sentences_come_from_the_results_and_leave_out_what_was_not_measured():
    first, *_ = parts(printed(togo()))
    # The lab's own workbook gives 21.3 %. Its cold starts took 40, 39, 39 and 40 minutes.
    assert "At high power, 21.3 % of the heat" in first
    assert "took 39.5 minutes to boil" in first
    assert "carbon monoxide" not in first


@pytest.mark.parametrize("protocol", PROTOCOLS.values(), ids=PROTOCOLS)
def test_each_plain_sentence_names_a_metric_for_each_of_its_places(protocol):
    assert protocol.report.meanings
    for said in protocol.report.meanings:
        assert set(re.findall(r"{(\w+)}", said.text)) == set(said.figures)
        for name, ref in said.figures.items():
            assert f"{{{name}}} {protocol.metric(ref).unit.split('/')[0]}" in said.text


@pytest.mark.parametrize(
    ("example", "rule"),
    [
        (made_up.rocket, "The mean of the included replicates is held against the IWA limits."),
        (iso, "The worse end of the 90 % confidence interval"),
        (made_up.eptp, "of 3 included replicates or more, is at or below its limit"),
        (made_up.pot_swap, "no decision rule applies"),
    ],
)
def test_the_decision_rule_follows_the_protocol(example, rule):
    assert rule in context_of(example())["decision_rule"]


def test_departures_are_told_once_and_page_one_points_to_them():
    page = printed(changed(togo(), method_departures="A lid was used"))
    first, body, _ = parts(page)
    assert "Section 2 gives each departure in full." in first
    assert "A change to the method" in first
    assert re.findall("<h2.*?>(.*?)</h2>", page.split('class="evidence"')[1])[1].endswith("departures from the method")
    assert words(page).count("A lid was used") == 1
    assert body.index("departures from the method") < body.index("A lid was used") < body.index("Decision rule")


def test_another_labs_results_are_marked_as_its_own():
    data = changed(made_up.rocket(), fuel__analysed_by="Fuel lab", fuel__length_cm=30, other_labs="Filters by X")
    _, body, appendix = parts(printed(data))
    assert (
        "Fuel lab analysed the fuel “Average Hardwood”. Its results are marked † in the appendix.Filters by X" in body
    )
    assert "19734 kJ/kg†" in appendix
    assert "30 cm " in appendix


def test_the_appendix_marks_logged_and_excluded_readings_and_has_no_blank_row():
    data = changed(togo(), replicates__1__excluded="Rain")
    logged = [["cold_start.end.fuel_g"]]
    first, _, appendix = parts(printed(data, ISSUED | {"logged": logged}))
    one, two = (replicate["cold_start"] for replicate in data["replicates"][:2])
    assert f"Fuel (g) {one['start']['fuel_g']:g} {one['end']['fuel_g']:g}* " in appendix
    assert f"Fuel (g) ({two['start']['fuel_g']:g}) ({two['end']['fuel_g']:g}) " in appendix
    assert "Replicate 2 · Excluded" in appendix
    assert "Replicates 3 included, 1 excluded" in first
    assert "by meter" not in appendix
    assert "Duration, if no times" in words(printed(changed(togo(), replicates__0__simmer__duration_min=45)))
    assert "Duration, if no times" not in words(printed(made_up.rocket()))


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_appendix_holds_as_many_readings_as_each_replicate(example):
    context = context_of(example())
    for sheet, stored in zip(context["appendix"].sheets[1:], loading.split(context["document"])[1], strict=True):
        paired = [text for block in sheet.blocks for line in getattr(block, "lines", ()) for _, text in line]
        in_grids = [text for block in sheet.blocks for _, row in getattr(block, "rows", ()) for text in row if text]
        assert len(paired + in_grids) == sum(not isinstance(value, dict) for value in stored.values())


def test_whatever_the_appendix_leaves_to_the_body_is_there():
    texts = sorted(particulars.SAID - {"made_up", "sample.received"})
    data = changed(made_up.rocket(), **{path.replace(".", "__"): f"[{path}]" for path in texts})
    _, body, _ = parts(printed(data))
    assert [path for path in texts if f"[{path}]" not in body] == []


def test_a_claim_of_accreditation_is_never_cut():
    claim = "Accredited " + "for many things " * 12 + "but not for this test"
    first, body, _ = parts(printed(made_up.rocket(), ISSUED | {"lab": ISSUED["lab"] | {"accreditation": claim}}))
    assert "Accredited" not in first
    assert claim in body


def test_a_wide_letter_takes_the_room_of_two():
    assert [cover.shortened(text, 6) for text in ("stove", "a  long name", "炉灶炉灶")] == ["stove", "a lon…", "炉灶…"]


@pytest.mark.parametrize(("example", "language"), [(made_up.rocket, "fr"), (iso, "fr"), (made_up.eptp, "es")])
def test_the_fullest_page_one_fits_one_page(real_pdf, example, language):
    long = "Foyer AMÉLIORÉ à double paroi " * 6
    data = changed(example(), stove__name=long, stove__manufacturer=long, fuel__name=long)
    data["replicates"] = data["replicates"][:1]
    issue = ISSUED | dict.fromkeys(("approved_by", "approver_function", "correction_reason"), long)
    issue |= {"lab": dict.fromkeys(("name", "address", "phone"), long), "customer": {"name": long}}

    def depart(results):
        results["departures"] = [
            {"code": kind.code, "title": kind.title, "section": "", "replicates": [], "reason": long}
            for kind in PROTOCOLS[data["protocol"]].departures
        ]

    square = svg.data_uri(b'<svg xmlns="http://www.w3.org/2000/svg" width="900" height="900"/>', "image/svg+xml")
    with translation.override(language):
        context = context_of(data, issue | {"self_approved": True}, depart)
        context |= {"photos": [square], "logo": square, "qr": qr_code("x"), "public_copy": True}
        context |= dict.fromkeys(("tables", "charts", "set_charts", "replicate_charts", "quality", "appendix"), ())
        content = pdf.print_page("paper/report.html", context).content
        assert pdf_text(content, slice(1, 2)).startswith(f"1 {translation.gettext('Particulars')}")
    pages = PdfReader(io.BytesIO(content)).pages
    for number, page in enumerate(pages, 1):
        assert re.search(rf"L-7, .* {number} \w+ {len(pages)}$", " ".join(page.extract_text().split()))


def test_the_wbts_blank_sheets_take_two_pages_each(lab, real_pdf):
    content = lab.browser(lab.technician).get(reverse("blank-sheets", args=["wbt-4.2.3"])).content
    assert len(PdfReader(io.BytesIO(content)).pages) == 4
    assert "Test entry" in pdf_text(content, slice(2, 3))
