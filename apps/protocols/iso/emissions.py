"""One phase's emissions, all caught in a dilution tunnel (ISO 19867-1, 5.3.8 and 5.4)."""

from apps.engine.language.words import N_
from apps.engine.physics import gas
from apps.engine.working.terms import WITHHELD, ZERO, Term, larger, mean, total

from ..boiling import exhaust, hood_checks, indoor
from . import emission_checks
from .document import FILTERS, IsoWorksheet

# The unit in which each pollutant is put against energy and time.
UNITS = {"co": "g", "co2": "g", "pm": "mg", "bc": "mg"}
INDOOR = tuple(indoor.RATED)
CO2_G_MOL, CO_G_MOL = 44.01, 28.01
BALANCE_PRECISION_G = 0.00005


def per(pollutant: str, *, grams: Term, of: Term) -> Term:
    return (1000 * grams if UNITS[pollutant] == "mg" else grams) / of


def delivered_key(pollutant: str) -> str:
    return f"{pollutant}_{UNITS[pollutant]}_mjd"


def calculate(sheet: IsoWorksheet, phase: str) -> None:
    concentration = _filter_pm_ug_m3(sheet, phase)
    delivered_mj = sheet.get(phase, "useful_energy_kj") / 1000
    masses = {pollutant: _emitted(sheet, phase, pollutant, concentration) for pollutant in UNITS}
    for pollutant, possible_g in emission_checks.possible(sheet, phase, masses).items():
        grams, unit = sheet.put(phase, f"{pollutant}_g", possible_g), UNITS[pollutant]
        if grams.value is None:
            continue
        sheet.put(phase, f"{pollutant}_g_kg", 1000 * grams / sheet.get(phase, "dry_fuel_g"))
        sheet.put(phase, delivered_key(pollutant), per(pollutant, grams=grams, of=delivered_mj))
        fuel_mj = sheet.get(phase, "net_energy_kj") / 1000
        sheet.put(phase, f"{pollutant}_{unit}_mj_fuel", per(pollutant, grams=grams, of=fuel_mj))
        sheet.put(phase, f"{pollutant}_{unit}_min", per(pollutant, grams=grams, of=sheet.get(phase, "duration_min")))
    co_mol, co2_mol = sheet.get(phase, "co_g") / CO_G_MOL, sheet.get(phase, "co2_g") / CO2_G_MOL
    sheet.put(phase, "mce_pct", gas.combustion_efficiency_pct(co_ppm=co_mol, co2_ppm=co2_mol))
    for pollutant in INDOOR:
        grams = _indoor_g(sheet, phase, pollutant)
        sheet.put(phase, f"indoor_{delivered_key(pollutant)}", per(pollutant, grams=grams, of=delivered_mj))
        hood_checks.check_factor(sheet, phase, pollutant, masses[pollutant][1])
    hood_checks.check_time_sampled(sheet, phase)
    emission_checks.check_optical_pm(sheet, phase)
    emission_checks.check_typed_pm(sheet, phase)


def _emitted(sheet: IsoWorksheet, phase: str, pollutant: str, filter_ug_m3: Term) -> tuple[Term, str]:
    """The grams, and the cell that they come from. A total that was typed or logged comes first."""
    if sheet.has(typed := f"{phase}.totals.{pollutant}_g"):
        return sheet.read(typed), typed
    if pollutant == "pm" and filters_weighed(sheet, phase):
        grams = _net_of_background(sheet, phase, filter_ug_m3) * sheet.read(f"{phase}.exhaust.volume_m3") / 1e6
        return grams, f"{phase}.filter.after_g"
    return (_black_carbon_g(sheet, phase), f"{phase}.filter.bc_ug_cm2") if pollutant == "bc" else (WITHHELD, typed)


