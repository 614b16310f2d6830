"""How far a replicate has come, for every protocol."""

import pytest

from apps.engine.readings.edits import UNREAD
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.made_up_iso import iso
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.registry import protocol_named
from apps.protocols.results import calculate
from apps.testsets import progress
from apps.testsets.models import Replicate, TestSet

DOCUMENTS = [togo, made_up.rocket, made_up.eptp, made_up.pot_swap, made_up.heating, iso, cct, ucet]


def parts(make):
    document = loading.load(make())
    general, replicates = loading.split(document)
    protocol = protocol_named(document.protocol)
    return protocol, general, replicates[0], protocol.steps(document, document.replicates[0])


def standing(protocol, general, cells):
    test_set = TestSet(protocol=protocol.key, cells=general)
    document = loading.join(protocol, general, [cells])
    (found,) = progress.of_set(
        test_set, [Replicate(test_set=test_set, number=1, cells=cells)], document, calculate(document)
    )
    return found


def typed_in(steps, cells):
    return {path: cells[path] for step in steps for path in step.paths if path in cells}


@pytest.mark.parametrize("make", DOCUMENTS)
def test_a_whole_replicate_is_complete_and_a_blank_one_is_not_started(make):
    protocol, general, cells, _ = parts(make)
    whole, blank = standing(protocol, general, cells), standing(protocol, general, {})
    assert (whole.position, whole.done, whole.is_unfinished) == ("Complete", whole.total, False)
    assert whole.figures and all(figure.text != "–" for figure in whole.figures)
    assert (blank.position, blank.done, blank.is_unfinished) == ("Not started", 0, True)


@pytest.mark.parametrize("make", DOCUMENTS[1:])
def test_no_replicate_is_complete_while_its_fire_burns(make):
    protocol, general, cells, steps = parts(make)
    last_timed = max(index for index, step in enumerate(steps) if step.timer and step.timer.end in step.paths)
    for count in range(1, last_timed + 1):
        found = standing(protocol, general, typed_in(steps[:count], cells))
        assert found.is_unfinished, f"after step {count}"


def test_it_goes_on_at_the_step_after_the_last_that_was_typed():
    protocol, general, cells, steps = parts(made_up.rocket)
    lit = next(index for index, step in enumerate(steps) if "cold_start.start.time" in step.paths)
    found = standing(protocol, general, typed_in(steps[: lit + 1], cells))
    assert found.position == f"Step {lit + 2} of {len(steps)}: Cold start"
    assert found.address.endswith("/guided/#cold_start.end.time")


def test_a_reading_that_was_passed_over_is_where_it_goes_on():
    protocol, general, cells, _ = parts(togo)
    del cells["cold_start.end.fuel_g"]
    assert standing(protocol, general, cells).address.endswith("/guided/#cold_start.end.fuel_g")


def test_a_burn_without_its_logs_leads_to_the_logger_files():
    protocol, general, cells, steps = parts(made_up.heating)
    found = standing(protocol, general, typed_in(steps, cells) | {"end_time": "23:00", "samples.0.end_time": "23:00"})
    assert found.is_unfinished and "/logs/" in found.address


def test_text_that_could_not_be_read_is_no_log():
    protocol, general, cells, steps = parts(made_up.rocket)
    hot = next(index for index, step in enumerate(steps) if step.skip)
    assert standing(protocol, general, typed_in(steps[:hot], cells) | {UNREAD: {"air_c": "2o"}}).is_unfinished


def positions(*has_simmer):
    """Of replicates that are whole (True), or else lack the simmer, and may have further cells."""
    protocol, general, whole, _ = parts(togo)
    short = {path: value for path, value in whole.items() if not path.startswith("simmer.")}
    return positions_of(protocol, general, [whole if each is True else short | (each or {}) for each in has_simmer])


def positions_of(protocol, general, sheets):
    test_set, document = TestSet(protocol=protocol.key, cells=general), loading.join(protocol, general, sheets)
    replicates = [Replicate(test_set=test_set, number=n, cells=cells) for n, cells in enumerate(sheets, 1)]
    found = progress.of_set(test_set, replicates, document, calculate(document))
    return ["goes on" if each.is_unfinished else each.position for each in found]


def test_a_last_phase_is_awaited_until_the_other_replicates_show_that_it_was_omitted():
    omitted = "Ended before: Simmer"
    assert positions(False) == ["goes on"]
    assert positions(False, False) == [omitted, omitted]
    assert positions(False, True, False) == ["goes on", "Complete", "goes on"]
    assert positions({"excluded": "Spilt"}, False)[1] == "goes on"


def test_an_iso_set_that_leaves_out_low_power_throughout_is_ready_to_submit():
    protocol, general, _, steps = parts(iso)
    low = next(index for index, step in enumerate(steps) if "low_power.start.fuel_g" in step.paths)
    sheets = [typed_in(steps[:low], cells) for cells in loading.split(loading.load(iso()))[1][:2]]
    sheets = [{path: value for path, value in cells.items() if "filter" not in path} for cells in sheets]
    assert positions_of(protocol, general, sheets) == ["Ended before: Low power"] * 2
    assert positions_of(protocol, general, sheets[:1]) == ["goes on"]
