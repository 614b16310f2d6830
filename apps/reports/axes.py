"""Where a chart's values lie on paper, and which of them get a tick."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

ROUND_STEPS = (1, 2, 2.5, 5, 10)
MARGIN = 0.05
MOST_DECADES = 6


@dataclass(frozen=True)
class Axis:
    """The values from `low` to `high` run from `start` to `end`, in points."""

    low: float
    high: float
    start: float
    end: float
    logarithmic: bool = False

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float, *, logarithmic: bool = False) -> "Axis":
        """With a little room at each end, except below a zero on which bars or traces stand."""
        shown = [value for value in values if value > 0 or not logarithmic] or [1.0]
        low, high = min(shown), max(shown)
        if logarithmic:
            return cls(max(low, high / 10**MOST_DECADES) / 2, high * 2, start, end, True)
        room = MARGIN * (high - low if high - low > 1e-9 * abs(high) else abs(high) or 1)
        return cls(low - room if low else 0.0, high + room, start, end)

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def place(self, value: float) -> float:
        """A value beyond the axis is put at its end."""
        scaled = math.log10 if self.logarithmic else float
        share = (scaled(min(max(value, self.low), self.high)) - scaled(self.low)) / (
            scaled(self.high) - scaled(self.low)
        )
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, most: int) -> list[float]:
        if self.logarithmic:
            decades = range(math.ceil(math.log10(self.low)), math.floor(math.log10(self.high)) + 1)
            return [10.0**decade for decade in decades[:: len(decades) // most + 1]] or [self.high / 2]
        least = (self.high - self.low) / most
        size = 10.0 ** math.floor(math.log10(least))
        step = size * next(step for step in ROUND_STEPS if step * size >= least)
        found = [count * step for count in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]
        return found if len(found) > 1 else self.ticks(most + 1)  # a single tick gives no scale
