"""A study, as a kind of thing that is reviewed and issued."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.audit import Actor, Refused
from apps.engine.language.words import N_
from apps.reports.spreadsheets import Rows
from apps.reports.study import workbook as study_workbook
from apps.review.kinds import Kind, Words
from apps.review.particulars import customer_name

from . import flags, issuing, services
from .issued_models import StudyChange, StudyReport
from .models import Study


class StudyKind(Kind[Study, StudyReport]):
    model, issued, feed = Study, StudyReport, StudyChange
    route_prefix = "study-"
    body_template = "report/study_body.html"
    words = Words(
        wrong_state=N_("This cannot be done now: the study's status is “%(state)s”."),
        changed=N_("The study has changed since you opened it. Review it again."),
        nothing_to_withdraw=N_("This study has no current report to withdraw."),
        own_work=N_(
            "You entered some of this study, so another manager must approve it. A one-person lab can allow this in its settings."
        ),
        submitting=N_("Submitting locks the study's plan and its stoves until a manager approves or returns it."),
        waiting=N_("This study is waiting for a manager. Recall it to change it."),
        send_back=N_("Return the study"),
        approving=N_("Approval freezes the study as this page shows it, and its PDF, under a report number."),
    )

    def lock(self, reviewed: Study) -> Study:
        return services.lock(reviewed)

    def require_results(self, reviewed: Study) -> None:
        if reasons := issuing.unfinished(reviewed, issuing.draft_of(reviewed)):
            raise Refused(" ".join(reasons))

    def is_as_issued(self, reviewed: Study) -> bool:
        latest = reviewed.reports.latest("revision")
        same_customer = customer_name(latest.content["issue"]) == str(reviewed.customer or "")
        return same_customer and issuing.as_printed(reviewed.document()) == latest.document()

    def approve(self, actor: Actor, reviewed: Study, **options: Any) -> StudyReport:
        return issuing.approve(actor=actor, study=reviewed, **options)

    def body(self, report: StudyReport) -> dict[str, Any]:
        return issuing.report_context(report.document(), report.results, report.content["issue"], report.sha256)

    def workbook(self, report: StudyReport, facts: Sequence[tuple[str, str]]) -> dict[str, Rows]:
        flagged = [(_("Flagged"), cause) for cause in flags.causes(report)]
        return study_workbook.workbook(
            report.document(), report.results, report.content["issue"], facts=[*facts, *flagged]
        )
