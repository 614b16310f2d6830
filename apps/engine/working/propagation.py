"""Uncertainty, carried to first order through the terms that give each result: u² = Σ (∂y/∂x · u_x)²."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .terms import Reading, Term
from .worksheet import Worksheet


class Error(NamedTuple):
    """One independent error: of the reading at `path`, or else the one that readings share under `shared_as`.

    `field` is the one in `uncertainty` that gives its size, and is empty for a cell's own ±.
    """

    field: str
    replicate: int | None = None
    path: str = ""
    shared_as: str = ""

    @property
    def systematic(self) -> bool:
        """It is the same in every replicate, so their scatter does not show it."""
        return self.replicate is None


# How far one standard uncertainty of each error moves a result, with its sign.
Effects = Mapping[Error, float]


class Propagation:
    """For the terms of one set's worksheets."""

    def __init__(self, general: Worksheet, replicates: Sequence[Worksheet]) -> None:
        self._sizes = {
            path.removeprefix("uncertainty."): size
            for path in general.cells
            if path.startswith("uncertainty.") and (size := general.value(path))
        }
        own = general.part.uncertainties or {}
        self._own = {sheet.number: own | (sheet.part.uncertainties or {}) for sheet in (general, *replicates)}
        self._known: dict[Term, Effects] = {}

    @property
    def stated(self) -> bool:
        return bool(self._sizes) or any(self._own.values())

    def effects(self, term: Term) -> Effects:
        """A reading that is used twice counts once, with its two effects added."""
        if term not in self._known:
            parts = [
                (slope, self.effects(operand)) for slope, operand in zip(term.slopes(), term.operands, strict=True)
            ]
            if term.earlier:
                parts.append((1, self.effects(term.earlier)))
            if term.reading and term.value is not None:
                parts.append((1, self._of_reading(term.reading, term.value)))
            self._known[term] = _added(parts)
        return self._known[term]

    def effects_on_mean(self, terms: Sequence[Term]) -> Effects:
        return _added((1 / len(terms), self.effects(term)) for term in terms)

    def _of_reading(self, reading: Reading, value: float) -> Effects:
        own = self._own[reading.replicate].get(reading.path)
        if own is not None:
            return {Error("", reading.replicate, reading.path): own * reading.per_unit}
        effects = {}
        for cause in reading.causes:
            if size := self._sizes.get(cause.field):
                place = (None, "", cause.shared_as) if cause.shared_as else (reading.replicate, reading.path, "")
                effects[Error(cause.field, *place)] = size * (value / 100 if cause.relative else reading.per_unit)
        return effects


def _added(parts: Iterable[tuple[float, Effects]]) -> Effects:
    sums: dict[Error, float] = defaultdict(float)
    sizes: dict[Error, float] = defaultdict(float)
    for slope, effects in parts:
        for error, effect in effects.items():
            sums[error] += slope * effect
            sizes[error] += abs(slope * effect)
    # What is left of effects that cancel, as a flow's do in a ratio of two masses, is the rounding of floats.
    return {error: effect for error, effect in sums.items() if abs(effect) > 1e-12 * sizes[error]}


def combined(effects: Effects) -> float:
    """The standard uncertainty."""
    return math.hypot(*effects.values())


def systematic(effects: Effects) -> float:
    """The part of the standard uncertainty that more replicates cannot narrow."""
    return math.hypot(*(effect for error, effect in effects.items() if error.systematic))
