"""The pot-swap test's equations (Zhang et al. 2018, section 2.4)."""

from collections.abc import Sequence

from apps.engine.language.parsing import DAY_S, clock_seconds
from apps.engine.language.words import N_, tr
from apps.engine.physics import fuel, gas
from apps.engine.physics.fuel_analysis import LATENT_25C_KJ_KG
from apps.engine.physics.water import LATENT_KJ_KG, WATER_KJ_KG_K
from apps.engine.protocol import SET_SECTION
from apps.engine.working.charts import Chart, Mark, Series
from apps.engine.working.terms import WITHHELD, Term, mean, short_for, total
from apps.engine.working.worksheet import Worksheet

from ..boiling import exhaust, fuel_and_char, phase_equations, plausibility
from . import checks
from .checks import END_BELOW_BOILING_C, LONG_SWAP_MIN
from .document import PotSwapDocument, PotSwapWorksheet
from .metrics import (
    EVAPORATION,
    OVERALL,
    POT,
    SECTIONS,  # noqa: F401  (released here)
)
from .pots import pots_begun

POT_KJ_KG_K = {"aluminium": 0.90, "steel": 0.50}
MOLAR_VOLUME_L = 22.4
_REVERSED = N_("This ends before it began. Check the clock times.")
_RESTING_ON_MASSES = (
    "fuel_moist_g",
    "released_energy_kj",
    "water_boiled_g",
    "useful_energy_kj",
    "cooking_power_w",
    "boiling_power_w",
)


def cooking_power_w(*, useful_kj: Term, minutes: Term) -> Term:
    return 1000 * useful_kj / (minutes * 60)


def calculate(sheet: PotSwapWorksheet) -> None:
    count = pots_begun(sheet)
    if not count:
        if sheet.has("moisture_wet_pct") or sheet.has("moisture"):
            sheet.put(OVERALL, "moisture_wet_pct", fuel.moisture_wet_pct(sheet))
        return
    capacity = _pot_capacity(sheet.general)
    pauses = [pause for index in range(count) if (pause := _pot(sheet, index, capacity)) is not None]
    pots = [f"{POT}_{number}" for number in range(1, count + 1)]
    _evaporation(sheet, count - 1)

    boiling_kj = total(sheet.get(pot, "useful_energy_kj") for pot in pots)
    times = [sheet.get(pot, "time_to_boil_min") for pot in pots]
    useful_kj = sheet.put(OVERALL, "useful_energy_kj", boiling_kj + sheet.get(EVAPORATION, "useful_energy_kj"))
    minutes = sheet.put(OVERALL, "duration_min", total([*times, *pauses, sheet.get(EVAPORATION, "duration_min")]))
    sheet.put(OVERALL, "cooking_power_w", cooking_power_w(useful_kj=useful_kj, minutes=minutes))
    sheet.put(OVERALL, "boiling_power_w", cooking_power_w(useful_kj=boiling_kj, minutes=total(times)))
    sheet.put(OVERALL, "time_to_boil_min", mean(times))
    water_g = sheet.put(OVERALL, "water_boiled_g", total(sheet.read(f"pots.{index}.water_g") for index in range(count)))
    _fuel(sheet, useful_kj=useful_kj, minutes=minutes, water_g=water_g)
    _emissions(sheet)
    checks.check_replicate(sheet)


def _fuel(sheet: PotSwapWorksheet, *, useful_kj: Term, minutes: Term, water_g: Term) -> None:
    moist_g = sheet.put(OVERALL, "fuel_moist_g", _fuel_burned_g(sheet))
    moisture = sheet.put(OVERALL, "moisture_wet_pct", fuel.moisture_wet_pct(sheet))
    released_j = moist_g * sheet.put(OVERALL, "air_dry_lhv_kj_kg", _air_dry_lhv(sheet.general, moisture))
    igniter_g = sheet.read_mass("igniter_g")
    if igniter_g.value == 0:
        released_j = short_for(released_j + igniter_g * sheet.general.read_if_usable("igniter_lhv_kj_kg"), released_j)
    else:
        igniter_j = igniter_g * (sheet.general.read("igniter_lhv_kj_kg") if igniter_g.value else WITHHELD)
        released_j = released_j + igniter_j
        checks.check_igniter(sheet, share_pct=100 * igniter_j / released_j)
    released_kj = sheet.put(
        OVERALL, "released_energy_kj", fuel_and_char.heat_released(sheet, released_j / 1000, "fuel_end_g")
    )
    efficiency = 100 * useful_kj / released_kj
    if not (
        plausibility.efficiency_is_possible(sheet, efficiency, "fuel_end_g")
        and plausibility.firepower_is_possible(
            sheet, released_kj=released_kj, minutes=minutes, water_g=water_g / pots_begun(sheet), path="fuel_start_g"
        )
    ):
        # Nothing tells whether the fuel or a pot is wrong.
        plausibility.withhold(sheet, OVERALL, *_RESTING_ON_MASSES)
        return
    phase_equations.check_efficiency(sheet, sheet.put(OVERALL, "thermal_efficiency_pct", efficiency), "fuel_end_g")
    dry_g = fuel_and_char.heat_released(sheet, moist_g * (1 - moisture / 100), "fuel_end_g")
    sheet.put(OVERALL, "fuel_g_mj", 1000 * dry_g / useful_kj)
    sheet.put(OVERALL, "fuel_g_l", 1000 * dry_g / water_g)


