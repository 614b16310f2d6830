"""A study's approval: what must hold for it, and what its report freezes and prints."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.accounts.audit import Actor, Refused
from apps.reports import glyphs, pdf
from apps.reports.study.report import study_report
from apps.review import approval
from apps.review.models import Report
from apps.review.particulars import contact_context, contact_of, marks, of_approver, print_issue
from apps.sampling import document as documents
from apps.sampling.results import StudyResults, blocking_errors, calculate

from . import gathering
from .issued_models import HEADLINE, StudyReport
from .models import Study


class Draft(NamedTuple):
    """All that approval would freeze, gathered once, so that its parts agree with each other and with its seal."""

    document: documents.Study
    results: StudyResults
    particulars: dict[str, Any]
    rests_on: list[Report]
    seal: str


def as_printed(document: documents.Study) -> documents.Study:
    """A study's readers get its JSON too. The baseline may be another customer's, and only one of its figures is stated."""
    if (tested := document.baseline.tested) is None:
        return document
    main = str(document.method.main_figure)
    kept = {
        name: {main: figures[main]} if main in figures else {}
        for name, figures in (("means", tested.means), ("counts", tested.counts))
    }
    stated = tested.model_copy(update=kept | {"location": "", "names": {}})
    return document.model_copy(update={"baseline": document.baseline.model_copy(update={"tested": stated})})


def draft_of(study: Study) -> Draft:
    gathered = gathering.gather(study)
    document, particulars = as_printed(gathered.document), approval.draft_particulars(study)
    results = calculate(document)
    rests_on = [*gathered.reports, *filter(None, [gathered.baseline_report])]
    # The document cites each report by its SHA-256, so the seal changes with any of them.
    seal = approval.seal(study, [documents.dump(document), results, particulars])
    return Draft(document, results, particulars, rests_on, seal)


def report_context(
    document: documents.Study, results: StudyResults, particulars: Mapping[str, Any], sha256: str = ""
) -> dict[str, Any]:
    return study_report(document, results, particulars) | marks(particulars, sha256)


def draft_context(study: Study, draft: Draft) -> dict[str, Any]:
    """Only the lab's staff see a draft."""
    contact = contact_context(contact_of(study.customer), in_full=True)
    return report_context(draft.document, draft.results, draft.particulars) | contact


def draft_pdf(study: Study, draft: Draft) -> pdf.Printed:
    return print_issue("paper/study.html", draft_context(study, draft), draft.particulars, None)


def font_warning(actor: Actor, study: Study, draft: Draft) -> str:
    printed = documents.dump(draft.document), draft.particulars, contact_of(study.customer), of_approver(actor.user)
    return glyphs.warning(*printed)


def unfinished(study: Study, draft: Draft) -> list[str]:
    """Why it can be neither submitted nor approved."""
    if found := gathering.obstacles(study):
        return found
    if errors := blocking_errors(draft.results):
        return [_("The study has errors (%(count)s). Its findings say what to mend.") % {"count": len(errors)}]
    return []


def obstacles(actor: Actor, study: Study, draft: Draft) -> list[str]:
    return unfinished(study, draft) + approval.own_work(actor, study)


def checked(actor: Actor, study: Study, revision: int, seal_seen: str) -> Draft:
    approval.require_as_seen(actor, study, revision)
    draft = draft_of(study)
    if seal_seen != draft.seal:
        raise Refused(
            _(
                "A stove's report, the baseline, the letterhead or the customer has changed since you opened the page. Review it again."
            )
        )
    if reasons := obstacles(actor, study, draft):
        raise Refused(" ".join(reasons))
    return draft


def approve(
    *,
    actor: Actor,
    study: Study,
    revision: int,
    seal_seen: str,
    site_url: str,
    language: str | None = None,
    share_as_before: bool = False,
    share_with_customer: bool = False,
) -> StudyReport:
    """`revision` and `seal_seen` are of what the manager looked at. A study's figures change without its revision."""
    return approval.issue(
        actor,
        study,
        checked=lambda latest: checked(actor, latest, revision, seal_seen),
        draw=lambda latest, draft, now: _draw(actor, latest, draft, now, site_url, language or actor.lab.language),
        stored=lambda issued, draft: issued.rests_on.set(draft.rests_on),
        share_as_before=share_as_before,
        share_with_customer=share_with_customer,
    )


def _draw(actor: Actor, study: Study, draft: Draft, now: datetime, site_url: str, language: str) -> StudyReport:
    issued = StudyReport(
        lab=actor.lab,
        study=study,
        created_at=now,
        title=study.title,
        protocol=study.protocol,
        headline={name: value for name, value in draft.results.items() if name in HEADLINE},
    )

    def print_copy(particulars: dict[str, Any], contact: dict[str, Any]) -> pdf.Printed:
        context = report_context(draft.document, draft.results, particulars, issued.sha256) | contact
        return print_issue("paper/study.html", context, particulars, issued)

    content = {"study": documents.dump(draft.document), "results": draft.results}
    return approval.freeze(
        actor, issued, content, draft.particulars, site_url=site_url, language=language, print_copy=print_copy
    )
