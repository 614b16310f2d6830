"""Uncertainty, carried to first order through the terms that give each result: u² = Σ (∂y/∂x · u_x)²."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..language.words import N_
from ..readings.uncertainty import OWN, Uncertainty
from .terms import LARGEST_RESULT, Reading, Term
from .worksheet import Worksheet

# Of effects that cancel, as a flow's do in a ratio of two masses, rounding leaves less than this share.
CANCELLED = 1e-8
_FIELD = "uncertainty."
_UNUSABLE = N_("No ± is given until this is corrected or cleared.")
_BLANK = N_("“{path}” has a ± of its own, but no reading. Check that the right cell is named.")
_UNUSED = N_("No result rests on “{path}”, so its own ± counts for nothing. Check that the right cell is named.")


class Error(NamedTuple):
    """One independent error: of the reading at `path`, or else the one that readings share under `shared_as`.

    `field` is the one in `uncertainty` that gives its size, and is empty for a cell's own ±.
    `moment` tells apart the readings of one logged series.
    """

    field: str
    replicate: int | None = None
    path: str = ""
    shared_as: str = ""
    moment: float | None = None

    @property
    def systematic(self) -> bool:
        """It is the same in every replicate, so their scatter does not show it."""
        return self.replicate is None


# How far one standard uncertainty of each error moves a result, with its sign.
Effects = Mapping[Error, float]


class Propagation:
    """For the terms of one set's worksheets."""

    def __init__(self, general: Worksheet, replicates: Sequence[Worksheet]) -> None:
        self._general, self._replicates = general, replicates
        entered = {name: general.value(path) for name in Uncertainty.model_fields if general.has(path := _FIELD + name)}
        self._sizes = {name: size for name, size in entered.items() if size}
        self._unusable = [name for name, size in entered.items() if size is None]
        own = general.part.uncertainties or {}
        self._own = {sheet.number: own | (sheet.part.uncertainties or {}) for sheet in (general, *replicates)}
        self._known: dict[Term, Effects] = {}
        self._reached: set[tuple[int | None, str]] = set()

    @property
    def stated(self) -> bool:
        """Not while a size cannot be used: a ± without it would pass for the whole."""
        return not self._unusable and (bool(self._sizes) or any(self._own.values()))

    def effects(self, term: Term) -> Effects:
        """A reading that is used twice counts once, with its two effects added."""
        if term not in self._known:
            self._known[term] = _added(self._parts(term))
        return self._known[term]

    def effects_on_mean(self, terms: Sequence[Term]) -> Effects:
        return _added((1 / len(terms), self.effects(term)) for term in terms)

    def check_stated(self) -> None:
        """Report each uncertainty that was entered, but counts for nothing."""
        general = self._general
        for name in self._unusable:
            general.warn("uncertainty_unusable", _FIELD + name, _UNUSABLE)
        if self._unusable or not any(self._own.values()):
            return
        sheets = (general, *self._replicates)
        for term in (term for sheet in sheets for terms in sheet.results.values() for term in terms.values()):
            self.effects(term)
        for sheet in sheets:
            served = sheets if sheet is general else (sheet,)
            for path in sheet.part.uncertainties or ():
                if not any((each.number, path) in self._reached for each in served):
                    template = _UNUSED if any(each.has(path) for each in served) else _BLANK
                    sheet.repeat("uncertainty_unused", OWN, template, {"path": path})

    def _parts(self, result: Term) -> Iterator[tuple[float, Effects]]:
        """The readings and earlier results in one equation. It is walked in a loop, since a sum may be very long."""
        waiting = [(1.0, result)]
        while waiting:
            slope, term = waiting.pop()
            if term.earlier:
                yield slope, self.effects(term.earlier)
            if term.reading and term.value is not None:
                yield slope, self._of_reading(term.reading, term.value)
            if term.operation or term.rests_on:
                waiting += [(slope * own, operand) for own, operand in term.links()]

    def _of_reading(self, reading: Reading, value: float) -> Effects:
        self._reached.add((reading.replicate, reading.path))
        own = self._own[reading.replicate]
        if reading.path in own:
            return {Error("", reading.replicate, reading.path): own[reading.path] * reading.per_unit}
        if reading.worked_from and own.keys() >= set(reading.worked_from):
            return {}
        effects = {}
        for cause in reading.causes:
            if size := self._sizes.get(cause.field):
                error = (
                    Error(cause.field, shared_as=cause.shared_as)
                    if cause.shared_as
                    else Error(cause.field, reading.replicate, reading.path, moment=reading.moment)
                )
                effects[error] = size * cause.scale * (value / 100 if cause.relative else reading.per_unit)
        return effects


def _added(parts: Iterable[tuple[float, Effects]]) -> Effects:
    sums: dict[Error, float] = defaultdict(float)
    sizes: dict[Error, float] = defaultdict(float)
    for slope, effects in parts:
        for error, effect in effects.items():
            sums[error] += slope * effect
            sizes[error] += abs(slope * effect)
    return {error: effect for error, effect in sums.items() if CANCELLED * sizes[error] < abs(effect) < LARGEST_RESULT}


def combined(effects: Effects) -> float:
    """The standard uncertainty."""
    return math.hypot(*effects.values())


def systematic(effects: Effects) -> float:
    """The part of the standard uncertainty that more replicates cannot narrow."""
    return math.hypot(*(effect for error, effect in effects.items() if error.systematic))
