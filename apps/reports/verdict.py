"""The top of a report: indicators, each metric against its tier bands, standards met, and the checklist."""

from collections.abc import Sequence
from typing import NamedTuple

from apps.engine.language.words import N_, brief, tr
from apps.engine.protocol import PRECISION_SHARE, SET_SECTION, Protocol  # noqa: F401  (released here)
from apps.engine.readings import cells
from apps.engine.readings.document import Document
from apps.engine.working.metrics import TOP_TIER, Metric
from apps.protocols.registry import DEFAULT, protocol_named
from apps.protocols.results import Results, figure, lowest, summary_of

from . import departures
from .scales import Scale, scale_of

BAND_PCT = 100 / (TOP_TIER + 1)  # the IWA's, as released. A scale has as many bands as its metric has tiers.
_NO_VERDICT = N_("No verdict is given where a departure could have decided it.")


class Rated(NamedTuple):
    """An indicator. Its `scales` include those that the rating shows beside it."""

    key: str
    label: str
    tier: int | None
    provisional: bool
    scales: Sequence[Scale]
    departed: bool = False
    protocol: Protocol = DEFAULT

    @property
    def tier_text(self) -> str:
        assert self.protocol.rating
        return self.protocol.rating.tier_name(self.tier)

    @property
    def measured(self) -> bool:
        return any(scale.value is not None for scale in self.scales)

    @property
    def unrated(self) -> bool:
        return self.tier is None

    @property
    def caveat(self) -> str:
        """Why there is no tier, or why it is not final."""
        if self.unrated:
            return tr("A metric is missing") if self.measured else tr("Not measured")
        if not self.provisional:
            return ""
        return tr("Provisional: fewer than {n} replicates", n=self.protocol.min_replicates)

    @property
    def tier_departed(self) -> bool:
        return self.departed and not self.unrated

    @property
    def could_fall(self) -> bool:
        """Whether the interval of one of its metrics reaches below its tier."""
        tier = self.tier
        return tier is not None and any(scale.tiers_reached and scale.tiers_reached[0] < tier for scale in self.scales)

    @property
    def steps(self) -> list[bool]:
        """For each tier above 0, whether it is reached."""
        return [] if self.tier is None else [step < self.tier for step in range(self.protocol.top_tier)]

    @property
    def drawn_scales(self) -> Sequence[Scale]:
        return self.scales if self.measured else ()

    @property
    def summarized_scales(self) -> list[Scale]:
        return [scale for scale in self.scales if scale.summary]


class Limit(NamedTuple):
    metric: Metric
    text: str
    limit: str
    met: bool | None


class Judged(NamedTuple):
    label: str
    met: bool | None
    exempt: str
    limits: Sequence[Limit]
    withheld: str = ""

    @property
    def caveat(self) -> str:
        """Why there is no verdict, in one sentence of a known length."""
        return self.exempt or (self.withheld and tr(_NO_VERDICT))


class Checklist(NamedTuple):
    """Each group's title, with the label and answer of each item."""

    groups: Sequence[tuple[str, Sequence[tuple[str, bool | None]]]]

    @property
    def met(self) -> bool:
        return all(answer for _, items in self.groups for _, answer in items)

    @property
    def undecided(self) -> bool:
        return any(answer is None for _, items in self.groups for _, answer in items)


def indicators(results: Results) -> list[Rated]:
    protocol = protocol_named(results["protocol"])
    if not (rating := protocol.rating):
        return []
    found = []
    for indicator in rating.indicators:
        scales = [scale_of(results, key) for key in indicator.metrics]
        final = results["indicators"][indicator.key]
        found.append(
            Rated(
                indicator.key,
                tr(indicator.label),
                lowest([scale.tier for scale in scales]) if final is None else final,
                final is None,
                [*scales, *(scale_of(results, key) for key in rating.beside.get(indicator.key, ()))],
                bool(departures.of(results)) and any(scale.ref.section != SET_SECTION for scale in scales),
                protocol,
            )
        )
    return found


def imprecise(rated: Sequence[Rated]) -> list[str]:
    """The metrics that fail the precision check."""
    return [scale.metric.title for each in rated for scale in each.scales if scale.precise is False]


