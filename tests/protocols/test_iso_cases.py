"""Real tests, against the values that Aprovecho's LEMS software stored for them."""

import json

import pytest

from apps.protocols import loading
from tests.support import assert_holds, results_of, shared

CASES = [
    "alcohol",
    "baseline-no-water",
    "big-pot",
    "brick-three-pots",
    "crappie-cooker",
    "crappie-cooker-uncertainty",
    "super-pot",
]


def case(name):
    return json.loads(shared(f"cases/iso/{name}.json").read_text())


@pytest.mark.parametrize("name", CASES)
def test_reference_case_matches_what_lems_stored(name):
    expected, results = case(f"{name}.expected"), results_of(case(name))
    assert_holds(expected["results"], results, expected["relative_tolerance"])
    assert_holds(expected.get("rounded_results", {}), results, absolute=expected.get("rounded_tolerance"))
    for path in expected.get("withheld", ()):
        _, index, section, key = path.split(".")
        assert key not in results["replicates"][int(index)].get(section, {})


@pytest.mark.parametrize("name", CASES)
def test_document_survives_loading_and_dumping(name):
    assert loading.dump(loading.load(case(name))) == case(name)
