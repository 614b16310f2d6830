"""What a study's report says: page one, then the particulars and the evidence. The page and the PDF share it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from apps.engine.language.words import MISSING, tr
from apps.engine.working.exhibits import Exhibit
from apps.sampling.document import Study, Tested
from apps.sampling.results import StudyResults

from .. import cover, particulars, plotly, svg
from ..departures import Shown
from ..particulars import Fact, Group, joined
from . import plot as study_plot
from . import tables

# Page one has room for so many rows of the precision table. A longer one shows only the whole there.
COVER_ROWS = 6
GROUP_NAME = 36
# The most text that page one has room for before it takes the smallest type, and what a row or a box counts for.
ROOM, ROW = 2000, 90


class Tile(NamedTuple):
    label: str
    value: str
    unit: str
    note: str


class Departed(NamedTuple):
    """A kind of departure. `reasons` pairs the stoves that it concerns with the reason that their reports give."""

    title: str
    section: str
    reasons: Sequence[tuple[str, str]]


def overview(study: Study, results: StudyResults) -> dict[str, Any]:
    """What the results page and the report both show. The names leave `study` and `results` to the page."""
    saved = tables.fuel_saved(study, results)
    metric = tables.metric_of(study, results["metric"])
    return {
        "study_tiles": _tiles(study, results),
        "study_verdict": tables.verdict(results),
        "study_precision": [tables.precision(study, results)],
        "study_saving": [saved] if saved else [],
        "study_figures": plotly.on_screen(study_plot.by_age(study, results)),
        "study_plot_note": study_plot.note(results),
        "study_findings": tables.findings(results),
        "study_stoves": tables.stoves(study, results),
        "study_mean_title": tables.with_unit(tr("Mean"), metric.unit),
        "study_baseline": study.baseline.tested,
    }


def study_report(study: Study, results: StudyResults, issue: Mapping[str, Any]) -> dict[str, Any]:
    """`issue` names the lab and, once approved, the number and the people."""
    precision = _cover_table(tables.precision(study, results))
    remarks = [each for each in tables.findings(results) if not each.departure]
    return overview(study, results) | {
        "protocol": study.method,
        "document": study,
        "issue": issue,
        "title": tr("Study of a sample of stoves"),
        "cover": _cover(study, results, issue, rows=len(precision.rows)),
        "cover_precision": [precision],
        "no_claim": tr(tables.NO_CLAIM),
        "lab_particulars": particulars.of_lab(issue),
        "customer_name": particulars.customer(issue),
        "particulars": of_work(study, results, issue),
        "study_departures": departed(study, results),
        "study_deviations": _by_text((name, test.deviations) for name, test in _sources(study) if test.deviations),
        "study_figures": [],
        "study_pictures": svg.on_paper(study_plot.by_age(study, results)),
        "study_findings": remarks,
        "study_equations": tables.equations(study, results),
    }


def _sources(study: Study) -> Iterator[tuple[str, Tested]]:
    yield from ((stove.serial, stove.tested) for stove in study.stoves if stove.tested)
    if study.baseline.tested:
        yield tr("Baseline"), study.baseline.tested


def _by_text(pairs: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each text once, after the stoves that share it."""
    names: dict[str, list[str]] = {}
    for name, text in pairs:
        names.setdefault(text, []).append(name)
    return [(joined(sharing), text) for text, sharing in names.items()]


def departed(study: Study, results: StudyResults) -> list[Departed]:
    def reasons(code: str, names: Sequence[str]) -> list[tuple[str, str]]:
        concerned = [(name, test) for name, test in _sources(study) if name in names]
        return _by_text(
            (name, each.reason) for name, test in concerned for each in test.departures if each.code == code
        )

    return [
        Departed(
            tr(kind["title"]),
            kind["section"],
            reasons(kind["code"], [*kind["stoves"], *[tr("Baseline")] * kind["baseline"]]),
        )
        for kind in results["departures"]
    ]


def _tests(study: Study) -> list[Tested]:
    return [stove.tested for stove in study.stoves if stove.tested]


def _distinct(texts: Iterable[str]) -> str:
    return joined(dict.fromkeys(texts), "; ")


def _days(study: Study) -> str:
    return particulars.from_first_to_last(day for test in _tests(study) for day in (test.first_day, test.last_day))


def _counted(results: StudyResults) -> str:
    included = results["overall"]["n"]
    left_out = len(results["stoves"]) - included
    return tr("{n} counted, {left_out} left out", n=included, left_out=left_out) if left_out else str(included)


