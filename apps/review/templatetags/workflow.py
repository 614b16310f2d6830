from collections.abc import Iterable, Mapping
from typing import Any

from django import template

from ..next_step import next_step
from ..workflow import may_cancel

register = template.Library()
register.filter(may_cancel)
register.simple_tag(next_step)


@register.filter
def any_open(forms: Iterable[Mapping[str, Any]]) -> bool:
    return any(form["is_open"] for form in forms)
