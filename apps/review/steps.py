"""Draft → submitted → approved, with returns, corrections and withdrawals. Approval itself is in `approval`."""

from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.audit import Actor, Refused
from apps.engine.language.words import N_, tr
from apps.testsets.models import EDITABLE, State

from . import sharing
from .kinds import Reviewed, kind_of
from .models import Status


class Step(NamedTuple):
    sources: tuple[State, ...]
    target: State
    record: str
    by_manager: bool = False
    needs_reason: bool = False
    keeps_reason_in: str = ""


STEPS = {
    "submit": Step((State.DRAFT, State.RETURNED), State.SUBMITTED, N_("Submitted for review")),
    "recall": Step((State.SUBMITTED,), State.DRAFT, N_("Recalled from review")),
    "return": Step(
        (State.SUBMITTED,),
        State.RETURNED,
        N_("Returned with comments"),
        by_manager=True,
        needs_reason=True,
        keeps_reason_in="return_comment",
    ),
    "approve": Step((State.SUBMITTED,), State.APPROVED, N_("Approved"), by_manager=True),
    "correct": Step(
        (State.APPROVED, State.WITHDRAWN),
        State.DRAFT,
        N_("Correction started"),
        needs_reason=True,
        keeps_reason_in="correction_reason",
    ),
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


def check(actor: Actor, reviewed: Reviewed, action: str, reason: str = "") -> Step:
    step = STEPS[action]
    if step.by_manager and not actor.manages:
        raise Refused(_("Your role does not allow this."))
    if reviewed.deleted or reviewed.state not in step.sources:
        state = _("Deleted") if reviewed.deleted else reviewed.get_state_display()
        raise Refused(tr(kind_of(reviewed).words.wrong_state) % {"state": state})
    if step.needs_reason and not reason.strip():
        raise Refused(_("Give a reason."))
    return step


def move(
    actor: Actor,
    reviewed: Reviewed,
    step: Step,
    target: State,
    *,
    reason: str = "",
    subject: object = "",
    **fields: Any,
) -> None:
    """Change a locked row's state, and record it."""
    type(reviewed).objects.filter(pk=reviewed.pk).update(state=target, updated_at=timezone.now(), **fields)
    audit.record(
        actor,
        step.record,
        subject or reviewed,
        changes=audit.differences({"state": reviewed.state}, {"state": target}),
        test_set_id=reviewed.pk,
        note=reason,
    )


def may_cancel(reviewed: Reviewed) -> bool:
    """Whether this is a correction in which nothing has changed, or all has been put back."""
    return bool(reviewed.ever_approved and reviewed.is_editable and kind_of(reviewed).is_as_issued(reviewed))


def _submit(actor: Actor, reviewed: Reviewed, step: Step, reason: str) -> None:
    kind_of(reviewed).require_results(reviewed)
    move(actor, reviewed, step, step.target, reason=reason, submitted_at=timezone.now())


def _reopen(actor: Actor, reviewed: Reviewed, step: Step, reason: str) -> None:
    kept = {step.keeps_reason_in: reason} if step.keeps_reason_in else {}
    move(actor, reviewed, step, step.target, reason=reason, **kept)
    kind_of(reviewed).reopened(reviewed)


def _withdraw(actor: Actor, reviewed: Reviewed, step: Step, reason: str) -> None:
    report = reviewed.reports.filter(status=Status.CURRENT).first()
    if report is None:
        raise Refused(tr(kind_of(reviewed).words.nothing_to_withdraw))
    sharing.end(report, Status.WITHDRAWN, timezone.now(), reason)
    target = step.target if reviewed.state == State.APPROVED else State(reviewed.state)
    move(actor, reviewed, step, target, reason=reason, subject=report)


def _cancel(actor: Actor, reviewed: Reviewed, step: Step, reason: str) -> None:
    """Back to approved or withdrawn, as the latest report is."""
    if not may_cancel(reviewed):
        raise Refused(_("Only a correction in which nothing has changed can be cancelled."))
    target = step.target if reviewed.reports.filter(status=Status.CURRENT).exists() else State.WITHDRAWN
    move(actor, reviewed, step, target, reason=reason, correction_reason="", return_comment="")


_TAKEN_BY = {
    "submit": _submit,
    "recall": _reopen,
    "return": _reopen,
    "correct": _reopen,
    "cancel": _cancel,
    "withdraw": _withdraw,
}


def prepare(reviewed: Reviewed, action: str) -> None:
    """Two steps close the editing, so what follows the edits must have caught up first."""
    if action in ("submit", "cancel"):
        kind_of(reviewed).catch_up(reviewed)


def take(action: str, *, actor: Actor, reviewed: Reviewed, reason: str = "") -> None:
    """Any of the steps but approval."""
    prepare(reviewed, action)
    with transaction.atomic():
        reviewed = kind_of(reviewed).lock(reviewed)
        _TAKEN_BY[action](actor, reviewed, check(actor, reviewed, action, reason), reason)
