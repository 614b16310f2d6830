"""What stands above each of a study's pages."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.tabs import Tab
from apps.engine.language.words import brief, tr

from .models import Study
from .services import why_locked


class Heading(NamedTuple):
    """`locked` says why the study cannot be changed, and is blank while it can."""

    facts: list[str]
    state: str
    return_comment: str
    locked: str
    tabs: list[Tab]


def heading_of(study: Study, route: str | None) -> Heading:
    """Each tab leads to the first of its routes, and is current on all of them."""
    tabs = [
        (_("Board"), ["study", "study-stove"]),
        (_("Settings"), ["study-plan"]),
        (_("Groups"), ["study-groups"]),
        (_("Planner"), ["study-planner"]),
        (_("Add stoves"), ["study-stoves", "study-add-set"]),
        (_("Results"), ["study-results"]),
        (_("Review"), ["study-review"]),
        (_("History"), ["study-history"]),
    ]
    target = f"{brief(study.confidence_pct)}/{brief(study.precision_pct)}"
    return Heading(
        facts=[str(fact) for fact in (tr(study.method.name), study.stove, study.customer, target) if fact],
        state=_("Deleted") if study.deleted else study.get_state_display(),
        return_comment=study.return_comment if study.is_editable else "",
        locked=why_locked(study),
        tabs=[Tab(label, reverse(routes[0], args=[study.pk]), route in routes) for label, routes in tabs],
    )
