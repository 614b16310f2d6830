"""For the catalog's pages."""

from datetime import date

from django import template
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.tabs import Tab, route_of

from ..models import Instrument, Stove
from ..uncertainty import KINDS

register = template.Library()


@register.simple_tag
def catalog_tabs(request: HttpRequest) -> list[Tab]:
    """Each tab leads to the first of its routes, and is current on all of them."""
    routes_of = {
        _("Stoves"): ("stoves", "stove", "new-stove"),
        _("Fuels"): ("fuels", "fuel", "new-fuel"),
        _("Instruments"): ("instruments", "instrument", "new-instrument"),
        _("Customers"): ("customers", "customer", "new-customer"),
    }
    return [Tab(label, reverse(routes[0]), route_of(request) in routes) for label, routes in routes_of.items()]


@register.filter
def needs_calibration(due: date | None) -> bool:
    return due is None or due < timezone.localdate()


@register.filter
def uncertainty_lines(instrument: Instrument) -> list[str]:
    return [
        f"{cell.label}: {cell.shown(instrument.uncertainty[kind])} {cell.spec.unit}"
        for kind, cell in KINDS.items()
        if kind in instrument.uncertainty
    ]


@register.filter
def particulars(stove: Stove) -> str:
    facts = [stove.manufacturer, stove.get_feed_display(), _("Has a chimney") if stove.chimney else ""]
    return " · ".join(filter(None, facts))
