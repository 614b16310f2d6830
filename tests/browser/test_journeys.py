import json
import re

import pytest
import requests
from playwright.sync_api import expect

from apps.engine.language.parsing import clock_text
from apps.operations.demo import made_up, made_up_burn
from apps.operations.demo.togo import togo
from apps.protocols.wbt import WBT
from tests.browser.steps import cell, downloaded_pdf, fill, follow, import_file, new_token, press, saved, type_set
from tests.site.routes import LOG
from tests.support import BLANK, changed, results_of


def issue(manager):
    """A page of progress may come between."""
    press(manager, "Approve and issue")
    expect(manager.get_by_text("Approved, and issued as")).to_be_visible()


@pytest.mark.both_databases
def test_from_an_empty_installation_to_the_togo_tiers_on_the_page_in_the_pdf_and_over_rest(
    empty_site, open_page, real_pdf
):
    page = open_page(empty_site)
    page.goto(empty_site.setup_link)
    for label, text in {
        "Name of the lab": "Lomé lab",
        "Full name": "First manager",
        "Username": "first",
        "Password": "embers-and-ash",
        "Password confirmation": "embers-and-ash",
    }.items():
        page.get_by_label(label, exact=True).fill(text)
    press(page, "Create the lab")
    type_set(page, togo(), comma=True)
    expect(page.locator("#live")).to_contain_text("0.0329")

    follow(page, "Results")
    expect(page.locator('[data-metric="high_power_efficiency_pct"]')).to_contain_text("21.3 % · Tier 1")
    expect(page.locator('[data-metric="low_power_consumption_mj_min_l"]')).to_contain_text("0.0374 MJ/min/L · Tier 2")
    assert not page.evaluate("'Plotly' in window")
    page.goto(f"{page.url}#charts")
    expect(page.locator(".chart .barlayer .point").first).to_be_visible()
    page.locator("#part-cold_start summary").click()
    page.locator('[data-ref="cold_start.fuel_moist_g"] a').first.click()
    expect(page.get_by_role("dialog")).to_contain_text("590 − 332")
    page.keyboard.press("Escape")
    text = downloaded_pdf(page, "Report (PDF)")
    assert "21.3 % · Tier 1" in text and "0.0374 MJ/min/L · Tier 2" in text and "Lomé lab" in text

    headers, api = new_token(page), f"{empty_site.url}/api/v1/test-sets/"
    (listed,) = requests.get(api, headers=headers).json()["results"]
    results = requests.get(f"{api}{listed['id']}/results/", headers=headers).json()
    assert results["summary"]["iwa"]["high_power_efficiency_pct"]["mean"] == pytest.approx(21.286291933932585, rel=1e-9)
    assert (
        round(results["summary"]["iwa"]["low_power_consumption_mj_min_l"]["mean"], 4),
        results["tiers"]["low_power_consumption_mj_min_l"],
    ) == (0.0374, 2)


def test_technician_manager_and_partner_through_a_return_an_approval_and_a_correction(demo_site, open_page, real_pdf):
    technician, manager, partner = (open_page(demo_site, role) for role in ("technician", "manager", "partner"))
    url = import_file(
        technician, "walk.json", json.dumps(changed(togo(), code="WALK", stove__name="Walked stove")).encode()
    )

    def retype_and_submit(path, value):
        technician.goto(url)
        follow(technician, "Replicate 1")
        fill(technician, WBT.replicate, {path: value})
        follow(technician, "Review")
        press(technician, "Submit for review")

    def open_from_queue():
        follow(manager, "Queue")
        follow(manager, "WALK")

    press(technician, "Submit for review")
    open_from_queue()
    manager.get_by_label("Comments for the technician").fill("Check the air temperature.")
    press(manager, "Return the test set")
    technician.goto(url)
    expect(technician.locator("main")).to_contain_text("Check the air temperature.")
    retype_and_submit("air_c", 32.0)

    open_from_queue()
    manager.locator("#checklist summary").click()
    manager.get_by_label("Temperature by type K").select_option(label="Yes")
    manager.locator("#checklist summary").click()
    manager.get_by_role("button", name="Approve and issue").click()
    expect(manager.locator("[data-unsaved]:focus")).to_be_visible()
    press(manager, "Save the checklist")
    press(manager, "Approve and issue")
    expect(manager.get_by_role("alert")).to_contain_text("Give a reason for each departure")
    manager.get_by_label("Reason for: Water not 5 or 2.5 L").fill("Our pots hold 4 L.")
    issue(manager)
    expect(manager.get_by_role("row", name="Temperature by type K")).to_contain_text("Yes")
    first = manager.url
    assert partner.goto(first).status == 404
    manager.get_by_label("Demo partner").check()
    press(manager, "Save the sharing")
    partner.goto(first)
    assert "revision 1" in downloaded_pdf(partner, "Download the PDF")

    technician.goto(f"{url}review/")
    technician.get_by_label("Reason for the correction").fill("A pot was misread.")
    press(technician, "Start a correction")
    retype_and_submit("cold_start.end.pot_g.0", 4492.0)
    open_from_queue()
    issue(manager)

    partner.reload()
    expect(partner.locator(".notice")).to_contain_text("Superseded")
    partner.get_by_role("link", name="revision 2").click()
    text = downloaded_pdf(partner, "Download the PDF")
    assert "revision 2" in text and "A pot was misread." in text
    listed = requests.get(
        f"{demo_site.url}/api/v1/reports/?stove=walked&status=any", headers=new_token(partner)
    ).json()["results"]
    assert [(row["revision"], row["status"]) for row in listed] == [(2, "current"), (1, "superseded")]


