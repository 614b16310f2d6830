"""Phases and readings that a set lacks, each of which leaves a result missing or assumed.

They are looked for in the whole set, so that a sheet does not complain of what is still to come.
"""

from collections.abc import Collection, Sequence
from functools import partial

from apps.engine.language.words import N_
from apps.engine.working.worksheet import Worksheet

from ..boiling import gaps, indoor
from ..boiling.document import MAX_POTS
from .document import FILTERS, FUELS, HIGH, LOW, PHASES, IsoDocument, IsoWorksheet, phases_run
from .emissions import UNITS, filters_weighed

# With nothing there, each of these counts as none, and the results change without going missing.
_NONE_IF_BLANK = (
    *("start.char_g", "end.char_g"),
    *(f"start.{name}_g" for name in FUELS[1:]),
    *(f"start.pot_g.{index}" for index in range(1, MAX_POTS)),
)
_TAKEN_FROM_FILTERS = ("filter_blank_g", "background.pm_ug_m3")


def check_phases(
    general: Worksheet[IsoDocument], replicates: Sequence[IsoWorksheet], weighted: Collection[str]
) -> None:
    begun = {phase for sheet in replicates for phase in phases_run(sheet)}
    for phase in PHASES:
        if weighted and phase in begun and phase not in weighted:
            template = N_("This phase was run but weighs 0, so it is left out of the combined figures and the tiers.")
            general.warn("phase_not_weighted", f"weights.{phase}", template)
    due = _phases_due(general, begun)
    for sheet in replicates:
        if not (run := phases_run(sheet)):
            gaps.note_empty(sheet, HIGH)
            continue
        for phase in [phase for phase in PHASES if phase not in run]:
            if phase in weighted:
                template = N_("This phase has a weight but was not run, so the replicate has no combined figures.")
                sheet.warn("phase_omitted", f"{phase}.start.time", template)
            elif phase in due:
                template = N_(
                    "This phase was not run. A stove is tested at all three powers, or at high and low if it has only two."
                )
                sheet.warn("phase_omitted", f"{phase}.start.time", template)


def _phases_due(general: Worksheet[IsoDocument], begun: set[str]) -> Collection[str]:
    """By the stove's power levels. Where they are not stated, the phases that were run tell, or else the weights."""
    levels = general.value("power_levels")
    if levels is None and not general.has("weights") and len(begun) == 2:
        levels = "2" if begun == {HIGH, LOW} else "3"
    return PHASES if levels == "3" else (HIGH, LOW) if levels == "2" else ()


def check_blanks(general: Worksheet[IsoDocument], replicates: Sequence[IsoWorksheet]) -> None:
    for phase in PHASES:
        for path in _NONE_IF_BLANK:
            _check_blank([sheet for sheet in replicates if sheet.has(phase)], f"{phase}.{path}")
    filtered = [sheet for sheet in replicates if any(filters_weighed(sheet, phase) for phase in PHASES)]
    for path in _TAKEN_FROM_FILTERS:
        _check_blank(filtered, path)
    for name in FUELS[1:]:
        weighed = any(sheet.has(f"{phase}.start.{name}_g") for sheet in replicates for phase in PHASES)
        if general.has(name) and not weighed and any(map(phases_run, replicates)):
            template = N_("This fuel was weighed in no phase, so its energy is not counted.")
            general.warn("fuel_not_weighed", f"{name}.name", template)


def _check_blank(replicates: Sequence[IsoWorksheet], path: str) -> None:
    if not any(sheet.has(path) and sheet.value(path) for sheet in replicates):
        return
    for sheet in replicates:
        if not sheet.has(path) and not any(finding.path == path for finding in sheet.findings):
            sheet.warn("assumed_none", path, N_("Other replicates have this reading. Without it, none is assumed."))


def check_emissions(general: Worksheet[IsoDocument], replicates: Sequence[IsoWorksheet]) -> None:
    """Quiet where no emission was measured."""
    measured = [key for key in UNITS if gaps.ask_in_every_phase(replicates, partial(_total_paths, key), PHASES)]
    if general.value("stove.chimney"):
        inside = [
            key for key in indoor.RATED if gaps.ask_in_every_phase(replicates, partial(_indoor_paths, key), PHASES)
        ]
        if measured or inside:
            indoor.check_measured(general, inside)
    elif measured and (lacking := [name for key, name in indoor.RATED.items() if key not in measured]):
        template = N_("The emission tiers need CO and PM. There are no readings of: {names}.")
        general.warn("pollutant_not_measured", "", template, names=", ".join(lacking))


def _total_paths(pollutant: str, sheet: IsoWorksheet, phase: str) -> list[str]:
    on_filter = {"pm": ("after_g", "before_g"), "bc": ("bc_ug_cm2",)}.get(pollutant, ())
    return [f"{phase}.totals.{pollutant}_g", *(f"{phase}.{name}.{cell}" for name in FILTERS for cell in on_filter)]


def _indoor_paths(pollutant: str, sheet: IsoWorksheet, phase: str) -> list[str]:
    return [f"{phase}.indoor.{pollutant}_g"]
