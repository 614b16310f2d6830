"""What shows only when replicates are laid side by side: copies, and a reading with a slipped digit."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice
from statistics import median
from typing import NamedTuple

from ..language.parsing import DAY_S, clock_seconds
from ..language.words import N_
from ..protocol import MIN_REPLICATES, Protocol
from ..readings import cells
from ..readings.document import Replicate
from ..working.departures import Departure
from ..working.worksheet import Worksheet
from . import tasks

FEWEST_TO_COMPARE = 6
# Phases may well start alike, so the fuel, the pot and the water must also end alike.
FEWEST_AT_END = 3
# A copy may have been touched up in one reading out of this many, and in two at most. Honest replicates share far more
# than one expects: two of the Togo lab's agree in 19 readings of 27.
TOUCHED_ONE_IN = 12
MOST_TOUCHED = 2
# A slipped digit gives ten times the value, and sound replicates can be twice apart.
SLIP_FACTOR = 5
AGREEING_FACTOR = 2
FAHRENHEIT_SLACK_C = 8
LONGER_FACTOR = 2
LONGER_MIN = 20
NOTICEABLE = 0.02
SOUND_SCATTER = 0.25
MOST_TRIALS = 20
# Groups of readings that feed no result, and scatter widely in sound tests.
ONLY_CHECKED = ("quality", "wind_m_s")
# Those that a copy may have been given anew.
OF_THE_DAY = (
    *ONLY_CHECKED,
    *("air_c", "air_end_c", "humidity_pct", "pressure_kpa", "boiling_point_c"),
    *("moisture", "moisture_wet_pct", "moisture_2_wet_pct", "moisture_3_wet_pct"),
)
AT_END = ("end.", "highest_water_c")

DEPARTURES = (
    Departure("copied_replicate", N_("Replicates that repeat each other's readings"), "WBT V.C"),
    Departure("copied_phase", N_("A phase that repeats another's readings"), "WBT V.C"),
)


class Fingerprint(NamedTuple):
    """What a replicate measured, less what a copy may have been given anew: its day, its hour and the room's air."""

    sheet: Worksheet[Replicate]
    readings: dict[str, object]
    by_phase: dict[str, dict[str, object]]
    series: list[object]


def _cell(sheet: Worksheet[Replicate], path: str) -> cells.Cell:
    part = type(sheet.part)
    return cells.cell(part, path)


def _fingerprint(sheet: Worksheet[Replicate]) -> Fingerprint:
    readings: dict[str, object] = {}
    by_phase: dict[str, dict[str, object]] = defaultdict(dict)
    first_s, left_out = None, (*OF_THE_DAY, *tasks.planned(sheet.general.part))
    for path, value in sheet.cells.items():
        kind, group = _cell(sheet, path).spec.kind, path.partition(".")[0]
        if kind == "clock":
            first_s = clock_seconds(value) if first_s is None else first_s
            readings[path] = (clock_seconds(value) - first_s) % DAY_S
        elif kind == "number" and group not in left_out:
            readings[path] = value
            if group in sheet.results:
                by_phase[group][path] = value
    return Fingerprint(sheet, readings, by_phase, _series(sheet))


def _series(sheet: Worksheet[Replicate]) -> list[object]:
    return [value for path, value in sheet.cells.items() if isinstance(value, dict) and path not in ("log", "unread")]


