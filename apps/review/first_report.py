"""A new lab's path to its first report. Each step is ticked by what the lab holds, so nothing is stored."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import STAFF, User
from apps.catalog.models import Stove
from apps.testsets import progress
from apps.testsets.models import State, TestSet

from .models import Report
from .next_step import has_approver, self_approval_address


class Milestone(NamedTuple):
    """`links` are labels with their addresses, the likeliest first. A step that `holds_up` must come before the next."""

    key: str
    title: str
    hint: str
    done: bool
    links: list[tuple[str, str]]
    holds_up: bool = False
    is_current: bool = False


def path_to_first_report(user: User) -> list[Milestone]:
    """Empty once the lab has issued a report."""
    if Report.objects.visible_to(user).exists():
        return []
    sets = TestSet.objects.visible_to(user).defer("cells", "search_text").order_by("-updated_at")
    submitted = sets.filter(state=State.SUBMITTED).first()
    leading = submitted or sets.first()
    steps = [*_preparing(user, leading), *_testing(leading), *_approving(user, submitted)]
    # A step that the lab has gone past, such as its logo, stays open without standing in the way.
    passed = max((index for index, step in enumerate(steps) if step.done and not step.holds_up), default=0)
    current = next(step for step in steps[passed:] if not step.done)
    return [step._replace(is_current=step is current) for step in steps]


def _preparing(user: User, leading: TestSet | None) -> list[Milestone]:
    lab = user.lab
    return [
        Milestone(
            "lab",
            _("Give the lab's address and logo"),
            _("They head every report.") if user.is_manager else _("A manager does this."),
            bool(lab.address and lab.logo_sha256),
            [(_("Open the lab's settings"), reverse("lab"))] if user.is_manager else [],
        ),
        Milestone(
            "stove",
            _("Add a stove"),
            _("Its name is enough to begin with. Its photo goes on the report's first page."),
            bool(leading and leading.stove_name) or Stove.objects.visible_to(user).exists(),
            [(_("Add a stove"), reverse("new-stove"))],
        ),
        Milestone(
            "set",
            _("Start a test set, or import one"),
            _("Most labs begin with the Water Boiling Test. A filled-in WBT workbook can be imported as it is."),
            leading is not None,
            [(_("Start a Water Boiling Test"), reverse("new-set")), (_("Import a file"), reverse("import"))],
        ),
    ]


def _testing(leading: TestSet | None) -> list[Milestone]:
    is_submitted = bool(leading and leading.state == State.SUBMITTED)
    opens = [(_("Open %(name)s") % {"name": leading}, reverse("set", args=[leading.pk]))] if leading else []
    return [
        Milestone(
            "readings",
            _("Enter the readings"),
            _("The general information first, then each replicate. The test set's first tab says what comes next."),
            is_submitted or bool(leading and _has_its_readings(leading)),
            opens,
        ),
        Milestone(
            "submit",
            _("Submit for review"),
            _("Submitting locks the readings until a manager approves or returns them."),
            is_submitted,
            opens,
        ),
    ]


def _has_its_readings(test_set: TestSet) -> bool:
    if not (found := test_set.snapshot()):
        return False
    standing = progress.of_set(test_set, list(test_set.replicates.all()), *found)
    complete = [each for each in standing if not (each.is_unfinished or each.is_excluded)]
    return len(complete) >= test_set.method.min_replicates


def _approving(user: User, submitted: TestSet | None) -> list[Milestone]:
    lab = user.lab
    has_colleague = lab.members.filter(role__in=STAFF, is_active=True).count() > 1
    arrange = [(_("I work alone"), self_approval_address()), (_("Add a colleague"), reverse("new-member"))]
    review = [(_("Review this test set"), reverse("review", args=[submitted.pk]))] if submitted else []
    return [
        Milestone(
            "approver",
            _("Settle who approves"),
            _(
                "Readings are approved by a manager who did not enter them. A one-person lab can lift that rule in its settings, and its reports then say so."
            ),
            has_approver(submitted) if submitted else lab.allow_self_approval or has_colleague,
            arrange if user.is_manager else [],
            holds_up=True,
        ),
        Milestone(
            "approve",
            _("Approve and issue"),
            _("The report gets its number and its PDF.") if user.is_manager else _("A manager does this."),
            False,
            review if user.is_manager else [],
        ),
    ]
