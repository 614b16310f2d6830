"""What goes into a reduction from the sheets, and what comes out of it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..working.findings import Finding
from .channels import FILTER_METERS
from .sensors import Sensor
from .series import Signal, Span


class FilterSample(NamedTuple):
    gain_g: float
    flow_l_min: float | None
    background_ug_m3: float = 0


@dataclass(frozen=True)
class Bench:
    """What the sheets say. The log's own settings take precedence.

    `taken` names, for each window, the figures that the protocol takes. A sensor that feeds none of them gets no
    finding. Without it, every figure counts.
    `second_filters` has an entry, if only None, for each window whose sheet has room for a second filter train.
    """

    pressure_kpa: float | None = None
    hood_m3_h: float | None = None
    air_c: float | None = None
    filters: Mapping[str, FilterSample] = field(default_factory=dict)
    lowest_water_c: Mapping[str, float] = field(default_factory=dict)
    taken: Mapping[str, Collection[str]] | None = None
    second_filters: Mapping[str, FilterSample | None] = field(default_factory=dict)

    def trains(self, window: str) -> dict[str, FilterSample]:
        """The filters that were weighed, by the channel that logs their flow."""
        samples = (self.filters.get(window), self.second_filters.get(window))
        return {meter: sample for meter, sample in zip(FILTER_METERS, samples, strict=True) if sample}

    def asks_for(self, window: str, figure: str) -> bool:
        """For a figure that is worked out only where a protocol takes it."""
        return self.taken is not None and self.takes(window, figure)

    def takes(self, window: str, *figures: str) -> bool:
        return self.taken is None or any(figure in self.taken.get(window, ()) for figure in figures)


@dataclass
class Reduction:
    """`signals` are the exhaust's sound and corrected channels, and `spans` hold the background windows too.

    `withheld` names the figures that a failed sensor took from each window, and `failed` the exhaust's channels
    of which nothing is left. `sensors` hold each purpose's channels with what was left out of them.
    """

    signals: dict[str, Signal] = field(default_factory=dict)
    spans: dict[str, Span] = field(default_factory=dict)
    windows: dict[str, dict[str, float]] = field(default_factory=dict)
    pollutants: set[str] = field(default_factory=set)
    indoor_pollutants: set[str] = field(default_factory=set)
    co_g_min: dict[str, Signal] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    pressure_kpa: float | None = None
    failed: set[str] = field(default_factory=set)
    withheld: dict[str, set[str]] = field(default_factory=dict)
    sensors: dict[str, dict[str, Sensor]] = field(default_factory=dict)