def _is_copy(first: Fingerprint, second: Fingerprint) -> bool:
    if first.series:
        return first.series == second.series
    # Every pair comes here, and nearly all are told apart by their first few readings.
    touched = 0
    for path, value in first.readings.items():
        touched += second.readings.get(path) != value
        if touched > MOST_TOUCHED:
            return False
    paths = first.readings.keys() | second.readings.keys()
    if len(paths) < FEWEST_TO_COMPARE:
        return False
    differing = (path for path in paths if first.readings.get(path) != second.readings.get(path))
    return next(islice(differing, min(len(paths) // TOUCHED_ONE_IN, MOST_TOUCHED), None), None) is None


def _share_a_stretch(first: Worksheet[Replicate], second: Worksheet[Replicate]) -> bool:
    """A day's log may serve several replicates, and so may its background, but no stretch of fire."""
    ours, theirs = first.part.log, second.part.log
    if not (ours and theirs and ours.files and {f.sha256 for f in ours.files} == {f.sha256 for f in theirs.files}):
        return False
    return any(
        2 * (min(a.end_s, b.end_s) - max(a.start_s, b.start_s)) > a.end_s - a.start_s
        for a in ours.spans
        for b in theirs.spans
        if a.key in first.results and b.key in second.results
    )


def _check_own_phases(replicate: Fingerprint) -> None:
    """Only readings that both phases have are compared: a hot start's char is not weighed."""
    phases = {
        phase: {path.partition(".")[2]: value for path, value in readings.items()}
        for phase, readings in replicate.by_phase.items()
    }
    for (_, earlier), (phase, later) in combinations(phases.items(), 2):
        shared = [name for name in earlier if name in later and name.startswith(("start.", *AT_END))]
        enough = len(shared) >= FEWEST_TO_COMPARE and sum(name.startswith(AT_END) for name in shared) >= FEWEST_AT_END
        if enough and all(earlier[name] == later[name] for name in shared):
            template = N_(
                "The masses and temperatures of this phase are the same as in an earlier phase. Check that they were not copied."
            )
            replicate.sheet.warn("copied_phase", phase, template)


def check_copies(replicates: Sequence[Worksheet[Replicate]]) -> None:
    prints = [_fingerprint(sheet) for sheet in replicates if sheet.results]
    for replicate in prints:
        _check_own_phases(replicate)
    copies = set()
    for first, second in combinations(prints, 2):
        sheet, number = second.sheet, first.sheet.number or 0
        if sheet.number in copies:
            continue
        if _is_copy(first, second):
            copies.add(sheet.number)
            template = N_("These readings repeat those of replicate {n}. Each replicate must be a test of its own.")
            sheet.warn("copied_replicate", "", template, n=number)
            continue
        for phase, readings in second.by_phase.items():
            if len(readings) >= FEWEST_TO_COMPARE and readings == first.by_phase.get(phase):
                template = N_(
                    "Every reading of this phase is the same as in replicate {n}. Check that none was copied."
                )
                sheet.warn("copied_replicate", phase, template, n=number)
        if _share_a_stretch(first.sheet, sheet):
            template = N_("This replicate takes the same stretch of the same log as replicate {n}. Check the times.")
            sheet.warn("copied_replicate", "log", template, n=number)


def check_slips(protocol: Protocol, replicates: Sequence[Worksheet[Replicate]]) -> None:
    """A reading that is many times off the others' is reported only where theirs would give a likelier result.

    Fuel left over, or a background near zero, can be that far apart in sound tests. A recipe's masses cannot.
    """
    for sheet, path, usual in islice(_far_apart(replicates), MOST_TRIALS):
        others = [other for other in replicates if other is not sheet]
        mended = _worked_out_with(protocol, sheet, path, usual)
        by_recipe = path.partition(".")[0] in tasks.planned(sheet.general.part) and _cell(sheet, path).spec.unit == "g"
        if _is_mended(sheet, mended, others, scatter=math.inf if by_recipe else SOUND_SCATTER):
            sheet.warn(
                "reading_apart",
                path,
                N_("{value} is far from the {usual} of the other replicates. Check for a slipped digit or unit."),
                value=sheet.cells[path],
                usual=usual,
            )


def check_lengths(replicates: Sequence[Worksheet[Replicate]]) -> None:
    """A phase that took twice or half as long as in the other replicates, as when an hour is mistyped."""
    minutes = [
        {
            phase: terms["duration_min"].value
            for phase, terms in sheet.results.items()
            if "duration_min" in terms and phase in type(sheet.part).model_fields
        }
        for sheet in replicates
    ]
    check_minutes(replicates, minutes)


def check_minutes(replicates: Sequence[Worksheet[Replicate]], minutes: Sequence[Mapping[str, float | None]]) -> None:
    """`minutes` are each replicate's durations, by the path at which to report them."""
    for index, path, value, usual in _extremes(minutes):
        if abs(value - usual) > LONGER_MIN and not usual / LONGER_FACTOR < value < usual * LONGER_FACTOR:
            replicates[index].warn(
                "length_apart",
                path,
                N_("This lasted {value} min, and {usual} min in the other replicates. Check the clock times."),
                value=round(value),
                usual=round(usual),
            )


def _extremes(rows: Sequence[Mapping[str, object]]) -> Iterator[tuple[int, str, float, float]]:
    """The lowest and the highest of each number, where the other rows agree: its row, key and value, and their median."""
    columns: dict[str, list[tuple[float, int]]] = defaultdict(list)
    for index, row in enumerate(rows):
        for key, value in row.items():
            if isinstance(value, float):
                columns[key].append((value, index))
    for key, column in columns.items():
        if len(column) < MIN_REPLICATES:
            continue
        column.sort()
        for (value, index), rest in ((column[0], column[1:]), (column[-1], column[:-1])):
            if 0 < rest[-1][0] <= AGREEING_FACTOR * rest[0][0]:
                yield index, key, value, median(other for other, _ in rest)


def _far_apart(replicates: Sequence[Worksheet[Replicate]]) -> Iterator[tuple[Worksheet[Replicate], str, float]]:
    for index, path, value, usual in _extremes([sheet.cells for sheet in replicates]):
        if path.partition(".")[0] in ONLY_CHECKED:
            continue
        sheet = replicates[index]
        slipped = value != 0 and not usual / SLIP_FACTOR <= value <= usual * SLIP_FACTOR  # 0 says that there was none
        in_fahrenheit = _cell(sheet, path).spec.unit == "°C" and abs((value - 32) / 1.8 - usual) < FAHRENHEIT_SLACK_C
        if (slipped or in_fahrenheit) and not is_reported(sheet, path):
            yield sheet, path, usual


def is_reported(sheet: Worksheet[Replicate], path: str) -> bool:
    return any(finding.path == path for finding in sheet.findings)


def _worked_out_with(protocol: Protocol, sheet: Worksheet[Replicate], path: str, value: float) -> Worksheet[Replicate]:
    part = protocol.replicate.model_validate(cells.nest(protocol.replicate, sheet.cells | {path: value}))
    trial = Worksheet(part, protocol.by_key, general=Worksheet(sheet.general.part, protocol.by_key))
    protocol.calculate(trial)
    return trial


def _is_mended(
    sheet: Worksheet[Replicate], mended: Worksheet[Replicate], others: Sequence[Worksheet[Replicate]], *, scatter: float
) -> bool:
    """Whether the usual value moves a result noticeably, and leaves the results no further from the others' than before."""
    before, after, theirs = _figures(sheet), _figures(mended), [other.once(_figures) for other in others]
    if before.keys() - after.keys():
        return False
    further = []
    for key, value in before.items():
        middle = median([other[key] for other in theirs if key in other] or [0])
        if middle and abs(after[key] - value) > NOTICEABLE * abs(after[key]):
            further.append((abs(after[key] - middle) - abs(value - middle)) / abs(middle))
    return bool(further) and max(further) < scatter


def _figures(sheet: Worksheet[Replicate]) -> dict[tuple[str, str], float]:
    return {
        (section, key): term.value
        for section, terms in sheet.results.items()
        for key, term in terms.items()
        if term.value is not None
    }
