"""How far each of a study's stoves has got, and what comes next. The number of queries does not grow with the stoves."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple
from uuid import UUID

from django.db.models import F, prefetch_related_objects
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.engine.language.words import N_
from apps.protocols.results import CALCULATOR_VERSION, Results
from apps.review.models import Report
from apps.review.next_step import NextStep, next_step
from apps.testsets import progress
from apps.testsets.models import Result, State, TestSet

from . import doubts
from .models import Group, SampledStove, Study

# Each is also the class of its tag.
STAGES = {
    "new": N_("Not started"),
    "draft": N_("Being tested"),
    "returned": N_("Returned"),
    "submitted": N_("Submitted"),
    "approved": N_("Approved"),
    "withdrawn": N_("Withdrawn"),
    "error": N_("Deleted"),
    "warning": N_("Left out"),
}
APPROVED, LEFT_OUT = "approved", "warning"
# Beyond its replicates, a set is submitted and then approved.
REVIEW_STEPS = 2


@dataclass(frozen=True)
class Row:
    """`done` of the board's `steps` lie behind. `label` leads to `address`."""

    stove: SampledStove
    stage: str
    done: int
    position: str
    label: str = ""
    address: str = ""
    figure: str = ""
    doubts: Sequence[str] = ()

    @property
    def stage_name(self) -> str:
        return _(STAGES[self.stage])

    @property
    def facts(self) -> list[str]:
        return [str(fact) for fact in (self.stove.size, self.stove.year_of_sale) if fact]


class Section(NamedTuple):
    group: Group
    rows: list[Row]

    @property
    def approved(self) -> int:
        return sum(row.stage == APPROVED for row in self.rows)

    @property
    def counted(self) -> int:
        return sum(row.stage != LEFT_OUT for row in self.rows)


class Board(NamedTuple):
    sections: list[Section]
    steps: int

    @property
    def rows(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]

    @property
    def tally(self) -> list[tuple[str, str, int]]:
        """Each stage that any stove is at, with its name and how many are."""
        counts = Counter(row.stage for row in self.rows)
        return [(stage, _(name), counts[stage]) for stage, name in STAGES.items() if counts[stage]]


def board_of(study: Study, user: User) -> Board:
    stoves = list(study.stoves.select_related("test_set"))
    reports = {report.test_set_id: report for report in study.current_reports().defer("frozen")}
    on_bench = [stove.test_set for stove in stoves if not stove.left_out and _is_first_draft(stove.test_set)]
    prefetch_related_objects(on_bench, "replicates")
    stored = Result.objects.filter(
        test_set__in=[test_set.pk for test_set in on_bench if test_set.is_current],
        revision=F("test_set__revision"),
        calculator=CALCULATOR_VERSION,
    )
    results = dict(stored.values_list("test_set", "data"))
    rows: dict[UUID, list[Row]] = {}
    for stove in stoves:
        row = _row(study, stove, user, reports.get(stove.test_set_id), results.get(stove.test_set_id))
        rows.setdefault(stove.group_id, []).append(replace(row, doubts=list(doubts.of_stove(study, stove))))
    sections = [Section(group, rows.get(group.pk, [])) for group in study.groups.all()]
    return Board(sections, study.method.min_replicates + REVIEW_STEPS)


def _is_first_draft(test_set: TestSet) -> bool:
    return test_set.state == State.DRAFT and not (test_set.ever_approved or test_set.deleted)


def _row(study: Study, stove: SampledStove, user: User, report: Report | None, results: Results | None) -> Row:
    test_set, needed = stove.test_set, study.method.min_replicates
    page = reverse("set", args=[test_set.pk])
    if stove.left_out:
        return Row(stove, LEFT_OUT, 0, stove.left_out)
    if report:
        return _approved(study, stove, report)
    if test_set.deleted:
        return Row(stove, "error", 0, _("This test set is deleted."), _("Restore this test set"), page)
    if test_set.state == State.SUBMITTED:
        review = (_("Review this test set"), reverse("review", args=[test_set.pk])) if user.is_manager else ("", "")
        return Row(stove, "submitted", needed + 1, _("Waiting for a manager"), *review)
    if test_set.state == State.RETURNED:
        return Row(stove, "returned", needed, test_set.return_comment, _("Answer the return"), page)
    if test_set.ever_approved:
        label = _("Make the correction") if test_set.is_editable else _("Start a correction")
        return Row(stove, "withdrawn", needed, _("It has no current report."), label, page)
    return _on_bench(stove, user, results)


def _approved(study: Study, stove: SampledStove, report: Report) -> Row:
    metric, value = study.method.metric(study.ref), report.digest.get("figures", {}).get(study.metric)
    position = str(report)
    if stove.test_set.state != State.APPROVED:
        position = _("%(report)s counts until its correction is approved.") % {"report": report}
    figure = "" if value is None else f"{metric.show(value)} {metric.unit}"
    return Row(stove, APPROVED, study.method.min_replicates + REVIEW_STEPS, position, figure=figure)


def _on_bench(stove: SampledStove, user: User, results: Results | None) -> Row:
    test_set = stove.test_set
    replicates, page = list(test_set.replicates.all()), reverse("set", args=[test_set.pk])
    stage, needed = "draft" if replicates else "new", test_set.method.min_replicates
    standing = progress.of_set(test_set, replicates, test_set.document(), results) if results and replicates else []
    if (step := next_step(test_set, user, results, standing)) is None:
        return Row(stove, stage, 0, test_set.failure, _("Open the test set"), page)
    done = sum(not (each.is_unfinished or each.is_excluded) for each in standing)
    position = _("Replicates complete: %(done)s of %(needed)s") % {"done": done, "needed": needed}
    return Row(stove, stage, min(done, needed), position, step.label, page if step.posts else step.address)


def next_for(study: Study, board: Board) -> NextStep:
    """The one thing to do next with the study as a whole."""

    def page(route: str) -> str:
        return reverse(route, args=[study.pk])

    if study.deleted:
        return NextStep(
            "restore", _("This study is deleted."), _("Restore this study"), page("restore-study"), posts=True
        )
    if not study.is_editable:
        why = (
            _("This study is waiting for a manager.")
            if study.state == State.SUBMITTED
            else _("This study has been issued.")
        )
        return NextStep("review", why, _("Open its review"), page("study-review"))
    if not board.rows:
        why = _("Paste the list of stoves, and each gets its test set. The planner says how many are needed.")
        return NextStep("stoves", why, _("Add stoves"), page("study-stoves"))
    if len(board.sections) > 1 and not all(section.group.population for section in board.sections):
        why = _("The overall figure is weighted by how many stoves of each group were sold.")
        return NextStep("groups", why, _("Enter the populations"), page("study-groups"))
    if waiting := sum(section.counted - section.approved for section in board.sections):
        why = _("Stoves still to be tested and approved: %(count)s. Each one's next step is below.")
        return NextStep("test", why % {"count": waiting})
    why = _("No stove is waiting. Read the results, then submit the study for review.")
    return NextStep("submit", why, _("Open its review"), page("study-review"))
