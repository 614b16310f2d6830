"""One typed reading is broken at a time, as a bench would break it. No result may move or vanish in silence."""

import random
import re

import pytest

from apps.engine.language.parsing import clock_seconds, clock_text
from apps.engine.readings import cells
from apps.engine.readings.edits import UNREAD, with_cells
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.made_up_iso import iso
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import calculate

TOLERANCE = 0.02
SAMPLE = 80
# Nothing else in these sets can contradict them, so no check can tell a slip from the truth.
UNCHECKABLE = {
    ("wbt-4.2.3", "safety_index"),  # a blank one is shown as not measured
    ("iso-19867-1", "durability_score"),  # and so is this
    ("iso-19867-1", "high_power.boil_time"),  # the water need not boil
    ("eptp", "emissions.hood_flow_m3_h"),  # without CO₂ there is no carbon balance
    ("heating-cycle", "daily.cold_starts"),  # these two are assumptions, which the report prints
    ("heating-cycle", "daily.refuels"),
    ("heating-cycle", "draft.indoor_c"),  # and so is the climate that the draft is to imitate
    ("heating-cycle", "draft.outdoor_c"),
}
EXAMPLES = [togo, made_up.rocket, made_up.eptp, made_up.pot_swap, made_up.heating, iso, cct, ucet]


def slips(cell, value):
    """What the cell could hold instead, by the name of the slip."""
    if cell.spec.kind == "clock":
        hours = {"an hour early": -1, "an hour late": 1, "the other half of the day": 12}
        return {"blank": None} | {name: clock_text(clock_seconds(value) + 3600 * n) for name, n in hours.items()}
    factors = {
        "a digit too many": 10,
        "a digit too few": 0.1,
        "a larger unit": 1e-3,
        "a smaller unit": 1e3,
        "a minus": -1,
    }
    found = {"blank": None} | {name: value * factor for name, factor in factors.items()}
    return found | ({"in °F": 1.8 * value + 32} if cell.spec.unit == "°C" else {})


def breakages(protocol, general, replicate):
    for in_replicate, part, sheet in ((False, protocol.document, general), (True, protocol.replicate, replicate)):
        for path, value in sheet.items():
            if (cell := cells.cell(part, path)).spec.kind in ("number", "clock"):
                yield in_replicate, path, "unreadable", with_cells(sheet, {path: None}) | {UNREAD: {path: "1o5"}}
                for name, slipped in slips(cell, value).items():
                    yield in_replicate, path, name, with_cells(sheet, {path: slipped})


def figures(results):
    sections = {**results["replicates"][0], "test_set": results["test_set"]}
    return {f"{section}.{key}": value for section, values in sections.items() for key, value in values.items()}


def said(results):
    return {(finding["field"], finding["message"]) for finding in results["findings"]}


def names(field, path):
    """Whether a finding leads to the reading: it stands at that cell, or at one that contradicts it.

    That is in the same phase, or among the same pots or events. What several of those share, such as a dry pot, may show in any.
    """
    group = re.match(r"replicates\.0\.(cold_start|hot_start|simmer|\w+_power|pots|events)\b", path)
    return field.startswith((group[0], "replicates.0.evaporation")) if group else True


def silences(data, sample=None):
    protocol, document = PROTOCOLS[data["protocol"]], loading.load(data)
    general, (first, *others) = loading.split(document)
    sound = calculate(document)
    cases = [case for case in breakages(protocol, general, first) if (protocol.key, case[1]) not in UNCHECKABLE]
    for in_replicate, path, slip, sheet in random.Random(7).sample(cases, min(sample or len(cases), len(cases))):
        broken = calculate(
            loading.join(protocol, general if in_replicate else sheet, [sheet if in_replicate else first, *others])
        )
        now = figures(broken)
        moved = [
            key
            for key, value in figures(sound).items()
            if key not in now or abs(now[key] - value) > TOLERANCE * abs(value)
        ]
        new = said(broken) - said(sound)
        if moved and not any(names(field, "replicates.0." * in_replicate + path) for field, _ in new):
            yield path, slip, moved, sorted(new)


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_broken_reading_moves_no_result_by_2_percent_without_a_finding(example):
    assert list(silences(example(), SAMPLE)) == []
