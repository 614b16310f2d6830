"""Pollutants that the lab names (WBT 4.2.3, section VI.E and Appendix 6.1).

They are left out of the exhaust's carbon, since the hydrocarbons or the PM already hold any that they contain.
"""

from collections.abc import Mapping

from apps.engine.language.words import N_, tr
from apps.engine.readings import causes
from apps.engine.working.terms import WITHHELD, Term, mean

from ..boiling import exhaust
from ..boiling.document import SIMMER
from ..boiling.indoor import MORE_THAN_FUEL
from ..boiling.phase_equations import high_power_phases
from .document import MAX_POLLUTANTS, WbtDocument, WbtWorksheet
from .metrics import POLLUTANT


def section(index: int) -> str:
    return f"{POLLUTANT}_{index + 1}"


def declared(document: WbtDocument) -> dict[int, str]:
    """What to call each pollutant of the general information, by its place there."""
    return {
        index: pollutant.name or tr("Pollutant {n}", n=index + 1)
        for index, pollutant in enumerate(document.pollutants)
        if pollutant.name or pollutant.molar_mass_g_mol
    }


def section_names(document: WbtDocument) -> dict[str, str]:
    return {section(index): pollutant.name for index, pollutant in enumerate(document.pollutants) if pollutant.name}


def concentration_cells(document: WbtDocument, index: int) -> tuple[str, str]:
    """The cell that the sheet shows, and then the other: a gas with a molar mass is read in ppm."""
    ppm, ug_m3 = f"other_ppm.{index}", f"other_ug_m3.{index}"
    is_gas = index < len(document.pollutants) and document.pollutants[index].molar_mass_g_mol is not None
    return (ppm, ug_m3) if is_gas else (ug_m3, ppm)


def paths(document: WbtDocument, phase: str, index: int) -> list[str]:
    """Where the chosen method looks for this pollutant."""
    if document.emissions.method == "entered_totals":
        return [f"{phase}.totals.other_g.{index}"]
    return [f"{phase}.exhaust.{name}" for name in concentration_cells(document, index)]


def calculate(sheet: WbtWorksheet, *, delivered_mj: Mapping[str, Term]) -> None:
    if not sheet.general.value("emissions.method"):
        return
    for index in range(MAX_POLLUTANTS):
        key = section(index)
        high = mean(_phase_mg(sheet, phase, index) / delivered_mj[phase] for phase in high_power_phases(sheet))
        sheet.put(key, "high_power_mg_mj", high)
        if any(term.invalid for term in sheet.results.get(SIMMER, {}).values()):
            sheet.invalidate(key)
        litres = sheet.get(SIMMER, "effective_water_g") / 1000
        low = _phase_mg(sheet, SIMMER, index) / (sheet.get(SIMMER, "duration_min") * litres)
        sheet.put(key, "low_power_mg_min_l", low)


def _phase_mg(sheet: WbtWorksheet, phase: str, index: int) -> Term:
    """Record the mass emitted in a phase and its factors, and return the first."""
    path = next(filter(sheet.has, paths(sheet.general.part, phase, index)), None)
    if path is None:
        return WITHHELD
    if not sheet.general.has(name := f"pollutants.{index}.name"):
        sheet.general.warn("pollutant_unnamed", name, N_("This pollutant has readings but no name. Type its name."))
    burned_g, key = sheet.get(phase, "dry_fuel_burned_g"), section(index)
    method = sheet.general.value("emissions.method")
    if method == "entered_totals":
        is_gas = sheet.general.has(f"pollutants.{index}.molar_mass_g_mol")
        grams = sheet.read(path, causes=None if is_gas else (causes.OTHER_PARTICLES[index], *causes.VOLUME))
    elif method == "total_capture":
        grams = _net_g_m3(sheet, phase, index, path) * sheet.get(phase, "exhaust_volume_m3")
    else:
        per_carbon = _net_g_m3(sheet, phase, index, path) / sheet.get(phase, "exhaust_carbon_g_m3")
        grams = per_carbon * sheet.general.read("fuel.carbon_fraction") * burned_g
    grams = sheet.require(
        grams,
        lambda g: burned_g.value is None or g <= burned_g.value,
        "emissions_exceed_fuel",
        path,
        MORE_THAN_FUEL,
    )
    mass_mg = sheet.put(key, f"{phase}_mg", 1000 * grams)
    sheet.put(key, f"{phase}_mg_kg", 1000 * mass_mg / burned_g)
    sheet.put(key, f"{phase}_mg_l", 1000 * mass_mg / sheet.get(phase, "effective_water_g"))
    return mass_mg


def _net_g_m3(sheet: WbtWorksheet, phase: str, index: int, path: str) -> Term:
    at = f"{phase}."
    net = exhaust.net_of_background(sheet, at, path.removeprefix(f"{at}exhaust."))
    if "other_ug_m3" in path:
        return net / 1e6
    return exhaust.density_g_m3(
        sheet, at, ppm=net, molar_mass=sheet.general.read(f"pollutants.{index}.molar_mass_g_mol")
    )
