"""From an instrument in the catalog to a test set's uncertainty, and the ± of single readings."""

import pytest

from apps.accounts.models import AuditEntry
from apps.catalog.models import Instrument
from apps.reports.uncertainty import stated
from tests.forms import open_form


@pytest.fixture
def browser(lab):
    return lab.browser(lab.technician)


def instrument(browser, name, **typed):
    open_form(browser, "/instruments/new/").send(name=name, **typed)
    return Instrument.objects.get(name=name)


def edit(browser, row, **typed):
    answer = open_form(browser, f"/instruments/{row.pk}/", 'name="serial"').send(**typed)
    row.refresh_from_db()
    return answer


def link(browser, test_set, *instruments):
    given = {"form": "instruments", "instruments": [each.pk for each in instruments]}
    return browser.post(f"/sets/{test_set.pk}/equipment/", given, follow=True)


def held(test_set):
    test_set.refresh_from_db()
    return {field: (each.value, each.instrument) for field, each in stated.by_kind(test_set.document()).items()}


def test_a_certificates_value_is_divided_by_its_coverage_factor_once(browser):
    box = instrument(browser, "Box", gas_pct="2", expanded_kind="volume_pct", expanded="5")
    assert box.uncertainty == {"gas_pct": 2, "volume_pct": 2.5}
    edit(browser, box, gas_pct="", serial="B-1")
    assert box.uncertainty == {"volume_pct": 2.5}
    assert "2.5 %" in browser.get("/instruments/").text


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"mass_g": "-1"}, "greater than or equal to 0"),
        ({"gas_pct": "101"}, "less than or equal to 100"),
        ({"expanded": "2"}, "all three of its fields"),
        ({"expanded_kind": "mass_g", "expanded": "2", "coverage_factor": "0"}, "greater than or equal to 1"),
        ({"expanded_kind": "gas_pct", "expanded": "400"}, "400 is not possible"),
        ({"expanded_kind": "mass_g", "expanded": "2", "mass_g": "3"}, "given both here and from the certificate"),
    ],
)
def test_a_bad_uncertainty_is_refused(browser, typed, message):
    assert message in open_form(browser, "/instruments/new/").send(name="Scale", **typed).text
    assert not Instrument.objects.exists()


def test_a_filter_balance_in_milligrams_is_questioned(browser):
    assert "Is it in milligrams?" in open_form(browser, "/instruments/new/").send(name="Balance", filter_g="0.05").text


def test_two_edits_of_an_instrument_merge_or_clash(browser):
    scale = instrument(browser, "Scale", mass_g="1")
    merging, clashing = (open_form(browser, f"/instruments/{scale.pk}/", 'name="serial"') for _ in range(2))
    edit(browser, scale, mass_g="2")
    merging.send(time_s="1")
    assert "Nothing was saved" in clashing.send(expanded_kind="mass_g", expanded="10").text
    scale.refresh_from_db()
    assert scale.uncertainty == {"mass_g": 2, "time_s": 1}


def test_instruments_fill_a_set_with_the_larger_value_and_take_it_back(lab, browser):
    test_set = lab.draft()
    fine, coarse = instrument(browser, "Fine", mass_g="1", time_s="2"), instrument(browser, "Coarse", mass_g="5")
    link(browser, test_set, fine, coarse)
    assert held(test_set) == {"mass_g": (5, "Coarse"), "time_s": (2, "Fine")}
    assert AuditEntry.objects.filter(test_set_id=test_set.pk).first().changes["uncertainty.mass_g"] == [None, 5]
    assert test_set.snapshot()[1]["uncertainty"][0]
    link(browser, test_set, fine)
    assert held(test_set) == {"mass_g": (1, "Fine"), "time_s": (2, "Fine")}
    link(browser, test_set)
    assert held(test_set) == {} and "uncertainty_sources" not in test_set.cells


