"""A test set's approval: what must hold for it, and what its report freezes and prints."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts import files
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import LabRow
from apps.engine.readings.document import Document
from apps.jobs.work import progress
from apps.protocols import loading
from apps.protocols.results import Results, blocking_errors
from apps.reports import departures, glyphs, pdf
from apps.reports.report import report
from apps.testsets.models import Described, TestSet

from . import approval
from .approval import ATTEMPTS  # noqa: F401  (released here)
from .models import Report
from .particulars import contact_context, contact_of, marks, of_approver, print_issue
from .rank_models import enter_ranks

REPORT_PHOTOS = 3
# Roughly how much of a PDF's time has gone once its charts are drawn.
CHARTS_SHARE = 0.4
_COPIED = [field.attname for field in Described._meta.fields if not hasattr(LabRow, field.name)]


def draft_particulars(test_set: TestSet) -> dict[str, Any]:
    """What a report says of the lab and the people before it is approved."""
    return approval.draft_particulars(test_set) | {
        "photos": [photo.sha256 for photo in test_set.stove.photos.all()[:REPORT_PHOTOS]] if test_set.stove else [],
        "logged": [
            sorted(path for path, value in each.logged.items() if value is not None)
            for each in test_set.replicates.all()
        ],
    }


def seal(test_set: TestSet) -> str:
    return approval.seal(test_set, draft_particulars(test_set))


def report_context(
    document: Document, results: Results, particulars: Mapping[str, Any], sha256: str = ""
) -> dict[str, Any]:
    photos = [path.read_bytes() for name in particulars["photos"] if (path := files.path_of(name)).exists()]
    return report(document, results, particulars, photos=photos) | marks(particulars, sha256)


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
    return print_issue("paper/report.html", context, particulars, issued)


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
    return found + approval.own_work(actor, test_set)


def checked(actor: Actor, test_set: TestSet, revision: int, seal_seen: str = "") -> tuple[Document, Results]:
    approval.require_as_seen(actor, test_set, revision)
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
    """`revision` and `seal_seen` are of what the manager looked at. `share_as_before` gives it a withdrawn report's readers."""
    return approval.issue(
        actor,
        test_set,
        checked=lambda latest: checked(actor, latest, revision, seal_seen),
        draw=lambda latest, found, now: _draw(actor, latest, *found, now, site_url, language or actor.lab.language),
        stored=lambda issued, _found: enter_ranks(issued),
        share_as_before=share_as_before,
        share_with_customer=share_with_customer,
    )


def _draw(
    actor: Actor, test_set: TestSet, document: Document, results: Results, now: datetime, site_url: str, language: str
) -> Report:
    copied = {name: getattr(test_set, name) for name in _COPIED}
    issued = Report(lab=actor.lab, test_set=test_set, created_at=now, **copied)
    return approval.freeze(
        actor,
        issued,
        {"document": loading.dump(document), "results": results},
        draft_particulars(test_set),
        site_url=site_url,
        language=language,
        print_copy=lambda particulars, contact: _print(document, results, particulars, contact, issued),
    )
