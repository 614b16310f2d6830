import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig

import requests

from tests.rig import ROOT, Installation, Member
from tests.support import pdf_text


def test_a_built_wheel_does_the_main_job_outside_the_checkout(tmp_path, demo_folder):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT],
        check=True,
        capture_output=True,
    )
    subprocess.run(
        [
            sys.executable,
            "-m",
            "pip",
            "install",
            "--no-deps",
            "--no-index",
            "--target",
            tmp_path / "site",
            *tmp_path.glob("*.whl"),
        ],
        check=True,
        capture_output=True,
    )
    # Without `site`, the dependencies can be reached but the editable checkout cannot.
    with Installation(
        [sys.executable, "-S", str(tmp_path / "site/bin/wbt")],
        PYTHONPATH=os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")]),
    ).copy_of(demo_folder) as site:
        assert site.python("import apps; print(apps.__file__)").startswith(str(tmp_path))
        shutil.copy(ROOT / "docs/examples/wbt.json", site.folder)
        assert json.loads(site.run("calc", "wbt.json", "--json").stdout)["indicators"]["efficiency"] == 1
        site.serve("--demo")
        member = Member(site.url, "demo-technician", site.passwords["demo-technician"])
        assert (
            "0.0374" in member.get(f"{site.url}/sets/").text
            and "Test sets" not in member.get(f"{site.url}/sets/", headers={"Accept-Language": "fr"}).text
        )
        assert all(requests.get(f"{site.url}/static/{name}").ok for name in ("css/site.css", "plotly/plotly.min.js"))
        togo = re.search(r"/sets/[0-9a-f-]{36}/", member.get(f"{site.url}/sets/?q=togo").text)[0]
        assert "IWA tier report" in pdf_text(member.get(f"{site.url}{togo}report.pdf").content)


def test_production_settings_pass_the_deployment_checks_and_keep_their_key():
    with Installation(WBT_BASE_URL="https://lab.example") as site:
        assert "no issues" in site.run("check", "--deploy", "--fail-level", "WARNING").stdout
        key = site.folder / "data/secret-key"
        assert (
            site.python("from django.conf import settings as s; print(s.DEBUG, s.SECRET_KEY)")
            == f"False {key.read_text()}"
        )
        assert key.stat().st_mode & 0o077 == 0
