"""Calibrating the optical PM against filters (the LBNL report, Uncertainty and Variability)."""

from typing import TYPE_CHECKING

from apps.engine.language.words import N_
from apps.engine.physics import gas
from apps.engine.working.terms import WITHHELD, Term, renamed, total

from ..boiling.exhaust import filter_gain_g, has_filter
from .document import LINES, BurnWorksheet
from .events import Timeline
from .metrics import BURN
from .stretches import is_gappy, rise
from .time_axis import next_at, placed
from .trace_errors import balanced, moment, shifted

if TYPE_CHECKING:
    from .traces import BurnTraces

# Photometers read coal and wood smoke up to several times too high or too low.
PLAUSIBLE_FACTOR = (0.1, 10)


def factors(sheet: BurnWorksheet, traces: "BurnTraces | None", burn: Timeline) -> dict[str, Term]:
    """By pollutant: what the line's filters caught over what its sensor saw in the same air, both net of the room's."""
    if traces is None:
        return {}
    found = {}
    for line in LINES:
        samples = [
            at
            for at in (f"samples.{index}." for index in range(sheet.count("samples")))
            if has_filter(sheet, at) and (sheet.value(f"{at}line") or "tunnel") == line
        ]
        compared = [_compare(sheet, at, line, traces, burn) for at in samples]
        pairs = [(caught, seen) for caught, seen in compared if caught.value is not None and seen.value is not None]
        if not pairs:
            continue
        factor = total(caught for caught, _ in pairs) / total(seen for _, seen in pairs)
        if factor.value is None or not PLAUSIBLE_FACTOR[0] <= factor.value <= PLAUSIBLE_FACTOR[1]:
            sheet.error(
                "filter_factor_impossible",
                f"{samples[0]}filter.after_g",
                N_(
                    "The filter and the optical sensor are over ten times apart, so this line's PM is withheld. Check the filter's masses, flow and times."
                ),
            )
            factor = WITHHELD
        found[f"pm_{line}"] = sheet.put(BURN, f"pm_{line}_factor", factor)
    if "tunnel" in traces.optical and "pm_tunnel_mg_m3" not in traces.columns and "pm_tunnel" not in found:
        sheet.warn(
            "cross_section_assumed",
            "series",
            N_(
                "Where there is no filter, PM is estimated from light scattering with an assumed cross-section of 3 m²/g."
            ),
        )
    return found


def _compare(sheet: BurnWorksheet, at: str, line: str, traces: "BurnTraces", burn: Timeline) -> tuple[Term, Term]:
    """Milligrams on the filter, and milligrams that the optical sensor saw in the air that passed it."""
    gain_g, flow_l_min = filter_gain_g(sheet, at), sheet.read(f"{at}filter.flow_l_min")
    start = burn.start
    if sheet.has(f"{at}start_time"):
        start = placed(sheet, f"{at}start_time", traces, after=None if burn.start is None else burn.start - 3600)
    end = next_at(sheet, f"{at}end_time", start) if sheet.has(f"{at}end_time") else burn.end
    seen = WITHHELD
    if line in traces.optical and start is not None and end is not None and end > start:
        optical, _ = traces.optical[line]
        part = optical.within((start, end))
        gaps = [*traces.gaps_s(optical, (start, end)), max(0, traces.start - start), max(0, end - traces.end)]
        if len(part) > 1 and not is_gappy(gaps, end - start):
            emitted = optical.cumulative()
            begun, ended = moment(sheet, start, f"{at}start_time"), moment(sheet, end, f"{at}end_time")
            integral = balanced(sheet, traces, lambda each: rise(each.optical[line][0].cumulative(), (start, end)))
            mean_mg_m3 = (integral + shifted(emitted, ended) - shifted(emitted, begun)) / (ended - begun)
            room_mg_m3 = balanced(sheet, traces, lambda each: each.optical[line][1])
            sampled = renamed((ended - begun) / 60, "Δt", N_("Time sampled"), "min")
            m3 = flow_l_min * sampled / 1000
            seen = renamed(mean_mg_m3, "PM_opt", N_("Mean optical PM, net of the room's"), "mg/m³") * m3
            caught_mg_m3 = gas.filter_ug_m3(gain_g=gain_g, flow_l_min=flow_l_min, minutes=sampled) / 1000
            caught = (caught_mg_m3 - renamed(room_mg_m3, "PM_r", N_("Room PM"), "mg/m³")) * m3
            if caught.value is not None:
                return caught, seen
    sheet.warn(
        "filter_not_used",
        f"{at}filter.after_g",
        N_(
            "This filter calibrates nothing yet. It needs both masses, its flow, and its line's optical PM for all the time that it ran."
        ),
    )
    return WITHHELD, seen
