"""Made-up documents of one replicate, which between them take every way from a reading to a result."""

from apps.operations.demo import made_up, made_up_cooking
from tests.support import BLANK, changed

PHASES = ("cold_start", "hot_start", "simmer")
SIZES = {
    "mass_g": 1,
    "filter_g": 0.00002,
    "time_s": 2,
    "temperature_c": 0.3,
    "moisture_points": 0.8,
    "pressure_kpa": 0.34,
    "calorific_pct": 1,
    "gas_pct": 2,
    "pm_pct": 5,
    "volume_pct": 3,
    "filter_flow_pct": 1.5,
}
FILTER = {"before_g": 0.1, "after_g": 0.1016, "flow_l_min": 16.7}


def first(data, general=None, **changes):
    """`data` with its first replicate alone, and `changes` to that."""
    return changed(data | {"replicates": [changed(data["replicates"][0], **changes)]}, **general or {})


def each_phase(**changes):
    return {f"{phase}__{path}": value for phase in PHASES for path, value in changes.items()}


def wbt(general=None, **changes):
    return first(made_up.rocket(), general, **changes)


def wbt_carbon_balance():
    return wbt(
        {
            "boiling_point_c": BLANK,
            "boiling_observed": {"min_c": 99, "max_c": 99.4},
            "pollutants": [{"name": "Methane", "molar_mass_g_mol": 16}, {"name": "Soot"}],
        },
        moisture_wet_pct=BLANK,
        moisture={"meter_dry_pct": [9, 10, 11]},
        background__hc_ppm=1,
        background__other_ppm=[2],
        background__other_ug_m3=[None, 3],
        cold_start__filter=FILTER,
        simmer__exhaust__flow_m3_h=290,
        simmer__exhaust__duration_min=44,
        **each_phase(exhaust__hc_ppm=9, exhaust__other_ppm=[12], exhaust__other_ug_m3=[None, 400]),
    )


def wbt_parts_that_are_zero():
    """Dry fuel, and a char container that was weighed empty."""
    general = {"emissions__method": "total_capture", "boiling_point_c": BLANK, "altitude_m": 240}
    return wbt(general, moisture_wet_pct=0, hot_start__end__char_g=250)


def wbt_metered_gas():
    meters = {
        f"{phase}__{moment}__gas_m3": 5 + 0.3 * index + used
        for index, phase in enumerate(PHASES)
        for moment, used in (("start", 0), ("end", 0.11))
    }
    return wbt(
        {
            "fuel": {"state": "gas", "lhv_kj_kg": 48000, "carbon_fraction": 0.75},
            "gas_meter": {"density_kg_m3": 0.8, "factor": 1.02, "saturated": True},
            "emissions__method": "entered_totals",
            "stove__chimney": True,
            "pollutants": [{"name": "Soot"}],
        },
        moisture_wet_pct=BLANK,
        gas={"temperature_c": 24, "gauge_kpa": 2},
        **meters,
        **each_phase(
            start__fuel_g=BLANK,
            end__fuel_g=BLANK,
            end__char_g=BLANK,
            exhaust=BLANK,
            totals={"co2_g": 220, "co_g": 1.5, "pm_g": 0.01, "hc_g": 0.2, "other_g": [0.002]},
            indoor={"co_g": 0.2, "pm_g": 0.001},
        ),
    )


def eptp():
    return first(
        made_up.eptp(),
        {"starter": "same", "stove__chimney": True, "room": {"volume_m3": 28, "air_changes_h": 12, "leak_pct": 20}},
        moisture_wet_pct=BLANK,
        moisture={"oven_wet_g": 200, "oven_dry_g": 186},
        background_filter_end={"gain_mg": 0, "minutes": 45, "flow_l_min": 15},
        cold_start__optical_pm_g=0.5,
        cold_start__co_g_min={"key": "co_g_min", "seconds": [0, 400, 900, 1440], "values": [0.1, 0.9, 0.3, 0.2]},
    )


def eptp_batch():
    return first(
        made_up.eptp(),
        {"variant": "batch", "stove__chimney": True, "sampling__optical_factor": 1.2},
        pm_source="optical",
        hot_start=BLANK,
        **{
            f"{phase}__{path}": value
            for phase in ("cold_start", "simmer")
            for path, value in (
                ("filter", BLANK),
                ("totals", {"co2_g": 480, "co_g": 8, "pm_g": 0.4}),
                ("indoor", {"co_g": 1.5}),
            )
        },
    )


