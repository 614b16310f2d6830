"""`wbt calc` on an issued report or study: its results worked out again, and whether it states the same."""

import json
import math
import sys
from collections.abc import Iterator
from typing import Any

from apps.engine.protocol import SET_SECTION, Protocol, Ref
from apps.engine.readings.validation import printable
from apps.imports.readers.issued import Issued, IssuedStudy
from apps.protocols.registry import protocol_named
from apps.reports import text
from apps.reports.study import text as study_text

from .arguments import print_json

PRINTED = {
    True: "The pages show this SHA-256.",
    False: "The pages do NOT show this SHA-256.",
    None: "Compare it with the SHA-256 that is printed in the report.",
}
MEANING = (
    "Agreement shows that the results in the file's data follow from the readings in it. It is no signature: it does not "
    "show who made the file, that the readings are true, or that the report is still current. The figures printed on "
    "the pages are not read, so compare them with those worked out here, and ask the lab to confirm the number and the SHA-256."
)
OF_STUDY = (
    "A study's readings are its stoves' means. To check those, run this command on each report that it cites, and "
    "compare the mean and the SHA-256."
)


def run(report: Issued | IssuedStudy, *, as_json: bool) -> None:
    """Exits with 1 unless they agree."""
    if as_json:
        print_json({**report.recomputed, "agreement": _agreement(report)})
    elif isinstance(report, IssuedStudy):
        print(*study_text.results_text(report.document, report.recomputed), "", *_lines(report), sep="\n")
    else:
        print(*text.results_text(report.document, report.recomputed), "", *_lines(report), sep="\n")
    if not report.agrees:
        sys.stdout.flush()
        sys.exit(f"wbt: {report.sentence}" if as_json else 1)


def _agreement(report: Issued | IssuedStudy) -> dict[str, Any]:
    return {
        "agrees": report.agrees,
        "outcome": report.outcome,
        "message": report.sentence,
        "number": report.number,
        "revision": report.revision,
        "lab": report.lab,
        "sha256": report.source.sha256,
        "sha256_printed": report.source.is_printed,
        "issued_by_calculator": report.calculator,
        "differences": [
            {"path": path, "stated": _plain(stated), "recomputed": recomputed}
            for path, stated, recomputed in report.differences
        ],
        "meaning": _meaning(report),
    }


def _meaning(report: Issued | IssuedStudy) -> str:
    return f"{MEANING} {OF_STUDY}" if isinstance(report, IssuedStudy) else MEANING


def _plain(stated: Any) -> Any:
    """An altered file may hold anything, and not all of that can be written as JSON."""
    if isinstance(stated, float) and not math.isfinite(stated):
        return str(stated)
    return json.dumps(stated) if isinstance(stated, dict | list) else stated


def _lines(report: Issued | IssuedStudy) -> Iterator[str]:
    yield f"CHECK OF REPORT {report.number}, revision {report.revision} · {report.lab}"
    yield f"SHA-256 {report.source.sha256}"
    yield PRINTED[report.source.is_printed]
    yield f"Issued by calculator {report.calculator}, and worked out again by calculator {report.todays_calculator}."
    if "departures" not in report.stated and report.recomputed.get("departures"):
        yield "That calculator did not look for departures from the protocol. Those found today are listed above."
    if report.differences:
        protocol = protocol_named(report.document.protocol)
        rows = [
            [_title(protocol, path), printable(path), _shown(stated), _shown(recomputed)]
            for path, stated, recomputed in report.differences
        ]
        yield ""
        yield from text.aligned([["WHAT DIFFERS", "", "In the report", "Worked out"], *rows])
    yield f"\n{report.sentence}\n\n{_meaning(report)}"


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else f"{value:.11g}" if isinstance(value, float) else printable(value)


def _title(protocol: Protocol, path: str) -> str:
    """What a reader calls it. Blank where the path says it as well, or names nothing in the protocol."""

    def figure(section: str, metric: str) -> str:
        return f"{protocol.section(section).title} · {protocol.metric(Ref(section, metric)).title}"

    indicators = protocol.rating.indicators if protocol.rating else ()
    try:
        match path.split("."):
            case ["replicates" | "uncertainty", index, section, metric]:
                return f"Replicate {int(index) + 1} · {figure(section, metric)}"
            case ["summary", section, metric, _]:
                return figure(section, metric)
            case ["test_set" | "test_set_uncertainty", metric]:
                return figure(SET_SECTION, metric)
            case ["tiers" | "provisional_tiers", metric]:
                return f"Tier · {protocol.metric(protocol.rated[metric]).title}"
            case ["indicators", key]:
                return "Tier · " + {each.key: each.label for each in indicators}[key]
            case ["verdicts", key, *_]:
                return "Verdict · " + {each.key: each.label for each in protocol.standards}[key]
    except (KeyError, ValueError):
        pass
    return ""
