"""A whole WBT: its phases, the benchmarks (WBT 4.2.3, section VI.D) and the IWA metrics (Appendix 4.5)."""

from collections.abc import Mapping, Sequence

from apps.engine.physics import fuel, water
from apps.engine.protocol import SET_SECTION
from apps.engine.working.terms import WITHHELD, Term, larger, mean
from apps.engine.working.worksheet import Worksheet

from ..boiling import hood_checks, indoor, phase_order, safety, same_conditions, water_checks
from ..boiling.document import COLD, SIMMER
from ..boiling.phase_equations import check_simmer_power, high_power_mean, high_power_phases
from ..boiling.phase_order import check_order, phases_run
from ..boiling.safety import SAFETY_WEIGHTS  # noqa: F401  (released here)
from . import checks, gas_meter, omissions, other_pollutants, phases
from .document import WbtDocument, WbtWorksheet
from .emissions import emissions
from .metrics import IWA, OVERALL

BENCHMARK_LITRES = 5
# Appendix 4 uses 2257 for the fuel's moisture, but 2260 and 4.2 in the calorific value that it only displays.
FUEL_WATER_LATENT_KJ_KG = fuel.WBT_MOISTURE_LATENT_KJ_KG
DISPLAYED_WATER_KJ_KG_K = 4.2


def calculate(sheet: WbtWorksheet) -> None:
    run = phases_run(sheet)
    if not (run or sheet.has("moisture_wet_pct") or sheet.has("moisture")):
        return
    boiling_c = sheet.general.put(SET_SECTION, "boiling_point_c", water.boiling_point_c(sheet.general))
    moisture = sheet.put(OVERALL, "moisture_wet_pct", fuel.moisture_wet_pct(sheet))
    lhv = sheet.general.read("fuel.lhv_kj_kg")
    air_c = WITHHELD if moisture.value == 0 else sheet.read("air_c")

    displayed_loss = fuel.water_loss_kj_kg(
        boiling_c=boiling_c, air_c=air_c, latent_kj_kg=water.LATENT_KJ_KG, heat_capacity=DISPLAYED_WATER_KJ_KG_K
    )
    sheet.put(
        OVERALL,
        "effective_calorific_value_kj_kg",
        fuel.as_fired_kj_kg(lhv_kj_kg=lhv, moisture_pct=moisture, water_loss_kj_kg=displayed_loss),
    )
    loss = fuel.water_loss_kj_kg(boiling_c=boiling_c, air_c=air_c, latent_kj_kg=FUEL_WATER_LATENT_KJ_KG)
    as_fired = fuel.as_fired_kj_kg(lhv_kj_kg=lhv, moisture_pct=moisture, water_loss_kj_kg=loss)

    corrections = {}
    for phase in run:
        if phase == SIMMER:
            phases.simmer(sheet, boiling_c=boiling_c, as_fired_kj_kg=as_fired)
        else:
            corrections[phase] = phases.high_power(sheet, phase, boiling_c=boiling_c, as_fired_kj_kg=as_fired)
        emissions(sheet, phase, moisture_pct=moisture)
    _benchmarks(sheet, corrections, lhv)
    _iwa(sheet, lhv)
    check_order(sheet)
    phase_order.check_pauses(sheet)
    phase_order.check_water_carried(sheet)
    gas_meter.check_meter_carried(sheet)
    checks.check_replicate(sheet)


def _benchmarks(sheet: WbtWorksheet, corrections: Mapping[str, Term], lhv: Term) -> None:
    sheet.put(OVERALL, "turndown_ratio", sheet.get(COLD, "firepower_w") / sheet.get(SIMMER, "firepower_w"))
    check_simmer_power(sheet)
    per_litre = high_power_mean(sheet, "corrected_specific_consumption_g_l") + sheet.get(
        SIMMER, "specific_consumption_g_l"
    )
    fuel_g = sheet.put(OVERALL, "benchmark_fuel_g", BENCHMARK_LITRES * per_litre)
    sheet.put(OVERALL, "benchmark_energy_kj", fuel_g * lhv / 1000)
    for pollutant in ("co", "pm", "hc"):
        key = f"{pollutant}_g_l"
        high = mean(sheet.get(phase, key) * corrections.get(phase, WITHHELD) for phase in high_power_phases(sheet))
        sheet.put(OVERALL, f"benchmark_{pollutant}_g", BENCHMARK_LITRES * (high + sheet.get(SIMMER, key)))


def _iwa(sheet: WbtWorksheet, lhv: Term) -> None:
    high = high_power_phases(sheet)
    minutes, water_g = sheet.get(SIMMER, "duration_min"), sheet.get(SIMMER, "effective_water_g")
    sheet.put(IWA, "high_power_efficiency_pct", high_power_mean(sheet, "thermal_efficiency_pct"))
    sheet.put(
        IWA,
        "low_power_consumption_mj_min_l",
        sheet.get(SIMMER, "equivalent_dry_fuel_g") * lhv / (water_g * minutes * 1000),
    )

    delivered_mj = {
        phase: sheet.get(phase, "thermal_efficiency_pct") / 100 * sheet.get(phase, "equivalent_dry_fuel_g") * lhv / 1e6
        for phase in high
    }
    for section, pollutant, unit in ((IWA, "co", "g"), (IWA, "pm", "mg"), (OVERALL, "hc", "g")):
        key = f"{pollutant}_g"
        figures = {
            f"high_power_{pollutant}_{unit}_mj": mean(sheet.get(phase, key) / delivered_mj[phase] for phase in high),
            f"low_power_{pollutant}_{unit}_min_l": sheet.get(SIMMER, key) / (minutes * water_g / 1000),
        }
        if section == IWA:
            figures[f"indoor_{pollutant}_{unit}_min"] = larger(
                mean(_indoor_g_min(sheet, phase, key) for phase in high), _indoor_g_min(sheet, SIMMER, key)
            )
        for metric, grams in figures.items():
            sheet.put(section, metric, 1000 * grams if unit == "mg" else grams)
    other_pollutants.calculate(sheet, delivered_mj=delivered_mj)


def _indoor_g_min(sheet: WbtWorksheet, phase: str, key: str) -> Term:
    """All of a stove's emissions stay indoors, unless it has a chimney: then only what was measured there."""
    path = f"{phase}.indoor.{key}"
    if not sheet.general.value("stove.chimney"):
        if sheet.has(path):
            sheet.general.warn("indoor_without_chimney", "stove.chimney", indoor.WITHOUT_CHIMNEY)
        grams = sheet.get(phase, key)
    else:
        grams = (
            indoor.indoor_g(sheet, phase, key)
            if sheet.has(phase) and any(sheet.has(f"{other}.indoor.{key}") for other in phases_run(sheet))
            else WITHHELD
        )
    return grams / sheet.get(phase, "duration_min")


def conclude(general: Worksheet[WbtDocument], replicates: Sequence[WbtWorksheet]) -> None:
    boiling_c = general.put(SET_SECTION, "boiling_point_c", water.boiling_point_c(general))
    water_checks.check_pressure(general, boiling_c)
    omissions.check_phases(general, replicates)
    omissions.check_hot_start_char(replicates)
    omissions.check_emissions(general, replicates)
    same_conditions.check_same_water(general, replicates)
    same_conditions.check_same_pots(general, replicates)
    same_conditions.check_same_start(general, replicates)
    same_conditions.check_same_fuel_size(general, replicates)
    same_conditions.check_stove_cooled(replicates)
    hood_checks.check_filters(general, replicates)
    safety.put_index(general)
