"""What the review page says of a set's spread: whether to test again, and which replicate stands apart."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.protocols.registry import protocol_named
from apps.protocols.results import Results
from apps.reports import verdict
from apps.reports.tables import Row


class Advice(NamedTuple):
    severity: str
    verdict: str
    reasons: list[str]
    says: tuple[str, ...] = ("too_few_replicates", "high_cov")  # the findings that `reasons` stand for


class Compared(NamedTuple):
    """A replicate's figure, and how far it lies from the mean of the others."""

    text: str
    adds_most: bool
    apart: str


def advice(results: Results, worst: Row | None, *, imprecise: bool) -> Advice:
    """`worst` is the benchmark with the highest CoV."""
    needed = protocol_named(results["protocol"]).min_replicates
    too_few = results["excluded"].count(False) < needed
    too_varied = any(finding["code"] == "high_cov" for finding in results["findings"])
    reasons = [_("Fewer than %(needed)s replicates are included.") % {"needed": needed}] if too_few else []
    if worst:
        sentence = _("The worst benchmark CoV is %(cov)s percent (%(metric)s), where the limit is 25.")
        reasons.append(sentence % {"cov": worst.cov, "metric": worst.metric.title})
        if worst.driver:
            reasons.append(_("Replicate %(number)s adds most to it.") % {"number": worst.driver})
    scales = [scale for rated in verdict.indicators(results) for scale in rated.scales]
    unsettled = [] if too_few else [s.metric.title for s in scales if s.provisional and s.value is not None]
    if unsettled:
        reasons.append(
            _("Too few replicates give these for a final tier: %(metrics)s.") % {"metrics": "; ".join(unsettled)}
        )
    if too_few or too_varied or unsettled:
        return Advice("warning", _("Another test is needed."), reasons)
    if liftable := [scale.metric.title for scale in scales if scale.lift]:
        reasons.append(_("More replicates could lift these tiers: %(metrics)s.") % {"metrics": "; ".join(liftable)})
    if imprecise:
        reasons.append(_("More replicates would still make the tiers surer: see the precision check below."))
    return Advice("success", _("No further test is needed."), reasons)


def compared(row: Row) -> list[Compared]:
    driver = row.driver
    return [
        Compared(figure.text if figure.counted else f"({figure.text})", figure.number == driver, apart)
        for figure, apart in row.against_the_others
    ]