def pot_swap():
    data = made_up.pot_swap()
    return first(
        data,
        {"pot_kj_kg_k": 0.88},
        pots=data["replicates"][0]["pots"][:3],
        evaporation__end_time="10:30",
        fuel_added_g=100,
        fuel_end_g=1050,
        igniter_g=0,
        moisture_wet_pct=BLANK,
        moisture={"dry_basis_pct": 5.3},
    )


def heating_by_chimney():
    return first(
        made_up.heating(),
        {"tunnel_pm_dilution": 1.1},
        draft_pa=-8.8,
        end_time="13:10:30",
        events=[
            {
                "kind": "cold_start",
                "fuel_g": 10_000,
                "starter_g": 400,
                "start_time": "08:00:30",
                "end_time": "08:40:30",
            },
            {"start_time": "11:01:10", "end_time": "11:25:30"},
        ],
        samples__0__start_time="08:10:30",
        samples__0__end_time="11:20:30",
    )


def heating_by_tunnel():
    data = made_up.heating()
    series = data["replicates"][0]["series"]
    logged = {name: series[name] for name in ("seconds", "co2_tunnel_ppm", "scale_g")} | {
        "co_tunnel_ppm": [2 + ppm / 30 for ppm in series["co_chimney_ppm"]],
        "scattering_tunnel_mm": [3000 * mg for mg in series["pm_tunnel_mg_m3"]],
    }
    return first(data, series=logged, room__co_ppm=2, room__scattering_mm=60)


def heating_typed():
    figures = {"fuel_burned_g": 2000, "pm_tunnel_mg": 15_000, "pm_line_mg": 14_000, "co_g": 90}
    events = [
        {"kind": "cold_start", "fuel_g": 10_000, "start_time": "08:00", "end_time": "08:50", **figures},
        {"kind": "hot_refuel", "fuel_g": 5000, "start_time": "11:00", "duration_min": 30, "stove_c": 300, **figures},
    ]
    whole = {name: 3 * value for name, value in figures.items()}
    return first(made_up.heating(), series=BLANK, samples=BLANK, events=events, whole=whole, end_time="13:00")


def iso():
    def phase(hour, fuel_g):
        return {
            "start": {
                "time": f"{hour}:00",
                "fuel_g": 900,
                "fuel_2_g": 30,
                "char_g": 383,
                "water_c": [21],
                "pot_g": [5814],
            },
            "end": {"time": f"{hour}:33", "fuel_g": 900 - fuel_g, "fuel_2_g": 10, "char_g": 404, "pot_g": [5420]},
            "highest_water_c": [98.5],
            "boil_time": f"{hour}:25",
            "totals": {"co_g": 12.1, "co2_g": 1.5 * fuel_g},
            "exhaust": {"volume_m3": 262},
            "filter": FILTER | {"bc_ug_cm2": 6, "area_cm2": 60},
        }

    replicate = {
        "pressure_kpa": 98.9,
        "moisture_wet_pct": 12.5,
        "moisture_2_wet_pct": 8,
        "pot_dry_g": [814],
        "filter_blank_g": 0.00003,
        "background": {"pm_ug_m3": 20},
        "high_power": phase(11, 620),
        "low_power": phase(12, 480),
    }
    return {
        "protocol": "iso-19867-1",
        "made_up": True,
        "fuel": {"state": "solid", "lhv_kj_kg": 19314, "char_lhv_kj_kg": 31300},
        "fuel_2": {"lhv_kj_kg": 19000},
        "weights": {"high_power": 2, "low_power": 1},
        "durability_score": 12,
        "replicates": [replicate],
    }


FULL_MEAL = {
    "end__time": "10:53:20",
    "kindling_g": 40,
    "spilled_g": 60,
    "pot_dry_g": [780, 500, 300],
    "end__pot_g": [2700, 1500, 800],
}


def cct():
    return first(made_up_cooking.cct(), **FULL_MEAL)


def cct_fixed_factors():
    return first(made_up_cooking.cct(), {"dry_fuel_method": "cct-2.0"}, duration_min=53)


def ucet():
    return first(made_up_cooking.ucet(), **FULL_MEAL)


def ucet_parts_that_are_zero():
    return first(made_up_cooking.ucet(), boiling_point_c=99, moisture_wet_pct=0, kindling_g=0, spilled_g=0)


FULLEST = (
    wbt_carbon_balance,
    wbt_parts_that_are_zero,
    wbt_metered_gas,
    eptp,
    eptp_batch,
    pot_swap,
    heating_by_chimney,
    heating_by_tunnel,
    heating_typed,
    iso,
    cct,
    cct_fixed_factors,
    ucet,
    ucet_parts_that_are_zero,
)
