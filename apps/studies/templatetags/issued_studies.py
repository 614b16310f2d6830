"""Where issued studies, and those that wait for a manager, show on other apps' pages."""

from typing import Any

from django import template
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.engine.language.words import tr
from apps.protocols.registry import PROTOCOLS
from apps.reports.study import tables as study_tables
from apps.review.models import Status
from apps.sampling.document import metric_named
from apps.testsets.models import State

from .. import flags
from ..form_parts import metric_name
from ..issued_models import StudyReport
from ..issued_pages.reading import listed_for
from ..models import Study

LATEST_SHOWN = 5

register = template.Library()
register.filter("flag_causes", flags.causes)


@register.filter
def status_text(status: str) -> str:
    return str(Status(status).label)


@register.filter
def in_brief(report: StudyReport) -> dict[str, str]:
    """Its overall figure and its verdict, as the report itself words them."""
    protocol, headline = PROTOCOLS[report.protocol], report.headline
    ref, overall = metric_named(protocol, headline["metric"]), headline["overall"]
    return {
        "metric": metric_name(protocol, ref),
        "mean": study_tables.shown(protocol.metric(ref), overall["mean"]),
        "target": f"{study_tables.target_text(headline)}: {tr(study_tables.ANSWERS[overall['met']][1])}",
    }


@register.simple_tag
def latest_studies(reader: User) -> list[StudyReport]:
    """For a partner who has been given no other report."""
    return list(listed_for(reader)[:LATEST_SHOWN])


@register.simple_tag
def studies_waiting(manager: User) -> QuerySet[Study]:
    return Study.objects.visible_to(manager).filter(state=State.SUBMITTED).order_by("submitted_at")


@register.simple_tag
def flagged_studies(manager: User) -> QuerySet[StudyReport]:
    return StudyReport.objects.visible_to(manager).flagged().defer("frozen")


@register.inclusion_tag("studies/issued/flag.html")
def study_flag(study: Study) -> dict[str, Any]:
    """The notice of its current report, on the study's own pages."""
    return {"report": study.reports.flagged().defer("frozen").first() if study.ever_approved else None}
