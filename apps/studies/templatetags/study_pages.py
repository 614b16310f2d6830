from django import template
from django.http import HttpRequest

from apps.accounts.tabs import route_of

from ..heading import Heading, heading_of
from ..models import Study

register = template.Library()


@register.simple_tag
def study_heading(study: Study, request: HttpRequest) -> Heading:
    return heading_of(study, route_of(request))
