"""The pot-swap test's sheets, and what it takes from logger files."""

from typing import TYPE_CHECKING

from apps.engine.language.words import N_
from apps.engine.logs.plug import LogWindow
from apps.engine.readings import common_blocks as common
from apps.engine.readings.cells import Cells
from apps.engine.readings.layout import Block, Column, Fields, Grid, Panel, under
from apps.engine.working.statistics import average

from ..boiling.logs import exhaust_cells
from .document import (
    PAPER_POTS,  # noqa: F401  (released here)
    PotSwapDocument,
    PotSwapReplicate,
    SwappedPot,
)
from .metrics import OVERALL, POT
from .steps import (
    LOAD,
    pots_laid_out,
    steps,  # noqa: F401  (released here)
)

if TYPE_CHECKING:
    from apps.engine.logs.inputs_and_outputs import Reduction


def general_sheet(document: PotSwapDocument) -> list[Block]:
    return [
        common.TEST,
        Fields(
            N_("Method"),
            ["pots_planned", "pot_material", "pot_kj_kg_k", "igniter_lhv_kj_kg", "air_dry_lhv_kj_kg", "pots"],
        ),
        Fields(common.AMBIENT.title, [*common.AMBIENT.paths, "boiling_point_c"]),
        common.STOVE,
        common.SAMPLE,
        common.FUEL,
        Fields(N_("Emission testing"), under("emissions", "pressure_kpa hood_flow_m3_h")),
        common.UNCERTAINTY,
        common.NOTES,
    ]


def replicate_sheet(document: PotSwapDocument, replicate: PotSwapReplicate) -> list[Block]:
    names = " ".join(SwappedPot.model_fields)
    panels = [
        Panel(
            N_("Pot {n}"),
            [Column("", under(f"pots.{index}", names))],
            index + 1,
            [f"{POT}_{index + 1}.cooking_power_w"],
        )
        for index in pots_laid_out(document, replicate)
    ]
    return [
        Fields(N_("Before the test"), [*LOAD, "air_c", "date", "testers"]),
        *common.MOISTURE,
        Grid(
            N_("Pots"), panels, N_("A pot with no time put on went on as the last one boiled. Leave unused pots blank.")
        ),
        Fields(
            N_("Evaporation, and the end of the test"),
            [*under("evaporation", "end_time end_c water_g duration_min"), "fuel_added_g", "fuel_end_g"],
        ),
        Fields(
            N_("Emissions"),
            [
                *under("background", "co2_ppm co_ppm"),
                *under("exhaust", "co2_ppm co_ppm duct_c flow_m3_h"),
                "totals.co_g",
            ],
            N_("A total takes the place of its average."),
        ),
        Fields(N_("Notes"), ["notes"], folded=True),
    ]


def conditions(document: PotSwapDocument) -> dict[str, float | None]:
    pots = [pot for replicate in document.replicates if not replicate.excluded for pot in replicate.pots]
    masses = {
        N_("Pot mass (g)"): [pot.pot_g for pot in pots if pot.pot_g],
        N_("Water mass (g)"): [pot.water_g for pot in pots if pot.water_g],
    }
    return {label: average(values) if values else None for label, values in masses.items()}


def windows(replicate: PotSwapReplicate) -> list[LogWindow]:
    return [
        LogWindow(OVERALL, replicate.pots[0].start_time if replicate.pots else None, replicate.evaporation.end_time)
    ]


def fill(replicate: PotSwapReplicate, reduction: "Reduction") -> Cells:
    cells = exhaust_cells(reduction, OVERALL, "", ("co2", "co"))
    return {path: value for path, value in cells.items() if path != "totals.co2_g"}
