"""The results and findings that stand beside a sheet while it is being filled in."""

import json
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from typing import Any

from django.utils.translation import get_language

from apps.engine.language.words import one_reader, tr
from apps.engine.protocol import Protocol
from apps.engine.working.findings import MISSING_READING
from apps.engine.working.metrics import Section
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import Values, work_out

from .findings import grouped

MAX_PLACES = 6
MAX_COLUMNS = 4
# A save asks again for what its preview was shown a moment before. Sheets with logged series are too large to keep.
KEPT_ANSWERS = 512
LARGEST_KEPT_CHARS = 20_000


def live_results(
    protocol: Protocol, general: Mapping[str, Any], replicate: Mapping[str, Any] | None, number: int = 1
) -> dict[str, Any]:
    """Of one replicate, or with none, of the general information."""
    if not any(isinstance(value, dict) for value in (replicate or {}).values()):
        sheets = json.dumps([general, replicate], sort_keys=True)
        if len(sheets) <= LARGEST_KEPT_CHARS:
            kept = _kept(protocol.key, sheets, number, get_language())
            return kept | {"marks": dict(kept["marks"])}  # callers add their own marks
    return _worked_out(protocol, general, replicate, number)


@lru_cache(maxsize=KEPT_ANSWERS)
def _kept(protocol: str, sheets: str, number: int, language: str | None) -> dict[str, Any]:
    general, replicate = json.loads(sheets)
    return _worked_out(PROTOCOLS[protocol], general, replicate, number)


@one_reader()
def _worked_out(
    protocol: Protocol, general: Mapping[str, Any], replicate: Mapping[str, Any] | None, number: int
) -> dict[str, Any]:
    document = loading.join(protocol, general, [] if replicate is None else [replicate])
    working = work_out(document, first_number=number, conclude=replicate is None)
    values = (working.replicates[0] if working.replicates else working.general).values()
    findings = []
    marks: dict[str, dict[str, str]] = {}
    for group in grouped(protocol, working.findings):
        missing = group.code == MISSING_READING
        places = []
        for place in group.places:
            here = (place.replicate is None) == (replicate is None)
            if here and not missing:
                marks.setdefault(place.path, {"severity": group.severity, "message": group.message})
            if place.field:
                places.append(
                    {
                        "label": place.field if here else f"{tr('General information')} · {place.field}",
                        "path": place.path if here else "",
                    }
                )
        findings.append(
            {
                "severity": "missing" if missing else group.severity,
                "departure": group.kind == "departure",
                "message": "" if missing else group.message,
                "places": places[:MAX_PLACES],
                "more": max(0, len(places) - MAX_PLACES),
            }
        )
    sections = protocol.sections_among(values)
    texts = {
        f"{section.key}.{key}": section.by_key[key].show(value)
        for section in sections
        for key, value in values[section.key].items()
    }
    return {
        "tables": _tables(sections, values, texts),
        "figures": texts,
        "findings": findings,
        "marks": marks,
        "remarks": list(protocol.remarks_alone(document)) if replicate else [],
    }


def _tables(sections: Sequence[Section], values: Values, texts: Mapping[str, str]) -> list[dict[str, Any]]:
    """Neighbouring sections with a subscript, such as phases, share a table. Pots and events have their own panels."""
    tables, language = [], get_language()
    unnumbered = (section for section in sections if not section.number)
    runs = [list(run) for _, run in groupby(unnumbered, lambda section: bool(section.subscript))]
    for group in (run[first : first + MAX_COLUMNS] for run in runs for first in range(0, len(run), MAX_COLUMNS)):
        rows: dict[tuple[str, str], list[str]] = {}
        for column, section in enumerate(group):
            for key in values[section.key]:
                metric = section.by_key[key]
                rows.setdefault((metric.label, metric.unit), [""] * len(group))[column] = texts[f"{section.key}.{key}"]
        tables.append(
            {
                "columns": [section.title for section in group],
                "rows": [[_row_label(label, language), unit, *figures] for (label, unit), figures in rows.items()],
            }
        )
    return tables


@lru_cache(maxsize=4096)
def _row_label(label: str, language: str | None) -> str:
    return tr(label)
