"""One LEMS folder, as benches fill it in and as Excel saves it again."""

import io
import json

import openpyxl
import pytest

from apps.engine.language.errors import InputError
from apps.imports.readers.any_file import read_content
from apps.imports.readers.lems.archives import files_at, in_memory
from apps.imports.readers.lems.folders import find_tests
from apps.imports.readers.lems.logs import with_log
from apps.imports.readers.lems.reading import read_test
from apps.imports.readers.lems.sets import gather
from apps.protocols import loading
from apps.protocols.results import calculate
from tests.imports.lems_folders import AS_FIRED_KJ_KG, CHAR_KJ_KG, DRY_KJ_KG, SECTIONS, Folder
from tests.support import shared

FIGURES = {
    "efficiency_no_char_pct": ("eff_wo_char", 1e-5),
    "efficiency_with_char_pct": ("eff_w_char", 1e-5),
    "co_g": ("CO_total_mass", 0.005),
    "pm_g": ("PM_total_mass", 0.005),
}


def bench(*, older=False, phases=("hp",), without=("RawData", "GravInputs", "PhaseTimes"), **typed):
    return Folder("a", older=older, phases=phases, without=without, typed=typed)


def read(folder, answers=None, **tables):
    """Each of `tables` is a kind of file: its content, or a function of its text."""
    files = dict(folder) if isinstance(folder, dict) else folder.files()
    for kind, content in tables.items():
        name = f"a_{kind}.csv"
        content = content(files[name].decode("latin-1")) if callable(content) else content
        files[name] = content.encode("latin-1") if isinstance(content, str) else content
    (found,) = find_tests(in_memory(f"a/{name}", content) for name, content in files.items())
    return read_test(found, answers)


def figures(test):
    return calculate(gather([with_log(test)])[0].document)["replicates"][0]


def said(test):
    return " ".join(test.notes)


def table(**rows):
    return "variable,units,value,uncertainty\n" + "".join(f"{name},,{value},\n" for name, value in rows.items())


@pytest.mark.parametrize(
    "folder",
    [
        Folder(older=True, pressure=(987, "hPa")),
        Folder(grid_k=17, pressure=(29.21, "hPa")),
        Folder(phases=("hp", "lp"), without=("Averages",)),
    ],
)
def test_a_folder_gives_the_results_of_plain_arithmetic(folder):
    ours, right = figures(read(folder)), folder.results()
    for suffix in folder.phases:
        for key, (name, tolerance) in FIGURES.items():
            assert ours[SECTIONS[suffix]][key] == pytest.approx(right[f"{name}_{suffix}"], rel=tolerance)


@pytest.mark.parametrize(("name", "case"), [("super_pot", "super-pot"), ("06.17.26A", "big-pot")])
def test_a_real_folder_gives_its_transcription_and_its_stored_results(name, case):
    (folder,) = find_tests(files_at(shared(f"cases/lems-folders/{name}")))
    test = read_test(folder)
    assert "not known" not in said(test)
    general, (replicate, *_) = loading.split(loading.load(json.loads(shared(f"cases/iso/{case}.json").read_text())))
    for path, value in (general | replicate).items():
        if "kj_kg" in path or path.startswith("weights"):
            assert test.general[path] == value
        elif path in replicate and not any(word in path for word in ("totals", "exhaust", "boiling_point")):
            assert test.replicate[path] == (value if isinstance(value, str) else pytest.approx(value, rel=2e-4)), path
    ours = figures(test)
    for suffix in ("hp", "mp", "lp") if case == "super-pot" else ("hp",):
        phase, stored = ours[SECTIONS[suffix]], {k.removesuffix(f"_{suffix}"): v for k, v in test.stored.items()}
        assert phase["efficiency_no_char_pct"] == pytest.approx(stored["eff_wo_char"], abs=0.01)
        assert phase["efficiency_with_char_pct"] == pytest.approx(stored["eff_w_char"], abs=0.01)
        assert phase["co_g"] == pytest.approx(stored["co_total_mass"], rel=0.02)
        assert phase["co2_g"] == pytest.approx(stored.get("co2v_total_mass") or stored["co2_total_mass"], rel=0.02)


