"""From a study's document to its results and findings."""

from collections.abc import Sequence
from typing import TypedDict

from apps.engine.protocol import Ref
from apps.engine.working.findings import FindingData

from . import checks
from .counting import Counted, counted, values_in
from .document import Study, Tested, metric_named
from .estimates import Estimate, Target, from_summary, from_values, stratified
from .saving import Saved, by_efficiency, saved

# Raise this whenever a study's figure or finding would change.
STUDY_CALCULATOR = 1


class GroupEstimate(Estimate):
    name: str


class Saving(TypedDict):
    """On the protocol's main figure, whichever metric the study reports. `groups` follows the results' groups."""

    metric: str
    baseline: float
    stoves: float | None
    groups: list[Saved]
    overall: Saved


class StudyDeparture(TypedDict):
    """A kind of departure, with the serials of the stoves that it concerns, and whether the baseline has it."""

    code: str
    title: str
    section: str
    stoves: list[str]
    baseline: bool


class StudyResults(TypedDict):
    """`stoves` follows the document's stoves. `overall["met"]` is the verdict over all groups."""

    protocol: str
    calculator: int
    metric: str
    confidence_pct: float
    precision_pct: float
    stoves: list[Counted]
    groups: list[GroupEstimate]
    overall: Estimate
    saving: Saving | None
    departures: list[StudyDeparture]
    made_up: bool
    findings: list[FindingData]


def calculate(study: Study, metric: str | None = None) -> StudyResults:
    """For the study's own metric, unless another is named as `section.key`."""
    ref = metric_named(study.method, metric or study.metric)
    target = Target(study.confidence_pct, study.precision_pct)
    rows = counted(study, ref)
    groups = _by_group(study, target, rows)
    overall = stratified(target, groups)
    found = [*checks.of_stoves(study, ref, rows), *checks.of_estimates(study, groups, overall)]
    found += checks.of_baseline(study)
    used = [not row["left_out"] for row in rows]
    saving = None
    if (main := study.method.main_figure) and (baseline := _baseline(study, target, main)):
        main_rows = counted(study, main)
        saving = _saving(study, target, baseline, _by_group(study, target, main_rows))
        found += checks.of_saving(study, ref, main_rows, [*saving["groups"], saving["overall"]])
        used = [already or not row["left_out"] for already, row in zip(used, main_rows, strict=True)]
    departures = _departures(study, used, study.baseline.tested if saving else None)
    return {
        "protocol": study.protocol,
        "calculator": STUDY_CALCULATOR,
        "metric": str(ref),
        "confidence_pct": study.confidence_pct,
        "precision_pct": study.precision_pct,
        "stoves": rows,
        "groups": [{"name": group.name, **each} for group, each in zip(study.strata, groups, strict=True)],
        "overall": overall,
        "saving": saving,
        "departures": departures,
        "made_up": study.made_up,
        "findings": [
            *(finding.data() for finding in sorted(found, key=lambda finding: finding.severity != "error")),
            *(
                checks.departed(kind["title"], kind["stoves"]).data(departure=True)
                for kind in departures
                if kind["stoves"]
            ),
            *(checks.baseline_departed(kind["title"]).data(departure=True) for kind in departures if kind["baseline"]),
        ],
    }


def blocking_errors(results: StudyResults) -> list[FindingData]:
    """While there are any, the study cannot be issued."""
    return [finding for finding in results["findings"] if finding["severity"] == "error"]


def metrics_of(study: Study) -> list[Ref]:
    """Those that any of its stoves has, in the protocol's order."""
    names = {name for stove in study.stoves if stove.tested for name in stove.tested.means}
    sections = study.method.sections_among({name.partition(".")[0] for name in names})
    refs = (Ref(section.key, metric.key) for section in sections for metric in section.metrics)
    return [ref for ref in refs if str(ref) in names]


def _by_group(study: Study, target: Target, rows: list[Counted]) -> list[Estimate]:
    return [from_values(target, values_in(rows, group.name), group.population) for group in study.strata]


def _baseline(study: Study, target: Target, main: Ref) -> Estimate | None:
    """A typed figure is taken as exact."""
    typed, tested = study.baseline.figure, study.baseline.tested
    if any(finding.severity == "error" for finding in checks.of_baseline(study)):
        return None
    if tested:
        return from_summary(
            target, n=tested.count(main), mean=tested.means[str(main)], sd=tested.main_sd, population=None
        )
    return from_values(target, [typed], population=1) if typed else None


def _saving(study: Study, target: Target, baseline: Estimate, groups: Sequence[Estimate]) -> Saving:
    overall = stratified(target, groups)
    *by_group, over_all = (
        saved(target, baseline, each, efficiency=by_efficiency(study.method), fuel_use=study.baseline.fuel_use)
        for each in (*groups, overall)
    )
    return {
        "metric": str(study.method.main_figure),
        "baseline": baseline["mean"] or 0.0,
        "stoves": overall["mean"],
        "groups": by_group,
        "overall": over_all,
    }


def _departures(study: Study, used: Sequence[bool], baseline: Tested | None) -> list[StudyDeparture]:
    sources = [(stove.serial, stove.tested) for stove, counts in zip(study.stoves, used, strict=True) if counts]
    kinds: dict[str, StudyDeparture] = {}
    for serial, tested in (*sources, (None, baseline)):
        for each in tested.departures if tested else ():
            kind = kinds.setdefault(
                each.code,
                {"code": each.code, "title": each.title, "section": each.section, "stoves": [], "baseline": False},
            )
            if serial is None:
                kind["baseline"] = True
            else:
                kind["stoves"].append(serial)
    return list(kinds.values())
