"""A figure's uncertainty as a lab states it, from stored results alone, so that it stays true of an issued report."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from apps.engine.language.words import fixed, tr
from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.working.metrics import Metric
from apps.engine.working.statistics import Summary, t_quantile
from apps.protocols.results import Results, counts, figure, summary_of

COVERAGE = 0.95
SINGLE_VALUE_K = 2.0
# Student's t is the normal distribution long before this.
MOST_DEGREES = 1e6


class Uncertain(NamedTuple):
    """`u` is the standard uncertainty.

    For a mean of `n` values, `scatter` is the part of it that is SD / √n, and `predicted` is the scatter that the
    stated errors of the replicates' own readings would give.
    """

    value: float
    u: float
    n: int = 1
    scatter: float = 0.0
    predicted: float = 0.0

    @property
    def too_narrow(self) -> bool:
        """The replicates agree by luck or by coarse readings, and u misses an error that would matter."""
        return self.scatter < self.predicted / 2 and self.predicted > self.u / 2

    @property
    def k(self) -> float:
        """For a mean, from Welch–Satterthwaite degrees of freedom, with the stated uncertainties taken as well known."""
        if self.n == 1:
            return SINGLE_VALUE_K
        share = (self.scatter / self.u) ** 2 if self.u else 0.0
        return t_quantile((1 + COVERAGE) / 2, (self.n - 1) / max(share**2, 1 / MOST_DEGREES))

    @property
    def expanded(self) -> float:
        return self.k * self.u

    def statement(self, metric: Metric) -> str:
        """The value to the last digit of its expanded uncertainty, unless that would carry it over a tier limit."""
        if not self.u:
            return f"{metric.show_for_tier(self.value)} ± 0"
        decimals = _decimals(self.expanded)
        rounded = round(self.value, decimals)
        crosses = metric.tiers and metric.tier(rounded) != metric.tier(self.value)
        value = metric.show_for_tier(self.value) if crosses else fixed(rounded, max(decimals, 0))
        return f"{value} ± {two_digits(self.expanded)}"


def _decimals(u: float) -> int:
    """The decimal place of its second significant digit, once it is rounded."""
    return 1 - int(f"{u:.1e}".partition("e")[2])


def two_digits(u: float) -> str:
    return fixed(round(u, _decimals(u)), max(_decimals(u), 0)) if u else "0"


def has_uncertainty(results: Results) -> bool:
    """Whether a stated uncertainty reaches any figure."""
    return any(results.get("uncertainty", ())) or bool(results.get("test_set_uncertainty"))


def of_replicate(results: Results, index: int, ref: Ref) -> float | None:
    """The standard uncertainty of one replicate's figure."""
    mirror = results.get("uncertainty")
    return mirror[index].get(ref.section, {}).get(ref.metric) if mirror else None


def of_set(results: Results, ref: Ref) -> Uncertain | None:
    """Of the mean, or of the set's own figure. None where no stated uncertainty reaches it."""
    value = figure(results, ref)
    if value is None or not has_uncertainty(results):
        return None
    if ref.section == SET_SECTION:
        u = results.get("test_set_uncertainty", {}).get(ref.metric)
        return Uncertain(value, u) if u else None
    included = (index for index in range(len(results["replicates"])) if counts(results, index, ref))
    each = [of_replicate(results, index, ref) or 0.0 for index in included]
    summary = summary_of(results, ref)
    if not (any(each) and summary):
        return None
    if summary["sd"] is None:
        return Uncertain(value, each[0])
    return of_mean(summary, each)


def of_mean(summary: Summary, each: Sequence[float]) -> Uncertain:
    """`each` holds the standard uncertainties of its two or more values."""
    n, u = summary["n"], summary.get("u_mean") or 0.0
    scatter = (summary["sd"] or 0.0) / math.sqrt(n)
    unshared = math.fsum(one**2 for one in each) / n - (u**2 - scatter**2)
    return Uncertain(summary["mean"], u, n, scatter, math.sqrt(max(unshared, 0.0) / n))


def narrow_note(titles: Sequence[str]) -> list[str]:
    """For the figures that are `too_narrow`, if there are any."""
    if not titles:
        return []
    sentence = tr(
        "The replicates agree more closely than the errors of their readings predict, so the ± may be too small: {metrics}.",
        metrics="; ".join(titles),
    )
    return [sentence]
