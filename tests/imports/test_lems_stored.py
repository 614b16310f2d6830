"""LEMS's stored results beside ours. A slip is named only where it gives LEMS's number."""

import math
from dataclasses import replace

import pytest

from apps.imports.readers.lems import slips, stored
from apps.imports.readers.lems.archives import files_at, in_memory
from apps.imports.readers.lems.folders import find_tests
from apps.imports.readers.lems.logs import with_log
from apps.imports.readers.lems.reading import read_test
from apps.imports.readers.lems.sets import gather
from apps.protocols.results import calculate
from tests.imports.lems_folders import AS_FIRED_KJ_KG, DRY_KJ_KG, Folder
from tests.support import shared

NO_LOG = ("RawData",)


def compared(files, **answers):
    (folder,) = find_tests(files)
    (gathered,) = gather([with_log(read_test(folder, answers))])
    return {str(row.ref): row for row in stored.beside(calculate(gathered.document), gathered)}


def rows_of(folder, **answers):
    return compared([in_memory(f"{folder.name}/{name}", data) for name, data in folder.files().items()], **answers)


@pytest.mark.parametrize("older", [False, True])
def test_results_stored_without_a_slip_all_agree(older):
    rows = rows_of(Folder(older=older))
    assert len(rows) == (40 if older else 45) and [row for row in rows.values() if not row.agrees] == []


@pytest.mark.parametrize(
    ("made", "ref", "expected"),
    [
        ({"slips": ("static_pressure",)}, "high_power.co_g", [slips.STATIC_PRESSURE]),
        ({"slips": ("pressure_unit",), "pressure": (987, "hPa")}, "combined.pm_mg_mjd", [slips.PRESSURE_UNIT]),
        ({"slips": ("gas_constant",), "pressure": (22.0, "in Hg")}, "overall.boiling_point_c", [slips.GAS_CONSTANT]),
        ({"slips": ("fuel_less_char",)}, "low_power.char_energy_pct", [slips.FUEL_LESS_CHAR]),
        (
            {"slips": ("missing_as_zero", "pressure_unit"), "phases": ("hp", "lp"), "pressure": (987, "hPa")},
            "combined.co_g_mjd",
            [slips.PRESSURE_UNIT, slips.MISSING_AS_ZERO],
        ),
    ],
)
def test_each_slip_is_named_and_explains_all_that_it_moves(made, ref, expected):
    rows = rows_of(Folder(**made))
    assert list(rows[ref].slips) == expected
    assert rows[ref].reproduced == pytest.approx(rows[ref].stored, rel=2e-3)
    assert all(row.is_accounted_for for row in rows.values())


def test_a_dry_heating_value_explains_lems_efficiency_once_it_is_answered():
    folder = Folder(older=True, heating_value=DRY_KJ_KG, without=NO_LOG)
    assert rows_of(folder)["high_power.efficiency_no_char_pct"].agrees
    row = rows_of(folder, heating_value="dry")["high_power.efficiency_no_char_pct"]
    assert row.slips == (slips.DRY_VALUE,) and row.ours == pytest.approx(Folder(older=True).results()["eff_wo_char_hp"])


def test_inches_headed_hpa_explain_a_boiling_point_far_too_low():
    boiling_c = 1 / (1 / 373.14 - 8.314 * math.log(29.21 / 1013.25) / 40650) - 273.15
    folder = Folder(pressure=(29.21, "hPa"), phases=("hp",), without=NO_LOG)
    useful_kj = 4.18 * 5 * 78 + 0.302 * (2282.5 - 2.6 * (boiling_c - 90))
    rows = rows_of(replace(folder, stored={"boil_temp": boiling_c, "useful_energy_delivered_hp": useful_kj}))
    assert rows["overall.boiling_point_c"].ours == pytest.approx(folder.boiling_c())
    assert rows["overall.boiling_point_c"].slips == rows["high_power.useful_energy_kj"].slips == (slips.PRESSURE_LABEL,)


