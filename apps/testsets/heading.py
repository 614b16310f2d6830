"""What stands above each of a test set's pages."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.tabs import Tab
from apps.engine.language.words import tr

from .models import TestSet


class Heading(NamedTuple):
    subtitle: str
    state: str
    return_comment: str
    tabs: list[Tab]


def heading_of(test_set: TestSet, route: str | None) -> Heading:
    return Heading(
        subtitle=" · ".join(filter(None, [tr(test_set.method.name), test_set.stove_name, test_set.fuel_name])),
        state=_("Deleted") if test_set.deleted else test_set.get_state_display(),
        return_comment=test_set.return_comment if test_set.is_editable else "",
        tabs=_tabs(test_set, route),
    )


def _tabs(test_set: TestSet, route: str | None) -> list[Tab]:
    """Each tab leads to the first of its routes, and is current on all of them."""
    tabs = [
        (_("Replicates"), ["set", "replicate", "guided", "logs", "log"]),
        (_("General information"), ["general"]),
        (_("Stove, fuel, instruments"), ["equipment", "uncertainty", "replicate-uncertainty"]),
        (_("Results"), ["results"]),
        (_("Report"), ["set-report", "report"]),
        (_("Review"), ["review"]),
        (_("History"), ["history"]),
    ]
    return [Tab(label, reverse(routes[0], args=[test_set.pk]), route in routes) for label, routes in tabs]
