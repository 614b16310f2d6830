import csv
import io

import pytest

from apps.accounts.audit import Actor, Refused
from apps.engine.upload import Issuer
from apps.inventory import services
from apps.inventory.models import Submission
from apps.operations.demo import made_up
from apps.operations.demo.made_up_iso import iso
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.review.numbering_models import LostReport
from tests.site.routes import SUBMISSION
from tests.support import BLANK, body, changed, results_of, shared


def filled(data):
    return ISO.upload_form.files(loading.load(data), results_of(data)["replicates"], Issuer("Lab", "Togo", "Ama"))


def facts(rows):
    return {name: value for at in range(1, 25, 5) for name, value in zip(rows[at], rows[at + 1], strict=True)}


def results(rows):
    return {row[0]: dict(zip(rows[26][1:], row[1:], strict=True)) for row in rows[27:54]}


def read(response):
    return list(csv.reader(io.StringIO(body(response).decode())))


def test_every_name_stands_where_the_template_has_it():
    template = list(csv.reader(shared("data/catalog-upload-template.csv").read_text().splitlines()))
    (ours,) = filled(iso())
    assert [len(row) for row in ours] == [len(row) for row in template]
    for wanted, row in zip(template, ours, strict=True):
        assert [str(cell) for name, cell in zip(wanted, row, strict=True) if name] == [name for name in wanted if name]


def test_the_cells_hold_what_their_names_say_and_the_rest_stay_blank():
    (rows,) = filled(changed(iso(), safety_ratings__handle_temperature=1))
    # The first replicate's high power: 506 g of wood at 10 % moisture, 22 g of char and 12.6 g of CO, in 34 minutes.
    as_fired = 18414 * 0.9 - 2443 * 0.1
    high = {name: row["hp_rep_1"] for name, row in results(rows).items()}
    assert [high[name] for name in ("fuel_dry_mass", "fuel_mc", "char_production", "burn_rate", "firepower")] == (
        pytest.approx([455.4, 10, 22, 506 / 34, (506 * as_fired - 22 * 29500) / 2040])
    )
    assert [high[f"co_{name}"] for name in ("total_mass", "fuel_dry_mass", "mass_time")] == pytest.approx(
        [12.6, 12.6 / 0.4554, 12.6 / 34]
    )
    assert high["eff_w_char"] > high["eff_wo_char"]
    assert [name for name, value in high.items() if value is None] == [f"{p}_useful_eng" for p in ("pm", "co", "co2")]
    assert [results(rows)["co_total_mass"][key] for key in ("lp_rep_1", "mp_rep_1", "mp_rep_6")] == [7.4, 9.8, None]
    given = facts(rows)
    assert given["fuel_heating_value"] == pytest.approx(as_fired)
    assert (given["fuel_dimensions_mm"], given["test_temp_ambient_avg"], given["lab_phone"]) == (
        "20 x 20 x 350",
        22.5,
        None,
    )
    assert given["stove_name"].endswith("(made-up data)")
    assert rows[59][:10] == [1, 4, 3, 4, 4, 2, 4, 4, 4, 3]


def test_a_phase_that_was_not_run_and_an_excluded_replicate_are_left_out():
    data = changed(
        iso(), replicates__0__excluded="Spilt", **{f"replicates__{n}__medium_power": BLANK for n in range(1, 5)}
    )
    (rows,) = filled(data)
    assert facts(rows)["test_num_segs_used"] == 2
    assert {value for row in results(rows).values() for key, value in row.items() if key.startswith("mp")} == {None}
    assert [results(rows)["co_total_mass"][f"hp_rep_{n}"] for n in (1, 5)] == [round(12.6 * 1.12, 1), None]


def test_whoever_sees_a_current_report_gets_every_file_of_its_form(lab):
    data = changed(iso(), stove__manufacturer="=1+1 é", replicates=iso()["replicates"] * 2)
    report, browser, partner = lab.issue(data), lab.browser(lab.technician), lab.api(lab.partner)
    page, url = f"/reports/{report.pk}/upload-form/", f"/api/v1/upload-forms/{report.pk}/"
    assert page in browser.get(f"/reports/{report.pk}/").text
    assert all(text in browser.get(page).text for text in ("of unknown age", "file 2 of 2", "mg/MJd"))
    assert partner.get(url).status_code == 404
    lab.browser(lab.manager).post(f"/reports/{report.pk}/share/", {"partners": [lab.partner.pk]})
    first = partner.get(url)
    assert body(first) == body(browser.get(f"{page}csv/")) and body(first).startswith(b"### lab")
    assert (facts(read(first))["stove_producer"], facts(read(first))["lab_name"]) == ("'=1+1 é", "Lab a")
    assert first["Link"] == f'<{url}?part=2>; rel="next"'
    second = partner.get(f"{url}?part=2")
    assert [results(read(second))["co_total_mass"][f"hp_rep_{n}"] for n in (1, 2)] == ["13.2", ""]
    assert "Link" not in second and {partner.get(f"{url}?part={part}").status_code for part in "03x"} == {404}
    lab.act("withdraw", report.test_set)
    assert partner.get(url).status_code == 409 and page not in browser.get(f"/reports/{report.pk}/").text


def test_iso_tiers_never_stand_in_the_iwas_columns(lab):
    reports = [lab.issue(data) for data in (made_up.rocket(), iso())]
    for report in reports:
        services.save(actor=Actor.of(lab.manager), submission=Submission(report=report, **SUBMISSION))
    browser = lab.browser(lab.manager)
    rows = csv.DictReader(io.StringIO(body(browser.get("/inventory/all.csv")).decode("utf-8-sig")))
    iwa_tiers, iso_tiers = (
        {name: text for name, text in row.items() if text and name.startswith(("tier.", "indicator."))} for row in rows
    )
    assert (iwa_tiers["indicator.safety"], iso_tiers["indicator.iso_safety"]) == ("2", "4")
    assert not iwa_tiers.keys() & iso_tiers.keys()
    assert browser.get("/inventory/").text.count("/upload-form/") == 1
    assert browser.get(f"/reports/{reports[0].pk}/upload-form/").status_code == 404


def test_a_report_whose_correction_a_restore_lost_fills_in_no_form_and_is_not_submitted(lab):
    report, browser = lab.issue(iso()), lab.browser(lab.manager)
    LostReport.objects.create(
        key="lost", lab_id=report.lab_id, sequence=report.sequence, revision=2, issued_on=report.created_at.date()
    )
    assert lab.api(lab.manager).get(f"/api/v1/upload-forms/{report.pk}/").status_code == 409
    assert "/upload-form/" not in browser.get(f"/reports/{report.pk}/").text
    with pytest.raises(Refused, match="Only a current report"):
        services.save(actor=Actor.of(lab.manager), submission=Submission(report=report, **SUBMISSION))
