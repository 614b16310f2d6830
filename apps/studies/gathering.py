"""The reports that a study rests on, and the stoves that it still waits for."""

from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.review.models import Report
from apps.sampling import document as sample
from apps.sampling.checks import listed

from .models import SampledStove, Study


class Gathered(NamedTuple):
    """The document, and the very reports that it was made from."""

    document: sample.Study
    reports: list[Report]
    baseline_report: Report | None


def gather(study: Study) -> Gathered:
    reports = list(study.current_reports())
    baseline = next((report for report in reports if report.test_set_id == study.baseline_set_id), None)
    return Gathered(study.document(reports), [report for report in reports if report != baseline], baseline)


def waiting(study: Study) -> QuerySet[SampledStove]:
    """Those that have no current report, and no reason for being left out."""
    return study.stoves.filter(left_out="").exclude(test_set__in=study.current_reports().values("test_set"))


def obstacles(study: Study) -> list[str]:
    """Why it cannot be submitted or issued, apart from its results' errors. No stove drops out without a reason."""
    serials = list(waiting(study).values_list("serial", flat=True))
    if not serials:
        return []
    sentence = _(
        "These stoves have no approved report: %(stoves)s. Finish their tests, or leave them out with a reason."
    )
    return [sentence % {"stoves": listed(serials)}]
