"""Approval: the document, the results and the PDF are frozen under a number and a SHA-256."""

import hashlib
import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.db import transaction
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.accounts import files
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import LabRow
from apps.accounts.services import hold_lab
from apps.engine.readings.document import Document
from apps.jobs.work import progress
from apps.protocols import loading
from apps.protocols.results import Results, blocking_errors
from apps.reports import departures, glyphs, pdf
from apps.reports.report import qr_code, report
from apps.testsets import services as sets
from apps.testsets.models import Described, TestSet

from . import numbering, sharing, workflow
from .models import Event, Report, Status
from .particulars import contact_context, contact_of, logo_uri, of_approver, of_parties, store_copies
from .rank_models import enter_ranks

REPORT_PHOTOS = 3
ATTEMPTS = 5
# Roughly how much of a PDF's time has gone once its charts are drawn.
CHARTS_SHARE = 0.4
_COPIED = [field.attname for field in Described._meta.fields if not hasattr(LabRow, field.name)]


def draft_particulars(test_set: TestSet) -> dict[str, Any]:
    """What a report says of the lab and the people before it is approved."""
    return of_parties(test_set.lab, test_set.customer) | {
        "entered_by": sorted(user.name for user in test_set.entered_by.all()),
        "correction_reason": test_set.correction_reason,
        "photos": [photo.sha256 for photo in test_set.stove.photos.all()[:REPORT_PHOTOS]] if test_set.stove else [],
        "logged": [
            sorted(path for path, value in each.logged.items() if value is not None)
            for each in test_set.replicates.all()
        ],
    }


def seal(test_set: TestSet) -> str:
    """Of what approval takes from outside the set, and which can therefore change without raising its revision."""
    customer = test_set.customer
    reader = customer.reader if customer else None
    return sets.hash_of([draft_particulars(test_set), contact_of(customer), reader and reader.username])


def report_context(
    document: Document, results: Results, particulars: Mapping[str, Any], sha256: str = ""
) -> dict[str, Any]:
    photos = [path.read_bytes() for name in particulars["photos"] if (path := files.path_of(name)).exists()]
    url = particulars.get("verify_url")
    marks = {"sha256": sha256, "qr": url and qr_code(url), "logo": logo_uri(particulars)}
    return report(document, results, particulars, photos=photos) | marks


def _draft_contact(test_set: TestSet) -> dict[str, Any]:
    """Only the lab's staff see a draft."""
    return contact_context(contact_of(test_set.customer), in_full=True)


def draft_context(test_set: TestSet, document: Document, results: Results) -> dict[str, Any]:
    return report_context(document, results, draft_particulars(test_set)) | _draft_contact(test_set)


def _print(
    document: Document,
    results: Results,
    particulars: Mapping[str, Any],
    contact: dict[str, Any],
    issued: Report | None = None,
) -> pdf.Printed:
    context = report_context(document, results, particulars, issued.sha256 if issued else "") | contact
    progress(CHARTS_SHARE)
    return pdf.print_page(
        "paper/report.html",
        context,
        attachment=issued.frozen.encode() if issued else None,
        author=particulars["lab"]["name"],
        dated=issued.created_at if issued else None,
    )


def draft_pdf(test_set: TestSet, document: Document, results: Results) -> pdf.Printed:
    return _print(document, results, draft_particulars(test_set), _draft_contact(test_set))


def font_warning(actor: Actor, test_set: TestSet, document: Document) -> str:
    """Of characters that approval would freeze into the PDF as boxes."""
    return glyphs.warning(
        loading.dump(document), draft_particulars(test_set), contact_of(test_set.customer), of_approver(actor.user)
    )


def obstacles(actor: Actor, test_set: TestSet, results: Results | None) -> list[str]:
    """Why this manager cannot approve this set now, apart from reasons that are still to be given."""
    found = []
    if results is None:
        found.append(_("The results are older than the readings. Wait until they have been worked out."))
    elif errors := blocking_errors(results):
        found.append(
            _("The readings have errors (%(count)s). Return the set, or exclude the replicates that hold them.")
            % {"count": len(errors)}
        )
    elif not results["summary"]:
        found.append(_("No included replicate has results."))
    if _entered_own(actor, test_set) and not actor.lab.allow_self_approval:
        found.append(
            _(
                "You entered some of these readings, so another manager must approve them. A one-person lab can allow this in its settings."
            )
        )
    return found


def _entered_own(actor: Actor, test_set: TestSet) -> bool:
    return actor.user is not None and test_set.entered_by.filter(pk=actor.user.pk).exists()