def test_a_typed_value_stays_until_someone_chooses_the_instruments(lab, browser):
    test_set, box = lab.draft(), instrument(browser, "Box", mass_g="1", time_s="2")
    lab.type(test_set, None, "uncertainty.time_s", "2")
    link(browser, test_set, box)
    lab.type(test_set, None, "uncertainty.mass_g", "3")
    assert "this test set has 3 g, but Box has 1 g" in link(browser, test_set, box).text
    link(browser, test_set)
    assert held(test_set) == {"mass_g": (3, ""), "time_s": (2, "")}
    link(browser, test_set, box)
    stale = open_form(browser, f"/sets/{test_set.pk}/equipment/", "/uncertainty/")
    lab.type(test_set, None, "uncertainty.mass_g", "4", by=lab.manager)
    stale.send()
    assert held(test_set)["mass_g"] == (4, "")
    open_form(browser, f"/sets/{test_set.pk}/equipment/", "/uncertainty/").send()
    assert held(test_set) == {"mass_g": (1, "Box"), "time_s": (2, "Box")}


def test_the_catalog_reaches_a_draft_but_not_a_submitted_or_issued_set(lab, browser):
    test_set, scale = lab.draft(), instrument(browser, "Scale", mass_g="1")
    link(browser, test_set, scale)
    edit(browser, scale, mass_g="2")
    assert held(test_set) == {"mass_g": (2, "Scale")}
    for step, size in (("submit", "7"), ("approve", "9")):
        lab.act(step, test_set)
        edit(browser, scale, mass_g=size, name=f"Scale {size}")
        assert held(test_set) == {"mass_g": (2, "Scale")}
    assert "Each weighing of fuel" in lab.browser(lab.manager).get("/lab/history/").text


def test_single_readings_get_their_own_uncertainty_with_merging_and_a_trail(lab, browser):
    test_set, start, end = lab.draft(), "cold_start.start.fuel_g", "cold_start.end.fuel_g"
    replicate = test_set.replicates.first()
    page = f"/replicates/{replicate.pk}/uncertainty/"
    first, second, third = (open_form(browser, page) for _ in range(3))
    first.send(**{start: "3"})
    second.send(**{end: "4"})
    assert "Nothing was saved" in third.send(**{start: "9"}).text
    assert "greater than or equal to 0" in open_form(browser, page).send(**{end: "-4"}).text
    test_set.refresh_from_db()
    document, results = test_set.snapshot()
    assert document.replicates[0].uncertainties == {start: 3, end: 4}
    assert results["uncertainty"][0]["cold_start"]["fuel_moist_g"] == pytest.approx(5)
    assert AuditEntry.objects.first().changes == {f"replicates.0.uncertainties.{end}": [None, 4]}
    assert "± g" in browser.get(f"/sets/{test_set.pk}/history/").text
    open_form(browser, page).send(**{start: "", end: ""})
    replicate.refresh_from_db()
    assert "uncertainties" not in replicate.cells


def test_the_sets_own_uncertainty_stands_for_every_replicate_and_is_locked_in_review(lab, browser):
    test_set, path = lab.draft(), "cold_start.start.fuel_g"
    late = open_form(browser, f"/sets/{test_set.pk}/uncertainty/")
    open_form(browser, f"/sets/{test_set.pk}/uncertainty/").send(**{path: "3"})
    lab.act("submit", test_set)
    assert {each["cold_start"]["fuel_moist_g"] for each in test_set.snapshot()[1]["uncertainty"]} == {3}
    assert "under review" in late.send(**{"cold_start.end.fuel_g": "1"}).text
    test_set.refresh_from_db()
    assert test_set.cells["uncertainties"] == {path: 3}


def test_instruments_over_rest(lab):
    api = lab.api(lab.technician)

    def post(uncertainty):
        return api.post("/api/v1/instruments/", {"name": "Box", "uncertainty": uncertainty}, "application/json")

    for bad in ({"mass_kg": 1}, {"mass_g": -1}, {"mass_g": "1"}, {"mass_g": True}, {"gas_pct": 200}):
        assert post(bad).json()["error"]["problems"][0]["field"] == f"uncertainty.{next(iter(bad))}"
    assert post([1]).status_code == 400
    assert post({"gas_pct": 2, "pm_pct": None}).status_code == 201
    assert [each["uncertainty"] for each in api.get("/api/v1/instruments/").json()["results"]] == [{"gas_pct": 2}]
