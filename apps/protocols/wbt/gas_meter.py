"""Piped gas, measured by volume (WBT 4.2.3, Appendix 2.1). The text gives no equation: this is the ideal gas law."""

from apps.engine.language.words import N_
from apps.engine.physics import gas, water
from apps.engine.working.terms import WITHHELD, Term, named, resting_on, slope_of

from ..boiling.fuel_and_char import fuel_moist_g
from ..boiling.phase_order import phases_run
from .document import WbtWorksheet
from .fuelling import is_metered

AGREEMENT = 0.05


def _has_reading(sheet: WbtWorksheet, phase: str, name: str) -> bool:
    return sheet.has(f"{phase}.start.{name}") or sheet.has(f"{phase}.end.{name}")


def fuel_used_g(sheet: WbtWorksheet, phase: str) -> tuple[Term, str]:
    """The fuel that a phase used, by the meter or else by the scale, and the name of the cells that gave it."""
    start, end = f"{phase}.start.fuel_g", f"{phase}.end.fuel_g"
    expected = is_metered(sheet.general.part) and not _has_reading(sheet, phase, "fuel_g")
    if not (expected or _has_reading(sheet, phase, "gas_m3")):
        return fuel_moist_g(sheet, start, end), "fuel_g"
    volume_m3 = sheet.put(phase, "gas_volume_m3", _normal_volume_m3(sheet, phase))
    metered_g = 1000 * volume_m3 * sheet.general.read("gas_meter.density_kg_m3")
    weighed_g = (Term(sheet.value(start)) - Term(sheet.value(end))).value
    if metered_g.value and weighed_g is not None and abs(weighed_g / metered_g.value - 1) > AGREEMENT:
        sheet.warn(
            "gas_meter_disagrees",
            end,
            N_("The scale gives {weighed} g of fuel, and the gas meter {metered} g. The meter's figure is used."),
            weighed=weighed_g,
            metered=round(metered_g.value, 1),
        )
    if sheet.general.value("fuel.state") in ("solid", "liquid"):
        sheet.general.warn(
            "metered_fuel_not_gas",
            "fuel.state",
            N_("Gas meter readings are used, but this fuel is not a gas. Check the fuel."),
        )
    return metered_g, "gas_m3"


def _normal_volume_m3(sheet: WbtWorksheet, phase: str) -> Term:
    """Of dry gas, at 0 °C and 101.325 kPa."""
    general, end = sheet.general, f"{phase}.end.gas_m3"
    passed_m3 = sheet.require(
        sheet.read(end) - sheet.read(f"{phase}.start.gas_m3"),
        lambda m3: m3 >= 0,
        "gas_meter_ran_back",
        end,
        N_("The gas meter reads {value} m³ less at the end than at the start. Check both readings."),
    )
    if general.has("gas_meter.factor"):
        passed_m3 = passed_m3 * general.read("gas_meter.factor")
    gas_c = sheet.read("gas.temperature_c")
    pressure_kpa = general.read("emissions.pressure_kpa") + sheet.read("gas.gauge_kpa")
    if general.value("gas_meter.saturated"):
        pressure_kpa = pressure_kpa - _vapour_kpa(gas_c)
    pressure_kpa = sheet.require(
        pressure_kpa,
        lambda kpa: kpa > 0,
        "no_gas_pressure",
        "gas.gauge_kpa",
        N_("By these readings the meter holds no gas. Check its temperature and both pressures."),
    )
    return passed_m3 * pressure_kpa / gas.STANDARD_KPA * gas.KELVIN / (gas_c + gas.KELVIN)


def _vapour_kpa(gas_c: Term) -> Term:
    if (at := gas_c.value) is None:
        return WITHHELD
    shown = named(water.vapour_pressure_kpa(at), "P_w", N_("Vapour pressure of water in the gas"), "kPa")
    return resting_on(shown, lambda: [(slope_of(water.vapour_pressure_kpa, at, 0.001), gas_c)])


def check_meter_carried(sheet: WbtWorksheet) -> None:
    """A meter runs on from phase to phase, unless it is set back to 0."""
    left_m3 = None
    for phase in phases_run(sheet):
        start_m3 = sheet.value(path := f"{phase}.start.gas_m3")
        if start_m3 and left_m3 and start_m3 < left_m3:
            sheet.warn(
                "gas_meter_ran_back",
                path,
                N_("The gas meter reads less than at the end of the phase before. Check both readings."),
            )
        left_m3 = sheet.value(f"{phase}.end.gas_m3")
