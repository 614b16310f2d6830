"""A submission as one flat record. The columns are our own: docs/api.md lists them."""

import json
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from apps.engine.protocol import SET_SECTION, Protocol, Ref
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import figure, summary_of
from apps.reports import departures, spreadsheets

from .models import CHARACTERISTICS, ENTERED, Submission

KINDS = ("json", "csv", "xlsx")
_ABOUT = (
    "id",
    "report_number",
    "report_revision",
    "report_status",
    "report_sha256",
    "protocol",
    "test_code",
    "made_up",
    "stove",
    "manufacturer",
    "fuel",
    "fuel_lhv_kj_kg",
    "replicates",
)


def _refs(protocol: Protocol) -> list[Ref]:
    return [
        Ref(section.key, metric.key)
        for section in protocol.sections
        if not section.repeats
        for metric in section.metrics
        if metric.better
    ]


def result_columns(protocol: Protocol) -> list[str]:
    """The mean, SD and count of each measure of performance, then the tiers."""
    figures = [
        f"{ref}.{statistic}"
        for ref in _refs(protocol)
        for statistic in (("mean",) if ref.section == SET_SECTION else ("mean", "sd", "n"))
    ]
    return [
        *figures,
        *(_tier_column(protocol, "tier", key) for key in protocol.rated),
        *(
            _tier_column(protocol, "indicator", each.key)
            for each in (protocol.rating.indicators if protocol.rating else ())
        ),
    ]


def _tier_column(protocol: Protocol, kind: str, key: str) -> str:
    """Each scale of tiers has columns of its own."""
    return f"{kind}.{protocol.rating.prefix if protocol.rating else ''}{key}"


def results_of(submission: Submission) -> dict[str, float | None]:
    report = submission.report
    results, protocol = report.results, report.method
    found: dict[str, Any] = {
        f"{ref}.{key}": value
        for ref in _refs(protocol)
        for key, value in (summary_of(results, ref) or {"mean": figure(results, ref)}).items()
    }
    for kind, tiers in (("tier", results["tiers"]), ("indicator", results["indicators"])):
        found |= {_tier_column(protocol, kind, key): tier for key, tier in tiers.items()}
    return {column: found.get(column) for column in result_columns(protocol)}


def record(submission: Submission) -> dict[str, Any]:
    report = submission.report
    given = report.content["document"]
    stove, fuel = given.get("stove", {}), given.get("fuel", {})
    about = (
        submission.pk,
        report.number,
        report.revision,
        report.status,
        report.sha256,
        report.protocol,
        report.code,
        int(bool(given.get("made_up"))),
        report.stove_name,
        stove.get("manufacturer"),
        report.fuel_name,
        fuel.get("lhv_kj_kg"),
        report.digest["replicates"],
    )
    entered = {name: getattr(submission, name) for name in ENTERED if name != "characteristics"}
    entered["safety_index"] = submission.reported_safety_index or submission.safety_index
    flags = {f"stove.{name}": int(name in submission.characteristics) for name in CHARACTERISTICS}
    results = results_of(submission) | {"departures": departures.codes(report.digest)}
    return dict(zip(_ABOUT, about, strict=True)) | {"id": str(submission.pk)} | entered | flags | results


def _records(submissions: QuerySet[Submission]) -> Iterator[dict[str, Any]]:
    return map(record, submissions.select_related("report").order_by("created_at").iterator(chunk_size=20))


def _rows(submissions: QuerySet[Submission]) -> Iterator[list[Any]]:
    used = set(submissions.order_by().values_list("report__protocol", flat=True).distinct())
    results = dict.fromkeys(
        column for key, protocol in PROTOCOLS.items() if key in used for column in result_columns(protocol)
    )
    columns = [
        *_ABOUT,
        *(name for name in ENTERED if name != "characteristics"),
        *(f"stove.{name}" for name in CHARACTERISTICS),
        *results,
        "departures",
    ]
    yield columns
    for found in _records(submissions):
        yield [found.get(column) for column in columns]


def _json(submissions: QuerySet[Submission]) -> Iterator[str]:
    yield "["
    for index, found in enumerate(_records(submissions)):
        yield ("," if index else "") + "\n" + json.dumps(found, ensure_ascii=False)
    yield "\n]\n"


def download(submissions: QuerySet[Submission], kind: str) -> HttpResponseBase:
    name = f"inventory.{kind}"
    if kind == "json":
        return StreamingHttpResponse(
            _json(submissions),
            "application/json",
            headers={"Content-Disposition": content_disposition_header(True, name)},
        )
    return (
        spreadsheets.csv_response(_rows(submissions), name)
        if kind == "csv"
        else spreadsheets.xlsx_response({"Inventory": _rows(submissions)}, name)
    )
