"""Many LEMS folders: finding them, keeping unlike tests apart, and `wbt calc`."""

import io
import json
import zipfile

import pytest

from apps.engine.language.errors import InputError
from apps.imports.readers.lems import archives
from apps.imports.readers.lems.archives import in_memory
from apps.imports.readers.lems.folders import find_tests, holds_tests
from apps.imports.readers.lems.reading import read_tests
from apps.imports.readers.lems.sets import gather
from apps.operations.calculator import commands
from tests.imports.lems_folders import Folder, replicates, zipped

NO_LOG = ("RawData", "GravInputs", "PhaseTimes")


def found(*paths):
    return find_tests(in_memory(path, b"x") for path in paths)


def zip_of(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, member in files.items():
            archive.writestr(name, member)
    return content.getvalue()


def sets_of(*folders, answers=None):
    files = [
        in_memory(f"{folder.name}/{name.rpartition('/')[2]}", content)
        for folder in folders
        for name, content in folder.files().items()
    ]
    return gather(read_tests(find_tests(files))[0], answers)


def test_a_renamed_folder_is_one_test_and_its_copies_are_passed_over():
    (folder,) = found(
        "new/old_EnergyInputs_test.csv",
        "new/Copy of old_EnergyInputs.csv",
        "new/old_EnergyInputs.csv",
        "new/old_RawData_Recalibrated.csv",
        "new/old_RawData.csv",
        "new/old_EcosafiRawData.csv",
        "new/old_GravInputs (1).csv",
        "new/~$old_DataEntrySheet.xlsx",
        "__MACOSX/new/._old_EnergyInputs.csv",
        "L3_EnergyInputs.csv",
    )
    assert folder.name == "new"
    assert {file.name for file in folder.files.values()} == {
        "old_EnergyInputs.csv",
        "old_RawData.csv",
        "old_GravInputs (1).csv",
    }
    assert "old_EnergyInputs.csv is read, and not Copy of old" in " ".join(folder.notes)
    assert "old_GravInputs (1).csv is read, though" in " ".join(folder.notes)


def test_loose_files_are_sorted_by_their_prefixes_in_natural_order():
    folders = found("t10_EnergyInputs.csv", "t9_RawData.csv", "t9_EnergyInputs.csv", "t8_GravInputs.csv")
    assert [(each.name, len(each.files), bool(each.problem)) for each in folders] == [
        ("t8", 1, True),
        ("t9", 2, False),
        ("t10", 1, False),
    ]
    assert found("wbt/stove_RawData.csv", "wbt/results.csv") == []


def test_zips_are_opened_within_limits_and_a_bad_one_stops_no_other(monkeypatch):
    good = zipped([Folder("good", without=NO_LOG)])
    deep = zip_of({"b.zip": zip_of({"c.zip": good})})
    flipped = zip_of({"bad\\bad_EnergyInputs.csv": b"a,b,c"}).replace(b"a,b,c", b"a,b,d")
    content = zip_of({"1.zip": good, "2.zip": good[:-30], "3.zip": deep, "4.zip": flipped})
    tests, refusals = read_tests(find_tests([in_memory("all.zip", content)]))
    assert [test.name for test in tests] == ["good"]
    assert [(name, message.split(". ")[0]) for name, message in refusals] == [
        ("2.zip", "The zip is damaged or incomplete"),
        ("c.zip", "Zips are opened only 3 deep"),
        ("bad", "bad_EnergyInputs.csv: The zip is damaged or incomplete"),
    ]
    assert holds_tests(good)
    assert not holds_tests(Folder().workbook())
    monkeypatch.setattr(archives, "MAX_ENTRIES", 2)
    assert "more than 2 files" in find_tests([in_memory("a.zip", good)])[0].problem


def test_a_zip_that_declares_too_much_is_refused_unread():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("a/a_RawData.csv", b"x")
        archive.infolist()[0].file_size = 2**30
    assert "unpacks to more than" in find_tests([in_memory("a.zip", content.getvalue())])[0].problem


@pytest.mark.parametrize(
    ("other", "field"),
    [
        ({"stove": "Made-up rocket with skirt"}, "Stove"),
        ({"stove": "Made-up rocket 2"}, "Stove"),
        ({"typed": {"fuel_higher_heating_value_1": 18_000}}, "Net calorific value, dry"),
        ({"typed": {"fuel_higher_heating_value_2": 28_000}}, "of char"),
        ({"typed": {"weight_lp": 2}}, "Weight"),
        ({"older": True}, "calorific"),
    ],
)
def test_unlike_tests_make_separate_sets_and_the_reason_is_given(other, field):
    first, second = sets_of(*replicates(2, without=NO_LOG), Folder("z", number=3, without=NO_LOG, **other))
    assert (len(first.tests), len(second.tests)) == (2, 1)
    assert field in second.notes[0]


def test_spellings_of_one_stove_make_one_set_and_that_is_said():
    folders = [
        Folder("a", stove="ecopot 1024-38", without=NO_LOG),
        Folder(
            "b",
            stove="Eco pot 1024",
            number=2,
            without=NO_LOG,
            typed=dict.fromkeys(("weight_hp", "weight_mp", "weight_lp"), 2),
        ),
    ]
    (one,) = sets_of(*folders)
    assert "ecopot 1024-38; Eco pot 1024" in one.notes[0]
    assert len(sets_of(*folders, answers={"stoves": "different"})) == 2
    assert len(sets_of(folders[0], Folder("c", number=3, without=NO_LOG), answers={"stoves": "same"})) == 1


def test_unnamed_stoves_go_by_their_directories():
    names = ("rocket/1", "rocket/2", "fire/1")
    fire, rocket = sets_of(*(Folder(name, older=True, number=n, without=NO_LOG) for n, name in enumerate(names, 1)))
    assert ([test.name for test in fire.tests], rocket.document.code, len(rocket.tests)) == (["fire/1"], "rocket", 2)
    assert "No stove is named" in rocket.notes[1]


def test_a_copied_folder_is_not_a_replicate():
    (one,) = sets_of(Folder("a", without=NO_LOG), Folder("b"))
    assert [test.name for test in one.tests] == ["b"]
    assert one.notes == ("a has the same readings as b, so it is left out.",)


def test_calc_reads_a_zip_and_fails_only_after_the_good_folders(tmp_path, capsys):
    folders = replicates(2, older=True, phases=("hp",))
    path = tmp_path / "study.zip"
    path.write_bytes(zipped([*folders, Folder("heater", without=NO_LOG, typed={"start_time_L1": "09:00:00"})]))
    with pytest.raises(InputError, match=r"heater: .*heating stove"):
        commands.run(["calc", str(path), "--json"])
    printed = capsys.readouterr()
    results = json.loads(printed.out)
    assert results["folders"] == ["rocket_1", "rocket_2"]
    for folder, ours in zip(folders, results["replicates"], strict=True):
        assert ours["high_power"]["co_g"] == pytest.approx(folder.results()["CO_total_mass_hp"], rel=0.005)
    assert "rocket_1, rocket_2: Is the heating value" in printed.err


def test_calc_takes_a_folder_or_a_workbook_with_its_answers(tmp_path, capsys):
    folder = Folder(older=True, without=NO_LOG).write(tmp_path, workbook=True)
    for path in (folder, next(folder.glob("*.xlsx"))):
        commands.run(["calc", str(path), "--heating-value", "dry"])
        printed = capsys.readouterr()
        assert "Replicates: 1 = rocket_1" in printed.out
        assert "Taken: dry. To change that, add --heating-value as-fired." in printed.err
    (tmp_path / "empty").mkdir()
    with pytest.raises(InputError, match="holds no LEMS test"):
        commands.run(["calc", str(tmp_path / "empty")])
