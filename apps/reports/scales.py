"""One rated metric against its tier bands: where it stands, why, and what more replicates could do."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from apps.engine.language.words import brief, tr
from apps.engine.protocol import Protocol, Rating, Ref
from apps.engine.readings.document import MAX_REPLICATES
from apps.engine.working.metrics import Metric
from apps.engine.working.statistics import Summary, half_width, interval
from apps.protocols.registry import DEFAULT, protocol_named
from apps.protocols.results import Results, figure, summary_of, tier_figure

# Below tier 1 and from it up, by whether higher is better and whether the limits are strict.
_SIGNS = {(True, False): ("<", "≥"), (True, True): ("≤", ">"), (False, False): (">", "≤"), (False, True): ("≥", "<")}


class Lift(NamedTuple):
    more: int
    tier: int


@dataclass(frozen=True)
class Scale:
    """One metric on bands of equal width, from tier 0 on the left.

    `value` is the mean, or the set's own figure. `included` counts the set's replicates.
    """

    ref: Ref
    metric: Metric
    value: float | None
    summary: Summary | None
    provisional: bool
    protocol: Protocol = DEFAULT
    included: int = 0

    @property
    def rating(self) -> Rating:
        assert self.protocol.rating
        return self.protocol.rating

    @cached_property
    def deciding(self) -> float | None:
        """The value that gives the tier."""
        return tier_figure(self.protocol, self.metric, self.summary) if self.summary else self.value

    @property
    def tier(self) -> int | None:
        return None if self.deciding is None else self.metric.tier(self.deciding)

    @property
    def tier_text(self) -> str:
        return self.rating.tier_name(self.tier)

    @property
    def text(self) -> str:
        return self.metric.show(None) if self.value is None else self.metric.show_for_tier(self.value)

    @property
    def bands(self) -> list[tuple[int, str]]:
        assert self.metric.tiers
        limits, (short, within) = self.metric.tiers, _SIGNS[self.metric.better == "higher", self.metric.strict]
        return [
            (0, f"{short} {brief(limits[0])}"),
            *((tier, f"{within} {brief(limit)}") for tier, limit in enumerate(limits, 1)),
        ]

    @property
    def marked_bands(self) -> list[tuple[int, str, bool]]:
        """Each band, with whether it is the metric's tier."""
        return [(tier, limit, tier == self.tier) for tier, limit in self.bands]

    @property
    def band_style(self) -> str:
        return f"width:{100 / len(self.bands):.3f}%"

    def position(self, value: float) -> float:
        """Percent from the left; linear within each band."""
        assert self.metric.tiers
        tier = self.metric.tier(value)
        edge = max(tier, 1)
        beyond = (value - self.metric.tiers[edge - 1]) * (1 if self.metric.better == "higher" else -1)
        return min(max(100 / len(self.bands) * (edge + beyond / self.metric.tier_width(tier)), 1), 99)

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        return interval(self.summary, self.protocol.confidence) if self.summary else None

    @property
    def interval_text(self) -> str:
        return interval_text(self.metric, self.interval)

    @property
    def mark_style(self) -> str:
        return self._at(self.value)

    @property
    def end_style(self) -> str:
        """Of the interval's end that decides, where one does."""
        return self._at(self.deciding) if self.by_worse_end else ""

    def _at(self, value: float | None) -> str:
        return "" if value is None else f"left:{self.position(value):.1f}%"

    @property
    def interval_style(self) -> str:
        left, right = sorted(map(self.position, self.interval or (0, 0)))
        return f"left:{left:.1f}%;width:{right - left:.1f}%"

    @property
    def by_worse_end(self) -> bool:
        return self.rating.worse_end and self.interval is not None

    @property
    def tiers_reached(self) -> list[int]:
        """The lowest and highest tier within the interval, where they differ: a tier from the mean is then borderline."""
        reached = sorted(set(map(self.metric.tier, self.interval or ())))
        return reached if len(reached) > 1 and not self.by_worse_end else []

    @property
    def precise(self) -> bool | None:
        share = self.rating.precision_share
        if not self.interval or self.tier is None or share is None:
            return None
        return (self.interval[1] - self.interval[0]) / 2 <= share * self.metric.tier_width(self.tier)

    @property
    def mean_tier(self) -> int | None:
        return None if self.value is None else self.metric.tier(self.value)

    @cached_property
    def lift(self) -> Lift | None:
        """The fewest more replicates that would give a better tier at this mean and SD, if a set can hold so many."""
        if not self.summary or not self.summary["sd"] or self.tier is None or self.tier == self.mean_tier:
            return None
        for n in range(self.summary["n"] + 1, MAX_REPLICATES + 1):
            half = half_width(sd=self.summary["sd"], n=n, confidence=self.protocol.confidence)
            tier = min(self.metric.tier(self.summary["mean"] + side) for side in (-half, half))
            if tier > self.tier:
                return Lift(n - self.summary["n"], tier)
        return None

    @property
    def reason(self) -> str:
        """Where the tier comes from, if not plainly from the mean."""
        if not self.rating.worse_end or not self.summary or self.deciding is None:
            return ""
        if not self.interval:
            return tr("One replicate gives no interval, so this tier comes from its value alone, and may fall.")
        values = {
            "level": self.protocol.confidence_pct,
            "interval": self.interval_text,
            "end": self.metric.show_for_tier(self.deciding),
            "unit": self.metric.unit,
        }
        if self.metric.better == "higher":
            decided = tr("The {level} % interval is {interval} {unit}. Its lower end, {end}, decides.", **values)
        else:
            decided = tr("The {level} % interval is {interval} {unit}. Its upper end, {end}, decides.", **values)
        if self.tier == self.mean_tier:
            return decided
        lower = tr("The mean lies in tier {n}, but the replicates vary too much to be sure of that.", n=self.mean_tier)
        return f"{decided} {lower}"

    @property
    def outlook(self) -> str:
        """What more replicates could do for a tier that comes from the interval."""
        if not self.by_worse_end or self.tier is None or self.tier == self.protocol.top_tier:
            return ""
        if self.tier == self.mean_tier:
            return tr("More replicates like these cannot lift it: the mean itself is not in tier {n}.", n=self.tier + 1)
        if not self.lift:
            return tr(
                "The mean is so near the limit of tier {n} that even {most} replicates like these would not reach it.",
                n=self.tier + 1,
                most=MAX_REPLICATES,
            )
        if self.lift.more == 1:
            return tr("One more replicate could lift it to tier {n}, if the mean and SD stay.", n=self.lift.tier)
        return tr(
            "About {more} more replicates could lift it to tier {n}, if the mean and SD stay.",
            more=self.lift.more,
            n=self.lift.tier,
        )

    @property
    def shortfall(self) -> str:
        """Where some of the included replicates lack this metric."""
        if not self.summary or self.summary["n"] >= self.included:
            return ""
        return tr(
            "This rests on {n} of the {included} included replicates.", n=self.summary["n"], included=self.included
        )

    @property
    def explanation(self) -> str:
        return " ".join(filter(None, [self.shortfall, self.reason, self.outlook]))


def interval_text(metric: Metric, ends: tuple[float, float] | None) -> str:
    return tr("{low} to {high}", low=metric.show_for_tier(ends[0]), high=metric.show_for_tier(ends[1])) if ends else ""


def scale_of(results: Results, key: str) -> Scale:
    protocol = protocol_named(results["protocol"])
    ref = protocol.rated[key]
    return Scale(
        ref,
        protocol.metric(ref),
        figure(results, ref),
        summary_of(results, ref),
        key in results["provisional_tiers"],
        protocol,
        results["excluded"].count(False),
    )
