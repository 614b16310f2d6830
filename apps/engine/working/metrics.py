"""How a protocol declares its results. Tables, charts, exports and the API are driven from these."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from ..language.words import fixed, tr
from .statistics import Summary
from .terms import Name

Better = Literal["higher", "lower"]
TOP_TIER = 4  # the IWA's, as released. A protocol's own is `Protocol.top_tier`.


@dataclass(frozen=True)
class Metric:
    """One result. `{s}` in `symbol` stands for the section's subscript.

    `tiers` holds the limit of each tier from 1 up. A value on a limit reaches that tier, unless they are `strict`.
    """

    key: str
    label: str
    unit: str
    symbol: str
    decimals: int
    better: Better | None = None
    tiers: tuple[float, ...] | None = None
    strict: bool = False

    @property
    def title(self) -> str:
        return tr(self.label)

    def show(self, value: float | None) -> str:
        return fixed(value, self.decimals)

    def show_spread(self, summary: Summary) -> str:
        """Mean ± SD, or the one value."""
        mean = self.show(summary["mean"])
        return mean if summary["sd"] is None else f"{mean} ± {self.show(summary['sd'])}"

    def tier(self, value: float) -> int:
        assert self.tiers
        margins = (value - limit if self.better == "higher" else limit - value for limit in self.tiers)
        return sum(margin > 0 if self.strict else margin >= 0 for margin in margins)

    def show_for_tier(self, value: float) -> str:
        """As `show`, with more digits where rounding would carry the figure over a tier limit."""
        decimals = self.decimals
        while self.tiers and decimals < 12 and self.tier(round(value, decimals)) != self.tier(value):
            decimals += 1
        return fixed(value, decimals)

    def tier_width(self, tier: int) -> float:
        """The open-ended lowest and highest tiers take their neighbour's width."""
        assert self.tiers
        inner = min(max(tier, 1), len(self.tiers) - 1)
        return abs(self.tiers[inner] - self.tiers[inner - 1])


@dataclass(frozen=True)
class Section:
    """A group of metrics. With `repeats`, it stands once for each pot or event, as `key_1`, `key_2` …"""

    key: str
    label: str
    metrics: tuple[Metric, ...]
    subscript: str = ""
    source: str = ""
    repeats: bool = False
    number: int | None = None
    name: str = ""

    @property
    def title(self) -> str:
        title = tr(self.label, n=self.number) if self.number else tr(self.label)
        return f"{title} ({self.name})" if self.name else title

    def named(self, names: Mapping[str, str]) -> "Section":
        """With the lab's own name for it, if `names` has one."""
        return replace(self, name=names[self.key]) if self.key in names else self

    @cached_property
    def by_key(self) -> dict[str, Metric]:
        return {metric.key: metric for metric in self.metrics}

    @cached_property
    def term_names(self) -> dict[str, Name]:
        """How each metric appears in later equations."""

        def name(metric: Metric) -> Name:
            return Name(self.symbol(metric.key), lambda: f"{self.title} · {metric.title}", metric.unit)

        return {metric.key: name(metric) for metric in self.metrics}

    def numbered(self, number: int) -> "Section":
        return replace(self, key=f"{self.key}_{number}", subscript=str(number), repeats=False, number=number)

    def symbol(self, key: str) -> str:
        return self.by_key[key].symbol.replace("{s}", self.subscript)


@dataclass(frozen=True)
class Indicator:
    """A rating that takes the lowest tier of its metrics, and none if one is missing."""

    key: str
    label: str
    metrics: tuple[str, ...]
