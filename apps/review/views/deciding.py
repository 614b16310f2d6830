"""What every kind's review page shares: the decision's forms, and approval as a job."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlsplit
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from apps.accounts.access import MemberRequest, absolute_url
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import User
from apps.accounts.services import save_function
from apps.engine.language.words import N_
from apps.jobs.views import answer
from apps.jobs.work import job
from apps.reports.departures import Shown
from apps.testsets.models import State

from .. import sharing, steps
from ..forms import ApprovalForm
from ..kinds import Reviewed, kind_of
from ..models import Status


def decision(request: MemberRequest, reviewed: Reviewed, seal: str, departures: Sequence[Shown] = ()) -> dict[str, Any]:
    """For review/decision.html, which also takes the kind's `obstacles`, `blanks` and `font_warning`."""
    user, address = request.user, absolute_url(request, "/")
    initial = {"language": user.lab.language, "revision": reviewed.revision, "seal": seal}
    reports = list(reviewed.reports.defer("frozen"))
    has_current_report = any(report.status == Status.CURRENT for report in reports)
    is_submitted = reviewed.state == State.SUBMITTED
    may_approve = user.is_manager and is_submitted
    return {
        "reviewed": reviewed,
        "is_submitted": is_submitted,
        "may_approve": may_approve,
        "local_address": address if urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1") else "",
        "reports": reports,
        "has_current_report": has_current_report,
        "approval": ApprovalForm(initial=initial, departures=departures, reviewed=reviewed, approver=user),
        "may_withdraw": user.is_manager and has_current_report,
        "earlier_readers": sharing.readers_from_another_customer(reviewed) if may_approve else [],
    }


def accept(request: MemberRequest, reviewed: Reviewed, form: ApprovalForm) -> None:
    """Refuse a posted approval that is out of turn or badly filled in, and keep the approver's function."""
    steps.check(request.actor, reviewed, "approve")
    if not form.is_valid():
        raise Refused(" ".join(str(error) for errors in form.errors.values() for error in errors))
    if function := form.cleaned_data.get("function"):
        save_function(actor=request.actor, function=function)


def _approved(request: MemberRequest, outcome: tuple[bool, str, str]) -> HttpResponse:
    is_issued, address, sentence = outcome
    (messages.success if is_issued else messages.error)(request, sentence)
    return redirect(address)


@job(N_("Approving and issuing the report"), respond=_approved)
def issue(manager_id: UUID, reviewed: Reviewed, options: dict[str, Any]) -> tuple[bool, str, str]:
    """Whether it was issued, where to go, and what to tell the manager, whose role may since have changed."""
    kind = kind_of(reviewed)
    try:
        if not (manager := User.objects.filter(pk=manager_id, is_active=True).first()):
            raise Refused(_("Your role does not allow this."))
        issued = kind.approve(Actor.of(manager), reviewed, **options)
    except Refused as refused:
        return False, kind.address("review", reviewed), str(refused)
    return True, kind.address("report", issued), _("Approved, and issued as %(report)s.") % {"report": issued}


def start_issuing(request: MemberRequest, reviewed: Reviewed, form: ApprovalForm, revision: int) -> HttpResponseBase:
    given, user = form.cleaned_data, request.user
    options = {
        "revision": revision,
        "seal_seen": given["seal"],
        "site_url": absolute_url(request, "/"),
        "language": given["language"],
        "share_as_before": given.get("share_as_before", False),
        "share_with_customer": given.get("share_with_customer", False),
    }
    origin = kind_of(reviewed).address("review", reviewed)
    started = issue.start(user.pk, reviewed, options, owner=user, origin=origin, same_as=(reviewed.pk, options))
    return answer(request, started)
