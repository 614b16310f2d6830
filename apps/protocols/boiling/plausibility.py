"""Readings that cannot all be true, judged by the firepower and the efficiency that they imply.

No range for a mass can do that: a stove or a cylinder may be weighed whole, and a pot may hold 100 L.
"""

from apps.engine.language.words import N_
from apps.engine.working.terms import Term
from apps.engine.working.worksheet import Worksheet

# An open fire under a small pot still gives several times the lower figure.
POSSIBLE_EFFICIENCY_PCT = (1, 100)
# Twelve times the limit of the lowest tier for a simmer, but never so little as a large domestic fire.
MOST_KW_PER_LITRE = 10
MOST_KW = (30, 500)
# Stands in for a duration that is not known yet.
LONG_PHASE_MIN = 180

_TOO_EFFICIENT = N_(
    "By these readings the water took up {value} % of the fuel's heat, which is impossible. Check the masses of fuel, char and water, and the calorific value."
)
_TOO_WASTEFUL = N_(
    "By these readings only {value} % of the fuel's heat reached the water, which is too little for any stove. Check the masses of fuel and water, and the calorific value."
)
_TOO_FIERCE = N_(
    "By these readings the fire gave at least {value} kW, which is impossible for this stove. Check the fuel readings, the times and the calorific value."
)


def efficiency_is_possible(
    sheet: Worksheet, efficiency_pct: Term, path: str, *, simmer: bool = False, template: str = ""
) -> bool:
    """An error at `path` if not. A simmer has no lower limit, since its water may cool and lose little."""
    low, high = POSSIBLE_EFFICIENCY_PCT
    value = efficiency_pct.value
    if value is None or (value <= high and (simmer or value >= low)):
        return True
    template = template or (_TOO_EFFICIENT if value > high else _TOO_WASTEFUL)
    sheet.error("efficiency_implausible", path, template, value=rounded(value))
    return False


def firepower_is_possible(
    sheet: Worksheet, *, released_kj: Term, minutes: Term, water_g: Term, path: str, simmer: bool = False
) -> bool:
    """An error at `path` if not. `water_g` is what stands on the stove at one time, and shows its size."""
    if released_kj.value is None:
        return True
    kw = released_kj.value / (60 * (minutes.value or LONG_PHASE_MIN))
    least, most = MOST_KW
    if kw <= (most if water_g.value is None else min(most, max(least, MOST_KW_PER_LITRE * water_g.value / 1000))):
        return True
    sheet.error("simmer_power_implausible" if simmer else "firepower_impossible", path, _TOO_FIERCE, value=rounded(kw))
    return False


def withhold(sheet: Worksheet, section: str, *keys: str) -> None:
    """Take back results that a later one has shown to be absurd."""
    recorded = sheet.results.get(section, {})
    for key in keys:
        recorded.pop(key, None)
    if not recorded:
        sheet.results.pop(section, None)


def rounded(value: float) -> float:
    """For a finding's sentence: three figures, or a whole number."""
    return float(f"{value:.3g}") if abs(value) < 100 else float(round(value))
