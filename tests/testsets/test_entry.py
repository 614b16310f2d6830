import json
import uuid

import pytest

from apps.accounts.audit import Actor, Refused
from apps.accounts.models import AuditEntry
from apps.engine.readings import cells
from apps.operations.demo import made_up
from apps.operations.demo.togo import togo
from apps.protocols.registry import PROTOCOLS
from apps.testsets import services
from apps.testsets.models import TestSet
from tests.support import changed, pdf_text

FUEL = "cold_start.end.fuel_g"


def send(client, url, **edits):
    body = {"edits": {path.replace("__", "."): {"text": text, "bases": [seen]} for path, (text, seen) in edits.items()}}
    return client.post(url, body, "application/json", headers={"Accept": "application/json"})


@pytest.fixture
def sheet(lab):
    return f"/replicates/{lab.draft().replicates.first().pk}/"


def test_saving_returns_live_results_and_is_audited(lab, sheet):
    answer = send(lab.browser(lab.technician), sheet, cold_start__end__fuel_g=("300,5", "332")).json()
    assert (answer["values"][FUEL], answer["live"]["figures"]["cold_start.fuel_moist_g"]) == ("300.5", "290")
    entry = AuditEntry.objects.first()
    assert (entry.user, entry.route, entry.changes) == (lab.technician, "form", {f"replicates.0.{FUEL}": [332, 300.5]})
    assert (
        "Replicate 1 · Cold start · End · Fuel:</span> 332 → 300.5"
        in lab.browser(lab.manager).get(f"/sets/{entry.test_set_id}/history/").text
    )


def test_the_live_preview_stores_nothing(lab, sheet):
    answer = send(lab.browser(lab.technician), f"{sheet}live/", cold_start__end__fuel_g=("700", "332")).json()
    assert answer["live"]["marks"][FUEL]["severity"] == "error" and TestSet.objects.get().revision == 1


def test_an_unreadable_reading_is_marked_in_place_and_the_rest_is_kept(lab, sheet):
    browser = lab.browser(lab.technician)
    answer = send(browser, sheet, cold_start__end__pot_g__0=("4,692", "4692"), air_c=("31", "33")).json()
    assert (
        "Type 4692" in answer["live"]["marks"]["cold_start.end.pot_g.0"]["message"]
        and "cold_start.thermal_efficiency_pct" not in answer["live"]["figures"]
    )
    page = browser.get(sheet).text
    assert 'value="4,692"' in page and 'value="31"' in page


def test_a_stale_tab_merges_other_cells_and_never_overwrites(lab, sheet):
    send(lab.browser(lab.manager), sheet, cold_start__end__fuel_g=("330", "332"))
    answer = send(lab.browser(lab.technician), sheet, cold_start__end__fuel_g=("333", "332"), air_c=("31", "33")).json()
    assert (answer["clashes"], answer["values"][FUEL], answer["values"]["air_c"]) == ({FUEL: "330"}, "330", "31")
    assert AuditEntry.objects.filter(action__startswith="Not saved").get().changes == {
        f"replicates.0.{FUEL}": ["330", "333"]
    }


def test_the_plain_form_merges_too(lab, sheet):
    browser = lab.browser(lab.technician)
    seen = browser.get(sheet).context["sheet"]["seen"]
    send(lab.browser(lab.manager), sheet, cold_start__end__fuel_g=("330", "332"), testers=("Other", ""))
    page = browser.post(
        sheet, json.loads(seen) | {"seen": seen, "testers": "", "air_c": "31", FUEL: "333"}, follow=True
    )
    stored = page.context["replicate"].cells
    assert (stored["air_c"], stored[FUEL], stored["testers"]) == (
        31,
        330,
        "Other",
    ) and "your “333” was not saved" in page.text


@pytest.mark.parametrize(
    "body",
    [
        '{"edits": {"nope": {"text": "1"}}}',
        '{"edits": {"cold_start": {"text": "1"}}}',
        '{"edits": {"log": {"text": "1"}}}',
        '{"edits": {"pot_dry_g.4": {"text": "1"}}}',
        '{"edits": []}',
        "[",
        '{"edits": {"\\ud800": {"text": "1"}}}',
    ],
)
def test_a_malformed_save_is_refused(lab, sheet, body):
    assert (
        lab.browser(lab.technician)
        .post(sheet, body, "application/json", headers={"Accept": "application/json"})
        .status_code
        == 400
    )


def test_control_characters_are_kept_as_unread_text(lab, sheet):
    assert send(lab.browser(lab.technician), sheet, notes=("a\0b", "")).json()["values"]["notes"] == "a?b"


def test_readings_typed_by_one_account_are_not_saved_under_another(lab, sheet):
    assert (
        lab.browser(lab.manager)
        .post(
            sheet,
            {"edits": {}},
            "application/json",
            headers={"Accept": "application/json", "X-Typed-By": str(lab.technician.pk)},
        )
        .status_code
        == 401
    )


def test_only_a_manager_accepts_a_cool_simmer_by_any_route(lab):
    with pytest.raises(Refused, match="Only a manager"):
        lab.type(lab.draft(), 1, "simmer_accepted", "Fine")
    with pytest.raises(Refused, match="Only a manager"):
        lab.draft(changed(togo(), replicates__0__simmer_accepted="Fine"))
    assert TestSet.objects.count() == 1


def test_repeated_submits_make_one_set_and_one_replicate(lab):
    browser, key = lab.browser(lab.technician), uuid.uuid4()
    for _ in range(2):
        browser.post("/sets/new/", {"key": key, "protocol": "eptp", "code": "A", "new_stove": "Jiko"})
        browser.post(f"/sets/{key}/replicates/", {"key": key})
    assert TestSet.objects.get().replicates.count() == 1


