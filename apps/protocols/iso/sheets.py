"""The sheets of ISO 19867-1."""

from apps.engine.language.words import N_
from apps.engine.readings import common_blocks as common
from apps.engine.readings.layout import Block, Column, Fields, Grid, Panel, under

from ..boiling import safety
from .document import PHASE_LABELS, PHASES, IsoDocument, IsoReplicate


def general_sheet(document: IsoDocument) -> list[Block]:
    return [common.TEST, common.STOVE, common.FUEL, safety.BLOCK, common.UNCERTAINTY, common.NOTES]


def replicate_sheet(document: IsoDocument, replicate: IsoReplicate) -> list[Block]:
    rows = "time fuel_g char_g water_c.0 pot_g.0"
    panels = [
        Panel(
            PHASE_LABELS[phase],
            [Column(N_("Start"), under(f"{phase}.start", rows)), Column(N_("End"), under(f"{phase}.end", rows))],
        )
        for phase in PHASES
    ]
    return [
        Fields(N_("Conditions"), ["date", "air_c", "pressure_kpa", "moisture_wet_pct", "pot_dry_g.0"]),
        Grid(N_("Readings"), panels),
    ]
