"""The one thing to do next with a test set, for its state and for whoever looks at it."""

from collections.abc import Sequence
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import AuditEntry, Role, Route, User
from apps.engine.readings.document import MAX_REPLICATES
from apps.engine.working.findings import MISSING_READING
from apps.protocols.results import Results, blocking_errors, counted_findings
from apps.reports.findings import place_of
from apps.reports.links import place_address
from apps.testsets.models import State, TestSet
from apps.testsets.progress import Progress

from . import workflow
from .models import Status

# What a new set holds before anyone has opened its general information.
_GIVEN_AT_THE_START = {
    "sample",
    "made_up",
    "code",
    "start_date",
    "testers",
    "location",
    "country",
    "time_zone",
    "stove",
    "fuel",
    "fuels",
}


class NextStep(NamedTuple):
    """`label` leads to `address`, or with `posts`, is a button that posts there. Waiting has neither.

    `says` are the codes of the findings that `why` stands for.
    """

    key: str
    why: str
    label: str = ""
    address: str = ""
    posts: bool = False
    says: tuple[str, ...] = ()


def next_step(test_set: TestSet, user: User, results: Results | None, progress: Sequence[Progress]) -> NextStep | None:
    """None while it depends on results that are still being worked out."""
    if test_set.deleted:
        restore = reverse("restore-set", args=[test_set.pk])
        return NextStep("restore", _("This test set is deleted."), _("Restore this test set"), restore, posts=True)
    if test_set.state == State.SUBMITTED:
        return _in_review(test_set, user, results)
    if not test_set.is_editable:
        return _issued(test_set, user)
    if results is None:
        return None
    return (
        _mend(test_set, results, progress)
        or _answer(test_set, progress)
        or _general(test_set, results, progress)
        or _continue(progress)
        or _add(test_set, results, progress)
        or _submit(test_set, results)
    )


def _mend(test_set: TestSet, results: Results, progress: Sequence[Progress]) -> NextStep | None:
    if not (errors := blocking_errors(results)):
        return None
    place = place_of(test_set.method, errors[0]["field"])
    why = _("A report cannot be approved with an error. Look at: %(place)s.")
    return NextStep(
        "mend",
        why % {"place": place.label or _("General information")},
        _("Mend the error"),
        place_address(place, [each.replicate for each in progress], test_set.pk),
    )


def _answer(test_set: TestSet, progress: Sequence[Progress]) -> NextStep | None:
    """Until something is changed after a return, or after a correction was started."""
    sheet = (
        reverse("replicate", args=[progress[0].replicate.pk]) if progress else reverse("general", args=[test_set.pk])
    )
    if test_set.state == State.RETURNED:
        trail = AuditEntry.objects.filter(test_set_id=test_set.pk).exclude(route=Route.LOG)
        if trail.values_list("action", flat=True).first() == workflow.STEPS["return"].record:
            why = _("Change what the manager's comments ask for, then submit the test set again.")
            return NextStep("answer", why, _("Answer the return"), sheet)
    elif workflow.may_cancel(test_set):
        why = _("Change what was wrong, then submit the test set for the report's next revision.")
        return NextStep("correct", why, _("Make the correction"), sheet)
    return None


def _general(test_set: TestSet, results: Results, progress: Sequence[Progress]) -> NextStep | None:
    address, label = reverse("general", args=[test_set.pk]), _("Complete the general information")
    missing = [f["field"] for f in results["findings"] if f["code"] == MISSING_READING and not f["replicate"]]
    if not progress and {path.partition(".")[0] for path in test_set.cells} <= _GIVEN_AT_THE_START:
        return NextStep("general", _("It decides which readings each replicate's sheet asks for."), label, address)
    if missing:
        why = _("Results are withheld until this is entered: %(field)s.")
        field = place_of(test_set.method, missing[0]).field or _("General information")
        return NextStep("general", why % {"field": field}, label, f"{address}#{missing[0]}")
    return None