@pytest.mark.parametrize(
    ("data", "carried"),
    [
        (togo(), {"pot_dry_g.0": 814, "char_container_g": 828}),
        (made_up.pot_swap(), {"igniter_g": 30} | {f"pots.{n}.pot_g": 620 for n in range(10)}),
    ],
)
def test_a_new_replicate_starts_from_the_last_ones_pots_and_containers(lab, data, carried):
    assert services.add_replicate(actor=Actor.of(lab.technician), test_set=lab.draft(data)).cells == carried


def test_a_replicate_with_readings_cannot_be_removed(lab):
    test_set, actor = lab.draft(), Actor.of(lab.technician)
    services.remove_replicate(actor=actor, replicate=services.add_replicate(actor=actor, test_set=test_set))
    with pytest.raises(Refused, match="Exclude"):
        services.remove_replicate(actor=actor, replicate=test_set.replicates.last())
    assert test_set.replicates.count() == 4


def test_other_pots_and_emissions_appear_only_when_used(lab, sheet):
    browser, test_set = lab.browser(lab.technician), TestSet.objects.get()
    extras = ('name="cold_start.start.pot_g.2"', 'name="simmer.exhaust.co_ppm"', 'name="simmer.indoor.co_g"')
    assert not any(name in browser.get(sheet).text for name in extras)
    for path, text, seen in (
        ("pot_count", "3", ""),
        ("emissions.method", "total_capture", ""),
        ("stove.chimney", "yes", "no"),
    ):
        lab.type(test_set, None, path, text, seen=seen)
    assert all(name in browser.get(sheet).text for name in extras)


def test_a_reading_that_the_layout_hides_is_still_shown(lab):
    test_set = lab.draft(changed(togo(), replicates__0__simmer__totals={"co_g": 7}))
    assert (
        'name="simmer.totals.co_g" value="7"'
        in lab.browser(lab.technician).get(f"/replicates/{test_set.replicates.first().pk}/").text
    )


@pytest.mark.parametrize("protocol", PROTOCOLS.values(), ids=PROTOCOLS)
def test_every_page_of_an_empty_set_opens_and_guided_steps_fill_the_grids_cells(lab, protocol):
    test_set, browser = lab.draft({"protocol": protocol.key, "replicates": [{}]}), lab.browser(lab.manager)
    replicate = test_set.replicates.get()
    pages = [
        f"/sets/{test_set.pk}/{page}"
        for page in ("", "general/", "results/", "report/", "review/", "results.xlsx", "sheets.pdf")
    ] + [f"/replicates/{replicate.pk}/{page}" for page in ("", "guided/", *["logs/"] * protocol.logs.accepted)]
    assert {browser.get(page).status_code for page in pages} == {200}
    document = test_set.document()
    guided = [path for step in protocol.steps(document, document.replicates[0]) for path in step.paths]
    assert len(guided) == len(set(guided)) and set(guided) <= {
        path for block in protocol.replicate_sheet(document, document.replicates[0]) for path in block.paths
    }


def test_the_list_is_searched_without_accents_and_paged(lab):
    for number in range(26):
        lab.draft({"protocol": "eptp", "code": f"SET-{number}", "location": "Lomé" if number == 3 else "Accra"})
    browser = lab.browser(lab.technician)
    assert [row.code for row in browser.get("/sets/?q=LOME+set").context["page"].rows] == ["SET-3"]
    assert [len(browser.get(f"/sets/?page={page}").context["page"].rows) for page in (1, 2, 99, "x")] == [25, 1, 0, 25]


def test_a_deleted_set_is_hidden_and_can_be_restored(lab):
    test_set, browser = lab.draft(), lab.browser(lab.technician)
    browser.post(f"/sets/{test_set.pk}/delete/")
    assert "TOGO-1" not in browser.get("/sets/").text and "TOGO-1" in browser.get("/sets/?state=deleted").text
    browser.post(f"/sets/{test_set.pk}/restore/")
    assert "TOGO-1" in browser.get("/sets/").text


def test_blank_sheets_print_appendix_7(lab, real_pdf):
    text = pdf_text(lab.browser(lab.technician).get("/blank/wbt-4.2.3/sheets.pdf").content)
    assert all(
        label in text
        for label in ("Pitot delta-P", "How is the fire started?", "Piece 3", "Pot 4 with water", "Background CO")
    )
    assert cells.cell(PROTOCOLS["wbt-4.2.3"].document, "altitude_m").label + " m" in text


def test_a_save_that_is_sent_again_does_not_undo_a_colleagues_correction(lab, sheet):
    mine, theirs = lab.browser(lab.technician), lab.browser(lab.manager)
    send(mine, sheet, air_c=("38", "33"))
    send(theirs, sheet, air_c=("33", "38"))
    again = {"edits": {"air_c": {"text": "38", "bases": ["33", "38"]}}}
    for _ in range(2):
        assert mine.post(sheet, again, "application/json", headers={"Accept": "application/json"}).json()[
            "clashes"
        ] == {"air_c": "33"}
    assert send(mine, sheet, air_c=("38", "33")).json()["values"]["air_c"] == "38"


def test_an_accepted_simmer_must_be_accepted_again_once_its_temperature_changes(lab):
    test_set = lab.draft()
    lab.type(test_set, 1, "simmer.lowest_water_c", "93")
    lab.type(test_set, 1, "simmer_accepted", "Only just under", by=lab.manager)
    lab.type(test_set, 1, "air_c", "30")
    assert "simmer_accepted" in test_set.replicates.first().cells
    lab.type(test_set, 1, "simmer.lowest_water_c", "60")
    assert "simmer_accepted" not in test_set.replicates.first().cells
