"""What a test set is told of its studies."""

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from apps.accounts.audit import Refused
from apps.testsets.models import TestSet

from .models import SampledStove


def _stoves(test_set: TestSet) -> QuerySet[SampledStove]:
    return SampledStove.objects.filter(test_set=test_set, study__deleted=False).select_related("study")


def links(test_set: TestSet) -> list[str]:
    return [
        format_html(
            '<a href="{}#stove-{}">{}</a>',
            reverse("study", args=[stove.study_id]),
            stove.pk,
            (_("Left out of the study “%(study)s”") if stove.left_out else _("In the study “%(study)s”"))
            % {"study": stove.study},
        )
        for stove in _stoves(test_set)
    ]


def refuse_deletion(test_set: TestSet) -> None:
    if stove := _stoves(test_set).filter(left_out="").first():
        raise Refused(
            _(
                "This test set is that of stove %(serial)s in the study “%(study)s”. Take the stove out of the study first."
            )
            % {"serial": stove.serial, "study": stove.study}
        )
