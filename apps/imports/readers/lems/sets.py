"""Tests gathered into sets. Only those of one stove, with the same fuel values and weights, are replicates."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from apps.engine.language.words import brief, tr
from apps.engine.readings import cells
from apps.engine.readings.cells import Cells
from apps.engine.readings.document import MAX_REPLICATES
from apps.engine.readings.edits import UNREAD
from apps.engine.readings.validation import printable
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.protocols.iso.document import FUELS, PHASES, IsoDocument

from .model import DIFFERENT, SAME, STOVES, Answers, Gathered, Test

# The cells that results rest on, by the cell that holds the masses to which they apply.
_HEATS: dict[str, tuple[str, ...]] = {f"{fuel}_g": (f"{fuel}.lhv_kj_kg", f"{fuel}.as_fired_kj_kg") for fuel in FUELS}
_HEATS["char_g"] = ("fuel.char_lhv_kj_kg",)


def gather(tests: Iterable[Test], answers: Answers | None = None) -> list[Gathered]:
    stoves = (answers or {}).get(STOVES)
    groups: list[tuple[list[Test], list[str]]] = []
    for test in tests:
        reasons = []
        for members, notes in groups:
            reason = next(filter(None, (_why_apart(member, test, stoves) for member in members)), None)
            if reason is None:
                _add(test, members, notes)
                break
            reasons.append(reason)
        else:
            groups.append(([test], reasons[:3]))
    return [_gathered(members, notes) for members, notes in groups]


def _add(test: Test, members: list[Test], notes: list[str]) -> None:
    """A copy of a folder would narrow the confidence interval. Of the two, the one that holds more is kept."""
    twin = next((index for index, member in enumerate(members) if member.bench == test.bench), None)
    if twin is not None:
        members[twin], copy = sorted((members[twin], test), key=lambda each: each.rank)
        notes.append(
            tr("{copy} has the same readings as {test}, so it is left out.", copy=copy.name, test=members[twin].name)
        )
    elif len(members) < MAX_REPLICATES:
        members.append(test)
    else:
        notes.append(
            tr("{test} is left out: a set holds at most {limit} replicates.", test=test.name, limit=MAX_REPLICATES)
        )


def _why_apart(first: Test, test: Test, stoves: str | None) -> str | None:
    differences = [*_heat_differences(first, test), *_weight_differences(first, test)]
    if stoves != SAME and not _is_one_stove(first, test, strictly=stoves == DIFFERENT):
        own, other = (
            printable(each.general.get("stove.name") or each.within) or tr("(blank)") for each in (test, first)
        )
        differences.insert(0, (_label("stove.name"), own, other))
    if not differences:
        return None
    field, own, other = differences[0]
    return tr(
        "{test} is not in one set with {first}: “{field}” is {own} in one and {other} in the other.",
        test=test.name,
        first=first.name,
        field=field,
        own=own,
        other=other,
    )


def _is_one_stove(first: Test, test: Test, *, strictly: bool) -> bool:
    """Spelling and spacing aside. In one directory, a name may be missing, or go on with a serial number."""
    shorter, longer = sorted(
        (re.findall(r"[^\W\d_]+|\d+", each.general.get("stove.name", "").casefold()) for each in (first, test)),
        key=lambda words: len("".join(words)),
    )
    if shorter and "".join(shorter) == "".join(longer):
        return True
    if first.within != test.within or (strictly and longer):
        return False
    return not shorter or (longer[-1].isdigit() and shorter[-1].isdigit() and "".join(shorter) == "".join(longer[:-1]))


def _heat_differences(first: Test, test: Test) -> Iterator[tuple[str, str, str]]:
    for mass, paths in _HEATS.items():
        if all(any(path.endswith(f".{mass}") for path in each.replicate) for each in (first, test)):
            for path in paths:
                if first.general.get(path) != test.general.get(path):
                    yield _label(path), _shown(test.general.get(path)), _shown(first.general.get(path))


def _weight_differences(first: Test, test: Test) -> Iterator[tuple[str, str, str]]:
    """Only their proportions matter. No weights are equal weights, for at least the phases that were run."""
    own, other = ([each.general.get(f"weights.{phase}", 0) for phase in PHASES] for each in (test, first))
    if any(own) and any(other):
        alike = all(
            abs(a * sum(other) - b * sum(own)) <= 1e-6 * abs(sum(own) * sum(other))
            for a, b in zip(own, other, strict=True)
        )
    else:
        given, blank = (own, first) if any(own) else (other, test)
        run = [weight for weight, phase in zip(given, PHASES, strict=True) if f"{phase}.start.time" in blank.replicate]
        alike = {*run, *filter(None, given)} <= {max(given)}
    if not alike:
        yield _label("weights"), " : ".join(map(brief, own)), " : ".join(map(brief, other))


def _label(path: str) -> str:
    return cells.cell(IsoDocument, path).full_label


def _shown(value: Any) -> str:
    return tr("(blank)") if value is None else f"{value:.10g}" if isinstance(value, float) else printable(value)


def _gathered(tests: Sequence[Test], notes: list[str]) -> Gathered:
    general: Cells = {}
    for path in dict.fromkeys(path for test in tests for path in test.general):
        values = [test.general[path] for test in tests if path in test.general]
        if path in ("uncertainties", UNREAD):
            general[path] = {key: max(each[key] for each in values if key in each) for own in values for key in own}
            continue
        general[path] = max(values) if path.startswith("uncertainty.") else values[0]
        if len(set(values)) > 1 and path != "code" and not path.startswith("weights."):
            notes.append(
                tr(
                    "The folders differ in “{field}”: {values}. They are taken as one set, with {used}.",
                    field=_label(path),
                    values="; ".join(map(_shown, list(dict.fromkeys(values))[:6])),
                    used=_shown(general[path]),
                )
            )
    notes += _doubts(tests)
    general["code"] = _code(tests)
    if dates := sorted(test.replicate["date"] for test in tests if "date" in test.replicate):
        general |= {"start_date": dates[0], "end_date": dates[-1]}
    return Gathered(loading.join(ISO, general, [test.replicate for test in tests]), tuple(tests), tuple(notes))


def _doubts(tests: Sequence[Test]) -> Iterator[str]:
    if len(tests) > 1 and (unnamed := [test.name for test in tests if "stove.name" not in test.general]):
        yield tr("No stove is named in {tests}. Check that all these tests are of one stove.", tests=", ".join(unnamed))
    if len(places := dict.fromkeys(printable(test.within) for test in tests)) > 1:
        yield tr("Tests of one stove are gathered from several folders: {names}.", names=", ".join(places))


def _code(tests: Sequence[Test]) -> str:
    """The name that the tests share, or else that of their folder."""
    first = tests[0]
    if "code" in first.general and all(test.general.get("code") == first.general["code"] for test in tests):
        return str(first.general["code"])
    return printable(first.within.rpartition("/")[2] if len(tests) > 1 else "").strip() or first.name
