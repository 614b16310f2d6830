"""Which errors count, what is said about those that cannot, and how stated uncertainties travel."""

import io
import json

import pytest

from apps.engine.readings import common_blocks, uncertainty_notes
from apps.engine.working.propagation import combined
from apps.imports.readers.any_file import read_content
from apps.imports.readers.table import template_rows
from apps.operations.demo import made_up
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import work_out
from apps.reports.spreadsheets import csv_chunks, write_xlsx
from tests.protocols import full_documents as full
from tests.support import BLANK, codes, results_of


def moisture_u(moisture, **own):
    data = full.wbt({"uncertainty": {"moisture_points": 0.8, "mass_g": 1}}, moisture_wet_pct=BLANK, moisture=moisture)
    return results_of(data | {"uncertainties": own})["uncertainty"][0]["overall"]["moisture_wet_pct"]


@pytest.mark.parametrize(
    "moisture", [{"meter_dry_pct": [10] * 9}, {"dry_basis_pct": 10}, {"oven_wet_g": 110, "oven_dry_g": 100}]
)
def test_a_moisture_that_is_worked_out_errs_once_on_the_wet_basis(moisture):
    assert moisture_u(moisture) == pytest.approx(0.8)


def test_own_uncertainties_replace_a_moistures_only_where_all_its_readings_have_one():
    slope = 1 / 1.1**2
    assert moisture_u({"dry_basis_pct": 10}, **{"moisture.dry_basis_pct": 0.5}) == pytest.approx(0.5 * slope)
    one_of_two = moisture_u({"meter_dry_pct": [10, 10]}, **{"moisture.meter_dry_pct.0": 0.5})
    assert one_of_two == pytest.approx((0.8**2 + (0.25 * slope) ** 2) ** 0.5)
    assert moisture_u({"dry_basis_pct": 10}, moisture_wet_pct=0.3) == pytest.approx(0.3)


def test_a_replicates_own_uncertainty_comes_before_the_sets_and_the_fields():
    general = {
        "uncertainty": {"mass_g": 1},
        "uncertainties": {"cold_start.start.fuel_g": 9, "cold_start.end.fuel_g": 4},
    }
    found = results_of(full.wbt(general, uncertainties={"cold_start.start.fuel_g": 3}))["uncertainty"][0]
    assert found["cold_start"]["fuel_moist_g"] == pytest.approx(5)


def test_a_char_of_0_was_not_weighed():
    data = full.wbt({"uncertainty": {"mass_g": 1}}, cold_start__end__char_g=0)
    assert "net_char_g" not in results_of(data)["uncertainty"][0]["cold_start"]


def test_a_gas_meters_error_is_a_share_of_what_passed():
    results = results_of(full.wbt_metered_gas() | {"uncertainty": {"volume_pct": 2}})
    grams = results["replicates"][0]["simmer"]["fuel_moist_g"]
    assert results["uncertainty"][0]["simmer"]["fuel_moist_g"] == pytest.approx(0.02 * grams)


def test_each_other_pollutant_has_an_error_of_its_own():
    working = work_out(loading.load(full.wbt_carbon_balance() | {"uncertainty": {"gas_pct": 2, "pm_pct": 5}}))
    for number, share in ((1, 0.02), (2, 0.05)):
        mass = working.replicates[0].results[f"pollutant_{number}"]["simmer_mg"]
        own = {e.shared_as: size for e, size in working.propagation.effects(mass).items() if "pollutant" in e.shared_as}
        assert own == {f"Measurement of pollutant {number}": pytest.approx(share * mass.value)}


def test_a_background_filters_gain_in_milligrams_takes_the_balances_error_in_grams():
    data = full.first(made_up.eptp(), {"uncertainty": {"filter_g": 2e-6}}, background_filter_end=BLANK)
    results = results_of(data)
    figure, u = (results[key][0]["simmer"]["background_pm_mg"] for key in ("replicates", "uncertainty"))
    assert u / figure == pytest.approx(0.002 / 0.01)


