"""How many stoves a study needs, before any is tested."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr

from .document import MAX_POPULATION
from .estimates import Target

FEWEST = 2  # One stove has no SD, and so no interval.


class Expected(NamedTuple):
    """What earlier tests suggest for one size of stove. `sd` is between stoves, and `sold` is the size's weight."""

    mean: float
    sd: float
    sold: float = 1


class Plan(NamedTuple):
    """`by_z` is the equation's own unrounded figure, and `by_t` the fewest whole stoves that meet it with their own t.

    `shares` follows the groups, and meets the target over all. `alone` meets it in each group by itself.
    """

    mean: float
    sd: float
    population: int | None
    by_z: float
    by_t: int
    shares: list[int]
    alone: list[int]

    @property
    def total(self) -> int:
        return sum(self.shares)


def pooled(sizes: Sequence[Expected]) -> Expected:
    """The mean and the variance, each weighted by sales."""
    sold = sum(size.sold for size in sizes)
    if sold <= 0 or not all(0 < s.mean < math.inf and 0 <= s.sd < math.inf and 0 <= s.sold < math.inf for s in sizes):
        raise InputError(tr("To plan, give an expected mean above zero, its SD, and the number of stoves sold."))
    mean = math.fsum(size.sold * size.mean for size in sizes) / sold
    return Expected(mean, math.hypot(*(math.sqrt(size.sold / sold) * size.sd for size in sizes)), sold)


def stoves_needed(expected: Expected, *, quantile: float, precision_pct: float, population: int | None) -> float:
    """q² N V / ((N − 1) p² + q² V), with V = (SD / mean)². Unrounded."""
    endless = (quantile * expected.sd / expected.mean / (precision_pct / 100)) ** 2
    return population * endless / (population - 1 + endless) if population and endless else endless


def plan(target: Target, sizes: Sequence[Expected], populations: Sequence[int | None] = ()) -> Plan:
    """`populations` has one for each group. Where any is blank, the groups share alike."""
    expected, populations = pooled(sizes), populations or [None]
    if expected.sd > 10 * expected.mean:
        raise InputError(tr("The expected SD is more than ten times the mean. Check both."))
    population = sum(filter(None, populations)) if all(populations) else None
    z = NormalDist().inv_cdf(target.probability)
    by_z = stoves_needed(expected, quantile=z, precision_pct=target.precision_pct, population=population)
    by_t = _fewest(target, expected, population, groups=len(populations))
    shares = [
        _within(math.ceil(by_t * (each / population if each and population else 1 / len(populations)) - 1e-9), each)
        for each in populations
    ]
    alone = [_fewest(target, expected, each, groups=1) for each in populations]
    return Plan(expected.mean, expected.sd, population, by_z, by_t, shares, alone)


def _fewest(target: Target, expected: Expected, population: int | None, *, groups: int) -> int:
    """Each group's mean takes up one degree of freedom."""

    def enough(n: int) -> bool:
        t = target.t(n - groups)
        return n >= stoves_needed(expected, quantile=t, precision_pct=target.precision_pct, population=population)

    counts = range(groups + 1, 100 * MAX_POPULATION)
    return _within(counts.start + bisect_left(counts, True, key=enough), population)


def _within(count: int, population: int | None) -> int:
    count = max(count, FEWEST)
    return min(count, population) if population else count
