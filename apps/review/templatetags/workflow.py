from django import template

from ..next_step import next_step
from ..workflow import may_cancel

register = template.Library()
register.filter(may_cancel)
register.simple_tag(next_step)