def _fuel_burned_g(sheet: PotSwapWorksheet) -> Term:
    """Equation 1 prints final − initial, which has the wrong sign."""
    if not sheet.has("fuel_added_g"):
        return fuel_and_char.fuel_moist_g(sheet, "fuel_start_g", "fuel_end_g")
    return sheet.require(
        sheet.read("fuel_start_g") + sheet.read("fuel_added_g") - sheet.read("fuel_end_g"),
        lambda g: g >= 0,
        "fuel_gained_mass",
        "fuel_end_g",
        N_("This is {value} g more than all the fuel that was loaded and added. Check the three masses."),
    )


def _pot_capacity(general: Worksheet[PotSwapDocument]) -> Term:
    material = general.value("pot_material")
    capacity = (
        Term(POT_KJ_KG_K[material])
        if material and not general.has("pot_kj_kg_k")
        else general.read("pot_kj_kg_k" if general.has("pot_kj_kg_k") else "pot_material")
    )
    return general.put(SET_SECTION, "pot_kj_kg_k", capacity)


def _air_dry_lhv(general: Worksheet[PotSwapDocument], moisture: Term) -> Term:
    def from_dry(lhv_kj_kg: Term) -> Term:
        return fuel.as_fired_kj_kg(lhv_kj_kg=lhv_kj_kg, moisture_pct=moisture, water_loss_kj_kg=LATENT_25C_KJ_KG)

    if not general.has("air_dry_lhv_kj_kg"):
        return from_dry(general.read("fuel.lhv_kj_kg"))
    measured = general.read("air_dry_lhv_kj_kg")
    checks.check_as_fired(general, measured=measured, worked=from_dry(Term(general.value("fuel.lhv_kj_kg"))))
    return measured


def _minutes(sheet: PotSwapWorksheet, at: str, start: str) -> Term:
    end, stated = f"{at}.end_time", f"{at}.duration_min"
    if not sheet.has(stated):
        minutes = sheet.minutes_between(start, end)
        return phase_equations.checked_duration(sheet, _in_order(sheet, minutes, "times_reversed", end, _REVERSED), end)
    minutes = sheet.read(stated)
    if sheet.value(start) and sheet.value(end):
        checks.check_against_clock(sheet, stated, clocked=sheet.minutes_between(start, end))
    return phase_equations.checked_duration(sheet, minutes, stated)


def _in_order(sheet: PotSwapWorksheet, minutes: Term, code: str, path: str, template: str) -> Term:
    """A time just before another reads as nearly a day after it."""
    return sheet.require(minutes, lambda value: value < DAY_S / 120, code, path, template)


def _pot(sheet: PotSwapWorksheet, index: int, capacity: Term) -> Term | None:
    """Record one pot, and return the pause before it, if any. With no time put on, it went on as the last one boiled."""
    at, section, before = f"pots.{index}", f"{POT}_{index + 1}", f"pots.{index - 1}.end_time"
    own_start = index == 0 or sheet.has(f"{at}.start_time")
    minutes = sheet.put(section, "time_to_boil_min", _minutes(sheet, at, f"{at}.start_time" if own_start else before))
    rise = sheet.require(
        phase_equations.read_water_c(sheet, f"{at}.end_c") - sheet.read(f"{at}.start_c"),
        lambda c: c > 0,
        "water_not_heated",
        f"{at}.end_c",
        phase_equations.NOT_HEATED,
    )
    useful_kj = sheet.put(
        section,
        "useful_energy_kj",
        rise * (sheet.read(f"{at}.water_g") * WATER_KJ_KG_K + sheet.read(f"{at}.pot_g") * capacity) / 1000,
    )
    sheet.put(section, "cooking_power_w", cooking_power_w(useful_kj=useful_kj, minutes=minutes))
    if not (index and own_start and sheet.has(before)):
        return None
    pause = _in_order(
        sheet,
        sheet.minutes_between(before, f"{at}.start_time"),
        "pots_overlap",
        f"{at}.start_time",
        N_("This pot went on before the last one boiled. Check the clock times."),
    )
    sheet.expect(
        pause,
        0,
        LONG_SWAP_MIN,
        "long_swap",
        f"{at}.start_time",
        N_("The stove stood without a pot for {value} min. Check the clock times."),
    )
    return pause


