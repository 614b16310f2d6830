"""The demo lab: one account for each role, the Togo test set, and made-up sets for every protocol."""

import secrets

from django.db import transaction

from apps.accounts import services as accounts
from apps.accounts.audit import Actor
from apps.accounts.models import Lab, Role, Route, User
from apps.engine.language.errors import InputError
from apps.protocols import loading
from apps.review import issuing, sharing, workflow
from apps.testsets import importing
from apps.testsets.models import TestSet

from . import made_up
from .made_up_iso import iso
from .togo import togo


def load(site_url: str) -> dict[str, str]:
    """Each account's new password. The lab is made only once."""
    lab = Lab.objects.filter(is_demo=True).first() or _found(site_url)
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


@transaction.atomic
def _found(site_url: str) -> Lab:
    users = {role: User(username=f"demo-{role}", name=f"Demo {role}", role=role) for role in Role}
    if User.objects.filter(username__in=[user.username for user in users.values()]).exists():
        raise InputError("The demo lab cannot be made: one of its usernames is taken.")
    lab = Lab(name="Demo lab", report_prefix="DEMO", is_demo=True)
    accounts.found_lab(lab=lab, manager=users[Role.MANAGER], password=secrets.token_urlsafe(), route=Route.COMMAND)
    manager, technician = (Actor(lab, users[role]) for role in (Role.MANAGER, Role.TECHNICIAN))
    for role in (Role.TECHNICIAN, Role.PARTNER):
        accounts.save_member(actor=manager, member=users[role])

    examples = (
        iso(),
        made_up.heating(30),
        made_up.pot_swap(),
        made_up.eptp(),
        made_up.open_fire(),
        made_up.rocket(),
        togo(),
    )
    *_, waiting, approved, _ = [
        importing.import_document(actor=technician, document=loading.load(example))[0] for example in examples
    ]
    for test_set in (waiting, approved):
        workflow.submit(actor=technician, test_set=test_set)
    report = issuing.approve(
        actor=manager, test_set=approved, revision=TestSet.objects.get(pk=approved.pk).revision, site_url=site_url
    )
    sharing.share(actor=manager, report=report, public=False, partners=[users[Role.PARTNER]])
    return lab
