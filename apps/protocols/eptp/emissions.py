"""The masses of CO₂, CO and PM that a phase emitted (EPTP, Appendices A and F)."""

from collections.abc import Iterator

from apps.engine.language.words import N_
from apps.engine.physics import gas
from apps.engine.working.terms import ZERO, Term, larger, mean, short_for, total

from ..boiling import carbon_limits, exhaust, plausibility
from ..boiling.phase_order import phases_run
from .document import EptpWorksheet
from .metrics import OVERALL

BACKGROUND_FILTERS = ("background_filter", "background_filter_end")
MASS_KEYS = {"co2": "co2_g", "co": "co_g", "pm": "pm_mg"}


def reading_of(sheet: EptpWorksheet, phase: str, pollutant: str) -> str | None:
    """The cell that gives this pollutant: a filter before a total, and a total before an average."""
    if pollutant == "pm" and exhaust.has_filter(sheet, f"{phase}."):
        return f"{phase}.filter.after_g"
    return _sensed_at(sheet, phase, pollutant)


def _sensed_at(sheet: EptpWorksheet, phase: str, pollutant: str) -> str | None:
    paths = (f"{phase}.totals.{pollutant}_g", f"{phase}.exhaust.{exhaust.CONCENTRATION[pollutant]}")
    return next(filter(sheet.has, paths), None)


def pm_source(sheet: EptpWorksheet, phase: str) -> str | None:
    """Either "filter" or "optical". A typed total does not show which, unless the sheet says so."""
    if exhaust.has_filter(sheet, f"{phase}."):
        return "filter"
    if not _sensed_at(sheet, phase, "pm"):
        return None
    if sheet.part.log and any(trace.key in ("pm", "pm_mass") for trace in sheet.part.log.traces):
        return "optical"
    stated: str | None = sheet.value("pm_source")
    return stated or ("optical" if sheet.has(f"{phase}.exhaust.pm_ug_m3") else None)


def leak_is_measured(sheet: EptpWorksheet, phase: str) -> bool:
    return bool(sheet.general.value("stove.chimney")) and sheet.has(f"{phase}.indoor.co_g")


def record(sheet: EptpWorksheet, phase: str) -> None:
    for pollutant, key in MASS_KEYS.items():
        if not reading_of(sheet, phase, pollutant):
            continue
        if pollutant == "pm":
            sheet.put(phase, key, 1000 * _pm_g(sheet, phase))
        elif pollutant == "co" and leak_is_measured(sheet, phase):
            sheet.put(phase, key, _sensed_g(sheet, phase, pollutant) + sheet.read(f"{phase}.indoor.co_g"))
        else:
            sheet.put(phase, key, _sensed_g(sheet, phase, pollutant))


def withhold_impossible(sheet: EptpWorksheet, phase: str) -> None:
    """Once the phase's fuel is known. A simmer may burn more char than fresh fuel."""
    fuel_g = sheet.get(phase, "equivalent_dry_fuel_g")
    if not sheet.general.part.batch:
        fuel_g = larger(fuel_g, sheet.get(phase, "fuel_moist_g"))
    masses = {
        pollutant: (sheet.get(phase, key) / (1000 if pollutant == "pm" else 1), path)
        for pollutant, key in MASS_KEYS.items()
        if (path := reading_of(sheet, phase, pollutant))
    }
    fraction = sheet.general.value("fuel.carbon_fraction") or 1
    for pollutant in carbon_limits.impossible(sheet, masses, carbon_burned_g=fuel_g * fraction):
        plausibility.withhold(sheet, phase, MASS_KEYS[pollutant], *(["background_pm_mg"] if pollutant == "pm" else []))


def _sensed_g(sheet: EptpWorksheet, phase: str, pollutant: str) -> Term:
    at = f"{phase}."
    if sheet.has(f"{at}totals.{pollutant}_g"):
        return sheet.read(f"{at}totals.{pollutant}_g")
    volume = sheet.put(phase, "exhaust_volume_m3", exhaust.volume_m3(sheet, at, phase))
    net = exhaust.net_concentration(sheet, at, pollutant)
    return exhaust.captured_g(sheet, at, pollutant, net=net, volume_m3=volume)


