"""For what stands around every page: its menu, its messages and its footer."""

from django import template
from django.conf import settings
from django.contrib.messages.storage.base import Message
from django.http import HttpRequest
from django.utils.translation import get_language

from ..menu import menu_for
from ..tabs import Tab

register = template.Library()


@register.simple_tag
def main_menu(request: HttpRequest | str) -> list[Tab]:
    return menu_for(request if isinstance(request, HttpRequest) else None)


@register.filter
def current_label(tabs: list[Tab]) -> str:
    return next((tab.label for tab in tabs if tab.is_current), "")


@register.filter
def aria_role(message: Message) -> str:
    return "alert" if message.level_tag == "error" else "status"


@register.simple_tag
def languages() -> list[tuple[str, str, bool]]:
    """Each one's code and name, and whether the page is in it."""
    return [(code, name, code == get_language()) for code, name in settings.LANGUAGES]


@register.filter
def is_translation(language: str) -> bool:
    return language != "en"
