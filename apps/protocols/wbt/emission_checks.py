"""Checks of a phase's emission readings (WBT 4.2.3, Appendices 6 and 8.8)."""

from collections.abc import Mapping

from apps.engine.language.words import N_
from apps.engine.physics import water
from apps.engine.working.terms import WITHHELD, Term

from ..boiling import carbon_limits, exhaust, hood_checks
from ..boiling.plausibility import rounded
from .document import HUMIDITY, WbtWorksheet

PLAUSIBLE_BALANCE_PCT = (75, 115)
HUMIDITY_LIMIT_PCT = 50


def reading_path(sheet: WbtWorksheet, phase: str, pollutant: str) -> str:
    """The cell from which the chosen method takes this pollutant."""
    if sheet.general.value("emissions.method") == "entered_totals":
        return f"{phase}.totals.{pollutant}_g"
    if pollutant == "pm" and exhaust.has_filter(sheet, f"{phase}."):
        return f"{phase}.filter.after_g"
    return f"{phase}.exhaust.{exhaust.WITH_HYDROCARBONS[pollutant]}"


def check_balance(sheet: WbtWorksheet, balance_pct: Term, path: str) -> None:
    sheet.expect(
        balance_pct,
        *PLAUSIBLE_BALANCE_PCT,
        "carbon_balance_implausible",
        path,
        N_(
            "The hood caught {value} % of the fuel's carbon, outside {low} to {high} %. Check the flow, the CO₂ sensor and the hood."
        ),
    )


def masses_are_possible(sheet: WbtWorksheet, phase: str, masses_g: Mapping[str, Term]) -> bool:
    """For masses that were measured apart from the fuel, and so can disagree with it."""
    known = {key: grams for key, grams in masses_g.items() if grams.value is not None}
    if not known:
        return True
    fraction = sheet.general.value("fuel.carbon_fraction")
    carbon_g = sheet.get(phase, "dry_fuel_burned_g") * (fraction or 1)
    path = reading_path(
        sheet, phase, max(known, key=lambda key: hood_checks.CARBON_FRACTION[key] * (known[key].value or 0))
    )
    if not hood_checks.emitted_is_possible(sheet, known, carbon_burned_g=carbon_g, path=path):
        return False
    if fraction and "co2" in known and sheet.general.value("emissions.method") == "entered_totals":
        check_balance(sheet, hood_checks.emitted_carbon_pct(known, carbon_burned_g=carbon_g), f"{phase}.totals.co2_g")
    return True


def less_than_nothing(sheet: WbtWorksheet, phase: str, masses_g: Mapping[str, Term]) -> set[str]:
    """CO or PM so far below its background that it would earn a tier by a slip. Each gets an error."""
    rated = {key: (masses_g[key], reading_path(sheet, phase, key)) for key in ("co", "pm") if key in masses_g}
    return carbon_limits.impossible(sheet, rated, carbon_burned_g=WITHHELD)


def check_masses(sheet: WbtWorksheet, phase: str) -> None:
    for pollutant in hood_checks.MOST_G_KG:
        hood_checks.check_factor(sheet, phase, pollutant, reading_path(sheet, phase, pollutant))


def check_humidity(sheet: WbtWorksheet, phase: str) -> None:
    """Damp particles weigh more and scatter more, and damp gas condenses in the sample lines."""
    paths = [f"{phase}.exhaust.{name}" for name in HUMIDITY]
    if sheet.has(paths[0]):
        sheet.put(phase, "sample_humidity_pct", sheet.read(paths[0]))
    read = [(value, path) for path in paths if (value := sheet.value(path)) is not None]
    if not read:
        _check_room_humidity(sheet, phase)
    elif max(read)[0] >= HUMIDITY_LIMIT_PCT:
        sheet.warn(
            "sample_humid",
            max(read)[1],
            N_("The sample's relative humidity reached {value} %. It should stay below {limit} %, or PM reads high."),
            value=rounded(max(read)[0]),
            limit=float(HUMIDITY_LIMIT_PCT),
        )


def _check_room_humidity(sheet: WbtWorksheet, phase: str) -> None:
    """The room's own air, warmed to the duct's temperature, is the driest that the sample can be."""
    room_pct, air_c = sheet.general.value("humidity_pct"), sheet.value("air_c")
    duct_c = sheet.value(f"{phase}.exhaust.duct_c")
    if None in (room_pct, air_c, duct_c) or not sheet.has(reading_path(sheet, phase, "pm")):
        return
    if room_pct * water.vapour_pressure_kpa(air_c) / water.vapour_pressure_kpa(duct_c) >= HUMIDITY_LIMIT_PCT:
        sheet.general.warn(
            "room_air_humid",
            "humidity_pct",
            N_(
                "Air this humid cannot dry the sample to below {limit} %, so PM may read high. Enter the sample's humidity."
            ),
            limit=float(HUMIDITY_LIMIT_PCT),
        )
