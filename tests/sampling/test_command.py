"""`wbt sample`, and `wbt calc` on an issued study."""

import json
import math
import statistics

import pytest

from apps.sampling import document
from tests.sampling.support import DEPARTURE, ISSUE, two_groups, worked_out
from tests.support import ROOT, assert_holds, changed, results_of
from wbt_site.cli import main

EXAMPLES = ROOT / "docs" / "examples"
WBT = json.loads((EXAMPLES / "wbt.json").read_text())


def written(path, data):
    path.write_text(json.dumps(data))
    return str(path)


@pytest.fixture
def stoves(tmp_path):
    documents = [changed(WBT, fuel__lhv_kj_kg=value) for value in (27_000, 28_000, 29_000)]
    return {written(tmp_path / f"{index}.json", each): each for index, each in enumerate(documents)}


def refusal(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main(arguments)
    return str(stopped.value.code)


def test_each_stove_counts_once_and_the_json_stands_alone(stoves, capsys):
    main(["sample", *stoves, "--population", "12", "--confidence", "90", "--precision", "4", "--json"])
    out, err = capsys.readouterr()
    means = [results_of(each)["summary"]["iwa"]["high_power_efficiency_pct"]["mean"] for each in stoves.values()]
    mean, sd, t = statistics.mean(means), statistics.stdev(means), 2.919986
    se = sd * math.sqrt(0.75 / 3)
    expected = {"n": 3, "mean": mean, "sd": sd, "se": se, "t": t, "low": mean - t * se, "high": mean + t * se}
    expected |= {"precision_pct": 100 * t * se / mean, "met": 100 * t * se / mean <= 4}
    assert list(json.loads(out)) == list(expected)
    assert_holds(expected, json.loads(out), rel=1e-6)
    assert "A departure from the protocol" in err


def test_the_text_names_the_metric_and_the_verdict(stoves, capsys):
    main(["sample", *stoves, "--metric", "cold_start.firepower_w"])
    out = capsys.readouterr().out
    assert all(said in out for said in ("Firepower", "at 95 % confidence is met", "No population is given"))


def test_refusals_name_their_cause(stoves, tmp_path):
    first, second, _ = stoves
    broken = written(tmp_path / "broken.json", changed(WBT, replicates__0__cold_start__end__fuel_g=1e6))
    for arguments, said in [
        ([first, f"{tmp_path}/../{tmp_path.name}/0.json"], "same file is given twice"),
        ([first, str(EXAMPLES / "iso.json")], "iso.json is iso-19867-1"),
        ([first, second, "--metric", "firepower_w"], "such as cold_start.firepower_w"),
        ([first, second, "--metric", "iwa.high_power_co_g_mj"], "0.json, "),
        ([first, broken], "broken.json: Its readings have errors"),
        ([first, second, "--population", "1"], "the population is only 1"),
        ([str(EXAMPLES / "heating-cycle.json")], "Add --metric"),
        ([first, "absent.json"], "absent.json: No such file"),
    ]:
        assert said in refusal("sample", *arguments)


def frozen_study():
    data = changed(two_groups(baseline={"figure": 10}), stoves__0__tested__departures=[DEPARTURE])
    return {"study": document.dump(document.load(data)), "results": worked_out(data), "issue": ISSUE}


def test_an_issued_study_is_checked_but_is_no_stove(tmp_path, capsys):
    path = written(tmp_path / "frozen.json", frozen_study())
    main(["calc", path])
    assert "results agree with those worked out again" in capsys.readouterr().out
    assert "This is a study of many stoves" in refusal("sample", path)


@pytest.mark.parametrize(
    "change",
    [
        {"results__overall__mean": 31.0},
        {"results__groups__0__met": True},
        {"results__saving__overall__share_pct": 80.0},
        {"results__departures__0__stoves": []},
        {"study__groups__0__population": 3000},
    ],
)
def test_an_altered_study_fails_the_check(change, tmp_path, capsys):
    path = written(tmp_path / "frozen.json", changed(frozen_study(), **change))
    assert "has been altered" in refusal("calc", path, "--json")
    assert json.loads(capsys.readouterr().out)["agreement"]["differences"]
