"""The demo lab, as the installation that the other tests copy holds it."""

import json
import re

import pytest

from apps.protocols.registry import PROTOCOLS
from tests.rig import Installation

SURVEY = """
import json
from apps.review.models import Report
from apps.testsets.models import TestSet
sets = {
    each.code: {
        "cells": each.cells,
        "protocol": each.protocol,
        "results": each.snapshot()[1],
        "customer": each.customer and each.customer.contact_lines,
        "photos": each.stove.photos.count(),
        "logged": [bool(one.logs.filter(status="ready") and one.logged) for one in each.replicates.all()],
    }
    for each in TestSet.objects.all()
}
reports = [{"public": each.public, "partners": each.partners.count(), **json.loads(each.frozen)} for each in Report.objects.all()]
print(json.dumps([sets, reports]))
"""


@pytest.fixture(scope="module")
def site(demo_folder):
    with Installation().copy_of(demo_folder) as copy:
        copy.sets, copy.reports = json.loads(copy.python(SURVEY))
        yield copy


def test_loading_it_again_gives_new_passwords_and_nothing_else(site):
    again = dict(re.findall(r"(demo-\w+) +(\S+)", site.run("demo").stdout))
    assert sorted(again) == ["demo-manager", "demo-partner", "demo-technician"]
    assert not set(again.values()) & set(site.passwords.values())
    assert json.loads(site.python(SURVEY)) == [site.sets, site.reports]


def test_togo_keeps_its_credit_and_gets_nothing_invented_and_the_rest_is_marked(site):
    togo = site.sets["TOGO-1"]
    assert "Bawana" in togo["cells"]["credit"] and (togo["customer"], togo["photos"]) == (None, 0)
    assert not [path for path in togo["cells"] if re.match("made_up|emissions|sample|instruments|uncertainty", path)]
    others = [each for each in site.sets.values() if each is not togo]
    assert all(
        each["cells"]["made_up"] and "Made-up" in each["cells"]["stove.name"] and each["photos"] for each in others
    )
    assert {each["protocol"] for each in others} == PROTOCOLS.keys()
    assert set(re.findall(r"@([\w.]+)", json.dumps([site.sets, site.reports]))) == {"example.org"}


def test_only_the_findings_that_are_meant_are_raised(site):
    found = {(code, finding["code"]) for code, each in site.sets.items() for finding in each["results"]["findings"]}
    assert found == {("TOGO-1", "water_mass_unusual"), ("MADE-UP-HIGH-COV", "high_cov")}


def test_logger_files_fill_their_replicates_and_instruments_give_uncertainties(site):
    rocket, iso, heating = (site.sets[f"MADE-UP-{name}"] for name in ("ROCKET", "ISO", "HEATING"))
    assert all(rocket["logged"] + heating["logged"]) and iso["logged"][0]
    assert rocket["cells"]["checklist.logging"] is True
    assert None not in rocket["results"]["indicators"].values()
    # The log was made for this mass.
    assert iso["results"]["replicates"][0]["high_power"]["co_g"] == pytest.approx(12.6, rel=0.01)
    assert iso["results"]["uncertainty"][0]["combined"]["pm_mg_mjd"] > 0


@pytest.mark.parametrize("protocol", ["wbt-4.2.3", "iso-19867-1"])
def test_each_scale_of_tiers_has_unlike_stoves_to_compare(site, protocol):
    reports = [each for each in site.reports if each["document"]["protocol"] == protocol]
    assert len({each["results"]["indicators"]["efficiency"] for each in reports if each["partners"]}) == 3
    assert sum(each["public"] for each in reports) >= 2
    assert all(each["issue"]["lab"]["logo"] and each["issue"]["approver_function"] for each in reports)
    assert all(each["issue"]["customer"]["name"].startswith("Made-up") for each in reports)


def test_the_reference_stove_drifts_down_over_months_and_testers(site):
    tests = [each for code, each in sorted(site.sets.items()) if "-REF-" in code]
    means = [each["results"]["summary"]["iwa"]["high_power_efficiency_pct"]["mean"] for each in tests]
    assert len({each["cells"]["testers"] for each in tests}) == 3
    assert 0.92 < sum(means[-3:]) / sum(means[:3]) < 0.99
