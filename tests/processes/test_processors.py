"""Older processors, as QEMU emulates them. That is slow, so each test is one process that does little."""

import json
import platform
import shutil
import subprocess
import sys

import pytest

from tests.catalog.test_photos import halves, saved
from tests.imports.workbooks import workbook
from tests.rig import ROOT, WBT, Installation
from tests.site.routes import LOG
from tests.support import need

pytestmark = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="This Python is not one that qemu-x86_64 runs."
)

EVERY_NATIVE_LIBRARY = """
import pathlib, _cffi_backend, psycopg, python_calamine
from apps.accounts.pictures import as_jpeg
from wbt_site.cli import main

book = python_calamine.CalamineWorkbook.from_path("book.xlsx")
assert any(book.get_sheet_by_name(name).to_python() for name in book.sheet_names)
assert as_jpeg(pathlib.Path("stove.heic").read_bytes(), "stove")
main(["calc", "wbt.json", "--json"])
print("\\f")
main("log box.csv --background 08:45-08:55 --window cold=09:00-09:28 --pressure-kpa 98.5 --flow-m3-h 300 --json".split())
"""


def on(processor):
    return [need(shutil.which("qemu-x86_64"), "QEMU", "on Debian: apt-get install qemu-user"), "-cpu", processor]


def test_without_avx2_logs_workbooks_photos_and_results_all_work(tmp_path):
    (tmp_path / "box.csv").write_bytes(LOG)
    (tmp_path / "book.xlsx").write_bytes(workbook(replicates=1))
    (tmp_path / "stove.heic").write_bytes(saved(halves(), "HEIC"))
    shutil.copy(ROOT / "docs/examples/wbt.json", tmp_path)
    command = [*on("IvyBridge"), sys.executable, "-c", EVERY_NATIVE_LIBRARY]
    done = subprocess.run(command, cwd=tmp_path, env={"PYTHONPATH": str(ROOT)}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    results, log = map(json.loads, done.stdout.split("\f"))
    assert results["indicators"]["efficiency"] == 1
    assert log["windows"]["cold"]["co_g"] == pytest.approx(140 * 70e-6 * 28 * 98.5 / (0.008314 * 311.15), rel=0.01)


@pytest.mark.parametrize("command", [["serve"], ["calc", ROOT / "docs/examples/wbt.json"]], ids=["serve", "calc"])
def test_a_processor_before_x86_64_v2_gets_a_sentence(command):
    with Installation([*on("core2duo"), *WBT]) as site:
        done = site.run(*command, check=False)
    assert done.returncode == 1 and "needs x86-64-v2" in done.stderr.splitlines()[-1]


def test_an_upgrade_that_left_the_packages_as_they_were_is_told_what_to_run():
    code = "import sys; sys.modules['_polars_runtime_compat'] = None; import wbt_site.machine as m; m.check_processor()"
    done = subprocess.run([*on("IvyBridge"), sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1 and "Run scripts/start" in done.stderr
