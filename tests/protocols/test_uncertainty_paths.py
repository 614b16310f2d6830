"""Every number that a result rests on reaches it as a term: moving a cell moves each result as was propagated."""

import re

import pytest

from apps.engine.language.parsing import clock_seconds, clock_text
from apps.engine.readings import cells
from apps.engine.readings.uncertainty import is_measured
from apps.engine.working.propagation import Error, combined
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import work_out
from tests.protocols import full_documents as full
from tests.support import changed, codes, results_of

CLOCK_STEP_S = 5
# Readings that no field of `uncertainty` covers, as docs/uncertainty.md lists them.
EXACT = re.compile(
    r"duration_min|minutes|^air_c|altitude_m|carbon_fraction|molar_mass|gas_meter\.|^moisture\.|safety_|durability_"
    r"|weights\.|area_cm2|^room\.(volume|air|leak)|optical_factor|pot_kj_kg_k|dilution|daily\.|draft|stove_c|specific_heat"
)
every_document = pytest.mark.parametrize("build", full.FULLEST, ids=lambda build: build.__name__)


def terms_of(working):
    """A CoV, like the statistics of replicates, has no ±."""
    return {
        (section, key): term
        for sheet in (working.general, *working.replicates)
        for section, terms in sheet.results.items()
        for key, term in terms.items()
        if not key.endswith("_cov_pct")
    }


def values_of(document):
    return {ref: term.value for ref, term in terms_of(work_out(document)).items()}


def readings_of(document):
    """Each as its replicate's number (None for the set), its cell and its value."""
    for number, part in ((None, document), (1, document.replicates[0])):
        for path, value in cells.flatten(part).items():
            if is_measured(type(part), path):
                yield number, cells.cell(type(part), path), value


def step_of(cell, value):
    if cell.spec.kind == "clock":
        return CLOCK_STEP_S
    return 1e-6 * (abs(value) or 1)


def moved(document, number, cell, value, by):
    general, replicates = loading.split(document)
    (replicates[0] if number else general)[cell.path] = (
        clock_text(clock_seconds(value) + by) if cell.spec.kind == "clock" else value + by
    )
    return values_of(loading.join(PROTOCOLS[document.protocol], general, replicates))


def test_every_protocol_has_a_full_document():
    assert {build()["protocol"] for build in full.FULLEST} == PROTOCOLS.keys()


@every_document
def test_a_cells_own_uncertainty_moves_each_result_as_the_cell_does(build):
    data = build()
    assert not codes(results_of(data), "error")
    document = loading.load(data)
    readings = list(readings_of(document))
    steps = {cell.path: step_of(cell, value) for _, cell, value in readings}
    working = work_out(loading.load(data | {"uncertainties": steps}))
    terms, wrong, felt = terms_of(working), [], 0
    for number, cell, value in readings:
        above, below = (moved(document, number, cell, value, sign * steps[cell.path]) for sign in (1, -1))
        for ref, term in terms.items():
            # On one side of a mass or a moisture of 0, the result is withheld.
            change = (above.get(ref, term.value) - below.get(ref, term.value)) / ((ref in above) + (ref in below))
            effect = working.propagation.effects(term).get(Error("", number, cell.path), 0)
            tolerance = 0.02 if value == 0 or ref[0] == "room" else 0.002
            rounding = (1e-8 if ref[0] == "room" else 1e-11) * abs(term.value) + 1e-15
            felt += bool(effect)
            if effect != pytest.approx(change, rel=tolerance, abs=rounding):
                wrong.append((cell.path, ref, effect, change))
    assert not wrong
    assert felt > len(terms)


@every_document
def test_each_reading_that_a_result_rests_on_has_a_cause_or_is_listed_as_exact(build):
    document = loading.load(data := build())
    working = work_out(loading.load(data | {"uncertainties": {cell.path: 1 for _, cell, _ in readings_of(document)}}))
    used = {error.path for term in terms_of(working).values() for error in working.propagation.effects(term)}
    bare = {cell.path for _, cell, _ in readings_of(document) if cell.path in used and not cell.causes}
    assert {path for path in bare if not EXACT.search(path)} <= (
        {"background.pm_ug_m3"} if data["protocol"] == "iso-19867-1" else set()
    )


@every_document
def test_uncertainties_change_no_figure_and_none_gives_no_plus_or_minus(build):
    plain, stated = results_of(build()), results_of(build() | {"uncertainty": full.SIZES})
    assert (plain["uncertainty"], plain["test_set_uncertainty"]) == ([{}], {})
    assert stated["uncertainty"][0]
    for key in ("replicates", "test_set", "tiers", "provisional_tiers", "verdicts"):
        assert stated[key] == plain[key]


@pytest.mark.parametrize(
    ("build", "field", "label", "columns", "typed"),
    [
        (full.heating_by_chimney, "gas_pct", "CO analyser", ["co_chimney_ppm"], None),
        (full.heating_by_chimney, "gas_pct", "CO₂ analyser", ["co2_tunnel_ppm"], "co2_ppm"),
        (full.heating_by_chimney, "gas_pct", "CO₂ analyser in the chimney", ["co2_chimney_ppm"], None),
        (full.heating_by_chimney, "gas_pct", "CO₂ analyser of the chimney line", ["co2_line_ppm"], None),
        (full.heating_by_chimney, "pm_pct", "PM measurement", ["pm_tunnel_mg_m3", "pm_line_mg_m3"], "pm_mg_m3"),
        (full.heating_by_tunnel, "gas_pct", "CO analyser", ["co_tunnel_ppm"], "co_ppm"),
    ],
)
def test_an_analysers_gain_moves_a_burns_results_as_scaling_its_column_does(build, field, label, columns, typed):
    data, gain = build(), 1.0001
    burn = data["replicates"][0]
    changes = {f"series__{name}": [gain * value for value in burn["series"][name]] for name in columns}
    changes |= {f"room__{typed}": gain * burn["room"][typed]} if typed else {}
    scaled = values_of(loading.load(full.first(data, **changes)))
    working = work_out(loading.load(data | {"uncertainty": {field: 0.01}}))
    effects = {
        ref: working.propagation.effects(term).get(Error(field, shared_as=label), 0)
        for ref, term in terms_of(working).items()
    }
    assert any(effects.values())
    for ref, term in terms_of(working).items():
        assert effects[ref] == pytest.approx(scaled[ref] - term.value, rel=0.002, abs=1e-9 * abs(term.value)), ref


def test_the_scale_errs_at_both_ends_of_a_stretch_and_on_both_sides_of_a_load():
    found = results_of(full.heating_by_chimney() | {"uncertainty": {"mass_g": 10}})["uncertainty"][0]
    assert found["event_1"]["fuel_burned_g"] == pytest.approx(10 * 2**0.5)
    assert found["event_2"]["fuel_loaded_g"] == pytest.approx(10 * 2**0.5)
    assert found["burn"]["fuel_burned_g"] == pytest.approx(10 * 4**0.5)


def test_a_logged_flows_error_is_in_a_mass_but_not_in_a_share():
    data = full.heating_by_chimney()
    rows = len(data["replicates"][0]["series"]["seconds"])
    data = changed(data, replicates__0__series__tunnel_flow_m3_h=[600] * rows, uncertainty={"volume_pct": 3})
    working = work_out(loading.load(data))
    event = working.replicates[0].results["event_1"]
    assert combined(working.propagation.effects(event["co_g"])) == pytest.approx(0.03 * event["co_g"].value)
    assert not working.propagation.effects(event["co_share_pct"])
