"""How far each replicate has come, told from its protocol's own steps and from what the calculator still lacks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.engine.language.words import tr
from apps.engine.protocol import SET_SECTION, Protocol
from apps.engine.readings import cells, edits
from apps.engine.readings.document import Document
from apps.engine.readings.layout import Step
from apps.engine.working.findings import MISSING_READING
from apps.protocols.results import Results
from apps.reports import findings, tables
from apps.reports.links import place_address
from apps.reports.uncertainty.statement import label_of

from . import services
from .models import Replicate, TestSet

MAIN_FIGURES = 3


class Figure(NamedTuple):
    label: str
    text: str
    unit: str


@dataclass(frozen=True)
class Progress:
    """`done` of `total` steps lie behind. `address` is where to go on, and is blank once nothing is lacking.

    `counts` are the kinds of its findings, each with its heading and how many there are.
    """

    replicate: Replicate
    done: int
    total: int
    position: str
    address: str
    figures: Sequence[Figure] = ()
    counts: Sequence[tuple[str, str, int]] = ()

    @property
    def is_excluded(self) -> bool:
        return bool(self.replicate.cells.get("excluded"))

    @property
    def is_begun(self) -> bool:
        return services.holds_readings(self.replicate)

    @property
    def is_unfinished(self) -> bool:
        return bool(self.address) and not self.is_excluded


def of_set(test_set: TestSet, replicates: Sequence[Replicate], document: Document, results: Results) -> list[Progress]:
    protocol = test_set.method
    rows = _main_rows(protocol, results)
    groups = findings.grouped(protocol, results["findings"])
    # A replicate that was added or removed since the results were read has no counterpart.
    paired = [
        (each, protocol.steps(document, part)) for each, part in zip(replicates, document.replicates, strict=False)
    ]
    run = [each for each, steps in paired if _has_been_run(each, steps)]
    found = []
    for index, (replicate, steps) in enumerate(paired):
        own = [(group, place) for group in groups for place in group.places if place.replicate == replicate.number]
        missing = [place for group, place in own if group.code == MISSING_READING]
        kinds = Counter((group.kind, group.heading) for group in {group.code: group for group, _place in own}.values())
        found.append(
            Progress(
                replicate,
                *_standing(
                    replicate,
                    steps,
                    missing,
                    run,
                    has_results=any(results["replicates"][index].values()),
                ),
                [Figure(label, row.figures[index].shown, row.metric.unit) for label, row in rows],
                [(*kind, count) for kind, count in kinds.items()] if services.holds_readings(replicate) else [],
            )
        )
    return found


def _main_rows(protocol: Protocol, results: Results) -> list[tuple[str, tables.Row]]:
    """The first headline figures that any replicate has."""
    refs = [ref for ref in protocol.headline if ref.section != SET_SECTION]
    rows = [tables.row(results, ref) for ref in refs]
    filled = [row for row in rows if any(figure.value is not None for figure in row.figures)]
    return [(label_of(protocol, row.ref, protocol.headline), row) for row in filled[:MAIN_FIGURES]]


def _has_been_run(replicate: Replicate, steps: Sequence[Step]) -> bool:
    """An excluded replicate may have been broken off anywhere, so it tells nothing of the others."""
    filled = replicate.effective_cells
    return not filled.get("excluded") and any(step.timer and step.timer.end in filled for step in steps)


def _all_omit(unrun: Sequence[Step], run: Sequence[Replicate]) -> bool:
    """One replicate without its last phase may be on the bench still. Several, and none with it, were meant so."""
    paths = {path for step in unrun for path in step.paths}
    return len(run) > 1 and all(paths.isdisjoint(each.effective_cells) for each in run)


def _standing(
    replicate: Replicate,
    steps: Sequence[Step],
    missing: Sequence[findings.Place],
    run: Sequence[Replicate],
    *,
    has_results: bool,
) -> tuple[int, int, str, str]:
    total, guided = len(steps), reverse("guided", args=[replicate.pk])
    if not services.holds_readings(replicate):
        return 0, total, _("Not started"), guided
    following = _step_after_the_last_typed(replicate, steps)
    lacking = [index for index, step in enumerate(steps) if any(place.path in step.paths for place in missing)]
    unrun = _still_to_run(replicate, steps[following:])
    goes_on = lacking or not (has_results or missing) or (unrun and not _all_omit(unrun, run))
    later = [index for index in range(following, total) if steps[index].paths]
    if goes_on and (index := min([*lacking, *later[:1]], default=None)) is not None:
        step, filled = steps[index], replicate.effective_cells
        cell = next((path for path in step.paths if path not in filled), step.paths[0])
        places = {"step": index + 1, "steps": total, "title": tr(step.title, n=step.number)}
        return index, total, _("Step %(step)s of %(steps)s: %(title)s") % places, f"{guided}#{cell}"
    if missing:  # outside the steps, as a logger file is
        if any(_is_logged(replicate, place.path) for place in missing):
            position = _("Still to enter: %(field)s") % {"field": _("Logger files")}
            return total - 1, total, position, reverse("logs", args=[replicate.pk])
        address = place_address(missing[0], [replicate], replicate.test_set_id)
        return total - 1, total, _("Still to enter: %(field)s") % {"field": missing[0].field or _("Readings")}, address
    if unrun:
        return total, total, _("Ended before: %(title)s") % {"title": tr(unrun[0].title, n=unrun[0].number)}, ""
    return total, total, _("Complete"), ""


def _step_after_the_last_typed(replicate: Replicate, steps: Sequence[Step]) -> int:
    typed = {*replicate.cells, *replicate.cells.get(edits.UNREAD, {})}
    typed -= {path for path in typed if services.is_carried(replicate.test_set, path)}
    return max((index + 1 for index, step in enumerate(steps) if typed.intersection(step.paths)), default=0)


def _still_to_run(replicate: Replicate, later: Sequence[Step]) -> list[Step]:
    """The timed steps that have not ended. Once the logs are in, the fire is out."""
    filled = replicate.effective_cells
    if any(_is_logged(replicate, path) for path in filled):
        return []
    return [step for step in later if step.timer and step.timer.end not in filled]


def _is_logged(replicate: Replicate, path: str) -> bool:
    cell = cells.find(replicate.part, path)
    return path != edits.UNREAD and cell is not None and cell.spec.kind == "data"