RESAVED = {
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "trailing semicolons": lambda text: text.replace("\r\n", ";\r\n"),
    "a value's semicolon": lambda text: text.replace(",\r\n", ";,\r\n"),
    "one cell a line": lambda text: "".join(f'"{line}";\r\n' for line in text.splitlines()),
    "utf-16 tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "reversed twice": lambda text: "\n".join([text.splitlines()[0], *text.splitlines()[:0:-1] * 2]),
    "dashes": lambda text: text.replace("kg,,", "kg,-,"),
    "dated": lambda text: text.replace(",10:00:00", ",20230317 10:00:00").replace(",10:32:00", ",3/17/2023 10:32"),
    "lost formats": lambda text: text.replace(",10:00:00", ",0.416666667").replace(",10:32:00", ",10:32:00 AM"),
}


@pytest.mark.parametrize("way", RESAVED)
def test_a_file_saved_again_gives_the_same_readings(way):
    plain, again = read(bench(older=True)), read(bench(older=True), EnergyInputs=RESAVED[way])
    again.replicate.pop("date", None)
    assert (again.general, again.replicate, again.notes) == (plain.general, plain.replicate, ())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: text.index("final_pot1_mass_hp") + 25], "cut short"),
        (lambda text: text.replace("Made-up pine", '"Made-up pine'), "Row 2 cannot be read"),
        (lambda text: text + "start_time_L1,hh:mm:ss,09:00:00,\n", "heating stove"),
        (lambda text: text.replace("final_fuel_mass_hp,kg", "final_fuel_mass_hp,lb"), "heating stove"),
        (lambda text: text.replace("start_time_", "start_"), "not of an ISO"),
        (lambda text: text.replace(",10:00:00", ","), "No phase has a start time"),
        (lambda text: "", "empty"),
    ],
)
def test_unusable_readings_are_refused_by_file_and_cause(change, message):
    with pytest.raises(InputError, match=rf"(?s)(?=.*a_EnergyInputs\.csv).*{message}"):
        read(bench(older=True), EnergyInputs=change)


@pytest.mark.parametrize("written", ["0.5B", "0,58"])
def test_a_reading_that_cannot_be_read_withholds_only_its_phase(written):
    test = read(bench(phases=("hp", "lp")), EnergyInputs=lambda text: text.replace("kg,0.58,", f"kg,{written},"))
    ours = figures(test)
    assert "final_fuel_mass_1_hp" in said(test)
    assert "efficiency_no_char_pct" not in ours["high_power"]
    assert "efficiency_no_char_pct" in ours["low_power"]


def test_of_two_values_the_last_counts_and_that_is_said():
    test = read(bench(), EnergyInputs=lambda text: text + "fuel_mc_1,%,14,\n")
    assert test.replicate["moisture_wet_pct"] == 14
    assert "fuel_mc_1 twice, as 10.0 and as 14" in said(test)


def test_a_misspelt_row_is_named():
    test = read(
        bench(older=True), EnergyInputs=lambda text: text.replace("initial_char_mass_hp", "inital_char_mass_hp")
    )
    assert "are left out: inital_char_mass_hp." in said(test)


def test_grams_under_kg_are_read_as_grams_and_named():
    grams = {"initial_fuel_mass_hp": 1000, "final_fuel_mass_hp": 580, "initial_char_mass_hp": 250}
    test = read(bench(older=True, final_char_mass_hp=270, initial_pot1_mass_hp=5800, **grams))
    assert test.replicate == read(bench(older=True)).replicate
    assert "read as grams: initial_fuel_mass_hp" in said(test)


def test_fuel_weighed_with_a_heavy_stove_stays_in_kg():
    test = read(bench(initial_fuel_mass_1_hp=120.5, final_fuel_mass_1_hp=120.08))
    assert (test.replicate["high_power.end.fuel_g"], test.notes) == (120_080, ())


def test_the_older_heating_value_is_as_fired_until_it_is_said_to_be_dry():
    folder = Folder("a", older=True, heating_value=DRY_KJ_KG, without=("RawData",))
    usual, dry = read(folder), read(folder, {"heating_value": "dry"})
    assert "looks like the dry value" in usual.questions[0].text
    assert "looks like" not in read(bench(older=True)).questions[0].text
    assert (usual.questions[0].answer, dry.questions[0].answer) == ("as_fired", "dry")
    efficiency = folder.results()["eff_wo_char_hp"]
    assert figures(usual)["high_power"]["efficiency_no_char_pct"] == pytest.approx(efficiency)
    assert figures(dry)["high_power"]["efficiency_no_char_pct"] == pytest.approx(
        efficiency * DRY_KJ_KG / AS_FIRED_KJ_KG
    )


