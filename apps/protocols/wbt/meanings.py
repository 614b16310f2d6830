"""What the WBT's results mean, in plain words, for a report's first page."""

from apps.engine.language.words import N_
from apps.engine.protocol import Meaning, Ref

from ..boiling.document import COLD
from .metrics import IWA, OVERALL

MEANINGS = (
    Meaning(
        N_("At high power, {share} % of the heat from the fuel reached the water."),
        {"share": Ref(IWA, "high_power_efficiency_pct")},
    ),
    Meaning(N_("From a cold start, the water took {time} minutes to boil."), {"time": Ref(COLD, "duration_min")}),
    Meaning(
        N_("Boiling and simmering 5 litres of water takes {fuel} g of dry fuel."),
        {"fuel": Ref(OVERALL, "benchmark_fuel_g")},
    ),
    Meaning(
        N_(
            "Boiling and simmering 5 litres gives off {co} g of carbon monoxide (CO) and {pm} g of smoke particles (PM)."
        ),
        {"co": Ref(OVERALL, "benchmark_co_g"), "pm": Ref(OVERALL, "benchmark_pm_g")},
    ),
)
