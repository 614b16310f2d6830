"""The mean of a population of stoves, from a sample of them: in one group, and over groups."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypedDict

from apps.engine.working.statistics import ratio, summarize, t_quantile


class Target(NamedTuple):
    """95/10 asks that half the two-sided 95 % interval be at most 10 % of the mean."""

    confidence_pct: float
    precision_pct: float

    @property
    def probability(self) -> float:
        return (1 + self.confidence_pct / 100) / 2

    def t(self, df: float) -> float:
        return t_quantile(self.probability, df)


class Estimate(TypedDict):
    """What cannot be worked out is null, `met` too. `margin` is half the interval."""

    n: int
    population: int | None
    mean: float | None
    sd: float | None
    se: float | None
    df: float | None
    t: float | None
    margin: float | None
    low: float | None
    high: float | None
    precision_pct: float | None
    met: bool | None


def _estimate(
    target: Target,
    n: int,
    population: int | None,
    mean: float | None = None,
    sd: float | None = None,
    se: float | None = None,
    df: float | None = None,
) -> Estimate:
    t = target.t(df) if df else None
    margin = low = high = precision_pct = None
    if mean is not None and se is not None:
        margin = (t or 0.0) * se  # There is no t where a population's only stove was tested, and no error either.
        low, high = mean - margin, mean + margin
        precision_pct = ratio(100 * margin, mean) if mean > 0 else None
    return {
        "n": n,
        "population": population,
        "mean": mean,
        "sd": sd,
        "se": se,
        "df": df,
        "t": t,
        "margin": margin,
        "low": low,
        "high": high,
        "precision_pct": precision_pct,
        "met": None if precision_pct is None else precision_pct <= target.precision_pct,
    }


def from_summary(target: Target, *, n: int, mean: float, sd: float | None, population: int | None) -> Estimate:
    """SE = SD √((1 − n/N) / n). Without a population, N is taken as endless."""
    unsampled = 1 - n / population if population else 1
    if unsampled < 0 or (sd is None and unsampled):
        return _estimate(target, n, population, mean, sd)
    return _estimate(target, n, population, mean, sd, (sd or 0.0) * math.sqrt(unsampled / n), n - 1 or None)


def from_values(target: Target, values: Sequence[float], population: int | None = None) -> Estimate:
    """`values` has one mean for each stove."""
    if not values:
        return _estimate(target, 0, population)
    summary = summarize(values)
    return from_summary(target, n=summary["n"], mean=summary["mean"], sd=summary["sd"], population=population)


def effective_df(parts: Sequence[tuple[float, float | None]]) -> float | None:
    """Satterthwaite's, for a sum of variances, each with its own degrees of freedom. Their sum where nothing varies."""
    total = math.fsum(variance for variance, _ in parts)
    if not total:
        return sum(df or 0 for _, df in parts) or None
    return 1 / math.fsum((variance / total) ** 2 / df for variance, df in parts if df)


def stratified(target: Target, groups: Sequence[Estimate]) -> Estimate:
    """Each group weighs W = N_h / N: mean = Σ W mean_h, and SE² = Σ W² SE_h².

    The SD is that of the whole population, within and between its groups. It does not enter the SE.
    """
    if len(groups) == 1:
        return groups[0].copy()
    n = sum(group["n"] for group in groups)
    if not all(group["population"] for group in groups):
        return _estimate(target, n, None)
    population = sum(group["population"] or 0 for group in groups)
    if any(group["mean"] is None for group in groups):
        return _estimate(target, n, population)
    weighted = [((group["population"] or 0) / population, group) for group in groups]
    mean = math.fsum(weight * (group["mean"] or 0) for weight, group in weighted)
    if any(group["se"] is None for group in groups):
        return _estimate(target, n, population, mean)
    spread = math.fsum(w * ((group["sd"] or 0) ** 2 + ((group["mean"] or 0) - mean) ** 2) for w, group in weighted)
    parts = [((weight * (group["se"] or 0)) ** 2, group["df"]) for weight, group in weighted]
    se = math.sqrt(math.fsum(variance for variance, _ in parts))
    return _estimate(target, n, population, mean, math.sqrt(spread), se, effective_df(parts))
