"""The EPTP's sheets (Appendix C), and what it takes from logger files."""

from dataclasses import replace
from typing import TYPE_CHECKING

from apps.engine.language.words import N_
from apps.engine.readings import common_blocks as common
from apps.engine.readings.cells import Cells
from apps.engine.readings.layout import Block, Column, Fields, Grid, Panel, under

from ..boiling import logs
from ..boiling import sheets as boiling
from .document import BackgroundFilter, EptpDocument, EptpReplicate, Room, Sampling
from .steps import SIMMER_BAND_C, steps  # noqa: F401  (released here)

if TYPE_CHECKING:
    from apps.engine.logs.inputs_and_outputs import Reduction

RATE_POINTS = 360

_READINGS_NOTE = {
    True: N_("A phase starts before its fire is lit. Type 0 where there is no char to weigh."),
    False: N_("The cold start begins before the fire is lit. The fuel used comes from the CO and CO₂."),
}
_BACKGROUND_FILTERS = Grid(
    N_("Background filter"),
    [
        Panel(title, [Column("", under(name, " ".join(BackgroundFilter.model_fields)))])
        for title, name in (
            (N_("Start of the day"), "background_filter"),
            (N_("End of the day"), "background_filter_end"),
        )
    ],
    N_("Without HEPA-filtered intake air, take both. Their mean rate is subtracted from each test filter."),
    folded=True,
)


def general_sheet(document: EptpDocument) -> list[Block]:
    return [
        common.TEST,
        Fields(
            N_("Method"),
            ["size", "variant", "burns_wood", "starter", "foam", "pot_count", "pots"],
            N_("Left blank, the class is up to 5 kW, and the variant follows the stove's fuel feed."),
        ),
        boiling.BOILING_POINT,
        common.STOVE,
        common.SAMPLE,
        common.FUEL,
        Fields(
            N_("Emission testing"),
            [*under("emissions", "pressure_kpa hood_flow_m3_h"), *under("sampling", " ".join(Sampling.model_fields))],
            N_(
                "The protocol asks for all of the smoke, and for PM10 sampled isokinetically. At least one replicate needs a filter, and one an NDIR analyser."
            ),
        ),
        Fields(
            N_("Room model"),
            under("room", " ".join(Room.model_fields)),
            N_("Left blank, the room holds 30 m³ and its air changes 15 times an hour."),
        ),
        common.UNCERTAINTY,
        common.NOTES,
    ]


def replicate_sheet(document: EptpDocument, replicate: EptpReplicate) -> list[Block]:
    pots, phases, weighed = boiling.pot_count(document, replicate), document.phases, not document.batch
    indoor = boiling.phase_grid(
        N_("Indoor emissions"),
        phases,
        ["indoor.co_g"],
        N_("What leaked into the room, measured apart from the chimney's exhaust."),
    )
    return [
        Fields(
            N_("Before the test"),
            [
                "air_c",
                "moisture_wet_pct",
                *boiling.per_pot("pot_dry_g", pots),
                *(["char_container_g"] if weighed else []),
                "date",
                "testers",
                "wind",
                "fuel_dimensions",
                "data_files",
                "co_analyser",
                "pm_source",
            ],
        ),
        *common.MOISTURE,
        replace(
            boiling.readings_grid(phases, pots, shows="water_to_use_g", weighed=weighed), note=_READINGS_NOTE[weighed]
        ),
        boiling.phase_grid(
            N_("Fire starter"),
            phases,
            ["starter_g"],
            N_("Leave out kindling that was weighed with the fuel."),
            folded=True,
        ),
        *boiling.exhaust_blocks(phases),
        _BACKGROUND_FILTERS,
        boiling.phase_grid(
            N_("Emission totals"),
            phases,
            under("totals", "co2_g co_g pm_g"),
            N_("A total takes the place of its average."),
            folded=True,
        ),
        *([indoor] if document.stove.chimney else []),
        boiling.phase_notes(phases),
    ]


def fill(replicate: EptpReplicate, reduction: "Reduction") -> Cells:
    from apps.engine.logs.masses import USUAL_CROSS_SECTION_M2_G

    cells = logs.fill(replicate, reduction)
    for window in logs.windows_run(replicate):
        found = reduction.windows.get(window.key, {})
        if rate := reduction.co_g_min.get(window.key):
            cells[f"{window.path}co_g_min"] = rate.averaged(RATE_POINTS).trace("co_g_min")
        if "co" in reduction.indoor_pollutants:
            mass = found.get("indoor_co_g")
            cells[f"{window.path}indoor.co_g"] = mass if mass is not None and mass >= 0 else None
        if "cross_section_m2_g" in found and "pm_g" in found:
            # What a replicate without a filter would have made of the same light.
            uncalibrated_g = found["pm_g"] * found["cross_section_m2_g"] / USUAL_CROSS_SECTION_M2_G
            cells[f"{window.path}optical_pm_g"] = max(uncalibrated_g, 0.0)
    return cells
