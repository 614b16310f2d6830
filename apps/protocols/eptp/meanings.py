"""What the EPTP's results mean, in plain words, for a report's first page."""

from apps.engine.language.words import N_
from apps.engine.protocol import Meaning, Ref

from .metrics import OVERALL, ROOM, TOTAL_CO, TOTAL_FUEL, TOTAL_PM

MEANINGS = (
    Meaning(
        N_("At high power, {share} % of the heat from the fuel reached the water."),
        {"share": Ref(OVERALL, "high_power_efficiency_pct")},
    ),
    Meaning(N_("Heating the water and keeping it simmering took {fuel} g of dry fuel."), {"fuel": TOTAL_FUEL}),
    Meaning(
        N_("In that task, the stove gave off {co} g of carbon monoxide (CO) and {pm} mg of smoke particles (PM)."),
        {"co": TOTAL_CO, "pm": TOTAL_PM},
    ),
    Meaning(
        N_("In a model room of {volume} m³, carbon monoxide would reach {peak} mg/m³ at its highest."),
        {"volume": Ref(ROOM, "volume_m3"), "peak": Ref(ROOM, "peak_co_mg_m3")},
    ),
)