def _evaporation(sheet: PotSwapWorksheet, last: int) -> None:
    minutes = sheet.put(EVAPORATION, "duration_min", _minutes(sheet, EVAPORATION, f"pots.{last}.end_time"))
    lost_g = sheet.read(f"pots.{last}.water_g") - sheet.read("evaporation.water_g")
    lost_g = sheet.require(
        lost_g,
        lambda g: g >= 0,
        "pot_gained_mass",
        "evaporation.water_g",
        N_("This is {value} g more water than the last pot began with. Type the water alone, without its pot."),
    )
    lost_g = sheet.put(EVAPORATION, "water_vaporized_g", lost_g)
    useful_kj = sheet.put(
        EVAPORATION, "useful_energy_kj", lost_g * (LATENT_KJ_KG - END_BELOW_BOILING_C * Term(WATER_KJ_KG_K)) / 1000
    )
    sheet.put(EVAPORATION, "cooking_power_w", cooking_power_w(useful_kj=useful_kj, minutes=minutes))


def _emissions(sheet: PotSwapWorksheet) -> None:
    nets = {
        name: exhaust.net_concentration(sheet, "", name) for name in gas.MOLAR_MASS if sheet.has(f"exhaust.{name}_ppm")
    }
    if nets or sheet.has("totals"):
        checks.ask_for_gases(sheet)
    if len(nets) == 2:
        co2 = sheet.require(nets["co2"], lambda ppm: ppm > 0, "no_exhaust_carbon", "exhaust.co2_ppm", exhaust.NO_CARBON)
        sheet.put(OVERALL, "co_co2_pct", 100 * nets["co"] / co2)
        sheet.put(OVERALL, "mce_pct", gas.combustion_efficiency_pct(co_ppm=nets["co"], co2_ppm=co2))
    if sheet.has("totals.co_g"):
        co_g = sheet.read("totals.co_g")
    elif "co" in nets:
        # Equation 5, with the duct's flow brought to 0 °C and 101.325 kPa, where a mole fills 22.4 L.
        standard = (
            gas.KELVIN
            / (sheet.read("exhaust.duct_c") + gas.KELVIN)
            * sheet.general.read("emissions.pressure_kpa")
            / gas.STANDARD_KPA
        )
        litres = exhaust.volume_m3(sheet, "", OVERALL) * 1000 * standard
        co_g = nets["co"] / 1e6 * litres * gas.MOLAR_MASS["co"] / MOLAR_VOLUME_L
    else:
        return
    path = "totals.co_g" if sheet.has("totals.co_g") else "exhaust.co_ppm"
    if not checks.co_is_possible(sheet, co_g, path):
        plausibility.withhold(sheet, OVERALL, "co_co2_pct", "mce_pct")
        return
    sheet.put(OVERALL, "co_g_mj", 1000 * sheet.put(OVERALL, "co_g", co_g) / sheet.get(OVERALL, "useful_energy_kj"))


def conclude(general: Worksheet[PotSwapDocument], replicates: Sequence[PotSwapWorksheet]) -> None:
    if general.has("pot_material") or general.has("pot_kj_kg_k"):
        _pot_capacity(general)
    checks.check_set(general, replicates)


def charts(sheet: PotSwapWorksheet) -> list[Chart]:
    numbers = range(1, pots_begun(sheet) + 1)
    times = [sheet.get(f"{POT}_{number}", "time_to_boil_min").value for number in numbers]
    if not any(times):
        return []
    return [
        Chart(
            tr("Time to boil each pot"),
            tr("Pot"),
            "min",
            [Series(tr("Time to boil"), [str(number) for number in numbers], times, "bars")],
        )
    ]


def marks(sheet: PotSwapWorksheet) -> list[Mark]:
    """Each change of pot, in seconds since midnight."""
    return [
        Mark(str(index + 2) if index + 1 < pots_begun(sheet) else tr("Lid off"), clock_seconds(time))
        for index in range(pots_begun(sheet))
        if (time := sheet.value(f"pots.{index}.end_time"))
    ]
