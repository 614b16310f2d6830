"""What the burn cycle's results mean, in plain words, for a report's first page."""

from apps.engine.language.words import N_
from apps.engine.protocol import SET_SECTION, Meaning, Ref

from .metrics import BURN

MEANINGS = (
    Meaning(
        N_("Lighting the cold stove gave off {pm} g of smoke particles (PM)."),
        {"pm": Ref(SET_SECTION, "pm_per_cold_start_g")},
    ),
    Meaning(
        N_("Each refuelling gave off {pm} g of smoke particles, on average."),
        {"pm": Ref(SET_SECTION, "pm_per_refuel_g")},
    ),
    Meaning(
        N_("A day's lightings and refuellings would give off about {pm} g of smoke particles."),
        {"pm": Ref(SET_SECTION, "daily_pm_g")},
    ),
    Meaning(N_("Each kilogram of fuel gave off {co} g of carbon monoxide (CO)."), {"co": Ref(BURN, "co_g_kg")}),
)
