"""Template filters of issued reports."""

from typing import NamedTuple

from django import template
from django.utils.translation import gettext as _

from apps.accounts.models import User

from ..models import Issued, Report, Status

register = template.Library()


class Ending(NamedTuple):
    """The notice on a report that is no longer current."""

    severity: str
    heading: str
    advice: str
    reason: str = ""


@register.filter
def ending(report: Issued) -> Ending | None:
    if report.status == Status.SUPERSEDED:
        advice = _("A later revision corrects this report. Do not quote these figures.")
        return Ending("warning", "⚠ " + _("Superseded"), advice)
    if report.status == Status.WITHDRAWN:
        advice = _("The lab no longer stands by this report. Do not quote it.")
        return Ending("error", "✕ " + _("Withdrawn"), advice, report.withdrawal_reason)
    return None


@register.filter
def may_edit_submission(user: User, report: Report) -> bool:
    return user.is_manager and report.status == Status.CURRENT