@pytest.mark.parametrize(
    ("path", "words"), [("cold_start.end.pot_g.2", "but no reading"), ("fuel.hhv_kj_kg", "No result rests on")]
)
def test_an_own_uncertainty_that_counts_for_nothing_is_reported(path, words):
    findings = results_of(full.wbt({"uncertainties": {path: 1, "air_c": 0, "fuel.lhv_kj_kg": 50}}))["findings"]
    (found,) = [finding for finding in findings if finding["code"] == "uncertainty_unused"]
    assert path in found["message"]
    assert words in found["message"]


@pytest.mark.parametrize("slip", [{"uncertainty__mass_g": -1}, {"unread": {"uncertainty.mass_g": "1 gram"}}])
def test_no_plus_or_minus_is_given_while_a_size_cannot_be_used(slip):
    results = results_of(full.wbt({"uncertainty": {"calorific_pct": 1}} | slip))
    assert results["uncertainty"] == [{}]
    assert "uncertainty_unusable" in codes(results)


def test_notes_name_the_blank_fields_that_the_readings_need():
    def notes(data):
        return PROTOCOLS[data["protocol"]].uncertainty_notes(loading.load(data))

    first = notes(full.heating_by_chimney() | {"uncertainty": {"mass_g": 1}})[0]
    assert "Each gas analyser" in first
    assert "weighing of fuel" not in first
    assert "moisture" not in first
    assert notes(full.wbt({"uncertainty": full.SIZES})) == [uncertainty_notes.SCOPE, uncertainty_notes.EXACT]
    assert uncertainty_notes.FROM_LOGS in notes(full.wbt(log={"files": [{"name": "a.csv", "sha256": "0"}]}))


@pytest.mark.parametrize("protocol", PROTOCOLS.values(), ids=PROTOCOLS)
def test_every_protocol_asks_for_uncertainties_and_says_what_they_cover(protocol):
    blank = loading.join(protocol, {})
    assert common_blocks.UNCERTAINTY in protocol.general_sheet(blank)
    assert uncertainty_notes.SCOPE in protocol.uncertainty_notes(blank)


def test_the_mean_of_two_thousand_events_prints_and_propagates():
    events = [{"kind": "hot_refuel", "duration_min": 9, "pm_tunnel_mg": 4000}] * 20
    data = full.heating_typed() | {"replicates": [{"events": events}] * 100, "uncertainty": {"pm_pct": 5}}
    working = work_out(loading.load(data))
    grams = working.general.results["test_set"]["pm_per_refuel_g"]
    assert combined(working.propagation.effects(grams)) == pytest.approx(0.05 * 4)
    assert grams.written(numbers=True).count("4000") == len(list(grams.inputs())) == 2000


@pytest.mark.parametrize(
    "build", [full.wbt, full.eptp_batch, full.pot_swap, full.heating_typed, full.iso, full.cct, full.ucet]
)
def test_uncertainties_survive_json_csv_and_xlsx(build):
    own = {"air_c": 0, "moisture.meter_dry_pct.1": 0.125}
    clock = {"heating-cycle": "end_time", "pot-swap": "pots.0.end_time", "iso-19867-1": "low_power.end.time"}
    clock |= dict.fromkeys(("cct", "ucet"), "end.time")
    own[clock.get(build()["protocol"], "simmer.end.time")] = 30
    general = {"uncertainty": full.SIZES, "uncertainties": {"fuel.lhv_kj_kg": 250, "air_c": 1.5}}
    document = loading.load(full.first(build(), general, uncertainties=own))
    write_xlsx(workbook := io.BytesIO(), {"Readings": template_rows(document)})
    table = b"".join(csv_chunks(template_rows(document)))
    for content in (json.dumps(loading.dump(document)).encode(), table, workbook.getvalue()):
        assert loading.dump(read_content(content).document) == loading.dump(document)
