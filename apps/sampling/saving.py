"""Fuel saved against a baseline stove."""

import math
from typing import TypedDict

from apps.engine.protocol import Protocol
from apps.engine.working.statistics import ratio

from .estimates import Estimate, Target, effective_df

# A standard error of so many times the mean gives no interval, and its square may overflow.
_HOPELESS = 1e6


class Saved(TypedDict):
    """A share of the baseline's fuel, and that share of the typed fuel use. Below zero, more fuel is used."""

    share_pct: float | None
    low_pct: float | None
    high_pct: float | None
    mass: float | None
    mass_low: float | None
    mass_high: float | None


def by_efficiency(protocol: Protocol) -> bool:
    """Whether the protocol's main figure is an efficiency, and not an amount of fuel."""
    return protocol.main_figure is not None and protocol.metric(protocol.main_figure).better == "higher"


def saved(target: Target, baseline: Estimate, stoves: Estimate, *, efficiency: bool, fuel_use: float | None) -> Saved:
    """1 − η_old / η_new for efficiencies, and 1 − new / old for amounts of fuel."""
    top, bottom = (baseline, stoves) if efficiency else (stoves, baseline)
    share, low, high = (None if left is None else 1 - left for left in _fuel_left(target, top, bottom))

    def times(factor: float | None, value: float | None) -> float | None:
        return None if factor is None or value is None else factor * value

    return {
        "share_pct": times(100, share),
        "low_pct": times(100, low),
        "high_pct": times(100, high),
        "mass": times(fuel_use, share),
        "mass_low": times(fuel_use, low),
        "mass_high": times(fuel_use, high),
    }


def _fuel_left(target: Target, top: Estimate, bottom: Estimate) -> tuple[float | None, float | None, float | None]:
    """The ratio of two independent means, then the upper and lower ends of Fieller's interval for it.

    Where one mean is exact, those are the ratios at the ends of the other's interval.
    There are no ends where the divisor's interval reaches zero.
    """
    a, b = top["mean"], bottom["mean"]
    if a is None or b is None or min(a, b) <= 0 or (left := ratio(a, b)) is None:
        return None, None, None
    if top["se"] is None or bottom["se"] is None or max(top["se"] / a, bottom["se"] / b) > _HOPELESS:
        return left, None, None
    of_top, of_bottom = (top["se"] / a) ** 2, (bottom["se"] / b) ** 2
    df = effective_df([(of_top, top["df"]), (of_bottom, bottom["df"])])
    t = target.t(df) if df else 0.0
    room = 1 - t**2 * of_bottom
    if room <= 0:
        return left, None, None
    half = t * math.sqrt(of_bottom + room * of_top)
    return left, left * (1 + half) / room, left * (1 - half) / room
