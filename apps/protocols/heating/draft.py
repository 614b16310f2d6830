"""The chimney's draft: its target, and what was measured (the LBNL report, Setting the Standard Chimney Draft)."""

from typing import TYPE_CHECKING

from apps.engine.language.words import N_
from apps.engine.physics import gas
from apps.engine.protocol import SET_SECTION
from apps.engine.working.findings import MISSING_READING
from apps.engine.working.terms import WITHHELD, Term, named, renamed
from apps.engine.working.worksheet import Worksheet

from .document import BurnWorksheet, HeatingDocument
from .events import Timeline
from .metrics import BURN

if TYPE_CHECKING:
    from .traces import BurnTraces

GRAVITY_M_S2 = 9.8
DRAFT_DEFAULTS = {"air_kg_m3": 1.2, "wind_coefficient": -0.5}
# The report aims at −9.2 Pa, and sets −7 to −10. Another target gets a band in the same proportion.
STANDARD_PA, STANDARD_BAND_PA = -9.2, (-7, -10)
GAUGE_SLACK_PA = 0.5


def _parts(general: Worksheet[HeatingDocument]) -> tuple[Term, Term]:
    """The draft of a cold chimney from wind, 0.5 ρ C_p V², and from the stack effect, −ρ g h ΔT/T."""
    density, coefficient = (
        general.read(f"draft.{name}") if general.has(f"draft.{name}") else Term(default)
        for name, default in DRAFT_DEFAULTS.items()
    )
    wind, indoor_c = general.read("draft.wind_m_s"), general.read("draft.indoor_c")
    stack_pa = (
        density
        * GRAVITY_M_S2
        * general.read("draft.outdoor_height_m")
        * (general.read("draft.outdoor_c") - indoor_c)
        / (indoor_c + gas.KELVIN)
    )
    return 0.5 * density * coefficient * wind * wind, stack_pa


def put_target(general: Worksheet[HeatingDocument]) -> None:
    wind_pa, stack_pa = _parts(general)
    wind_pa = general.put(SET_SECTION, "wind_draft_pa", wind_pa)
    general.put(SET_SECTION, "draft_pa", wind_pa + general.put(SET_SECTION, "stack_draft_pa", stack_pa))


def target_pa(general: Worksheet[HeatingDocument]) -> Term:
    if not general.has("draft"):
        return named(STANDARD_PA, "dP", N_("The report's standard draft"), "Pa")
    wind_pa, stack_pa = _parts(general)
    return renamed(wind_pa + stack_pa, "dP", N_("Target chimney draft"), "Pa")


def suction_sign(traces: "BurnTraces") -> int:
    """Many gauges show suction as positive. A chimney sucks for most of any burn."""
    return -1 if traces.columns["draft_pa"].mean() > 0 else 1


def measured(sheet: BurnWorksheet, traces: "BurnTraces | None", burn: Timeline) -> None:
    cold = WITHHELD
    if traces and "draft_pa" in traces.columns:
        sign, span = suction_sign(traces), traces.before_lighting(sheet)
        if span and (before := traces.columns["draft_pa"].within(span)):
            cold = named(sign * before.mean(), "mean", N_("Mean before the lighting"), "Pa")
        elif not sheet.has("draft_pa"):
            sheet.warn(MISSING_READING, "draft_pa", N_("The log has no draft from before the lighting. Type it."))
        if burn.span and (burning := traces.covering("draft_pa", burn.span)):
            sheet.put(BURN, "mean_draft_pa", named(sign * burning.mean(), "mean", N_("Mean over the burn"), "Pa"))
    if sheet.has("draft_pa"):
        typed = sheet.read("draft_pa")
        cold = -1 * typed if (typed.value or 0) > 0 else typed
    if (cold := sheet.put(BURN, "cold_draft_pa", cold)).value is None:
        return
    target = target_pa(sheet.general)
    sheet.put(BURN, "draft_off_target_pa", cold - target)
    if target.value is not None:
        low, high = sorted(target.value * edge / STANDARD_PA for edge in STANDARD_BAND_PA)
        if not low - GAUGE_SLACK_PA <= cold.value <= high + GAUGE_SLACK_PA:
            sheet.warn(
                "draft_off_target",
                "draft_pa",
                N_("The draft before lighting was {value} Pa. It is to be set between {high} and {low} Pa."),
                value=round(cold.value, 1),
                low=round(low, 1),
                high=round(high, 1),
            )
