"""Founding a lab, its members, their one-time links and their tokens."""

import hashlib
import secrets
import uuid
from collections.abc import Sequence
from datetime import timedelta

from axes.utils import reset as unlock
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.engine.language.words import N_

from . import audit, files
from .audit import Actor, Refused
from .models import Lab, OneTimeLink, Role, Route, Token, User

LINK_LIFE = timedelta(days=3)
TOKEN_PREFIX = "wbt_"

lab_founded = Signal()


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def hold_lab(lab: Lab) -> Lab:
    """The lab as it now stands. Others who ask for it wait until this transaction ends."""
    return Lab.objects.select_for_update(no_key=True).get(pk=lab.pk)


def _new_link(user: User | None) -> str:
    secret = secrets.token_urlsafe(32)
    OneTimeLink.objects.create(digest=digest(secret), user=user, expires_at=timezone.now() + LINK_LIFE)
    return secret


def setup_link() -> str:
    """A path at which one lab can be founded."""
    return reverse("setup", args=[_new_link(None)])


@transaction.atomic
def password_link(*, actor: Actor, user: User) -> str:
    """A path at which `user` chooses a password. It replaces any earlier link."""
    OneTimeLink.objects.filter(user=user).delete()
    audit.record(actor, N_("Password link made"), user)
    return reverse("set-password", args=[_new_link(user)])


def live_links(secret: str) -> QuerySet[OneTimeLink]:
    return OneTimeLink.objects.filter(digest=digest(secret), expires_at__gt=timezone.now())


def spend_link(secret: str) -> None:
    if not live_links(secret).delete()[0]:
        raise Refused(_("This link has been used or has expired. Ask for a new one."))


@transaction.atomic
def found_lab(*, lab: Lab, manager: User, password: str, route: str = Route.FORM) -> None:
    lab.save()
    manager.lab, manager.role = lab, Role.MANAGER
    manager.set_password(password)
    manager.save()
    audit.record(Actor.of(manager, route), N_("Lab created"), lab)
    lab_founded.send(Lab, lab=lab)


def save_lab(*, actor: Actor, lab: Lab, logo: bytes | None = None, remove_logo: bool = False) -> None:
    """`logo` is from `pictures.as_logo`. An earlier one stays stored, for the reports that show it."""
    if logo or remove_logo:
        lab.logo_sha256 = files.store([logo]) if logo else ""
    audit.save(actor, lab)


@transaction.atomic
def save_function(*, actor: Actor, function: str) -> None:
    """The actor's own."""
    assert actor.user
    member = User.objects.select_for_update(no_key=True).get(pk=actor.user.pk)
    member.function = function
    audit.save(actor, member)


@transaction.atomic
def save_member(*, actor: Actor, member: User) -> None:
    hold_lab(actor.lab)
    if not member.password:
        member.set_unusable_password()
    audit.save(actor, member)
    if not actor.lab.members.filter(role=Role.MANAGER, is_active=True).exists():
        raise Refused(_("A lab needs at least one manager who can sign in."))


@transaction.atomic
def set_password(*, user: User, password: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])
    unlock(username=user.username.lower())
    audit.record(Actor.of(user), N_("Password changed"), user)


def make_token(*, actor: Actor, name: str, scopes: Sequence[str], days: int, key: uuid.UUID | None = None) -> str:
    """The secret, which is not kept."""
    assert actor.user
    secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
    audit.save(
        actor,
        Token(
            id=key or uuid.uuid4(),
            user=actor.user,
            name=name,
            digest=digest(secret),
            scopes=list(scopes),
            expires_at=timezone.now() + timedelta(days=days),
        ),
    )
    return secret


@transaction.atomic
def revoke_token(*, actor: Actor, token: Token) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(actor, N_("Token revoked"), token)
