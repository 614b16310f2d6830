from collections.abc import Iterable, Mapping
from typing import Any

from django import template
from django.db.models import Model

from apps.engine.language.words import tr

from ..kinds import Reviewed, kind_of
from ..next_step import next_step
from ..steps import may_cancel

register = template.Library()
register.filter(may_cancel)
register.simple_tag(next_step)


@register.filter
def any_open(forms: Iterable[Mapping[str, Any]]) -> bool:
    return any(form["is_open"] for form in forms)


@register.filter
def address(row: Model, route: str) -> str:
    """Of one of the routes that every kind has, for what is reviewed or for its report."""
    return kind_of(row).address(route, row)


@register.filter
def wording(reviewed: Reviewed, name: str) -> str:
    return tr(getattr(kind_of(reviewed).words, name))
