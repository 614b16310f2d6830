from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.audit import Actor, Refused
from apps.accounts.services import hold_lab
from apps.review import listing, sharing
from apps.review.models import Event, Report

from .models import ENTERED, Submission


def suggestions(report: Report) -> dict[str, Any]:
    """From the submission for an earlier revision, or else from what the report already says."""
    if earlier := Submission.objects.filter(report__test_set=report.test_set_id).first():
        return {name: getattr(earlier, name) for name in ENTERED}
    document = report.document()
    return {
        "lead_testing_group": report.lab.name,
        "year": int(document.year) if document.year else report.test_date and report.test_date.year,
        "country": document.country or report.lab.country,
        "altitude_m": document.altitude_m,
        "characteristics": [
            name
            for name, has in (("chimney", document.stove.chimney), ("batch_loaded", document.stove.feed == "batch"))
            if has
        ],
    }


def is_current(report_id: UUID) -> bool:
    """As the lists have it: a revision that a restore has lost supersedes a report too."""
    return listing.current(Report.objects.filter(pk=report_id)).exists()


def check_open(submission: Submission) -> None:
    if not is_current(submission.report_id):
        raise Refused(_("Only a current report can be submitted to the inventory."))
    if Submission.objects.filter(report=submission.report_id).exclude(pk=submission.pk).exists():
        raise Refused(_("This report already has a submission."))


@transaction.atomic
def save(*, actor: Actor, submission: Submission) -> None:
    hold_lab(actor.lab)
    check_open(submission)
    if audit.save(actor, submission, test_set_id=submission.report.test_set_id):
        sharing.announce(submission.report, Event.SUBMISSION)
