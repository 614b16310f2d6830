"""How far a replicate has come, for every protocol."""

import pytest

from apps.engine.readings.edits import UNREAD
from apps.operations.demo import made_up
from apps.operations.demo.made_up_iso import iso
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.registry import protocol_named
from apps.protocols.results import calculate
from apps.testsets import progress
from apps.testsets.models import Replicate, TestSet

DOCUMENTS = [togo, made_up.rocket, made_up.eptp, made_up.pot_swap, made_up.heating, iso]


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
