"""One phase's fuel, water and efficiencies (ISO 19867-1, 5.4). Grams times kJ/kg are joules."""

from collections.abc import Mapping
from typing import NamedTuple

from apps.engine.language.words import N_
from apps.engine.physics import fuel
from apps.engine.physics.heat import efficiency_pct, power_w
from apps.engine.working.terms import WITHHELD, ZERO, Term, total

from ..boiling import phase_equations, plausibility
from ..boiling.document import MAX_POTS
from . import fuels
from .document import IsoWorksheet

WATER_KJ_KG_K = 4.18
_FUEL_RESULTS = ("fuel_moist_g", "dry_fuel_g", "fuel_energy_kj", "net_energy_kj")


class Water(NamedTuple):
    """All the pots of a phase."""

    start_g: Term
    vaporized_g: Term
    warmed_g_c: Term


def useful_energy_kj(*, warmed_g_c: Term, vaporized_g: Term, latent_kj_kg: Term) -> Term:
    """Heat that warmed the water to its highest temperature, and evaporated some (5.4.2, formula 4)."""
    return (WATER_KJ_KG_K * warmed_g_c + vaporized_g * latent_kj_kg) / 1000


def calculate(sheet: IsoWorksheet, phase: str, *, fired: Mapping[str, fuels.Fired], latent_kj_kg: Term) -> None:
    minutes = sheet.put(phase, "duration_min", phase_equations.duration_min(sheet, phase))
    _time_to_boil(sheet, phase, minutes)
    char_kj = _fuel(sheet, phase, fired)
    water = _water(sheet, phase)
    vaporized_g = sheet.put(phase, "water_vaporized_g", water.vaporized_g)
    useful_kj = sheet.require(
        useful_energy_kj(warmed_g_c=water.warmed_g_c, vaporized_g=vaporized_g, latent_kj_kg=latent_kj_kg),
        lambda kj: kj > 0,
        "water_not_heated",
        f"{phase}.highest_water_c.0",
        N_("By these readings the water took up no heat. Check its temperatures and masses."),
    )
    if not _is_possible(sheet, phase, useful_kj=useful_kj, water_g=water.start_g):
        plausibility.withhold(sheet, phase, *_FUEL_RESULTS, "water_vaporized_g")
        return
    useful_kj = sheet.put(phase, "useful_energy_kj", useful_kj)
    moist_g, dry_g, fuel_kj, net_kj = (sheet.get(phase, key) for key in _FUEL_RESULTS)
    no_char = sheet.put(phase, "efficiency_no_char_pct", efficiency_pct(useful_kj=useful_kj, fuel_kj=fuel_kj))
    phase_equations.check_efficiency(sheet, no_char, f"{phase}.start.fuel_g")
    sheet.put(phase, "efficiency_with_char_pct", efficiency_pct(useful_kj=useful_kj, fuel_kj=net_kj))
    sheet.put(phase, "char_energy_pct", 100 * char_kj / fuel_kj)  # 5.4.6, formula 8
    sheet.put(phase, "char_mass_pct", 100 * sheet.get(phase, "net_char_g") / moist_g)  # 5.4.7, formula 9
    sheet.put(phase, "cooking_power_w", power_w(kj=useful_kj, minutes=minutes))  # 5.4.3, formula 5
    sheet.put(phase, "firepower_w", power_w(kj=net_kj, minutes=minutes))
    sheet.put(phase, "burning_rate_g_min", moist_g / minutes)
    sheet.put(phase, "dry_burning_rate_g_min", dry_g / minutes)


def _time_to_boil(sheet: IsoWorksheet, phase: str, minutes: Term) -> None:
    if not sheet.has(path := f"{phase}.boil_time"):
        return
    to_boil = sheet.minutes_between(f"{phase}.start.time", path)
    if to_boil.value is not None and not 0 < to_boil.value <= (minutes.value or plausibility.LONG_PHASE_MIN) + 1e-9:
        sheet.warn("boil_time_outside", path, N_("This time lies outside the phase, so no time to boil is given."))
    else:
        sheet.put(phase, "time_to_boil_min", to_boil)


