"""Replicate statistics, Welch's test, and how many replicates a difference needs."""

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist
from typing import NotRequired, TypedDict

CONFIDENCE = 0.95


class Summary(TypedDict):
    """Reports issued before calculator 3 have no 90 % interval and no `u_mean`."""

    n: int
    mean: float
    sd: float | None
    cov_pct: float | None
    ci95_low: float | None
    ci95_high: float | None
    ci90_low: NotRequired[float | None]
    ci90_high: NotRequired[float | None]
    u_mean: NotRequired[float | None]


class Difference(TypedDict):
    """A protocol may ask for `saving_pct`, and for the same test within each group of replicates, `by_group`."""

    difference: float
    difference_pct: float | None
    ci_low: float | None
    ci_high: float | None
    t: float | None
    df: float | None
    p: float | None
    significant: bool | None
    saving_pct: NotRequired[float | None]
    by_group: NotRequired[dict[str, "Difference"]]


@lru_cache(maxsize=256)
def t_quantile(probability: float, df: float) -> float:
    from scipy.special import stdtrit  # slow to import, and live results never need it

    return float(stdtrit(df, probability))


def ratio(top: float, bottom: float) -> float | None:
    """top / bottom, or None where that is not a finite number."""
    value = top / bottom if bottom else math.inf
    return value if math.isfinite(value) else None


def average(values: Sequence[float]) -> float:
    """Taken about the first value, so that equal values on a tier limit average to that limit exactly."""
    return values[0] + math.fsum(value - values[0] for value in values) / len(values)


def summarize(values: Sequence[float], *, systematic_u: float = 0.0) -> Summary:
    """Mean, sample SD, CoV, t intervals, and the mean's standard uncertainty, of one or more values.

    `systematic_u` is the effect of the errors that all the values share, which their scatter does not show.
    """
    n, mean = len(values), average(values)
    sd = None
    if n > 1:
        sd = math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (n - 1))
        sd = sd if sd > 1e-14 * abs(mean) else 0.0  # below that, it is the rounding of floats
    summary: Summary = {
        "n": n,
        "mean": mean,
        "sd": sd,
        "cov_pct": None if sd is None else ratio(100 * sd, abs(mean)),
        "ci95_low": None,
        "ci95_high": None,
    }
    summary["ci95_low"], summary["ci95_high"] = interval(summary, 0.95) or (None, None)
    summary["ci90_low"], summary["ci90_high"] = interval(summary, 0.90) or (None, None)
    summary["u_mean"] = None if sd is None else math.hypot(sd / math.sqrt(n), systematic_u)
    return summary


def half_width(*, sd: float, n: int, confidence: float) -> float:
    """Of the two-sided t interval of a mean."""
    return t_quantile((1 + confidence) / 2, n - 1) * sd / math.sqrt(n)


def interval(summary: Summary, confidence: float) -> tuple[float, float] | None:
    if summary["sd"] is None:
        return None
    half = half_width(sd=summary["sd"], n=summary["n"], confidence=confidence)
    return summary["mean"] - half, summary["mean"] + half


def welch(baseline: Summary, other: Summary, *, alpha: float = 0.05) -> Difference:
    """Welch's two-sided test of `other` against `baseline`; the interval is at level 1 − alpha.

    There is no test when a set has one value, or when neither set varies.
    """
    from scipy.special import stdtr

    difference = other["mean"] - baseline["mean"]
    result: Difference = {
        "difference": difference,
        "difference_pct": ratio(100 * difference, abs(baseline["mean"])),
        "ci_low": None,
        "ci_high": None,
        "t": None,
        "df": None,
        "p": None,
        "significant": None,
    }
    if baseline["sd"] is None or other["sd"] is None:
        return result
    a, b = baseline["sd"] ** 2 / baseline["n"], other["sd"] ** 2 / other["n"]
    t = ratio(difference, math.sqrt(a + b))
    if t is None:
        return result
    share = a / (a + b)
    df = 1 / (share**2 / (baseline["n"] - 1) + (1 - share) ** 2 / (other["n"] - 1))
    p = 2 * float(stdtr(df, -abs(t)))
    half = t_quantile(1 - alpha / 2, df) * math.sqrt(a + b)
    return {
        **result,
        "ci_low": difference - half,
        "ci_high": difference + half,
        "t": t,
        "df": df,
        "p": p,
        "significant": p <= alpha,
    }


def replicates_needed(
    *, cov_pct: float, difference_pct: float, alpha: float = 0.05, power: float = 0.9, sides: int = 2
) -> float:
    """Replicates of each stove, unrounded: 2 (z_α + z_β)² (CoV/Δ)² (EPTP, Appendix G)."""
    z = NormalDist().inv_cdf
    return 2 * (z(1 - alpha / sides) + z(power)) ** 2 * (cov_pct / difference_pct) ** 2


def outlier(values: Sequence[float]) -> int | None:
    """The index of the value whose removal lowers the spread most; None among fewer than three."""
    if len(values) < 3 or min(values) == max(values):
        return None
    mean = average(values)
    return max(range(len(values)), key=lambda index: abs(values[index] - mean))


class Line(TypedDict):
    slope: float
    intercept: float
    r_squared: float


def fit_line(xs: Sequence[float], ys: Sequence[float]) -> Line | None:
    """Least squares. None for fewer than three points, or where either quantity does not vary."""
    if len(xs) < 3:
        return None
    mean_x, mean_y = average(xs), average(ys)
    xx = math.fsum((x - mean_x) ** 2 for x in xs)
    yy = math.fsum((y - mean_y) ** 2 for y in ys)
    xy = math.fsum((x - mean_x) * (y - mean_y) for x, y in zip(xs, ys, strict=True))
    if not xx or not yy:
        return None
    return {"slope": xy / xx, "intercept": mean_y - xy / xx * mean_x, "r_squared": (xy / xx) * (xy / yy)}
