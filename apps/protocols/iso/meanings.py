"""What the results of ISO 19867-1 mean, in plain words, for a report's first page."""

from apps.engine.language.words import N_
from apps.engine.protocol import Meaning, Ref

from .metrics import COMBINED

MEANINGS = (
    Meaning(
        N_(
            "Over the power levels tested, {share} % of the energy in the fuel reached the water. Leftover char counts as fuel used."
        ),
        {"share": Ref(COMBINED, "efficiency_no_char_pct")},
    ),
    Meaning(
        N_("For each megajoule of heat that reached the water, {co} g of carbon monoxide (CO) entered the room."),
        {"co": Ref(COMBINED, "indoor_co_g_mjd")},
    ),
    Meaning(
        N_(
            "For each megajoule of heat that reached the water, {pm} mg of fine smoke particles (PM2.5) entered the room."
        ),
        {"pm": Ref(COMBINED, "indoor_pm_mg_mjd")},
    ),
)
