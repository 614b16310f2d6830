"""Draft → submitted → approved, with returns, corrections and withdrawals. Approval itself is in `issuing`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import AuditEntry, Route
from apps.engine.language.words import N_
from apps.protocols import loading
from apps.testsets import services as sets
from apps.testsets import tasks
from apps.testsets.models import EDITABLE, State, TestSet

from . import particulars, sharing
from .models import Event, Status


class Step(NamedTuple):
    sources: tuple[State, ...]
    target: State
    record: str
    by_manager: bool = False
    needs_reason: bool = False


STEPS = {
    "submit": Step((State.DRAFT, State.RETURNED), State.SUBMITTED, N_("Submitted for review")),
    "recall": Step((State.SUBMITTED,), State.DRAFT, N_("Recalled from review")),
    "return": Step(
        (State.SUBMITTED,), State.RETURNED, N_("Returned with comments"), by_manager=True, needs_reason=True
    ),
    "approve": Step((State.SUBMITTED,), State.APPROVED, N_("Approved"), by_manager=True),
    "correct": Step((State.APPROVED, State.WITHDRAWN), State.DRAFT, N_("Correction started"), needs_reason=True),
    "cancel": Step(EDITABLE, State.APPROVED, N_("Correction cancelled")),
    # A report can also be withdrawn while its correction is under way, which then goes on.
    "withdraw": Step(
        (State.APPROVED, State.DRAFT, State.SUBMITTED, State.RETURNED),
        State.WITHDRAWN,
        N_("Report withdrawn"),
        by_manager=True,
        needs_reason=True,
    ),
}


def check(actor: Actor, test_set: TestSet, action: str, reason: str = "") -> Step:
    step = STEPS[action]
    if step.by_manager and not actor.manages:
        raise Refused(_("Your role does not allow this."))
    if test_set.deleted or test_set.state not in step.sources:
        raise Refused(
            _("This cannot be done now: the test set's status is “%(state)s”.")
            % {"state": _("Deleted") if test_set.deleted else test_set.get_state_display()}
        )
    if step.needs_reason and not reason.strip():
        raise Refused(_("Give a reason."))
    return step


def move(
    actor: Actor, test_set: TestSet, step: Step, target: State, *, reason: str = "", subject: object = "", **fields: Any
) -> None:
    """Change a locked set's state, and record it."""
    TestSet.objects.filter(pk=test_set.pk).update(state=target, updated_at=timezone.now(), **fields)
    audit.record(
        actor,
        step.record,
        subject or test_set,
        changes=audit.differences({"state": test_set.state}, {"state": target}),
        test_set_id=test_set.pk,
        note=reason,
    )


def submit(*, actor: Actor, test_set: TestSet, reason: str = "") -> None:
    # Logged readings follow the typed ones only while a set is open, so they must have caught up first.
    tasks.calculate_results(str(test_set.pk))
    with transaction.atomic():
        test_set = sets.lock(test_set)
        step = check(actor, test_set, "submit")
        found = test_set.snapshot()
        if found is None:
            raise Refused(_("The results are still being worked out. Try again in a moment."))
        if not found[1]["summary"]:
            raise Refused(_("There are no results to review yet. Enter a replicate's readings first."))
        move(actor, test_set, step, step.target, reason=reason, submitted_at=timezone.now())


def _reopen(action: str, keep_reason_in: str | None) -> Callable[..., None]:
    @transaction.atomic
    def reopen(*, actor: Actor, test_set: TestSet, reason: str = "") -> None:
        test_set = sets.lock(test_set)
        step = check(actor, test_set, action, reason)
        move(actor, test_set, step, step.target, reason=reason, **({keep_reason_in: reason} if keep_reason_in else {}))
        tasks.recalculate(test_set)  # a logger file may have been read in the meantime

    return reopen


recall = _reopen("recall", None)
send_back = _reopen("return", "return_comment")
correct = _reopen("correct", "correction_reason")


@transaction.atomic
def withdraw(*, actor: Actor, test_set: TestSet, reason: str = "") -> None:
    test_set = sets.lock(test_set)
    step = check(actor, test_set, "withdraw", reason)
    report = test_set.reports.filter(status=Status.CURRENT).first()
    if report is None:
        raise Refused(_("This test set has no current report to withdraw."))
    sharing.announce(report, Event.WITHDRAWN)
    report.status, report.ended_at, report.withdrawal_reason = Status.WITHDRAWN, timezone.now(), reason
    report.save(update_fields=["status", "ended_at", "withdrawal_reason"])
    move(
        actor,
        test_set,
        step,
        step.target if test_set.state == State.APPROVED else State(test_set.state),
        reason=reason,
        subject=report,
    )


def may_cancel(test_set: TestSet) -> bool:
    """Whether this is a correction in which nothing has changed, or all has been put back."""
    if not (test_set.ever_approved and test_set.is_editable):
        return False
    # Logs are read anew when a set is reopened, and a later calculator may take other figures from them.
    edits = (
        AuditEntry.objects.filter(test_set_id=test_set.pk)
        .exclude(route=Route.LOG)
        .exclude(
            action__in=[
                sets.CLASHED,
                sharing.CHANGED,
                *(step.record for name, step in STEPS.items() if name != "approve"),
            ]
        )
    )
    if edits.values_list("action", flat=True).first() == STEPS["approve"].record:
        return True
    latest = test_set.reports.latest("revision")
    if particulars.customer_name(latest.content["issue"]) != str(test_set.customer or ""):
        return False
    # The time zone is noted by the first time that is typed, even if that is then put back.
    now, issued = (loading.dump(each.document()) for each in (test_set, latest))
    return now | {"time_zone": None} == issued | {"time_zone": None}


def cancel(*, actor: Actor, test_set: TestSet, reason: str = "") -> None:
    """Back to approved or withdrawn, as the set's latest report is."""
    tasks.calculate_results(str(test_set.pk))  # a change of a log's settings must have reached the readings
    with transaction.atomic():
        test_set = sets.lock(test_set)
        step = check(actor, test_set, "cancel")
        if not may_cancel(test_set):
            raise Refused(_("Only a correction in which nothing has changed can be cancelled."))
        target = step.target if test_set.reports.filter(status=Status.CURRENT).exists() else State.WITHDRAWN
        move(actor, test_set, step, target, reason=reason, correction_reason="", return_comment="")


ACTIONS = {
    "submit": submit,
    "recall": recall,
    "return": send_back,
    "correct": correct,
    "cancel": cancel,
    "withdraw": withdraw,
}
