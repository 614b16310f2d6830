"""Who may see an issued report, and the feed that tells them of each change."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.accounts.hooks import Hook
from apps.accounts.models import User
from apps.accounts.services import hold_lab
from apps.engine.language.words import N_

from .kinds import Reviewed, kind_of
from .models import Event, Issued, Status
from .particulars import customer_name

CHANGED = N_("Sharing changed")

# Told of a report that has just been superseded or withdrawn, under the lab's lock.
report_ended: Hook[[Issued], None] = Hook("report_ended")


def _tell(report: Issued, event: str, *, public: bool, partners: Collection[User]) -> None:
    """The caller holds the lab's lock, which keeps the feed in the order of its commits."""
    feed: Any = kind_of(report).feed
    feed.objects.create(lab=report.lab, report=report, event=event, public=public).partners.set(partners)


def announce(report: Issued, event: str) -> None:
    """To all who can see the report now. Call it within the transaction that made the change."""
    hold_lab(report.lab)
    report.refresh_from_db(fields=["public"])
    _tell(report, event, public=report.public, partners=list(report.partners.all()))


def end(report: Issued, status: Status, at: datetime, reason: str = "") -> None:
    """Supersede or withdraw it, and tell its readers. Call it within a transaction."""
    hold_lab(report.lab)
    report.status, report.ended_at, report.withdrawal_reason = status, at, reason
    report.save(update_fields=["status", "ended_at", "withdrawal_reason"])
    announce(report, Event(status.value))
    report_ended.run(report)


def readers_of(report: Issued) -> list[str]:
    """For a manager to read."""
    return [*([_("Public")] if report.public else []), *map(str, report.partners.all())]


def withdrawn_but_shared(reviewed: Reviewed) -> Issued | None:
    """The latest report, if its readers would otherwise be left with only a withdrawn one."""
    latest = reviewed.reports.defer("frozen").order_by("-revision").first()
    is_withdrawn = latest is not None and latest.status == Status.WITHDRAWN
    return latest if latest and is_withdrawn and (latest.public or latest.partners.exists()) else None


def customers_reader(reviewed: Reviewed) -> User | None:
    """The customer's partner account, unless it gets the next revision anyway."""
    reader = reviewed.customer.reader if reviewed.customer else None
    return None if reader and reviewed.reports.filter(status=Status.CURRENT, partners=reader).exists() else reader


def readers_from_another_customer(reviewed: Reviewed) -> list[User]:
    """Partners who have the latest report, where its correction is for another customer. They do not inherit that.

    Naming the customer of a report that had none keeps its readers, unless they would gain contact details.
    """
    latest, customer = reviewed.reports.order_by("-revision").first(), reviewed.customer
    if not (latest and customer):
        return []
    named = customer_name(latest.content["issue"])
    if named == customer.name or not (named or customer.contact_lines):
        return []
    return [partner for partner in latest.partners.all() if partner != customer.partner]


def inherit(issued: Issued, earlier: Issued | None, *, without: Collection[User] = ()) -> None:
    """Give a report that is being issued the readers of an earlier one. The caller holds the lab's lock."""
    if earlier:
        earlier.refresh_from_db(fields=["public"])
        issued.public = earlier.public
        issued.save(update_fields=["public"])
        issued.partners.set(set(earlier.partners.all()) - set(without))


def add_reader(actor: Actor, issued: Issued, partner: User) -> None:
    """To a report that is being issued, and is yet to be announced."""
    before = set(issued.partners.all())
    issued.partners.add(partner)
    _record(actor, issued, (issued.public, before), (issued.public, before | {partner}))


@transaction.atomic
def share(*, actor: Actor, report: Issued, public: bool, partners: Collection[User]) -> None:
    """Whoever loses a report loses its earlier revisions too, since a correction inherits their sharing."""
    hold_lab(report.lab)
    report.refresh_from_db(fields=["public"])
    hidden, dropped = report.public and not public, set(report.partners.all()) - set(partners)
    for earlier in report.revisions().filter(revision__lt=report.revision):
        _share(actor, earlier, earlier.public and not hidden, set(earlier.partners.all()) - dropped)
    _share(actor, report, public, partners)


def _share(actor: Actor, report: Issued, public: bool, partners: Collection[User]) -> None:
    was_public, before, after = report.public, set(report.partners.all()), set(partners)
    report.public = public
    report.save(update_fields=["public"])
    report.partners.set(after)
    if before - after or (was_public and not public):
        _tell(report, Event.UNSHARED, public=was_public and not public, partners=before - after)
    if after - before or (public and not was_public):
        _tell(report, Event.SHARED, public=public and not was_public, partners=after - before)
    _record(actor, report, (was_public, before), (public, after))


def _record(actor: Actor, report: Issued, before: tuple[bool, set[User]], after: tuple[bool, set[User]]) -> None:
    states = [{"public": flag, "partners": sorted(user.username for user in users)} for flag, users in (before, after)]
    if changes := audit.differences(states[0], states[1]):
        audit.record(actor, CHANGED, report, changes=changes, test_set_id=report.reviewed_id)
