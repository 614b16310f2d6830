from django import template

from apps.review.models import Report

from ..services import is_current

register = template.Library()


@register.filter
def has_upload_form(report: Report) -> bool:
    return report.method.upload_form is not None and is_current(report.pk)
