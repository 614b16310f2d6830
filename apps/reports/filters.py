"""Template filters, available in every template."""

import json
from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.translation import gettext as _

from apps.engine.checks import HIGH_COV_PCT
from apps.engine.language import words
from apps.engine.working.charts import Chart

from . import departures, findings, links, verdict
from .digest import headline
from .glance import Glance, glance

register = template.Library()
register.filter("tr", lambda text: words.tr(str(text)))
register.filter(
    "fixed", lambda value, decimals: words.fixed(value if isinstance(value, int | float) else None, int(decimals))
)


@register.filter
def headlines(row: Any) -> list[tuple[str, str, str]]:
    """The first two headline figures of a test set or a report."""
    return headline(row.method, row.digest)[:2]


@register.simple_tag
def glance_at(row: Any, also: str = "") -> Glance | None:
    """Of a test set or a report. None for a set whose results are older than its readings."""
    return glance(row.method, row.digest, also=also) if getattr(row, "is_current", True) else None


@register.filter
def has_high_cov(digest: Mapping[str, Any]) -> bool:
    return bool((digest.get("worst_cov_pct") or 0) > HIGH_COV_PCT)


@register.filter
def tier_text(tier: int | None) -> str:
    return _("Not rated") if tier is None else _("Tier %(tier)s") % {"tier": tier}


@register.filter
def answer_text(answer: bool | None) -> str:
    if answer is None:
        return "– " + _("Not decided")
    return "✓ " + _("Yes") if answer else "✕ " + _("No")


@register.filter
def number_and_revision(issue: Mapping[str, Any]) -> str:
    return _("%(number)s, revision %(revision)s") % issue


@register.filter
def is_bar_chart(chart: Chart) -> bool:
    return bool(chart.series) and chart.series[0].style == "bars"


register.filter("tier_legend", verdict.legend)
register.filter(links.linked_figures)
register.simple_tag(links.place_address)
register.filter("departure_titles", departures.titles)
register.simple_tag(findings.beside, name="findings_beside")
register.filter(findings.without)
register.simple_tag(findings.of_departure, name="findings_of_departure")
register.filter("text_at", lambda texts, key: texts.get(key, ""))
register.filter("as_json", json.dumps)
