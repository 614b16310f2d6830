"""A phase's emissions against its fuel, and against each other."""

from collections.abc import Mapping

from apps.engine.checks.fuel_values import ANY_MJ_KG_CARBON, SOLID_MJ_KG_CARBON
from apps.engine.language.words import N_
from apps.engine.physics import fuel
from apps.engine.working.terms import WITHHELD, ZERO, Term, total

from ..boiling import carbon_limits, hood_checks
from ..boiling.plausibility import rounded
from . import fuels
from .document import IsoWorksheet

# Wider than the WBT's, since embers pass unweighed from one phase to the next.
PLAUSIBLE_BALANCE_PCT = (75, 125)
# LEMS's totals lie within 1 % of their filters'.
PM_AGREEMENT = 0.1


def possible(sheet: IsoWorksheet, phase: str, masses: Mapping[str, tuple[Term, str]]) -> dict[str, Term]:
    """Each pollutant's grams, less those that the fuel cannot have given. `masses` holds them with their cells."""
    carbon_g = _carbon_burned_g(sheet, phase)
    embers_g = max(0, -(sheet.get(phase, "net_char_g").value or 0))
    most_g = carbon_g if carbon_g.value else sheet.get(phase, "fuel_moist_g") + embers_g
    # Black carbon is a part of the PM.
    counted = {pollutant: mass for pollutant, mass in masses.items() if pollutant != "bc"}
    refused = carbon_limits.impossible(sheet, counted, carbon_burned_g=most_g)
    grams = {pollutant: WITHHELD if pollutant in refused else mass[0] for pollutant, mass in masses.items()}
    if grams["co2"].value:
        _check_balance(sheet, phase, {pollutant: grams[pollutant] for pollutant in counted}, carbon_g)
    bc_g, pm_g = grams["bc"].value, grams["pm"].value
    if bc_g is not None and pm_g is not None and bc_g > pm_g * (1 + PM_AGREEMENT):
        template = N_("Black carbon is a part of the PM, but comes to more than its {total} g. Check both.")
        sheet.warn("bc_above_pm", masses["bc"][1], template, total=rounded(pm_g))
    return grams


def _carbon_burned_g(sheet: IsoWorksheet, phase: str) -> Term:
    """Known only where each fuel, and any char, has its carbon fraction."""
    general, char_g = sheet.general, sheet.get(phase, "net_char_g")
    if sheet.get(phase, "dry_fuel_g").value is None:
        return WITHHELD
    fed_g = total(
        fuel.dry_g(fuels.fed_g(sheet, phase, name), fuels.moisture_pct(sheet, name))
        * Term(general.value(f"{name}.carbon_fraction"))
        for name in fuels.weighed(sheet, phase)
    )
    burned_g = fed_g - (ZERO if char_g.value == 0 else char_g * Term(general.value("fuel.char_carbon_fraction")))
    return burned_g if (burned_g.value or 0) > 0 else WITHHELD


def _check_balance(sheet: IsoWorksheet, phase: str, grams: Mapping[str, Term], carbon_g: Term) -> None:
    """Without carbon fractions, the fuel's heat still bounds its carbon."""
    path = f"{phase}.totals.co2_g"
    if carbon_g.value:
        caught_pct = hood_checks.emitted_carbon_pct(grams, carbon_burned_g=carbon_g)
        carbon_limits.check_carbon_caught(sheet, caught_pct, PLAUSIBLE_BALANCE_PCT, path)
        return
    least, most = SOLID_MJ_KG_CARBON if sheet.general.value("fuel.state") == "solid" else ANY_MJ_KG_CARBON
    sheet.expect(
        sheet.get(phase, "net_energy_kj") / hood_checks.emitted_carbon_g(grams),
        least,
        most,
        "carbon_balance_implausible",
        path,
        N_(
            "The fuel gave {value} MJ for each kg of carbon that the hood caught, where such fuels give {low} to {high}. Check the flow, the CO₂ sensor and the hood."
        ),
    )


def check_optical_pm(sheet: IsoWorksheet, phase: str) -> None:
    for flag, path in (("exhaust", f"{phase}.totals.pm_g"), ("indoor", f"{phase}.indoor.pm_g")):
        if sheet.value(f"{phase}.{flag}.pm_optical") and sheet.value(path) is not None:
            template = N_("This PM comes from an optical sensor alone, where the protocol weighs it on a filter.")
            sheet.warn("optical_pm_alone", path, template)


def check_typed_pm(sheet: IsoWorksheet, phase: str) -> None:
    """The total may or may not be net of the background."""
    typed_g, volume_m3 = sheet.value(path := f"{phase}.totals.pm_g"), sheet.value(f"{phase}.exhaust.volume_m3")
    ug_m3 = sheet.get(phase, "filter_pm_ug_m3").value
    if typed_g is None or volume_m3 is None or ug_m3 is None:
        return
    background = sheet.value("background.pm_ug_m3") or 0
    low_g, high_g = sorted(max(level, 0) * volume_m3 / 1e6 for level in (ug_m3 - background, ug_m3))
    if not low_g * (1 - PM_AGREEMENT) <= typed_g <= high_g * (1 + PM_AGREEMENT):
        template = N_("The filter gives {value} g. The typed total is used: clear it to use the filter.")
        sheet.warn("pm_disagrees", path, template, value=rounded(low_g))
