import io
import json
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command
from scipy import stats

from apps.accounts.models import AuditEntry
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.review.models import Report
from apps.testsets.models import TestSet
from tests.imports.workbooks import workbook
from tests.review.test_comparing import efficiencies
from tests.site.routes import LOG
from tests.support import ROOT, changed
from wbt_site.cli import main

EXAMPLES = sorted((ROOT / "docs/examples").glob("*.json"))
WINDOW = ["--background", "08:45:00-08:55:00", "--window", "cold=09:00:00-09:28:00"]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in {
        "a": made_up.open_fire(),
        "b": made_up.rocket(),
        "eptp": made_up.eptp(),
        "slip": changed(togo(), replicates__0__air=1),
    }.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(data))
    (tmp_path / "log.csv").write_bytes(LOG)
    (tmp_path / "plain.csv").write_bytes(LOG[LOG.index(b"time") :])


def manage(*arguments, **options):
    out = io.StringIO()
    call_command(*arguments, stdout=out, stderr=out, **options)
    return out.getvalue()


def test_there_is_an_example_for_each_protocol_and_calc_runs_it(capsys):
    protocols = []
    for example in EXAMPLES:
        main(["calc", str(example)])
        assert "CoV %" in capsys.readouterr().out
        main(["calc", str(example), "--json"])
        results = json.loads(capsys.readouterr().out)
        assert results["summary"] and not any(finding["severity"] == "error" for finding in results["findings"])
        protocols.append(results["protocol"])
    assert sorted(protocols) == sorted(PROTOCOLS)


def test_calc_needs_no_django_and_no_data_folder(tmp_path):
    code = "import sys; from wbt_site.cli import main; main(sys.argv[1:]); assert 'django' not in sys.modules"
    done = subprocess.run(
        [sys.executable, "-c", code, "calc", ROOT / "docs/examples/wbt.json"],
        env={"WBT_DATA_DIR": str(tmp_path / "data")},
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    assert "0.0374 MJ/min/L" in done.stdout and not (tmp_path / "data").exists()


def test_compare_is_welchs_test_of_b_against_a(files, capsys):
    main(["compare", "a.json", "b.json", "--json"])
    found = json.loads(capsys.readouterr().out)["iwa"]["high_power_efficiency_pct"]
    expected = stats.ttest_ind(efficiencies(made_up.rocket()), efficiencies(made_up.open_fire()), equal_var=False)
    assert (found["t"], found["df"], found["p"], found["significant"]) == pytest.approx(
        (expected.statistic, expected.df, expected.pvalue, True)
    )
    main(["compare", "a.json", "b.json"])
    assert "Yes, better" in capsys.readouterr().out


def test_log_reads_a_known_box_and_a_mapped_table(files, capsys):
    for source in (["log.csv"], ["plain.csv", "--time-column", "time", "--column", "co=CO:ppm", "--duct-c", "38"]):
        main(["log", *source, *WINDOW, "--pressure-kpa", "98,5", "--flow-m3-h", "300", "--json"])
        assert json.loads(capsys.readouterr().out)["windows"]["cold"]["co_g"] == pytest.approx(
            140 * 70e-6 * 28 * 98.5 / (0.008314 * 311.15), rel=0.01
        )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["calc", "slip.json"], "slip.json: replicates.0.air: There is no such field"),
        (["calc", "none.json"], "No such file"),
        (["calc", "."], "directory"),
        (["calc", "log.csv"], "not a JSON document"),
        (["compare", "a.json", "eptp.json"], "different protocols"),
        (["log", "plain.csv", *WINDOW], "--time-column"),
        (["log", "none.csv", *WINDOW], "No such file"),
        (["log", "log.csv", *WINDOW, "--co2-channel", "X"], "no column “X”"),
        (["log", "log.csv", *WINDOW, "--pressure-kpa", "985"], "Check its unit"),
        (["log", "log.csv", *WINDOW[:3], "late=20:00-21:00"], "does not cover"),
        (["log", "log.csv", *WINDOW[:3], "x=9-10"], "not a time of day"),
    ],
)
def test_bad_input_exits_with_a_message(files, capsys, arguments, cause):
    with pytest.raises(SystemExit) as stopped:
        main(arguments)
    assert stopped.value.code and cause in f"{stopped.value.code} {capsys.readouterr().err}"


def test_export_then_import_loses_nothing_and_duplicates_nothing(lab, other_lab, tmp_path):
    originals = [
        lab.draft(data) for data in (togo(), made_up.eptp(), made_up.pot_swap(), made_up.heating(), cct(), ucet())
    ]
    lab.type(originals[0], 2, "air_c", "3o")
    manage("export", tmp_path / "out")
    assert manage("import", tmp_path / "out", username="technician-a").count("already here") == len(originals)
    assert manage("import", tmp_path / "out", username="technician-b").count(": imported") == len(originals)
    for original in originals:
        assert loading.dump(TestSet.objects.get(lab=other_lab.lab, code=original.code).document()) == loading.dump(
            original.document()
        )
    assert AuditEntry.objects.filter(lab=other_lab.lab, route="command", action="Test set imported").count() == len(
        originals
    )


def test_a_folder_of_workbooks_imports_the_good_and_names_the_bad(lab, tmp_path):
    (tmp_path / "good.xlsx").write_bytes(workbook(changes={"W35": 0.25}, replicates=1))
    assert "8 of 9 stored results agree" in manage("import", tmp_path, preview=True) and not TestSet.objects.exists()
    (tmp_path / "bad.xlsx").write_bytes(b"PK\3\4")
    with pytest.raises(CommandError, match="1 of 2"):
        manage("import", tmp_path)
    assert TestSet.objects.count() == 1


def test_recalculate_lists_reports_that_would_differ_and_leaves_them_alone(lab, monkeypatch):
    report, _ = lab.issue(), lab.issue(made_up.eptp())
    assert "would now differ: 0" in manage("recalculate")
    monkeypatch.setattr("apps.protocols.wbt.calculation.BENCHMARK_LITRES", 4)
    printed = manage("recalculate")
    assert (
        f"{report} (Lab a) would now differ" in printed and "benchmark" in printed and "would now differ: 1" in printed
    )
    stored = Report.objects.get(pk=report.pk)
    assert (stored.frozen, stored.digest) == (report.frozen, report.digest) and stored.test_set.digest != report.digest


def test_the_link_command_rescues_a_locked_out_manager(lab, client):
    assert client.get(manage("link", "manager-a").strip().removeprefix("http://127.0.0.1:8000")).status_code == 200


def test_no_migration_is_missing(db):
    assert "No changes" in manage("makemigrations", "--check", "--dry-run")


def test_only_known_host_names_and_ip_addresses_are_served(db, client):
    assert [
        client.get("/healthz", headers={"Host": host}).status_code
        for host in ("localhost:8000", "127.0.0.2", "[::1]:80", "rebound.example")
    ] == [200, 200, 200, 400]
    assert client.get("/sign-in/?q=%00").status_code == 400