def test_a_log_a_moved_window_and_filter_masses_change_the_emission_tiers(demo_site, open_page):
    data = changed(
        made_up.rocket(),
        code="LOGGED",
        emissions__method="entered_totals",
        replicates=made_up.rocket()["replicates"][:1],
    )
    page = open_page(demo_site, "technician")
    url = import_file(page, "logged.json", json.dumps(data).encode())
    follow(page, "Logger files")
    page.locator("[name=logs]").set_input_files({"name": "box.csv", "mimeType": "text/csv", "buffer": LOG})
    press(page, "Upload")
    net_co, pm = (
        page.locator('[data-key="net_co_ppm"] td').first,
        page.locator('[data-ref="iwa.high_power_pm_mg_mj"] td').last,
    )
    expect(net_co).to_have_text(re.compile(r"^(69|70)\."))
    expect(pm).to_contain_text("Tier 2")

    window = page.locator('#trace .shapelayer [data-index="0"] path, #trace .shapelayer path[data-index="0"]').last
    page.locator("#trace").evaluate("chart => chart.scrollIntoView()")
    box = window.bounding_box()
    x, y = box["x"] + box["width"] / 2, page.locator("#trace").bounding_box()["y"] + 200
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - box["width"] / 14, y, steps=5)
    page.mouse.up()
    expect(cell(page, "windows.0.start")).to_have_value(re.compile(r"^08:5[78]:\d\d$"))
    expect(net_co).to_have_text(re.compile(r"^6[3-6]\."))

    fill(
        page,
        WBT.replicate,
        {
            f"{phase}.filter.{name}": grams
            for phase in ("cold_start", "hot_start")
            for name, grams in (("before_g", 0.1), ("after_g", 0.1005))
        },
    )
    expect(pm).to_contain_text("Tier 3")
    page.goto(f"{url}results/")
    expect(page.locator('[data-metric="high_power_pm_mg_mj"]')).to_contain_text("Tier 3")


def approve(demo_site, open_page, technician, url):
    technician.goto(url)
    press(technician, "Submit for review")
    manager = open_page(demo_site, "manager", at=f"{url}review/")
    issue(manager)
    return downloaded_pdf(manager, "Download the PDF")


def test_eptp_from_entry_to_an_approved_pdf(demo_site, open_page, real_pdf):
    page, data = open_page(demo_site, "technician"), made_up.eptp() | {"code": "TYPED-EPTP"}
    url = type_set(page, data)
    expect(page.locator('[data-shows="cold_start.water_to_use_g"]')).to_have_text("5357")
    text = approve(demo_site, open_page, page, url)
    assert (
        f"{results_of(data)['summary']['overall']['total_fuel_g']['mean']:.0f} g" in text
        and "Improved stove: ✓ Yes" in text
        and "CO in the room" in text
        and "Tier" not in text
    )


def test_pot_swap_from_entry_to_an_approved_pdf(demo_site, open_page, real_pdf):
    page, data = (
        open_page(demo_site, "technician"),
        made_up.pot_swap() | {"code": "TYPED-SWAP", "replicates": made_up.pot_swap()["replicates"][:1]},
    )
    text = approve(demo_site, open_page, page, type_set(page, data))
    assert (
        f"{results_of(data)['summary']['overall']['thermal_efficiency_pct']['mean']:.1f}" in text
        and "Time to boil each pot" in text
        and "revision 1" in text
    )


def test_heating_cycle_from_entry_and_a_mapped_log_to_an_approved_pdf(demo_site, open_page, real_pdf):
    page, burn = open_page(demo_site, "technician"), made_up_burn.made_up_burn(1, noise=0).replicate
    url = type_set(page, made_up.heating() | {"code": "TYPED-HEAT", "replicates": [changed(burn, series=BLANK)]})
    rows = [",".join([clock_text(row[0]), *map(str, row[1:])]) for row in zip(*burn["series"].values(), strict=True)]
    follow(page, "Logger files")
    page.locator("[name=logs]").set_input_files(
        {"name": "burn.csv", "mimeType": "text/csv", "buffer": "\n".join([",".join(burn["series"]), *rows]).encode()}
    )
    press(page, "Upload")
    expect(page.get_by_text("Its columns need naming")).to_be_visible()
    follow(page, "Columns and clock")
    for label, column in {
        "CO₂ in the chimney": "co2_chimney_ppm",
        "CO in the chimney": "co_chimney_ppm",
        "CO₂": "co2_tunnel_ppm",
        "PM concentration": "pm_tunnel_mg_m3",
        "PM concentration: Unit": "mg/m³",
        "Mass on the scale": "scale_g",
    }.items():
        page.get_by_label(label, exact=True).select_option(column)
    press(page, "Save")
    follow(page, "Sheet")
    expect(page.locator('[data-shows="event_2.duration_min"]')).to_have_text("34")
    saved(page)
    text = approve(demo_site, open_page, page, url)
    assert "PM per cold start 15.1 g" in text and "PM per refuel 60.1 g" in text and "F. PM emitted so far" in text