def test_a_charcoal_stoves_fuel_is_not_char_and_its_remains_are_unburned():
    test = read(
        bench(fuel_Cfrac_db_1=0.9, fuel_correction_value_1="", final_fuel_mass_1_hp=0, final_fuel_mass_2_hp=0.6)
    )
    phase = figures(test)["high_power"]
    assert (phase["fuel_moist_g"], phase["net_char_g"], test.general["fuel.lhv_kj_kg"]) == (400, 0, 20320 - 1200)


def test_a_rich_fuel_that_only_loses_mass_was_burned_unless_it_is_said_to_be_char():
    folder = bench(initial_fuel_mass_2_hp=0.05, final_fuel_mass_2_hp=0)
    test = read(folder)
    assert (test.general["fuel_2.lhv_kj_kg"], figures(test)["high_power"]["fuel_moist_g"]) == (CHAR_KJ_KG, 470)
    assert figures(read(folder, {"rich_fuel": "char"}))["high_power"]["net_char_g"] == -50


def test_a_third_fuel_follows_the_char_and_needs_a_heating_value():
    kindling = {"fuel_type_3": "Ethanol", "initial_fuel_mass_3_hp": 0.01, "final_fuel_mass_3_hp": 0}
    assert "“Ethanol” was weighed but has no heating value" in said(read(bench(**kindling)))
    phase = figures(read(bench(fuel_higher_heating_value_3=29_320, **kindling)))["high_power"]
    assert phase["fuel_energy_kj"] == pytest.approx(0.42 * AS_FIRED_KJ_KG + 280)
    assert phase["net_char_g"] == 20


@pytest.mark.parametrize(
    ("text", "date"),
    [
        ("6.17.26", "2026-06-17"),
        ("17/06/2026", "2026-06-17"),
        ("2026-06-17 00:00:00", "2026-06-17"),
        ("17-Jun-26", "2026-06-17"),
        ("20260617", "2026-06-17"),
        ("46190", "2026-06-17"),
        ("3.4.26", None),
        ("Tuesday", None),
    ],
)
def test_a_date_is_read_where_it_is_clear_and_else_kept_in_the_notes(text, date):
    test = read(bench(date=text))
    assert test.replicate.get("date") == date
    assert (text in test.replicate.get("notes", "")) == (date is None)


def test_the_log_settles_the_order_of_day_and_month():
    assert read(bench(date="3.4.26"), RawData="# Timestamp: 20260403132019\n").replicate["date"] == "2026-04-03"


def test_two_trains_are_two_filters_or_share_one():
    first = {"taremass_SB4014_A_hp": 0.14, "grossmass_SB4014_A_hp": 0.142, "GravFlo1": 16, "GravFlo2": 4}
    two = read(bench(), GravInputs=table(taremass_SB4014_B_hp=0.13, grossmass_SB4014_B_hp=0.131, **first))
    one = read(bench(), GravInputs=table(taremass_SB4014_B_hp=0, grossmass_SB4014_B_hp=0, **first))
    assert (two.replicate["high_power.filter_2.flow_l_min"], one.replicate["high_power.filter.flow_l_min"]) == (4, 20)
    assert figures(two)["high_power"]["filter_pm_ug_m3"] == pytest.approx(3000 / (0.020 * 32))
    assert figures(one)["high_power"]["filter_pm_ug_m3"] == pytest.approx(2000 / (0.020 * 32))


def test_a_filter_keeps_its_own_sampling_time_and_needs_a_flow():
    rows = {"taremass_A_hp": 0.14, "grossmass_A_hp": 0.142, "start_time_A_hp": "10:00:00", "end_time_A_hp": "10:16:00"}
    assert figures(read(bench(), GravInputs=table(**rows)))["high_power"]["filter_pm_ug_m3"] == pytest.approx(
        2000 / (0.0167 * 16)
    )
    test = read(bench(older=True), GravInputs=table(**rows))
    assert "GravFlo1" in said(test)
    assert "filter_pm_ug_m3" not in figures(test)["high_power"]


def test_the_windows_and_backgrounds_are_those_of_the_folder():
    folder = Folder("a", phases=("hp", "lp"))
    methods = "channel,method,offset,\nCO,prepostlin,0,\nCO2,pre,0,\nCO2v,prepostave,5,\n"
    test = read(folder, PhaseTimes=lambda text: text.replace("11:44:00", "11:28:00"), BkgMethods=methods)
    assert (test.settings["co.background"], test.settings["co2.background"]) == ("line", "both")
    assert (test.settings["before.start"], test.settings["after.end"]) == ("09:52:00", "11:54:00")
    assert "from 11:12:00 to 11:28:00" in said(test)
    assert figures(test)["low_power"]["co_g"] == pytest.approx(folder.results()["CO_total_mass_lp"] / 2, rel=0.01)