def _fuel(sheet: IsoWorksheet, phase: str, fired: Mapping[str, fuels.Fired]) -> Term:
    """Records the fuel that was fed and its energy, and returns the energy left in the char."""
    fed_g = {name: fuels.fed_g(sheet, phase, name) for name in fuels.weighed(sheet, phase)}
    sheet.put(phase, "fuel_moist_g", total(fed_g.values()))
    sheet.put(phase, "dry_fuel_g", total(fuel.dry_g(g, fired[name].moisture_pct) for name, g in fed_g.items()))
    fuel_kj = sheet.require(
        total(g * fired[name].kj_kg for name, g in fed_g.items()) / 1000,
        lambda kj: kj > 0,
        "no_fuel_burned",
        f"{phase}.end.fuel_g",
        N_("By these readings the fuel gave no heat. Check its masses and its moisture."),
    )
    fuel_kj = sheet.put(phase, "fuel_energy_kj", fuel_kj)
    char_g = sheet.put(phase, "net_char_g", _net_char_g(sheet, phase))
    needs_value = char_g.value or sheet.general.has("fuel.char_lhv_kj_kg")
    char_kj = char_g * sheet.general.read("fuel.char_lhv_kj_kg") / 1000 if needs_value else char_g
    net_kj = sheet.require(
        fuel_kj - char_kj,
        lambda kj: kj > 0,
        "char_exceeds_fuel",
        f"{phase}.end.char_g",
        N_("The char holds more energy than the fuel that was fed. Was its container weighed at the start too?"),
    )
    sheet.put(phase, "net_energy_kj", net_kj)
    if fuel_kj.value is not None and net_kj.value is None and char_kj.value is not None:
        plausibility.withhold(sheet, phase, "net_char_g")
        return WITHHELD
    return char_kj


def _net_char_g(sheet: IsoWorksheet, phase: str) -> Term:
    """No reading means no char, and a blank start means none at the start. It may be negative."""
    start, end = f"{phase}.start.char_g", f"{phase}.end.char_g"
    if sheet.has(start):
        return sheet.read(end) - sheet.read(start)
    return sheet.read(end) if sheet.has(end) else ZERO


def pots_weighed(sheet: IsoWorksheet, phase: str) -> list[int]:
    """The first pot, and each other that was weighed in this phase."""
    return [
        index
        for index in range(MAX_POTS)
        if index == 0 or any(sheet.has(f"{phase}.{moment}.pot_g.{index}") for moment in ("start", "end"))
    ]


def _water(sheet: IsoWorksheet, phase: str) -> Water:
    pots = []
    for index in pots_weighed(sheet, phase):
        start_g, _, vaporized_g = phase_equations.read_water_g(sheet, phase, index)
        start_c = phase_equations.read_water_c(sheet, f"{phase}.start.water_c.{index}")
        highest_c = phase_equations.read_water_c(sheet, f"{phase}.highest_water_c.{index}")
        pots.append(Water(start_g, vaporized_g, start_g * (highest_c - start_c)))
    return Water(*(total(column) for column in zip(*pots, strict=True)))


def _is_possible(sheet: IsoWorksheet, phase: str, *, useful_kj: Term, water_g: Term) -> bool:
    """Nothing tells which reading is wrong, so both the fuel's results and the water's must go."""
    path, fuel_kj, net_kj = (
        f"{phase}.start.fuel_g",
        sheet.get(phase, "fuel_energy_kj"),
        sheet.get(phase, "net_energy_kj"),
    )
    return all(
        plausibility.efficiency_is_possible(sheet, efficiency_pct(useful_kj=useful_kj, fuel_kj=kj), path)
        for kj in (fuel_kj, net_kj)
    ) and plausibility.firepower_is_possible(
        sheet,
        released_kj=fuel_kj if net_kj.value is None else net_kj,
        minutes=sheet.get(phase, "duration_min"),
        water_g=water_g,
        path=path,
    )
