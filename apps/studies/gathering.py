"""Which stoves a study still waits for."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.sampling.checks import listed

from .models import SampledStove, Study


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