def test_grams_typed_under_kg_beside_a_dry_pot_in_kg_explain_lems_figures():
    masses = {"fuel_mass": (1000, 580), "char_mass": (250, 270), "pot1_mass": (5800, 5498)}
    typed = {f"{end}_{name}_hp": pair[end == "final"] for name, pair in masses.items() for end in ("initial", "final")}
    useful_kj = 4.18 * (5800 - 0.8) * 78 + 302 * (2266.9 - 1.725 * 3.3)
    kept = {"useful_energy_delivered_hp": useful_kj, "eff_wo_char_hp": 100 * useful_kj / (420 * AS_FIRED_KJ_KG)}
    rows = rows_of(Folder(older=True, phases=("hp",), without=NO_LOG, typed=typed, stored=kept))
    efficiency = rows["high_power.efficiency_no_char_pct"]
    assert efficiency.ours == pytest.approx(Folder(older=True).results()["eff_wo_char_hp"])
    assert efficiency.slips == rows["high_power.useful_energy_kj"].slips == (slips.GRAMS_AS_KG,)


def test_a_second_pot_that_lacks_a_reading_is_dropped_by_lems_and_withheld_here():
    typed = {"pot2_dry_mass": 0.5, "initial_pot2_mass_hp": 3.0}
    row = rows_of(Folder(typed=typed, without=NO_LOG))["high_power.efficiency_no_char_pct"]
    assert row.ours is None and row.slips == (slips.POT_DROPPED,)


def test_kindling_that_is_rich_in_carbon_is_char_to_lems():
    # Fuel 2 has 29,500 kJ/kg, and 10 g of it are burned, where LEMS sees 10 g of char lost.
    folder = Folder(phases=("hp",), typed={"initial_fuel_mass_2_hp": 0.01, "final_fuel_mass_2_hp": 0}, without=NO_LOG)
    row = rows_of(folder, rich_fuel="fuel")["high_power.efficiency_no_char_pct"]
    assert row.ours < row.stored and row.slips == (slips.FUEL_AS_CHAR,)


def test_a_difference_that_no_slip_gives_is_not_excused():
    right = Folder().results()
    wrong = {
        "eff_wo_char_hp": right["eff_wo_char_hp"] + 0.05,
        "CO_total_mass_mp": right["CO_total_mass_mp"] * 0.95,
        # The size of the static pressure's slip, which the stored pressure does not bear out.
        "CO_total_mass_hp": right["CO_total_mass_hp"] * 0.987,
    }
    rows = rows_of(Folder(stored=wrong))
    assert {ref: row.verdict for ref, row in rows.items() if not row.agrees} == dict.fromkeys(
        ["high_power.efficiency_no_char_pct", "medium_power.co_g", "high_power.co_g"], stored.UNEXPLAINED
    )
    assert stored.lines(rows.values())[0].endswith("Explained by its slips: 0. Not explained: 3.")


def test_results_stored_before_a_reading_was_corrected_are_stale():
    folder = Folder(without=NO_LOG)
    files = folder.files() | {
        name: data
        for name, data in Folder(typed={"final_fuel_mass_1_hp": 0.5}).files().items()
        if "EnergyInputs" in name
    }
    rows = compared([in_memory(name, data) for name, data in files.items()])
    row = rows["high_power.efficiency_no_char_pct"]
    assert (row.verdict, row.changed) == (stored.STALE, ("final_fuel_mass_1_hp",)) and not row.is_accounted_for
    assert rows["low_power.efficiency_no_char_pct"].agrees
    assert rows["low_power.co_g"].verdict == stored.WITHHELD


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("06.17.26A", {slips.STATIC_PRESSURE, slips.GAS_CONSTANT, slips.FUEL_LESS_CHAR}),
        ("super_pot", {slips.FIRST_FILTER}),
    ],
)
def test_every_difference_in_the_real_folders_is_explained(name, expected):
    rows = compared(files_at(shared(f"cases/lems-folders/{name}"))).values()
    assert [row for row in rows if not row.is_accounted_for] == []
    assert set(stored.slips_in(rows)) == expected
