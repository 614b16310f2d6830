"""What stands above each of a test set's pages."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from apps.accounts.tabs import Tab
from apps.engine.language.words import tr

from . import hooks
from .models import TestSet


class Heading(NamedTuple):
    subtitle: str
    state: str
    return_comment: str
    tabs: list[Tab]
    # Folded above a replicate's sheet, where long notes would push the readings off a phone's screen.
    unfolds_notes: bool = True


def heading_of(test_set: TestSet, route: str | None) -> Heading:
    return Heading(
        subtitle=_subtitle(test_set),
        state=_("Deleted") if test_set.deleted else test_set.get_state_display(),
        return_comment=test_set.return_comment if test_set.is_editable else "",
        tabs=_tabs(test_set, route),
        unfolds_notes=route not in ("replicate", "next-replicate"),
    )


def _subtitle(test_set: TestSet) -> str:
    stove = test_set.stove_name
    if stove and test_set.stove_id:
        stove = format_html('<a href="{}">{}</a>', reverse("stove", args=[test_set.stove_id]), stove)
    wholes = (link for links in hooks.part_of.run(test_set) for link in links)
    parts = (tr(test_set.method.name), stove, test_set.fuel_name, *wholes)
    return format_html_join(" · ", "{}", ([part] for part in parts if part))


def _tabs(test_set: TestSet, route: str | None) -> list[Tab]:
    """Each tab leads to the first of its routes, and is current on all of them."""
    tabs = [
        (_("Replicates"), ["set", "replicate", "guided", "logs", "log"]),
        (_("General information"), ["general"]),
        (_("Stove, fuel, instruments"), ["equipment", "set-customer", "uncertainty", "replicate-uncertainty"]),
        (_("Results"), ["results", "statistics", "equation"]),
        (_("Report"), ["set-report", "report"]),
        (_("Review"), ["review"]),
        (_("History"), ["history"]),
    ]
    return [Tab(label, reverse(routes[0], args=[test_set.pk]), route in routes) for label, routes in tabs]
