"""Every change to a study. Each takes the study's row lock, raises its revision, and is audited."""

from django.utils.translation import gettext as _

from apps.accounts.audit import Refused
from apps.testsets.models import State

from .models import Study


def lock(study: Study) -> Study:
    """The study as it now stands, held until the transaction ends."""
    return Study.objects.select_for_update().get(pk=study.pk)


def require_editable(study: Study) -> None:
    if study.deleted:
        raise Refused(_("This study is deleted. Restore it to change it."))
    if study.state == State.SUBMITTED:
        raise Refused(_("This study is under review. Recall it to change it."))
    if not study.is_editable:
        raise Refused(_("This study has been approved. Start a correction to change it."))
