"""The individuals control chart (NIST/SEMATECH e-Handbook of Statistical Methods, 6.3.2 and 6.3.2.2)."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from .statistics import average, summarize

D2 = 1.128  # the mean range of two normal values, in standard deviations
SIGMAS = 3
RUN_LENGTH = 8  # the Western Electric rule
# These two are our own choice. Limits from few moving ranges are themselves very uncertain.
FEWEST_POINTS = 10
SETTLED_POINTS = 20


class Limits(NamedTuple):
    n: int
    centre: float
    mean_moving_range: float

    @property
    def half_width(self) -> float:
        return SIGMAS * self.mean_moving_range / D2

    @property
    def lower(self) -> float:
        return self.centre - self.half_width

    @property
    def upper(self) -> float:
        return self.centre + self.half_width


class Signal(NamedTuple):
    """Each is +1 above, −1 below, or 0: `beyond` a limit, and in a `run` on one side of the centre line."""

    beyond: int = 0
    run: int = 0


def limits_of(baseline: Sequence[float]) -> Limits | None:
    """From values in order of time. None if they are too few, or do not vary."""
    if len(baseline) < FEWEST_POINTS or not summarize(baseline)["sd"]:
        return None
    moving_ranges = [abs(later - earlier) for earlier, later in pairwise(baseline)]
    return Limits(len(baseline), average(baseline), average(moving_ranges))


def _side(value: float, low: float, high: float) -> int:
    return (value > high) - (value < low)


def signals(values: Sequence[float], limits: Limits) -> list[Signal]:
    """One for each value. A value on a limit is within it, and one on the centre line ends a run."""
    found: list[Signal] = []
    for side, group in groupby(values, lambda value: _side(value, limits.centre, limits.centre)):
        stretch = list(group)
        run = side if len(stretch) >= RUN_LENGTH else 0
        found += [Signal(_side(value, limits.lower, limits.upper), run) for value in stretch]
    return found