def legend(protocol: Protocol) -> str:
    """How to read the tiers and their bands."""
    if not (rating := protocol.rating):
        return ""
    sentences = [
        tr("These are {scale} tiers, from 0 to {top}. Tier {top} is best.", scale=rating.scale, top=protocol.top_tier)
    ]
    if any(len(indicator.metrics) > 1 for indicator in rating.indicators):
        sentences.append(tr("An indicator takes the lowest tier of its metrics."))
    sentences.append(tr("The dot is the mean, and the bar its {level} % interval.", level=protocol.confidence_pct))
    if rating.worse_end:
        sentences.append(tr("A tier comes from the interval's worse end, which the upright stroke marks."))
    return " ".join([*sentences, *map(tr, rating.notes)])


def decision_rule(protocol: Protocol) -> str:
    """How figures become tiers and verdicts (ISO/IEC 17025, 7.8.6)."""
    sentences, needed = [], protocol.min_replicates
    if rating := protocol.rating:
        values = {"scale": rating.scale, "level": protocol.confidence_pct}
        sentences += [
            tr(
                "The worse end of the {level} % confidence interval of the included replicates' mean is held against the {scale} limits.",
                **values,
            )
            if rating.worse_end
            else tr("The mean of the included replicates is held against the {scale} limits.", **values),
            tr("A score for the whole stove is rated as it stands."),
            tr("A tier is reached where the unrounded figure meets the condition printed on its band."),
            tr("With fewer than {n} replicates, a tier is provisional.", n=needed),
        ]
    if protocol.standards:
        sentences += [
            tr(
                "A verdict is “Yes” where each unrounded mean, of {n} included replicates or more, is at or below its limit.",
                n=needed,
            ),
            tr(_NO_VERDICT),
        ]
    if not sentences:
        return tr("This method gives no tiers and no verdicts, so no decision rule applies.")
    return " ".join([*sentences, tr("No guard band is applied to the limits.")])


def standards(results: Results) -> list[Judged]:
    protocol = protocol_named(results["protocol"])
    found = []
    for standard in protocol.standards:
        if verdict := results["verdicts"].get(standard.key):
            limits = [
                Limit(
                    protocol.metric(ref),
                    _against(protocol.metric(ref), figure(results, ref), limit),
                    brief(limit),
                    verdict["limits"][str(ref)],
                )
                for ref, limit in standard.limits.items()
            ]
            found.append(
                Judged(
                    tr(standard.label),
                    verdict["met"],
                    tr(verdict["exempt"] or ""),
                    limits,
                    _withheld(results, verdict.get("withheld_by", [])),
                )
            )
    return found


def _withheld(results: Results, codes: Sequence[str]) -> str:
    titles = "; ".join(tr(kind["title"]) for kind in departures.of(results) if kind["code"] in codes)
    return titles and tr(
        "No verdict is given, since a departure could have decided it: {departures}.", departures=titles
    )


def _against(metric: Metric, value: float | None, limit: float) -> str:
    """With more digits where rounding would hide that the limit is exceeded."""
    return (
        brief(value, 9) if value is not None and round(value, metric.decimals) <= limit < value else metric.show(value)
    )


def checklist(protocol: Protocol, document: Document) -> Checklist | None:
    if not (groups := protocol.rating and protocol.rating.checklist(document)):
        return None
    answers = cells.flatten(document)
    return Checklist(
        [
            (tr(title), [(cells.cell(protocol.document, path).label, answers.get(path)) for path in paths])
            for title, paths in groups.items()
        ]
    )


def headline(results: Results) -> list[tuple[Metric, str, str]]:
    """For a protocol without tiers: each headline metric with its mean and its SD."""
    protocol = protocol_named(results["protocol"])
    found = []
    for ref in () if protocol.rating else protocol.headline:
        if (value := figure(results, ref)) is not None:
            metric, summary = protocol.metric(ref), summary_of(results, ref)
            found.append(
                (
                    metric,
                    metric.show(value),
                    metric.show(summary["sd"]) if summary and summary["sd"] is not None else "",
                )
            )
    return found
