"""A test set's or a report's tiers, verdicts and main figures in a line or two, from its digest alone."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from apps.engine.language.words import tr
from apps.engine.protocol import Protocol
from apps.engine.working.metrics import Indicator
from apps.protocols.results import lowest, tier_figure

from .digest import summary_in

FIGURES_BESIDE_TIERS = 2
FIGURES_ALONE = 3


class Tier(NamedTuple):
    key: str
    label: str
    tier: int | None
    provisional: bool

    @property
    def text(self) -> str:
        return "–" if self.tier is None else f"{self.tier}{'*' if self.provisional else ''}"

    @property
    def look(self) -> str:
        return "unrated" if self.tier is None else "provisional" if self.provisional else "settled"


class Glance(NamedTuple):
    """`figures` are label, figure and unit. `verdicts` are label, and whether it is met."""

    scale: str
    tiers: list[Tier]
    provisional: str
    verdicts: list[tuple[str, bool | None]]
    figures: list[tuple[str, str, str]]


def scale_name(protocol: Protocol) -> str:
    rating = protocol.rating
    return tr("{scale} tiers, 0 to {top}", scale=rating.scale, top=protocol.top_tier) if rating else ""


def _tier(protocol: Protocol, digested: Mapping[str, Any], indicator: Indicator) -> Tier:
    """A digest lists only settled tiers. An indicator that has all its figures but no tier lacks replicates."""
    assert protocol.rating
    key = protocol.rating.prefix + indicator.key
    if (settled := digested.get("indicators", {}).get(key)) is not None:
        return Tier(key, tr(indicator.label), settled, provisional=False)
    reached = []
    for ref in (protocol.rated[name] for name in indicator.metrics):
        metric, summary = protocol.metric(ref), summary_in(protocol, digested, ref)
        reached.append(metric.tier(tier_figure(protocol, metric, summary)) if summary else None)
    tier = lowest(reached)
    return Tier(key, tr(indicator.label), tier, provisional=tier is not None)


def tiers(protocol: Protocol, digested: Mapping[str, Any]) -> list[Tier]:
    return [_tier(protocol, digested, each) for each in protocol.rating.indicators] if protocol.rating else []


def provisional_note(protocol: Protocol) -> str:
    return "* " + tr("Provisional: fewer than {n} replicates", n=protocol.min_replicates)


def glance(protocol: Protocol, digested: Mapping[str, Any], *, also: str = "") -> Glance:
    """`also` names one more headline figure to show, such as the one by which a list is sorted."""
    rated, figures, verdicts = tiers(protocol, digested), digested.get("figures", {}), digested.get("verdicts", {})
    if all(each.tier is None for each in rated):
        rated = []
    room = FIGURES_BESIDE_TIERS if rated else FIGURES_ALONE
    known = [ref for ref in protocol.headline if str(ref) in figures]
    return Glance(
        scale_name(protocol),
        rated,
        provisional_note(protocol) if any(each.provisional for each in rated) else "",
        [(tr(each.label), verdicts[each.key]) for each in protocol.standards if known and each.key in verdicts],
        [
            (metric.title, metric.show_for_tier(figures[str(ref)]), metric.unit)
            for place, ref in enumerate(known)
            if (place < room or str(ref) == also) and (metric := protocol.metric(ref))
        ],
    )
