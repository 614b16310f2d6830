"""What a reduction gives for each window."""

from ..language.words import N_
from ..working.metrics import Metric

WINDOW_METRICS = (
    Metric("net_co_ppm", N_("CO, net of background"), "ppm", "", 2),
    Metric("net_co2_ppm", N_("CO₂, net of background"), "ppm", "", 1),
    Metric("net_hc_ppm", N_("Hydrocarbons, net of background"), "ppm", "", 2),
    Metric("net_scattering_mm", N_("Scattering, net of background"), "Mm⁻¹", "", 0),
    Metric("cross_section_m2_g", N_("Scattering cross-section, by the filter"), "m²/g", "", 2),
    Metric("net_pm_ug_m3", N_("PM, net of background"), "µg/m³", "", 0),
    Metric("mce_pct", N_("Modified combustion efficiency"), "%", "", 2),
    Metric("duct_c", N_("Duct temperature"), "°C", "", 1),
    Metric("flow_m3_h", N_("Duct flow"), "m³/h", "", 1),
    Metric("flow_cov_pct", N_("CoV of the tunnel's flow"), "%", "", 1),
    Metric("volume_m3", N_("Volume through the tunnel"), "m³", "", 1),
    Metric("filter_flow_l_min", N_("Filter flow"), "L/min", "", 2),
    Metric("filter_2_flow_l_min", N_("Second filter's flow"), "L/min", "", 2),
    Metric("highest_water_c", N_("Highest water temperature"), "°C", "", 1),
    Metric("lowest_water_c", N_("Lowest water temperature"), "°C", "", 1),
    Metric("sample_humidity_pct", N_("Relative humidity of the sample"), "%", "", 0),
    Metric("highest_humidity_pct", N_("Highest relative humidity of the sample"), "%", "", 0),
    Metric("co_g", N_("CO emitted"), "g", "", 2),
    Metric("co2_g", N_("CO₂ emitted"), "g", "", 0),
    Metric("hc_g", N_("Hydrocarbons emitted, as propane"), "g", "", 2),
    Metric("pm_g", N_("PM emitted"), "g", "", 3),
    Metric("air_changes_h", N_("Air changes"), "1/h", "", 1),
    Metric("indoor_co_g", N_("Indoor CO"), "g", "", 2),
    Metric("indoor_pm_g", N_("Indoor PM"), "g", "", 3),
)
