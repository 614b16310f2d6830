"""The tier scale of ISO/TR 19867-3, and what a report to ISO 19867-1 holds."""

from collections.abc import Sequence

from apps.engine.language.words import N_, brief, tr
from apps.engine.protocol import Rating, ReportPlan
from apps.engine.working.exhibits import Entry, Exhibit, SummaryTable
from apps.engine.working.worksheet import Worksheet

from . import report_conditions, report_quality
from .calculation import phase_weights
from .document import PHASE_LABELS, PHASES, IsoDocument, IsoReplicate, IsoWorksheet
from .meanings import MEANINGS
from .metrics import COMBINED, INDICATORS

RATING: Rating[IsoDocument] = Rating(
    N_("ISO 19867 tier report"),
    COMBINED,
    INDICATORS,
    worse_end=True,
    scale="ISO",
    tier_label=N_("ISO tier {n}"),
    prefix="iso_",
    source="ISO/TR 19867-3",
    precision_share=None,
    beside={"efficiency": ("efficiency_with_char_pct",)},
    notes=(
        N_("ISO tiers cannot be compared with IWA tiers."),
        N_("Both efficiencies are rated, but the indicator is the one without char credit."),
        N_("CO and PM2.5 are rated for default ventilation only."),
        N_("A durability score must lie below a limit to reach its tier."),
    ),
)

_EFFICIENCIES = ("efficiency_no_char_pct", "efficiency_with_char_pct")
_BY_PHASE = ("cooking_power_w", "dry_burning_rate_g_min")


def summary(document: IsoDocument) -> SummaryTable:
    """Without a chimney, what enters the room is all that is emitted, and is not printed twice."""
    chimney = document.stove.chimney
    emissions = (*(("pm_mg_mjd", "co_g_mjd") if chimney else ()), "indoor_pm_mg_mjd", "indoor_co_g_mjd")
    return SummaryTable(
        (*PHASES, COMBINED),
        (*_EFFICIENCIES, *emissions, "char_energy_pct", "char_mass_pct", *_BY_PHASE),
        with_interval=(*_EFFICIENCIES, *emissions),
        unrated_only=_BY_PHASE,
        note=N_(
            "MJd is a megajoule delivered to the water. The stove has a chimney: only what enters the room is rated."
        )
        if chimney
        else N_(
            "MJd is a megajoule delivered to the water. The stove has no chimney: all that it emits enters the room."
        ),
    )


def _shares_pct(general: Worksheet[IsoDocument, IsoDocument]) -> dict[str, float]:
    counted = general.once(phase_weights)
    weights = {phase: (weight.value or 0.0) if weight else 1.0 for phase, weight in counted.items()}
    whole = sum(weights.values())
    return {phase: 100 * weights.get(phase, 0) / whole if whole else 0.0 for phase in PHASES}


def weighting(general: Worksheet[IsoDocument, IsoDocument], replicates: Sequence[IsoWorksheet]) -> list[Exhibit]:
    shares = [Entry(f"{brief(share, 3)} %") for share in _shares_pct(general).values()]
    origin = (
        tr("The lab gave these weights.") if general.has("weights") else tr("The phases that were run weigh alike.")
    )
    return [
        Exhibit(
            tr("Weights"),
            [tr(PHASE_LABELS[phase]) for phase in PHASES],
            [(tr("Share in the combined figures"), shares)],
            tr("Each combined figure is the weighted mean of a replicate's phases.") + " " + origin,
        )
    ]


def basis(document: IsoDocument) -> dict[str, str]:
    shares = _shares_pct(Worksheet(document, {})).values()
    return {N_("The weighting of high, medium and low power (%)"): " / ".join(brief(share, 3) for share in shares)}


REPORT: ReportPlan[IsoDocument, IsoReplicate] = ReportPlan(
    disclaimer=N_(
        "The makers of this software have not seen the text of ISO 19867-1 or ISO/TR 19867-3. The method and the tiers "
        "follow published accounts of them, and no conformity with either is claimed."
    ),
    no_departures=N_(
        "No departure from the procedure was found. A quality check whose readings were not entered cannot show one."
    ),
    meanings=MEANINGS,
    summary=summary,
    weighting=weighting,
    conditions=report_conditions.exhibits,
    quality=report_quality.exhibits,
)