def of_work(study: Study, results: StudyResults, issue: Mapping[str, Any]) -> list[Group]:
    tests = _tests(study)
    others = [
        f"{names}: {text}" for names, text in _by_text((n, t.other_labs) for n, t in _sources(study) if t.other_labs)
    ]
    sample = [
        Fact(tr("Study"), study.title),
        Fact(tr("Stove type or model"), _distinct(test.model for test in tests)),
        Fact(tr("Stoves"), _counted(results)),
        Fact(tr("Population"), str(results["overall"]["population"] or "")),
        Fact(tr("How the sample was chosen"), study.selection),
        *([Fact(tr("Notes"), study.notes)] if study.notes else []),
    ]
    test = [
        Fact(tr("Method"), tr(study.method.title)),
        Fact(tr("Metric"), tables.metric_title(study, results["metric"])),
        Fact(tr("Confidence and precision (%)"), tables.target_text(results)),
        Fact(tr("Fuel"), _distinct(test.fuel for test in tests)),
        Fact(tr("Test location"), _distinct(test.location for test in tests)),
        Fact(tr("Dates of testing"), _days(study)),
        Fact(tr("Study entered by"), joined(issue.get("entered_by", ()))),
        Fact(tr("Results from other labs"), joined(others, "\n") or tr("None were declared.")),
        Fact(
            tr("Further particulars"), tr("Each stove's own report gives its condition, its testers and its readings.")
        ),
    ]
    authorised = [particulars.of_issue(issue)] if issue.get("number") else []
    return [Group(tr("Sample"), sample), Group(tr("Test"), test), *authorised]


def _tiles(study: Study, results: StudyResults) -> list[Tile]:
    metric, overall = tables.metric_of(study, results["metric"]), results["overall"]

    def tile(label: str, value: str, unit: str, interval: str) -> Tile:
        note = "" if interval == MISSING else f"{tables.interval_title(results)} · {interval}"
        return Tile(label, value, "" if value == MISSING else unit, note)

    achieved = tile(tr("Precision"), tables.precision_text(results, overall), "%", MISSING)
    tiles = [
        tile(metric.title, tables.shown(metric, overall["mean"]), metric.unit, tables.interval_text(metric, overall)),
        achieved._replace(note=tr("Target: at most {precision} %", precision=results["precision_pct"])),
    ]
    if saving := results["saving"]:
        share, interval = tables.share_text(saving["overall"])
        tiles.append(tile(tr("Fuel saved"), share, "%", interval))
    return tiles


def _cover_table(table: Exhibit) -> Exhibit:
    rows = table.rows if len(table.rows) <= COVER_ROWS else table.rows[-1:]
    return replace(table, rows=[(cover.shortened(label, GROUP_NAME), entries) for label, entries in rows])


def _cover(study: Study, results: StudyResults, issue: Mapping[str, Any], *, rows: int) -> cover.Cover:
    tests = _tests(study)
    facts = [
        Fact(tr("Customer"), cover.shortened(particulars.customer(issue))),
        Fact(tr("Stove type or model"), cover.shortened(_distinct(test.model for test in tests))),
        Fact(tr("Fuel"), cover.shortened(_distinct(test.fuel for test in tests))),
        Fact(tr("Method"), tr(study.method.title)),
        Fact(tr("Dates of testing"), _days(study)),
        Fact(tr("Stoves"), _counted(results)),
    ]
    kinds = [Shown(kind["code"], tr(kind["title"]), "", [], "") for kind in results["departures"]]
    if any(test.deviations for _, test in _sources(study)):
        kinds.append(Shown("", tr("Additions to, or deviations from, the method"), "", [], ""))
    page = cover.of_issue(issue, study.title, facts, kinds, list(_meaning(study, results)))
    texts = [page.lab, *page.lab_lines, page.stove, page.stove, *(fact.text for fact in facts), *page.departures]
    texts += [*page.meaning, page.correction, tr(study.method.report.disclaimer)]
    boxes = sum(map(bool, [kinds, results["made_up"], not issue.get("number"), study.method.report.disclaimer]))
    fill = cover.width(*texts) + ROW * rows + cover.BOX * boxes
    return page._replace(size="close" if fill <= ROOM else cover.SMALLEST)


def _meaning(study: Study, results: StudyResults) -> Iterator[str]:
    if results["overall"]["low"] is not None:
        yield tr(
            "The interval says how well the tested stoves tell the mean of all the stoves, if they were chosen at random. It leaves out errors that all the tests share."
        )
    if saving := results["saving"]:
        yield tables.baseline_text(study, results)
        if (use := study.baseline.fuel_use) and saving["overall"]["mass"] is not None:
            mass, interval = tables.mass_text(saving["overall"], use)
            yield tr(
                "Of a typed fuel use of {use} {unit}, the stoves would save {mass} ({interval}).",
                use=use,
                unit=cover.shortened(study.baseline.fuel_unit, GROUP_NAME),
                mass=mass,
                interval=interval,
            )
