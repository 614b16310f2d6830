"""From a hood's averages to net concentrations and captured masses. `at` is "" or a phase's path with its dot."""

from apps.engine.language.words import N_
from apps.engine.physics import gas
from apps.engine.working.terms import Term
from apps.engine.working.worksheet import Worksheet

CONCENTRATION = {"co2": "co2_ppm", "co": "co_ppm", "pm": "pm_ug_m3"}
WITH_HYDROCARBONS = CONCENTRATION | {"hc": "hc_ppm"}
# A zero that has drifted by less than this share of the reading is not worth a word.
SLIGHT_DRIFT = 0.01
# A smoky fire's ratio of 0.2 comes to this if its CO is typed in %. It leaves room for a gas flame at 1e-4.
LEAST_CO_OVER_CO2 = 2e-5
# Stands in where no CO₂ is entered, as the EPTP allows.
THIN_EXHAUST_CO2_PPM = 1000
NO_CARBON = N_("The exhaust holds no more carbon than the background air. Check the CO₂ readings.")
BELOW_BACKGROUND = N_("This is below its background, so the emission comes out negative. Check both.")


def net_concentration(sheet: Worksheet, at: str, pollutant: str, *, measured: Term | None = None) -> Term:
    """The average less its background; `measured` stands in for the typed average."""
    return net_of_background(sheet, at, WITH_HYDROCARBONS[pollutant], measured=measured)


def net_of_background(sheet: Worksheet, at: str, name: str, *, measured: Term | None = None) -> Term:
    """As `net_concentration`, by the cell's `name` in the exhaust and in the background."""
    path = f"{at}exhaust.{name}"
    gross, background = measured or sheet.read(path), sheet.read(f"background.{name}")
    net = gross - background
    if net.value and background.value and background.value < -SLIGHT_DRIFT * abs(net.value):
        sheet.warn(
            "negative_background",
            f"background.{name}",
            N_("This background is negative, which raises the emission. Check its sign and the sensor's zero."),
        )
    if net.value is not None and net.value < 0:
        sheet.warn("below_background", path, BELOW_BACKGROUND)
    if name == CONCENTRATION["co"]:
        _check_co_unit(sheet, at)
    return net


def _check_co_unit(sheet: Worksheet, at: str) -> None:
    path = f"{at}exhaust.co_ppm"
    co_ppm, co2_ppm = sheet.value(path), sheet.value(f"{at}exhaust.co2_ppm")
    if co_ppm and 0 < co_ppm < LEAST_CO_OVER_CO2 * (co2_ppm or THIN_EXHAUST_CO2_PPM):
        template = N_("{value} ppm is less CO than any fire gives. Check its unit: 1 % is 10,000 ppm.")
        sheet.warn("co_too_low", path, template, value=co_ppm)


def flow_m3_h(sheet: Worksheet, at: str) -> Term:
    """This stretch's own flow, or else the hood's."""
    own = f"{at}exhaust.flow_m3_h"
    return sheet.read(own) if sheet.has(own) else sheet.general.read("emissions.hood_flow_m3_h")


def sampled_min(sheet: Worksheet, at: str, section: str) -> Term:
    """The time that the averages span: the section's, unless a log's window was moved."""
    own = f"{at}exhaust.duration_min"
    return sheet.read(own) if sheet.has(own) else sheet.get(section, "duration_min")


def volume_m3(sheet: Worksheet, at: str, section: str) -> Term:
    return flow_m3_h(sheet, at) * sampled_min(sheet, at, section) / 60


def has_flow(sheet: Worksheet, at: str) -> bool:
    return sheet.has(f"{at}exhaust.flow_m3_h") or sheet.general.has("emissions.hood_flow_m3_h")


def has_filter(sheet: Worksheet, at: str) -> bool:
    return sheet.has(f"{at}filter.before_g") or sheet.has(f"{at}filter.after_g")


def filter_gain_g(sheet: Worksheet, at: str) -> Term:
    return gain_g(sheet, f"{at}filter")


def gain_g(sheet: Worksheet, group: str, *, slack_g: float = 0) -> Term:
    """Of the filter whose cells are under `group`. It may have lost `slack_g`."""
    gain = sheet.read(f"{group}.after_g") - sheet.read(f"{group}.before_g")
    return sheet.require(
        gain,
        lambda g: round(g + slack_g, 12) >= 0,
        "filter_lost_mass",
        f"{group}.after_g",
        N_("The filter weighs {value} g less after the test. Check both masses."),
    )


def density_g_m3(sheet: Worksheet, at: str, *, ppm: Term | float, molar_mass: Term | float) -> Term:
    density: Term = gas.grams_per_m3(
        ppm=ppm,
        molar_mass=molar_mass,
        pressure_kpa=sheet.general.read("emissions.pressure_kpa"),
        temperature_c=sheet.read(f"{at}exhaust.duct_c"),
    )
    return density


def captured_g(sheet: Worksheet, at: str, pollutant: str, *, net: Term, volume_m3: Term) -> Term:
    """Total capture: the volume through the hood times the net concentration."""
    if pollutant == "pm":
        return volume_m3 * net / 1e6
    return volume_m3 * density_g_m3(sheet, at, ppm=net, molar_mass=gas.GAS_G_MOL[pollutant])
