"""Approval, of any kind: what the manager saw and its PDF are frozen under a number and a SHA-256."""

import hashlib
import json
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from django.db import transaction
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.accounts.audit import Actor, Refused
from apps.accounts.services import hold_lab
from apps.engine.language.words import tr
from apps.reports.pdf import Printed
from apps.testsets.services import hash_of

from . import numbering, sharing, steps
from .kinds import Frozen, Reviewed, kind_of
from .models import Event, Issued, Status
from .particulars import contact_of, of_approver, of_parties, store_copies

ATTEMPTS = 5

Content = TypeVar("Content")


def draft_particulars(reviewed: Reviewed) -> dict[str, Any]:
    """What every report says of the lab and the people before it is approved."""
    return of_parties(reviewed.lab, reviewed.customer) | {
        "entered_by": sorted(user.name for user in reviewed.entered_by.all()),
        "correction_reason": reviewed.correction_reason,
    }


def seal(reviewed: Reviewed, shown: Any) -> str:
    """Of what approval takes from outside the row, and which can therefore change without raising its revision."""
    customer = reviewed.customer
    reader = customer.reader if customer else None
    return hash_of([shown, contact_of(customer), reader and reader.username])


def _entered_own(actor: Actor, reviewed: Reviewed) -> bool:
    return actor.user is not None and reviewed.entered_by.filter(pk=actor.user.pk).exists()


def own_work(actor: Actor, reviewed: Reviewed) -> list[str]:
    """The obstacle, if this manager would be approving their own work and the lab does not allow that."""
    is_barred = _entered_own(actor, reviewed) and not actor.lab.allow_self_approval
    return [tr(kind_of(reviewed).words.own_work)] if is_barred else []


def require_as_seen(actor: Actor, reviewed: Reviewed, revision: int) -> None:
    steps.check(actor, reviewed, "approve")
    if reviewed.revision != revision:
        raise Refused(tr(kind_of(reviewed).words.changed))


def freeze(
    actor: Actor,
    issued: Frozen,
    content: Mapping[str, Any],
    particulars: Mapping[str, Any],
    *,
    site_url: str,
    language: str,
    print_copy: Callable[[dict[str, Any], dict[str, Any]], Printed],
) -> Frozen:
    """Number an unsaved report, fill in its JSON and store its files. `print_copy` takes the particulars and the contact."""
    reviewed, now = getattr(issued, issued.ISSUED_FOR), issued.created_at
    issued.sequence, issued.number, issued.revision = numbering.next_number(actor.lab, reviewed, now)
    issued.customer_contact = contact_of(reviewed.customer)
    issue = {
        **particulars,
        "number": issued.number,
        "revision": issued.revision,
        **of_approver(actor.user),
        "approved_at": now.isoformat(timespec="seconds"),
        "self_approved": _entered_own(actor, reviewed),
        "language": language,
        "verify_url": site_url.rstrip("/") + reverse("verify", args=[issued.key]),
    }
    issued.frozen = json.dumps({**content, "issue": issue}, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    issued.sha256 = hashlib.sha256(issued.frozen.encode()).hexdigest()
    with translation.override(language):
        issued.file_sha256, issued.public_file_sha256, issued.file_kind = store_copies(
            issued.customer_contact, lambda contact: print_copy(issue, contact)
        )
    return issued


def issue(
    actor: Actor,
    reviewed: Reviewed,
    *,
    checked: Callable[[Reviewed], Content],
    draw: Callable[[Reviewed, Content, datetime], Frozen],
    stored: Callable[[Frozen, Content], None],
    share_as_before: bool,
    share_with_customer: bool,
) -> Frozen:
    """`checked` gives the content or refuses, `draw` freezes it, and `stored` adds the rows that go with the report.

    The PDF is drawn before any lock is taken, so that nobody's saving waits for it. If another
    approval takes the number meanwhile, it is drawn again.
    """
    kind = kind_of(reviewed)
    for _attempt in range(ATTEMPTS):
        reviewed = kind.model._default_manager.get(pk=reviewed.pk)
        now = timezone.now().astimezone(ZoneInfo(actor.lab.time_zone))
        issued = draw(reviewed, checked(reviewed), now)
        with transaction.atomic():
            reviewed = kind.lock(reviewed)
            lab = hold_lab(actor.lab)  # from here on, no report that it rests on can end
            content = checked(reviewed)
            if numbering.next_number(lab, reviewed, now) == (issued.sequence, issued.number, issued.revision):
                _publish(actor, reviewed, issued, share_as_before, share_with_customer)
                stored(issued, content)
                return issued
    raise Refused(_("Other reports are being approved just now. Try again."))


def _publish(
    actor: Actor, reviewed: Reviewed, issued: Issued, share_as_before: bool, share_with_customer: bool
) -> None:
    """A correction reaches those who had the report that it supersedes, unless it is for another customer."""
    if earlier := reviewed.reports.filter(status=Status.CURRENT).first():
        sharing.end(earlier, Status.SUPERSEDED, issued.created_at)
    readers_of = earlier or (sharing.withdrawn_but_shared(reviewed) if share_as_before else None)
    strangers = sharing.readers_from_another_customer(reviewed)
    issued.save()
    sharing.inherit(issued, readers_of, without=strangers)
    if share_with_customer and reviewed.customer and (reader := reviewed.customer.reader):
        sharing.add_reader(actor, issued, reader)
    sharing.announce(issued, Event.ISSUED)
    step = steps.STEPS["approve"]
    steps.move(
        actor,
        reviewed,
        step,
        step.target,
        subject=issued,
        reason=f"SHA-256 {issued.sha256}",
        ever_approved=True,
        return_comment="",
        correction_reason="",
    )