def _indoor_g(sheet: IsoWorksheet, phase: str, pollutant: str) -> Term:
    """All of a stove's emissions stay indoors, unless it has a chimney: then only what was measured there."""
    measured = sheet.has(path := f"{phase}.indoor.{pollutant}_g")
    if sheet.general.value("stove.chimney"):
        return indoor.indoor_g(sheet, phase, f"{pollutant}_g") if measured else WITHHELD
    if measured:
        sheet.warn("indoor_without_chimney", path, indoor.WITHOUT_CHIMNEY)
    return sheet.get(phase, f"{pollutant}_g")


def filters_weighed(sheet: IsoWorksheet, phase: str) -> list[str]:
    """The paths of their groups."""
    paths = (f"{phase}.{name}" for name in FILTERS)
    return [path for path in paths if sheet.has(f"{path}.before_g") or sheet.has(f"{path}.after_g")]


def is_flow_only(sheet: IsoWorksheet, group: str) -> bool:
    """A train weighed as 0 and 0 has no filter of its own: it drew through the other's."""
    return bool(sheet.value(f"{group}.before_g") == sheet.value(f"{group}.after_g") == 0)


def balance_precision_g(sheet: IsoWorksheet) -> float:
    return float(sheet.general.value("uncertainty.filter_g") or BALANCE_PRECISION_G)


def _filter_pm_ug_m3(sheet: IsoWorksheet, phase: str) -> Term:
    if not (filters := filters_weighed(sheet, phase)):
        return WITHHELD
    gains = []
    for path in [path for path in filters if not is_flow_only(sheet, path)] or filters:
        # A clean stove's filter may lose that much by chance.
        gain_g = exhaust.gain_g(sheet, path, slack_g=balance_precision_g(sheet))
        gains.append(gain_g - sheet.read("filter_blank_g") if sheet.has("filter_blank_g") else gain_g)
    gain_mg = sheet.put(phase, "filter_gain_mg", 1000 * total(gains))
    concentration = gas.filter_ug_m3(
        gain_g=gain_mg / 1000,
        flow_l_min=total(_flow_l_min(sheet, path) for path in filters),
        minutes=exhaust.sampled_min(sheet, f"{phase}.", phase),
    )
    return sheet.put(phase, "filter_pm_ug_m3", concentration)


def _flow_l_min(sheet: IsoWorksheet, path: str) -> Term:
    """The average, or else midway between the flows at the start and the end."""
    ends = [f"{path}.flow_start_l_min", f"{path}.flow_end_l_min"]
    if sheet.has(f"{path}.flow_l_min") or not any(map(sheet.has, ends)):
        return sheet.read(f"{path}.flow_l_min")
    return mean(map(sheet.read, ends))


def _net_of_background(sheet: IsoWorksheet, phase: str, ug_m3: Term) -> Term:
    net = ug_m3 - sheet.read("background.pm_ug_m3") if sheet.has("background.pm_ug_m3") else ug_m3
    if net.value is None or net.value >= 0:
        return net
    template = N_(
        "The filter caught less than the blank and the background explain, so its PM counts as 0. Check all three."
    )
    sheet.warn("below_background", f"{phase}.filter.after_g", template)
    return larger(net, ZERO)


def _black_carbon_g(sheet: IsoWorksheet, phase: str) -> Term:
    """The mass on the filters that were read, scaled from the air that they sampled to all that the tunnel carried."""
    filters = [f"{phase}.{name}" for name in FILTERS if sheet.has(f"{phase}.{name}.bc_ug_cm2")]
    if not filters:
        return WITHHELD
    trains = {*filters, *(path for path in filters_weighed(sheet, phase) if is_flow_only(sheet, path))}
    caught_ug = total(sheet.read(f"{path}.bc_ug_cm2") * sheet.read(f"{path}.area_cm2") for path in filters)
    sampled_l = total(_flow_l_min(sheet, path) for path in sorted(trains)) * exhaust.sampled_min(
        sheet, f"{phase}.", phase
    )
    return caught_ug / 1e6 * sheet.read(f"{phase}.exhaust.volume_m3") / (sampled_l / 1000)