def _continue(progress: Sequence[Progress]) -> NextStep | None:
    """The replicate that was begun last is the one on the bench."""
    unfinished = [each for each in progress if each.is_unfinished]
    if begun := [each for each in unfinished if each.is_begun]:
        label = _("Continue replicate %(number)s") % {"number": begun[-1].replicate.number}
        return NextStep("continue", begun[-1].position, label, begun[-1].address, says=("too_few_replicates",))
    if unfinished:
        label = _("Start replicate %(number)s") % {"number": unfinished[0].replicate.number}
        why = _("Guided mode leads you through its steps. Its sheet takes readings from paper.")
        return NextStep("start", why, label, unfinished[0].address, says=("too_few_replicates", "replicate_empty"))
    return None


def _add(test_set: TestSet, results: Results, progress: Sequence[Progress]) -> NextStep | None:
    included, needed = results["excluded"].count(False), test_set.method.min_replicates
    if included < needed:
        why = _("Replicates so far: %(included)s. A test set needs at least %(needed)s.")
        why %= {"included": included, "needed": needed}
    elif any(finding["code"] == "high_cov" for finding in results["findings"]) and len(progress) < MAX_REPLICATES:
        why = _("The replicates differ too much to settle the result.")
    else:
        return None
    address = reverse("add-replicate", args=[test_set.pk])
    return NextStep("add", why, _("Add a replicate"), address, posts=True, says=("too_few_replicates",))


def _submit(test_set: TestSet, results: Results) -> NextStep:
    why = _("Submitting locks the readings until a manager approves or returns them.")
    if counted_findings(results):
        why = _("Read the findings below first.") + " " + why
    return NextStep("submit", why, _("Submit for review"), reverse("submit", args=[test_set.pk]), posts=True)


def has_approver(test_set: TestSet) -> bool:
    """Whether any of the lab's managers may approve it."""
    managers = test_set.lab.members.filter(role=Role.MANAGER, is_active=True)
    return test_set.lab.allow_self_approval or managers.exclude(pk__in=test_set.entered_by.all()).exists()


def self_approval_address() -> str:
    return reverse("lab") + "#id_allow_self_approval"


def _in_review(test_set: TestSet, user: User, results: Results | None) -> NextStep:
    entered = test_set.entered_by.filter(pk=user.pk).exists()
    if user.is_manager and (user.lab.allow_self_approval or not entered):
        why = _("Approve it to issue its report, or return it with comments.")
        return NextStep("review", why, _("Review this test set"), reverse("review", args=[test_set.pk]))
    if results and blocking_errors(results):
        why = _("It has errors, so it cannot be approved as it is. Recall it to mend them.")
        return NextStep("recall", why, _("Recall"), reverse("recall", args=[test_set.pk]), posts=True)
    if not user.is_manager:
        return NextStep("wait", _("This test set is waiting for a manager. There is nothing for you to do."))
    if has_approver(test_set):
        return NextStep("wait", _("You entered some of these readings, so it is waiting for another manager."))
    why = _(
        "Every manager entered some of these readings. Add another manager, or allow managers to approve their own."
    )
    return NextStep("approver", why, _("Open the lab's settings"), self_approval_address())


def _issued(test_set: TestSet, user: User) -> NextStep:
    report = test_set.reports.defer("frozen").filter(status=Status.CURRENT).first()
    if report is None:
        why = _("Its report is withdrawn. A correction leads to the next revision.")
        return NextStep("withdrawn", why, _("Start a correction"), reverse("review", args=[test_set.pk]) + "#decision")
    address = reverse("report", args=[report.pk])
    if user.is_manager and not (report.public or report.partners.exists()):
        why = _("Issued as %(report)s. Only your lab can see it.") % {"report": report}
        return NextStep("share", why, _("Share the report"), f"{address}#sharing")
    return NextStep("report", _("Issued as %(report)s.") % {"report": report}, _("Open the report"), address)
