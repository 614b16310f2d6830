"""Telling of an issued study that rests on a report which has since been superseded or withdrawn."""

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.engine.language.words import N_
from apps.reports.filters import number_and_revision
from apps.review import sharing
from apps.review.models import Issued, Report, Status

from .issued_models import FLAGGED, StudyReport


def announce(ended: Issued) -> None:
    """In the feed and the trail of each current study that rests on it."""
    if isinstance(ended, Report):
        for report in ended.study_reports.filter(status=Status.CURRENT).defer("frozen"):
            sharing.announce(report, FLAGGED)
            note = f"{ended}: {ended.get_status_display()}"
            audit.record(Actor(report.lab), N_("Study flagged"), report, test_set_id=report.study_id, note=note)


def causes(report: StudyReport) -> list[str]:
    """For people to read."""
    return [f"{number_and_revision(each)} ({Status(each['status']).label})" for each in report.flagged_by]
