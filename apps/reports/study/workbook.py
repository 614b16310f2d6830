"""A study as a workbook of unrounded figures. No cell is a formula."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from apps.engine.language.words import tr
from apps.sampling.document import Study, Tested
from apps.sampling.estimates import Estimate
from apps.sampling.results import StudyResults, metrics_of

from .. import particulars
from ..particulars import joined
from ..spreadsheets import Rows
from . import tables
from .report import departed, of_work

Row = Sequence[Any]


def workbook(
    study: Study, results: StudyResults, issue: Mapping[str, Any], facts: Sequence[tuple[str, Any]] = ()
) -> dict[str, Rows]:
    """`facts` head the first sheet: an issued study's number, status and SHA-256."""
    return {
        tr("Summary"): _summary(study, results, issue, facts),
        tr("Precision"): _precision(study, results),
        **({tr("Fuel saved"): _saving(study, results)} if results["saving"] else {}),
        tr("Stoves"): _stoves(study, results),
        tr("All metrics"): _all_metrics(study),
        tr("Findings"): _findings(study, results),
    }


def _summary(study: Study, results: StudyResults, issue: Mapping[str, Any], facts: Sequence[Row]) -> Iterator[Row]:
    yield [tr("Study of a sample of stoves"), "" if issue.get("number") else tr("Draft: not approved")]
    if results["made_up"]:
        yield [tr("Made-up figures")]
    yield from facts
    yield [tr("Lab"), issue["lab"]["name"]]
    yield [tr("Customer"), particulars.customer(issue)]
    yield from (fact for group in of_work(study, results, issue) for fact in group.facts)
    yield from ([], [tables.verdict(results)], [tr(tables.NO_CLAIM)], [tr(study.method.report.disclaimer)], [])
    yield from tables.equations(study, results)


def _caveats(results: StudyResults) -> Iterator[Row]:
    """Under each table of figures, since a sheet may be copied alone."""
    yield []
    yield from ([each.message] for each in tables.findings(results))


def _ends(results: StudyResults) -> list[str]:
    return [f"{tables.interval_title(results)} · {end}" for end in (tr("Lower end"), tr("Upper end"))]


def _precision(study: Study, results: StudyResults) -> Iterator[Row]:
    def figures(each: Estimate) -> Row:
        spread = [each["sd"], each["se"], each["df"], each["t"], each["low"], each["high"], each["precision_pct"]]
        return [each["n"], each["population"], each["mean"], *spread, tr(tables.ANSWERS[each["met"]][1])]

    table = tables.precision(study, results)
    statistics = ["n", "N", tr("Mean"), tr("SD"), tr("SE"), tr("Degrees of freedom"), "t"]
    yield [table.title, *statistics, *_ends(results), *table.columns[-2:]]
    yield from ([label, *figures(each)] for label, each in tables.estimates(results))
    yield from ([], [table.note])
    yield from _caveats(results)


def _saving(study: Study, results: StudyResults) -> Iterator[Row]:
    table = tables.fuel_saved(study, results)
    assert table
    yield [table.title, *(heading for title in table.columns[::2] for heading in (title, *_ends(results)))]
    for label, each in tables.savings(results):
        yield [
            label,
            each["share_pct"],
            each["low_pct"],
            each["high_pct"],
            each["mass"],
            each["mass_low"],
            each["mass_high"],
        ]
    yield from ([], [table.note])
    yield from _caveats(results)


def _source(test: Tested | None) -> Row:
    if test is None:
        return []
    cited = [test.report.number, test.report.revision, test.report.sha256] if test.report else [None] * 3
    return [*cited, test.model, test.fuel, test.first_day, joined((tr(each.title) for each in test.departures), "; ")]


def _stoves(study: Study, results: StudyResults) -> Iterator[Row]:
    metric = tables.metric_of(study, results["metric"])
    yield [
        *(tr("Serial number"), tr("Size"), tr("Group"), tr("Year of sale"), tr("Age at testing (years)")),
        *(tr("Replicates"), tables.with_unit(metric.title, metric.unit), tr("Left out of the statistics")),
        *(tr("Report"), tr("Revision"), "SHA-256", tr("Stove type or model"), tr("Fuel")),
        *(tr("First day of testing"), tr("Departures")),
    ]
    for stove, row, shown in zip(study.stoves, results["stoves"], tables.stoves(study, results), strict=True):
        described = [stove.serial, stove.size, row["group"], stove.sold_in, row["age_years"]]
        yield [*described, row["replicates"], row["value"], shown.note, *_source(stove.tested)]
    if baseline := study.baseline.tested:
        yield []
        yield [tr("Baseline"), *[None] * 7, *_source(baseline)]


def _all_metrics(study: Study) -> Iterator[Row]:
    """Each stove's mean of every metric."""
    yield [tr("Metric"), tr("Unit"), *(stove.serial for stove in study.stoves)]
    for name in map(str, metrics_of(study)):
        means = (stove.tested.means.get(name) if stove.tested else None for stove in study.stoves)
        yield [tables.metric_title(study, name), tables.metric_of(study, name).unit, *means]


def _findings(study: Study, results: StudyResults) -> Iterator[Row]:
    yield [tr("Severity"), tr("Code"), tr("Finding")]
    yield from ([each.severity, each.code, each.message] for each in tables.findings(results))
    if kinds := departed(study, results):
        yield from ([], [tr("Departure"), tr("Stoves"), tr("Reason")])
        yield from ([f"{kind.title} ({kind.section})", *pair] for kind in kinds for pair in kind.reasons)
