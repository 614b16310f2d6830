"""Who may see an issued report, and the feed that tells them of each change."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.accounts.models import User
from apps.accounts.services import hold_lab
from apps.engine.language.words import N_
from apps.testsets.models import TestSet

from .models import Change, Event, Report, Status
from .particulars import customer_name

CHANGED = N_("Sharing changed")


def _tell(report: Report, event: Event, *, public: bool, partners: Collection[User]) -> None:
    """The caller holds the lab's lock, which keeps the feed in the order of its commits."""
    Change.objects.create(lab=report.lab, report=report, event=event, public=public).partners.set(partners)


def announce(report: Report, event: Event) -> None:
    """To all who can see the report now. Call it within the transaction that made the change."""
    hold_lab(report.lab)
    report.refresh_from_db(fields=["public"])
    _tell(report, event, public=report.public, partners=list(report.partners.all()))


def readers_of(report: Report) -> list[str]:
    """For a manager to read."""
    return [*([_("Public")] if report.public else []), *map(str, report.partners.all())]


def withdrawn_but_shared(test_set: TestSet) -> Report | None:
    """The set's latest report, if its readers would otherwise be left with only a withdrawn one."""
    latest = test_set.reports.defer("frozen").order_by("-revision").first()
    is_withdrawn = latest is not None and latest.status == Status.WITHDRAWN
    return latest if latest and is_withdrawn and (latest.public or latest.partners.exists()) else None


def customers_reader(test_set: TestSet) -> User | None:
    """The customer's partner account, unless it gets the next revision anyway."""
    reader = test_set.customer.reader if test_set.customer else None
    return None if reader and test_set.reports.filter(status=Status.CURRENT, partners=reader).exists() else reader


def readers_from_another_customer(test_set: TestSet) -> list[User]:
    """Partners who have the latest report, where its correction is for another customer with contact details."""
    latest, customer = test_set.reports.order_by("-revision").first(), test_set.customer
    if not (latest and customer and customer.contact_lines) or customer_name(latest.content["issue"]) == customer.name:
        return []
    return [partner for partner in latest.partners.all() if partner != customer.partner]


def inherit(issued: Report, earlier: Report | None) -> None:
    """Give a report that is being issued the readers of an earlier one. The caller holds the lab's lock."""
    if earlier:
        earlier.refresh_from_db(fields=["public"])
        issued.public = earlier.public
        issued.save(update_fields=["public"])
        issued.partners.set(earlier.partners.all())


def add_reader(actor: Actor, issued: Report, partner: User) -> None:
    """To a report that is being issued, and is yet to be announced."""
    before = set(issued.partners.all())
    issued.partners.add(partner)
    _record(actor, issued, (issued.public, before), (issued.public, before | {partner}))


@transaction.atomic
def share(*, actor: Actor, report: Report, public: bool, partners: Collection[User]) -> None:
    """Whoever loses a report loses its earlier revisions too, since a correction inherits their sharing."""
    hold_lab(report.lab)
    report.refresh_from_db(fields=["public"])
    hidden, dropped = report.public and not public, set(report.partners.all()) - set(partners)
    for earlier in Report.objects.filter(test_set=report.test_set_id, revision__lt=report.revision).defer("frozen"):
        _share(actor, earlier, earlier.public and not hidden, set(earlier.partners.all()) - dropped)
    _share(actor, report, public, partners)


def _share(actor: Actor, report: Report, public: bool, partners: Collection[User]) -> None:
    was_public, before, after = report.public, set(report.partners.all()), set(partners)
    report.public = public
    report.save(update_fields=["public"])
    report.partners.set(after)
    if before - after or (was_public and not public):
        _tell(report, Event.UNSHARED, public=was_public and not public, partners=before - after)
    if after - before or (public and not was_public):
        _tell(report, Event.SHARED, public=public and not was_public, partners=after - before)
    _record(actor, report, (was_public, before), (public, after))


def _record(actor: Actor, report: Report, before: tuple[bool, set[User]], after: tuple[bool, set[User]]) -> None:
    states = [{"public": flag, "partners": sorted(user.username for user in users)} for flag, users in (before, after)]
    if changes := audit.differences(states[0], states[1]):
        audit.record(actor, CHANGED, report, changes=changes, test_set_id=report.test_set_id)
