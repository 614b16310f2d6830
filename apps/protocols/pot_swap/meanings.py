"""What the pot-swap test's results mean, in plain words, for a report's first page."""

from apps.engine.language.words import N_
from apps.engine.protocol import Meaning, Ref

from .metrics import OVERALL

MEANINGS = (
    Meaning(
        N_("{share} % of the heat from the fuel reached the pots and their water."),
        {"share": Ref(OVERALL, "thermal_efficiency_pct")},
    ),
    Meaning(N_("A pot took {time} minutes to boil, on average."), {"time": Ref(OVERALL, "time_to_boil_min")}),
    Meaning(N_("Each litre of water boiled took {fuel} g of dry fuel."), {"fuel": Ref(OVERALL, "fuel_g_l")}),
    Meaning(
        N_("For each megajoule of useful heat, the stove gave off {co} g of carbon monoxide (CO)."),
        {"co": Ref(OVERALL, "co_g_mj")},
    ),
)
