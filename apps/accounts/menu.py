"""The sections in the header's menu, for each role: see templates/frame/header.html."""

from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.engine.language.words import N_

from .models import STAFF, Role
from .tabs import Tab

VISITOR = "visitor"


class Section(NamedTuple):
    label: str
    route: str
    roles: tuple[str, ...]
    # The first parts of its pages' addresses, besides that of its own route.
    folders: tuple[str, ...] = ()


SECTIONS = (
    Section(N_("Queue"), "home", (Role.MANAGER,)),
    Section(N_("Home"), "home", (Role.TECHNICIAN,)),
    Section(N_("Test sets"), "sets", (*STAFF,), ("replicates", "logs", "import")),
    Section(N_("Studies"), "studies", (*STAFF,)),
    Section(N_("Reports"), "reports", (*Role,), ("inventory",)),
    Section(N_("Public reports"), "public", (VISITOR, Role.PARTNER), ("verify",)),
    Section(N_("Compare"), "compare", (*STAFF,)),
    Section(N_("Catalog"), "stoves", (*STAFF,), ("fuels", "instruments", "customers")),
    Section(N_("Lab"), "lab", (Role.MANAGER,)),
    Section(N_("Account"), "account", (*Role,)),
    Section(N_("Sign in"), "sign-in", (VISITOR,)),
)


def menu_for(request: HttpRequest | None) -> list[Tab]:
    """An error page may be drawn without its request, and then has a visitor's menu."""
    role = getattr(getattr(request, "user", None), "role", VISITOR)
    here = _folder(request.path) if request else None
    shown = [(section, reverse(section.route)) for section in SECTIONS if role in section.roles]
    return [Tab(_(section.label), url, here in (_folder(url), *section.folders)) for section, url in shown]


def _folder(path: str) -> str:
    return path.split("/")[1]
