"""Report numbers, in one sequence for all that a lab issues. None is used twice, even after a restore."""

from datetime import datetime

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import Lab
from apps.accounts.services import hold_lab
from apps.engine.language.words import N_

from .kinds import Reviewed, issued_models
from .models import Issued
from .numbering_models import LostReport, NextNumber

MAX_SEQUENCE = 999_999


def highest_used(lab: Lab) -> int:
    return max(
        rows.filter(lab_id=lab.pk).aggregate(last=Max("sequence"))["last"] or 0
        for rows in (*(model._default_manager for model in issued_models()), LostReport.objects)
    )


def next_sequence(lab: Lab) -> int:
    return max([highest_used(lab) + 1, *NextNumber.objects.filter(lab_id=lab.pk).values_list("sequence", flat=True)])


def number_of(lab: Lab, sequence: int, now: datetime) -> str:
    return f"{lab.report_prefix}-{now.year}-{sequence:04}"


def next_number(lab: Lab, reviewed: Reviewed, now: datetime) -> tuple[int, str, int]:
    """Sequence, number and revision. A correction keeps its number."""
    if last := reviewed.reports.defer("frozen").order_by("-revision").first():
        return last.sequence, last.number, (lost_revision(last) or last).revision + 1
    sequence = next_sequence(lab)
    return sequence, number_of(lab, sequence, now), 1


def lost_revision(report: Issued) -> LostReport | None:
    """The latest correction of this report that a restore has lost."""
    later = LostReport.objects.filter(lab_id=report.lab_id, sequence=report.sequence, revision__gt=report.revision)
    return later.order_by("-revision").first()


def require_unused(lab: Lab, sequence: int) -> None:
    if sequence <= (used := highest_used(lab)):
        raise Refused(_("Numbers up to %(number)s have been used. Choose a higher one.") % {"number": used})


@transaction.atomic
def set_next(*, actor: Actor, sequence: int) -> None:
    lab = hold_lab(actor.lab)
    require_unused(lab, sequence)
    before = next_sequence(lab)
    NextNumber.objects.update_or_create(lab_id=lab.pk, defaults={"sequence": sequence})
    audit.record(actor, N_("Next report number set"), changes={"sequence": [before, sequence]})