def _pm_g(sheet: EptpWorksheet, phase: str) -> Term:
    if exhaust.has_filter(sheet, f"{phase}."):
        return _filter_pm_g(sheet, phase)
    grams = _sensed_g(sheet, phase, "pm")
    if pm_source(sheet, phase) == "optical" and sheet.general.has("sampling.optical_factor"):
        return grams * sheet.general.read("sampling.optical_factor")
    return grams


def _filter_pm_g(sheet: EptpWorksheet, phase: str) -> Term:
    """(filter gain − background rate × time) × hood flow / filter flow."""
    at = f"{phase}."
    filter_l_min = sheet.read(f"{at}filter.flow_l_min")
    hood_over_filter = exhaust.flow_m3_h(sheet, at) / (filter_l_min * 60 / 1000)
    rate_mg_min = _background_mg_min(sheet, filter_l_min)
    background_g = rate_mg_min / 1000 * sheet.get(phase, "duration_min")
    if rate_mg_min.value == 0:
        background_g = short_for(background_g, ZERO)
    if background_g.value:
        sheet.put(phase, "background_pm_mg", 1000 * background_g * hood_over_filter)
    net_g = exhaust.filter_gain_g(sheet, at) - background_g
    if net_g.value is not None and net_g.value < 0:
        sheet.warn("below_background", f"{at}filter.after_g", exhaust.BELOW_BACKGROUND)
    return net_g * hood_over_filter


def _background_mg_min(sheet: EptpWorksheet, filter_l_min: Term) -> Term:
    """What the intake air alone puts on a test filter: the mean of the day's background filters."""
    first, last = BACKGROUND_FILTERS
    if sheet.general.value("sampling.intake_air") == "hepa" and not (sheet.has(first) or sheet.has(last)):
        return ZERO
    return mean(_rate_mg_min(sheet, name, filter_l_min) for name in ([first, last] if sheet.has(last) else [first]))


def _rate_mg_min(sheet: EptpWorksheet, name: str, filter_l_min: Term) -> Term:
    gain_mg = sheet.read(f"{name}.gain_mg")
    read = sheet.read_if_usable if gain_mg.value == 0 else sheet.read
    rate = gain_mg / read(f"{name}.minutes")
    if sheet.has(f"{name}.flow_l_min"):
        rate = rate * filter_l_min / read(f"{name}.flow_l_min")
    return short_for(rate, ZERO) if gain_mg.value == 0 else rate


def carbon_g(sheet: EptpWorksheet, phase: str) -> Term:
    """The carbon in a phase's CO and CO₂ (Appendix B)."""
    return total(sheet.get(phase, f"{name}_g") * gas.CARBON_G_MOL / mass for name, mass in gas.MOLAR_MASS.items())


def record_calibration(sheet: EptpWorksheet) -> None:
    """Filter PM over optical PM, in the phases where both ran (Appendix A)."""
    pairs = list(_filter_and_optical_g(sheet))
    if not pairs:
        return
    optical_g = total(optical for _, _, optical in pairs)
    if optical_g.value is not None and optical_g.value <= 0:
        sheet.warn(
            "no_optical_signal",
            pairs[0][0],
            N_("The optical sensor saw no PM beside the filter, so it cannot be calibrated. Check its readings."),
        )
        return
    sheet.put(OVERALL, "filter_over_optical", total(weighed for _, weighed, _ in pairs) / optical_g)


def _filter_and_optical_g(sheet: EptpWorksheet) -> Iterator[tuple[str, Term, Term]]:
    for phase in phases_run(sheet):
        if not exhaust.has_filter(sheet, f"{phase}."):
            continue
        weighed_g = sheet.get(phase, "pm_mg") / 1000
        if sheet.has(path := f"{phase}.optical_pm_g"):
            yield path, weighed_g, sheet.read(path)
        elif (sensed := _sensed_at(sheet, phase, "pm")) and sheet.value("pm_source") != "filter":
            yield sensed, weighed_g, _sensed_g(sheet, phase, "pm")