def checked(actor: Actor, test_set: TestSet, revision: int, seal_seen: str = "") -> tuple[Document, Results]:
    workflow.check(actor, test_set, "approve")
    if test_set.revision != revision:
        raise Refused(_("The test set has changed since you opened it. Review it again."))
    if seal_seen and seal_seen != seal(test_set):
        raise Refused(
            _(
                "The letterhead, the customer or the stove's photos have changed since you opened the page. Review it again."
            )
        )
    found = test_set.snapshot()
    if reasons := obstacles(actor, test_set, found[1] if found else None):
        raise Refused(" ".join(reasons))
    assert found
    if unexplained := [each.title for each in departures.shown(found[1]) if not each.reason]:
        raise Refused(
            _("Give a reason for each departure from the protocol: %(departures)s.")
            % {"departures": "; ".join(unexplained)}
        )
    return found


def approve(
    *,
    actor: Actor,
    test_set: TestSet,
    revision: int,
    site_url: str,
    language: str | None = None,
    share_as_before: bool = False,
    share_with_customer: bool = False,
    seal_seen: str = "",
) -> Report:
    """`revision` and `seal_seen` are of what the manager looked at. `share_as_before` gives it a withdrawn report's readers.

    The PDF is drawn before any lock is taken, so that nobody's saving waits for it. If another
    approval takes the number meanwhile, it is drawn again.
    """
    for _attempt in range(ATTEMPTS):
        test_set = TestSet.objects.get(pk=test_set.pk)
        now = timezone.now().astimezone(ZoneInfo(actor.lab.time_zone))
        issued = _draw(
            actor,
            test_set,
            *checked(actor, test_set, revision, seal_seen),
            now,
            site_url,
            language or actor.lab.language,
        )
        with transaction.atomic():
            test_set = sets.lock(test_set)
            checked(actor, test_set, revision, seal_seen)
            if numbering.next_number(hold_lab(actor.lab), test_set, now) == (
                issued.sequence,
                issued.number,
                issued.revision,
            ):
                _publish(actor, test_set, issued, share_as_before, share_with_customer)
                return issued
    raise Refused(_("Other reports are being approved just now. Try again."))


def _draw(
    actor: Actor, test_set: TestSet, document: Document, results: Results, now: datetime, site_url: str, language: str
) -> Report:
    sequence, number, revision = numbering.next_number(actor.lab, test_set, now)
    issued = Report(
        lab=actor.lab,
        test_set=test_set,
        sequence=sequence,
        number=number,
        revision=revision,
        created_at=now,
        customer_contact=contact_of(test_set.customer),
        **{name: getattr(test_set, name) for name in _COPIED},
    )
    particulars = draft_particulars(test_set) | {
        "number": number,
        "revision": revision,
        **of_approver(actor.user),
        "approved_at": now.isoformat(timespec="seconds"),
        "self_approved": _entered_own(actor, test_set),
        "language": language,
        "verify_url": site_url.rstrip("/") + reverse("verify", args=[issued.key]),
    }
    issued.frozen = json.dumps(
        {"document": loading.dump(document), "results": results, "issue": particulars},
        sort_keys=True,
        separators=(",", ":"),
        ensure_ascii=False,
    )
    issued.sha256 = hashlib.sha256(issued.frozen.encode()).hexdigest()
    with translation.override(language):
        issued.file_sha256, issued.public_file_sha256, issued.file_kind = store_copies(
            issued.customer_contact, lambda contact: _print(document, results, particulars, contact, issued)
        )
    return issued


def _publish(actor: Actor, test_set: TestSet, issued: Report, share_as_before: bool, share_with_customer: bool) -> None:
    """A correction reaches those who had the report that it supersedes."""
    earlier = test_set.reports.filter(status=Status.CURRENT).first()
    if earlier:
        earlier.status, earlier.ended_at = Status.SUPERSEDED, issued.created_at
        earlier.save(update_fields=["status", "ended_at"])
        sharing.announce(earlier, Event.SUPERSEDED)
    readers_of = earlier or (sharing.withdrawn_but_shared(test_set) if share_as_before else None)
    issued.save()
    enter_ranks(issued)
    sharing.inherit(issued, readers_of)
    if share_with_customer and test_set.customer and (reader := test_set.customer.reader):
        sharing.add_reader(actor, issued, reader)
    sharing.announce(issued, Event.ISSUED)
    step = workflow.STEPS["approve"]
    workflow.move(
        actor,
        test_set,
        step,
        step.target,
        subject=issued,
        reason=f"SHA-256 {issued.sha256}",
        ever_approved=True,
        return_comment="",
        correction_reason="",
    )
