"""What ISO 19867-1 adds to the logged traces, and its chart of a whole set."""

from collections.abc import Sequence

from apps.engine.language.parsing import clock_seconds
from apps.engine.language.words import tr
from apps.engine.working.charts import Chart, Mark, Series

from .document import PHASE_LABELS, PHASES, IsoWorksheet


def marks(sheet: IsoWorksheet) -> list[Mark]:
    """The moments of boiling that lie within their phases."""
    return [
        Mark(tr("Boil"), clock_seconds(sheet.value(f"{phase}.boil_time")))
        for phase in PHASES
        if sheet.get(phase, "time_to_boil_min").value is not None
    ]


def set_charts(sheets: Sequence[IsoWorksheet]) -> list[Chart]:
    """A point for each phase of each replicate, which shows whether the powers were distinct and repeated."""
    series = []
    for look, phase in enumerate(PHASES):
        pairs = [(s.get(phase, "firepower_w").value, s.get(phase, "efficiency_no_char_pct").value) for s in sheets]
        if points := [(power, pct) for power, pct in pairs if power is not None and pct is not None]:
            powers, efficiencies = zip(*points, strict=True)
            series.append(Series(tr(PHASE_LABELS[phase]), powers, efficiencies, "points", look=look))
    title = tr("Efficiency without char credit, against firepower")
    return [Chart(title, f"{tr('Firepower')} (W)", "%", series)] if series else []
