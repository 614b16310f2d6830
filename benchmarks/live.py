"""Live results against a page that does nothing, with and without uncertainties."""

import json
import re
from uuid import uuid4

from tests.rig import Installation, Member, Postgres

from .lab import fetching, lab_of, sign_in
from .measuring import medians, report

ROUNDS = 300
SETS = {
    "a Togo replicate": "from apps.operations.demo.togo import togo as made",
    "a replicate with emissions": "from apps.operations.demo.made_up import rocket as made",
    "an ISO replicate": "from apps.operations.demo.made_up_iso import iso as made",
}
STATED = {
    "uncertainty": {
        "mass_g": 1,
        "filter_g": 0.00005,
        "time_s": 1,
        "temperature_c": 0.5,
        "moisture_points": 1,
        "pressure_kpa": 0.34,
        "calorific_pct": 1,
        "gas_pct": 2,
        "pm_pct": 5,
        "volume_pct": 2,
        "filter_flow_pct": 1,
    },
    "uncertainties": {"fuel.lhv_kj_kg": 250, "pot_dry_g.0": 0.5},
}


def _measure(technician: Member, name: str, code: str) -> None:
    link = re.findall(r'href="(/sets/[0-9a-f-]+/)"', technician.get(f"{technician.url}/sets/?q={code}").text)[0]
    sheet = re.findall(r"/replicates/[\w-]+/", technician.get(technician.url + link).text)[0]

    def typing() -> None:
        # Never the same twice, or the answer would be a kept one.
        technician.send_edits(f"{sheet}live/", {"notes": (uuid4().hex, [""])}).raise_for_status()

    live, page = medians(typing, fetching(technician, "/import/"), rounds=ROUNDS)
    detail = f"{live * 1e3:.1f} ms against {page * 1e3:.1f} ms for a page with no query of its own"
    report(f"live results of {name}", live / page, detail, at_most=3)


def _imported(site: Installation) -> dict[str, str]:
    """The code of each set, by what it is called in the report."""
    folder, codes = site.folder / "live", {}
    folder.mkdir()
    for name, source in SETS.items():
        document = json.loads(site.python(f"import json; {source}; print(json.dumps(made()))"))
        for suffix, stated in (("", dict.fromkeys(STATED)), (", with uncertainties", STATED)):
            code = codes[name + suffix] = uuid4().hex
            (folder / f"{code}.json").write_text(json.dumps(document | stated | {"code": code}))
    site.run("import", folder, "--as", "demo-technician")
    return codes


def run() -> None:
    with Postgres() as postgres, lab_of(1000, postgres) as site:
        codes = _imported(site)
        site.serve()
        technician = sign_in(site, "technician")
        for name, code in codes.items():
            _measure(technician, name, code)
