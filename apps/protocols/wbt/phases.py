"""Fuel use and efficiency in each phase (WBT 4.2.3, Appendices 2.2 and 4.2 to 4.4)."""

from collections.abc import Sequence
from dataclasses import replace

from apps.engine.language.words import N_
from apps.engine.physics import fuel
from apps.engine.working.terms import WITHHELD, Term, mean, total

from ..boiling import fuel_and_char, phase_equations, plausibility, water_checks
from ..boiling.document import SIMMER
from ..boiling.phase_equations import Pot
from . import checks, gas_meter
from .document import WbtWorksheet

STANDARD_RISE_C = 75
SIMMER_FLOOR_BELOW_BOILING_C = 6


def high_power(sheet: WbtWorksheet, phase: str, *, boiling_c: Term, as_fired_kj_kg: Term) -> Term:
    """Record a cold or hot start, and return its temperature correction."""
    pots = {index: _pot(sheet, phase, index, boiling_c) for index in phase_equations.pots_used(sheet, phase)}
    checks.check_high_power(sheet, phase, pots[0], boiling_c)
    for index, pot in list(pots.items())[1:]:
        checks.check_filling(sheet, phase, index, pot)
    to_boil_c = {
        index: sheet.require(
            boiling_c - pot.start_c,
            lambda c: c > 0,
            "started_boiling",
            f"{phase}.start.water_c.{index}",
            N_("The water starts at or above the boiling point. Check both temperatures."),
        )
        for index, pot in pots.items()
    }
    # Water that did not reach the boil counts in proportion to how far it got.
    effective_g = total(pot.water_end_g * (pot.end_c - pot.start_c) / to_boil_c[index] for index, pot in pots.items())
    effective_g = sheet.require(
        effective_g,
        lambda g: g > 0,
        "no_water_boiled",
        f"{phase}.end.water_c.0",
        N_("Taken together, the pots lost heat. Check the water temperatures."),
    )
    used = list(pots.values())
    _common(
        sheet,
        phase,
        used,
        effective_g=effective_g,
        warmed_g_c=phase_equations.warmed_g_c(used),
        as_fired_kj_kg=as_fired_kj_kg,
    )
    checks.check_evaporation(sheet, phase, pots[0])

    correction = STANDARD_RISE_C / to_boil_c[0]
    sheet.put(phase, "corrected_time_min", sheet.get(phase, "duration_min") * correction)
    corrected = sheet.put(
        phase, "corrected_specific_consumption_g_l", sheet.get(phase, "specific_consumption_g_l") * correction
    )
    sheet.put(phase, "corrected_specific_energy_kj_l", corrected * sheet.general.read("fuel.lhv_kj_kg") / 1000)
    return correction


def simmer(sheet: WbtWorksheet, *, boiling_c: Term, as_fired_kj_kg: Term) -> None:
    """Only pot 1 counts (Appendix 2.2)."""
    phase_equations.check_simmer_heat(sheet, floor_c=(boiling_c - SIMMER_FLOOR_BELOW_BOILING_C).value)
    pot = _pot(sheet, SIMMER, 0, boiling_c)
    # Much of the water boils away, so the change in temperature acts on its average mass (Appendix 4.4, h_s).
    warmed_g_c = mean([pot.water_start_g, pot.water_end_g]) * (pot.end_c - pot.start_c)
    _common(sheet, SIMMER, [pot], effective_g=pot.water_end_g, warmed_g_c=warmed_g_c, as_fired_kj_kg=as_fired_kj_kg)
    phase_equations.check_simmer_length(sheet, sheet.get(SIMMER, "duration_min"))
    checks.check_evaporation(sheet, SIMMER, pot)
    sheet.put(
        SIMMER,
        "specific_energy_kj_l",
        sheet.get(SIMMER, "specific_consumption_g_l") * sheet.general.read("fuel.lhv_kj_kg") / 1000,
    )

    others = [
        index
        for index in phase_equations.pots_used(sheet, SIMMER)[1:]
        if any(sheet.has(f"{SIMMER}.{moment}.pot_g.{index}") for moment in ("start", "end"))
    ]
    if others:
        lost = [
            sheet.read(f"{SIMMER}.start.pot_g.{index}") - sheet.read(f"{SIMMER}.end.pot_g.{index}") for index in others
        ]
        sheet.put(SIMMER, "water_vaporized_all_pots_g", total([sheet.get(SIMMER, "water_vaporized_g"), *lost]))
        sheet.warn(
            "simmer_counts_pot_1",
            f"{SIMMER}.end.pot_g.{others[0]}",
            N_("Only pot 1 counts in the simmer. The water vaporized from all pots is reported separately."),
        )


def _pot(sheet: WbtWorksheet, phase: str, index: int, boiling_c: Term) -> Pot:
    pot = phase_equations.read_pot(sheet, phase, index)
    start_c = pot.start_c
    if phase == SIMMER:
        start_c = water_checks.possible_water_c(sheet, start_c, f"{phase}.start.water_c.{index}", boiling_c)
    end_c = water_checks.possible_water_c(sheet, pot.end_c, f"{phase}.end.water_c.{index}", boiling_c)
    return replace(pot, start_c=start_c, end_c=end_c)


def _common(
    sheet: WbtWorksheet, phase: str, pots: Sequence[Pot], *, effective_g: Term, warmed_g_c: Term, as_fired_kj_kg: Term
) -> None:
    lhv = sheet.general.read("fuel.lhv_kj_kg")
    minutes = sheet.put(phase, "duration_min", phase_equations.duration_min(sheet, phase))
    moist_g, cell = gas_meter.fuel_used_g(sheet, phase)
    path = f"{phase}.end.{cell}"
    dry_g = fuel_and_char.dry_fuel_g(sheet, phase, moist_g=moist_g, as_fired_kj_kg=as_fired_kj_kg, path=path)
    vaporized_g = sheet.put(phase, "water_vaporized_g", total(pot.vaporized_g for pot in pots))
    water_g = sheet.put(phase, "effective_water_g", effective_g)
    efficiency = phase_equations.efficiency_pct(
        warmed_g_c=warmed_g_c, vaporized_g=vaporized_g, dry_fuel_g=dry_g, lhv_kj_kg=lhv
    )
    if not phase_equations.heat_is_possible(sheet, phase, pots, efficiency=efficiency, path=f"{phase}.start.{cell}"):
        plausibility.withhold(sheet, phase, "gas_volume_m3", "water_vaporized_g", "effective_water_g")
        efficiency = dry_g = WITHHELD
    sheet.put(phase, "thermal_efficiency_pct", efficiency)
    if phase == SIMMER:
        sheet.expect(efficiency, 0, 100, "efficiency_implausible", path, phase_equations.IMPLAUSIBLE_EFFICIENCY)
    else:
        phase_equations.check_efficiency(sheet, efficiency, path)
    sheet.put(phase, "burning_rate_g_min", dry_g / minutes)
    sheet.put(phase, "specific_consumption_g_l", 1000 * dry_g / water_g)
    sheet.put(phase, "firepower_w", fuel.firepower_w(dry_fuel_g=dry_g, lhv_kj_kg=lhv, minutes=minutes))
