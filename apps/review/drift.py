"""Whether an issued report's figures would come out differently today."""

from typing import Any

from apps.protocols.results import calculate
from apps.reports import departures
from apps.reports.archive.agreement import ALWAYS_STATED, TOLERANCE, differences  # noqa: F401  (released here)

from .models import Report


def drift(report: Report) -> list[tuple[str, Any, Any]]:
    """Each figure's path, as issued and as it would be now; and the departures, if those would differ."""
    then: Any = report.results
    now: Any = calculate(report.document())
    figures: list[tuple[str, Any, Any]] = [
        found for key in ALWAYS_STATED for found in differences(then[key], now[key], key)
    ]
    stated, known = departures.codes(then), departures.codes(now)
    return figures if stated == known else [*figures, ("departures", stated or None, known or None)]
