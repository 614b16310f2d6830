"""A whole test to ISO 19867-1: its phases, and their weighted means."""

from collections.abc import Mapping, Sequence

from apps.engine.language.words import N_
from apps.engine.physics import heat, water
from apps.engine.protocol import SET_SECTION
from apps.engine.working.terms import Term, mean, total
from apps.engine.working.worksheet import Worksheet

from ..boiling import safety
from . import emissions, energy, fuels, omissions, procedure, quality, set_checks
from .document import PHASES, IsoDocument, IsoWorksheet, phases_run
from .metrics import COMBINED, OVERALL, WEIGHTED, WHOLE_TEST

SEA_LEVEL_BOILING_K = 373.14


def calculate(sheet: IsoWorksheet) -> None:
    if run := phases_run(sheet):
        _work_out(sheet, run)
        procedure.check(sheet)
    quality.check(sheet)


def _work_out(sheet: IsoWorksheet, run: Sequence[str]) -> None:
    boiling_c = sheet.put(OVERALL, "boiling_point_c", boiling_point_c(sheet))
    latent_kj_kg = sheet.put(OVERALL, "latent_heat_kj_kg", water.latent_heat_kj_kg(boiling_c))
    fired = sheet.once(fuels.as_fired)
    for phase in run:
        energy.calculate(sheet, phase, fired=fired, latent_kj_kg=latent_kj_kg)
        emissions.calculate(sheet, phase)
    weights = sheet.general.once(phase_weights)
    if weights and weights.keys() <= set(run):
        _combine(sheet, weights)
        _sum(sheet, list(weights))


def boiling_point_c(sheet: IsoWorksheet) -> Term:
    """As typed for the replicate or the set, else from the air's pressure, else from the altitude."""
    if sheet.has("boiling_point_c"):
        return sheet.read("boiling_point_c")
    if sheet.general.has("boiling_point_c"):
        return sheet.general.read("boiling_point_c")
    if sheet.has("pressure_kpa") or not sheet.general.has("altitude_m"):
        return water.boiling_point_under(sheet.read("pressure_kpa"), at_sea_level_k=SEA_LEVEL_BOILING_K)
    return water.boiling_point_at(sheet.general.read("altitude_m"))


def phase_weights(general: Worksheet[IsoDocument, IsoDocument]) -> dict[str, Term | None]:
    """The phases that count. With none typed, they are those begun in any included replicate, and weigh alike (None)."""
    if not general.has("weights"):
        return dict.fromkeys(general.part.phases_begun)
    typed = {phase: general.read(path) for phase in PHASES if general.has(path := f"weights.{phase}")}
    weights: dict[str, Term | None] = {phase: weight for phase, weight in typed.items() if weight.value != 0}
    if not weights:
        general.error("no_weight", f"weights.{PHASES[0]}", N_("At least one phase must have a weight above 0."))
    return weights


def _combine(sheet: IsoWorksheet, weights: Mapping[str, Term | None]) -> None:
    """The weighted mean of the phases' ratios."""
    typed = {phase: weight for phase, weight in weights.items() if weight}
    for key in WEIGHTED:
        if typed:
            figure = total(weight * sheet.get(phase, key) for phase, weight in typed.items()) / total(typed.values())
        else:
            figure = mean(sheet.get(phase, key) for phase in weights)
        sheet.put(COMBINED, key, figure)


def _sum(sheet: IsoWorksheet, phases: Sequence[str]) -> None:
    def summed(key: str) -> Term:
        return total(sheet.get(phase, key) for phase in phases)

    useful_kj = summed("useful_energy_kj")
    for key, fuel_key in (("efficiency_no_char_pct", "fuel_energy_kj"), ("efficiency_with_char_pct", "net_energy_kj")):
        sheet.put(WHOLE_TEST, key, heat.efficiency_pct(useful_kj=useful_kj, fuel_kj=summed(fuel_key)))
    for pollutant in ("co", "pm"):
        per_mj = emissions.per(pollutant, grams=summed(f"{pollutant}_g"), of=useful_kj / 1000)
        sheet.put(WHOLE_TEST, emissions.delivered_key(pollutant), per_mj)


def conclude(general: Worksheet[IsoDocument, IsoDocument], replicates: Sequence[IsoWorksheet]) -> None:
    safety.put_index(general)
    if general.has("durability_score"):
        general.put(SET_SECTION, "durability_score", general.read("durability_score"))
    omissions.check_phases(general, replicates, general.once(phase_weights))
    omissions.check_emissions(general, replicates)
    omissions.check_blanks(general, replicates)
    set_checks.check(general, replicates)
