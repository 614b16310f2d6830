"""Phases and emission readings that a set lacks, each of which leaves results missing.

They are looked for in the whole set, so that a sheet does not complain of what is still to come.
"""

from collections.abc import Sequence
from functools import partial

from apps.engine.language.words import N_
from apps.engine.working.worksheet import Worksheet

from ..boiling import exhaust, gaps, indoor
from ..boiling.document import COLD, HOT, SIMMER
from ..boiling.phase_order import phases_run
from . import fuelling, other_pollutants
from .document import MAX_POLLUTANTS, WbtDocument, WbtWorksheet
from .emission_checks import reading_path

_OMITTED = {
    COLD: N_("There is no cold start, so the high-power figures and the benchmarks are missing. Enter its readings."),
    SIMMER: N_(
        "There is no simmer, so the low-power and indoor figures and the benchmarks are missing. Enter its readings."
    ),
}


def check_phases(general: Worksheet[WbtDocument], replicates: Sequence[WbtWorksheet]) -> None:
    """Only the hot start may be omitted, and only for a low-mass stove (section II), as a burner is taken to be."""
    quick = general.value("quick_test")
    allowed = fuelling.is_fluid(general.part) if quick is None else quick
    mixed = any(sheet.has(HOT) for sheet in replicates)
    for sheet in replicates:
        if not phases_run(sheet):
            gaps.note_empty(sheet, COLD)
            continue
        for phase, template in _OMITTED.items():
            if not sheet.has(phase):
                sheet.warn("phase_omitted", f"{phase}.start.time", template)
        if not sheet.has(HOT) and (mixed or not allowed):
            template = (
                N_("This replicate has no hot start, though others have one. They should all be run alike.")
                if mixed
                else N_(
                    "There is no hot start. It may be omitted only for a low-mass stove whose cold and hot starts agreed in earlier tests. If that is so, say it in the general information."
                )
            )
            sheet.warn("phase_omitted", f"{HOT}.start.time", template)


def check_hot_start_char(replicates: Sequence[WbtWorksheet]) -> None:
    """It need not be weighed, but a blank among replicates that weighed it is a different method or a lost reading."""
    path = f"{HOT}.end.char_g"
    if any(sheet.has(path) for sheet in replicates):
        for sheet in replicates:
            if sheet.has(HOT) and not sheet.has(path) and sheet.get(HOT, "net_char_g").value:
                sheet.warn(
                    "hot_start_char_assumed",
                    path,
                    N_("Other replicates have this reading. Without it, the cold start's char is assumed."),
                )


def check_emissions(general: Worksheet[WbtDocument], replicates: Sequence[WbtWorksheet]) -> None:
    """Quiet where no emission was measured or meant to be."""
    if not any(map(phases_run, replicates)):
        return
    method = general.value("emissions.method")
    measured = [
        pollutant
        for pollutant in exhaust.WITH_HYDROCARBONS
        if method and gaps.ask_in_every_phase(replicates, partial(_total_paths, pollutant))
    ]
    if method:
        _check_pollutants(general, replicates, measured)
        gaps.ask_in_every_phase(replicates, lambda sheet, phase: [f"{phase}.exhaust.sample_humidity_pct"])
    if method == "carbon_balance" and "co2" in measured:
        _check_flows(general, replicates)
    if general.value("stove.chimney"):
        inside = [key for key in indoor.RATED if gaps.ask_in_every_phase(replicates, partial(_indoor_paths, key))]
        if measured or inside:
            indoor.check_measured(general, inside)


def _total_paths(pollutant: str, sheet: WbtWorksheet, phase: str) -> list[str]:
    path = reading_path(sheet, phase, pollutant)
    return [path, f"{phase}.filter.before_g"] if ".filter." in path else [path]


def _indoor_paths(pollutant: str, sheet: WbtWorksheet, phase: str) -> list[str]:
    return [f"{phase}.indoor.{pollutant}_g"]


def _other_paths(index: int, sheet: WbtWorksheet, phase: str) -> list[str]:
    return other_pollutants.paths(sheet.general.part, phase, index)


def _check_pollutants(
    general: Worksheet[WbtDocument], replicates: Sequence[WbtWorksheet], measured: Sequence[str]
) -> None:
    if lacking := [name for key, name in indoor.RATED.items() if key not in measured]:
        general.warn(
            "pollutant_not_measured",
            "emissions.method",
            N_(
                "The emission tiers need CO and PM. This method has no readings of: {names}. Enter them, or clear the method if nothing was measured."
            ),
            names=", ".join(lacking),
        )
    declared = other_pollutants.declared(general.part)
    for index in range(MAX_POLLUTANTS):
        if not gaps.ask_in_every_phase(replicates, partial(_other_paths, index)) and index in declared:
            general.warn(
                "pollutant_not_measured",
                f"pollutants.{index}.name",
                N_("This pollutant has no readings. Enter them on each replicate's sheet, or clear it here."),
            )


def _check_flows(general: Worksheet[WbtDocument], replicates: Sequence[WbtWorksheet]) -> None:
    if not all(exhaust.has_flow(sheet, f"{phase}.") for sheet in replicates for phase in phases_run(sheet)):
        general.warn(
            "no_hood_check",
            "emissions.hood_flow_m3_h",
            N_("Without a flow, the hood's carbon balance cannot be checked. Enter the hood's flow, or each phase's."),
        )