@pytest.mark.parametrize(("method", "room_ppm"), [("pre", 0), ("prepostlin", 0), ("none", 1)])
def test_a_backgrounds_offset_is_added_and_a_time_shift_is_named(method, room_ppm):
    folder = Folder("a", phases=("hp",))
    test = read(folder, BkgMethods=f"channel,method,offset,\nCO,{method},9,\n", TimeShifts=table(CO=-5, CO2=0))
    assert "9 is added to the net co" in said(test) and "shifts co." in said(test)
    right_g = folder.results()["CO_total_mass_hp"] * (36 + 9 + room_ppm) / 36
    assert figures(test)["high_power"]["co_g"] == pytest.approx(right_g, rel=0.005)


@pytest.mark.parametrize(
    ("kind", "content"),
    [("EmissionInputs", table(factory_flow_cal="l5.3")), ("PhaseTimes", b"\x81\x00\xff"), ("RawData", "no log\n")],
)
def test_a_broken_log_or_setting_withholds_the_emissions_alone(kind, content):
    test = read(Folder("a", phases=("hp",)), **{kind: content})
    assert f"a_{kind}.csv" in said(with_log(test))
    phase = figures(test)["high_power"]
    assert "efficiency_no_char_pct" in phase
    assert phase.keys().isdisjoint({"co_g", "pm_g"})


def test_a_recalibration_in_the_header_is_applied_or_named():
    folder, names = Folder("a", phases=("hp",)), "time,seconds,CO,CO2,PM,Flow\n"
    test = read(
        folder,
        RawData=lambda text: "#A:,nan,0.2,1,1,0.5\n#B:,nan,-100,0,0,0\n" + text,
        Header="#A:,nan,0.22,1.0,1.0,0.6\n#B:,nan,-90,0,0,0\n" + names,
    )
    assert test.settings["co.zero"] == -2
    assert figures(test)["high_power"]["co_g"] == pytest.approx(1.1 * folder.results()["CO_total_mass_hp"], rel=0.005)
    assert "recalibrates flow, which is not done" in said(test)


def test_uncertainties_are_carried_in_our_units():
    def with_errors(text):
        return text.replace("kg,0.58,", "kg,0.58,0.002").replace("20320.0,", "20320.0,200").replace("29.2,", "29.2,0.1")

    test = read(
        Folder("a", phases=("hp",)),
        EnergyInputs=with_errors,
        UCInputs="time,CO,CO2,Flow\n#units:,ppm,ppm,mmH2O\nabsolute uncertainty,1,0,0\nrelative uncertainty,0.01,0.02,0.08\n",
        Averages=table(CO_hp=50, GravFlo1_hp=16.7),
        EmissionInputs="variable,units,value,uncertainty\nflowgrid_cal_factor,,1,0.03\n",
    )
    assert test.replicate["uncertainties"] == pytest.approx({"high_power.end.fuel_g": 2, "pressure_kpa": 0.3386389})
    assert test.general["uncertainties"] == {"fuel.lhv_kj_kg": 200}
    assert (test.general["uncertainty.gas_pct"], test.general["uncertainty.volume_pct"]) == (3, 5)


def test_a_workbook_alone_gives_the_same_readings():
    folder = bench()
    test = read({"a_DataEntrySheet.xlsx": folder.workbook()})
    assert (test.general, test.replicate) == (read(folder).general, read(folder).replicate)
    assert read_content(folder.workbook()).document.replicates == gather([test])[0].document.replicates


def test_a_workbook_names_the_stove_and_is_overruled_by_the_file():
    files = bench(older=True).files(workbook=True)
    assert read(files).notes == ()
    book = openpyxl.load_workbook(io.BytesIO(files["a_TE_DataEntryForm.xlsx"]))
    book.active["D11"] = 12
    book.save(changed := io.BytesIO())
    test = read(files | {"a_TE_DataEntryForm.xlsx": changed.getvalue()})
    assert (test.general["stove.name"], test.replicate["moisture_wet_pct"]) == ("Made-up rocket", 10)
    assert "disagrees with it in: fuel_mc (10.0 / 12)" in said(test)
