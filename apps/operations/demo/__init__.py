"""The demo lab: one account for each role, the Togo test set, and made-up sets for every protocol."""

import secrets
from collections.abc import Callable

from django.db import transaction

from apps.accounts import files
from apps.accounts import services as accounts
from apps.accounts.audit import Actor
from apps.accounts.models import Lab, Role, Route, User
from apps.engine.language.errors import InputError

from . import catalog, pictures, study
from .togo import togo  # noqa: F401  (released here)
from .work import Work


def load(site_url: str, *, say: Callable[[str], object] = lambda text: None) -> dict[str, str]:
    """Each account's new password. The lab is made only once."""
    if not (lab := Lab.objects.filter(is_demo=True).first()):
        say("Making the demo lab and drawing its reports. This is done only once.")
        lab = _make(site_url)
    passwords = {}
    for user in lab.members.filter(username__in=[f"demo-{role}" for role in Role]).order_by("username"):
        passwords[user.username] = secrets.token_urlsafe(9)
        accounts.set_password(user=user, password=passwords[user.username])
    return passwords


def describe(passwords: dict[str, str]) -> str:
    return (
        "\n".join(
            [
                "Accounts of the demo lab, with their new passwords:",
                *(f"  {name:16} {password}" for name, password in passwords.items()),
                "",
            ]
        )
        + "\n"
    )


def _make(site_url: str) -> Lab:
    """The reports are drawn outside the transaction, where they hold up no other lab's saving."""
    with transaction.atomic():
        work = _found(site_url)
        sampled = study.enter(work)
        approvals = work.enter_all()
    for test_set, public in approvals:
        work.issue(test_set, public=public)
    for test_set in sampled:
        work.approve(test_set)
    return work.manager.lab


def _found(site_url: str) -> Work:
    users = {role: User(username=f"demo-{role}", name=f"Demo {role}", role=role) for role in Role}
    if User.objects.filter(username__in=[user.username for user in users.values()]).exists():
        raise InputError("The demo lab cannot be made: one of its usernames is taken.")
    users[Role.MANAGER].function = "Head of laboratory"
    lab = Lab(
        name="Demo lab",
        report_prefix="DEMO",
        is_demo=True,
        address="1 Example Street\nExampleton (a made-up address)",
        phone="+1 555 0100",
        email="lab@example.org",
        website="https://lab.example.org",
        logo_sha256=files.store([pictures.logo_png()]),
    )
    accounts.found_lab(lab=lab, manager=users[Role.MANAGER], password=secrets.token_urlsafe(), route=Route.COMMAND)
    manager, technician = (Actor(lab, users[role]) for role in (Role.MANAGER, Role.TECHNICIAN))
    for role in (Role.TECHNICIAN, Role.PARTNER):
        accounts.save_member(actor=manager, member=users[role])

    partner = users[Role.PARTNER]
    return Work(manager, technician, partner, catalog.stock(manager, partner), site_url)
