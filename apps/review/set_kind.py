"""A test set, as a kind of thing that is reviewed and issued."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.audit import Actor, Refused
from apps.accounts.models import AuditEntry, Route
from apps.engine.language.words import N_
from apps.engine.readings import cells
from apps.protocols import loading
from apps.reports import exports
from apps.reports.spreadsheets import Rows
from apps.testsets import services as sets
from apps.testsets import tasks
from apps.testsets.models import TestSet

from . import issuing, particulars, sharing
from .kinds import Kind, Words
from .models import Change, Report
from .steps import STEPS


class SetKind(Kind[TestSet, Report]):
    model, issued, feed = TestSet, Report, Change
    body_template = "report/body.html"
    words = Words(
        wrong_state=N_("This cannot be done now: the test set's status is “%(state)s”."),
        changed=N_("The test set has changed since you opened it. Review it again."),
        nothing_to_withdraw=N_("This test set has no current report to withdraw."),
        own_work=N_(
            "You entered some of these readings, so another manager must approve them. A one-person lab can allow this in its settings."
        ),
        submitting=N_("Submitting locks the readings until a manager approves or returns them."),
        waiting=N_("This test set is waiting for a manager. Recall it to change its readings."),
        send_back=N_("Return the test set"),
        approving=N_("Approval freezes the readings, the results and the PDF under a report number."),
    )

    def lock(self, reviewed: TestSet) -> TestSet:
        return sets.lock(reviewed)

    def catch_up(self, reviewed: TestSet) -> None:
        """Logged readings follow the typed ones, and a log's settings, only while a set is open."""
        tasks.calculate_results(str(reviewed.pk))

    def reopened(self, reviewed: TestSet) -> None:
        tasks.recalculate(reviewed)  # a logger file may have been read in the meantime

    def require_results(self, reviewed: TestSet) -> None:
        found = reviewed.snapshot()
        if found is None:
            raise Refused(_("The results are still being worked out. Try again in a moment."))
        if not found[1]["summary"]:
            raise Refused(_("There are no results to review yet. Enter a replicate's readings first."))

    def is_as_issued(self, reviewed: TestSet) -> bool:
        # Logs are read anew when a set is reopened, and a later calculator may take other figures from them.
        edits = (
            AuditEntry.objects.filter(test_set_id=reviewed.pk)
            .exclude(route=Route.LOG)
            .exclude(
                action__in=[
                    sets.CLASHED,
                    sharing.CHANGED,
                    *(step.record for name, step in STEPS.items() if name != "approve"),
                ]
            )
        )
        if edits.values_list("action", flat=True).first() == STEPS["approve"].record:
            return True
        latest = reviewed.reports.latest("revision")
        if particulars.customer_name(latest.content["issue"]) != str(reviewed.customer or ""):
            return False
        # The time zone is noted by the first time that is typed, even if that is then put back.
        now, issued = (loading.dump(each.document()) for each in (reviewed, latest))
        return now | {"time_zone": None} == issued | {"time_zone": None}

    def approve(self, actor: Actor, reviewed: TestSet, **options: Any) -> Report:
        return issuing.approve(actor=actor, test_set=reviewed, **options)

    def body(self, report: Report) -> dict[str, Any]:
        return issuing.report_context(report.document(), report.results, report.content["issue"], report.sha256)

    def workbook(self, report: Report, facts: Sequence[tuple[str, str]]) -> Mapping[str, Rows]:
        return exports.workbook(report.document(), report.results, facts)

    def verification(self, report: Report) -> dict[str, Any]:
        """Whether the lab promised in this report to make its data public."""
        rating = report.method.rating
        return {"undertaken": bool(rating and cells.flatten(report.document()).get(rating.publication))}
