"""A study's issued revisions, and their feed."""

from functools import cached_property
from typing import Self, TypedDict

from django.db import models
from django.db.models import Exists, OuterRef, Q

from apps.review.listing import with_standing
from apps.review.models import Event, FeedEntry, Issued, IssuedQuerySet, Report, SharedQuerySet, Status
from apps.sampling import document as documents
from apps.sampling.results import StudyResults

FLAGGED = "flagged"
EVENTS = [*(event.value for event in Event if event != Event.SUBMISSION), FLAGGED]
# The results that lists show.
HEADLINE = ("metric", "confidence_pct", "precision_pct", "overall", "departures", "made_up")


class Ended(TypedDict):
    """All that a study's readers are told of a report that flags it."""

    number: str
    revision: int
    status: str


def _ended(reports: models.QuerySet[Report]) -> models.QuerySet[Report]:
    return with_standing(reports).exclude(standing=Status.CURRENT)  # type: ignore[misc]


class StudyReportQuerySet(IssuedQuerySet["StudyReport"]):
    def with_flags(self) -> Self:
        """So that `is_flagged` costs a list no further query."""
        return self.annotate(rests_on_ended=Exists(_ended(Report.objects.filter(study_reports=OuterRef("pk")))))

    def flagged(self) -> Self:
        return self.with_flags().filter(Q(rests_on_ended=True), status=Status.CURRENT)


class StudyReport(Issued):
    """Its flag is never stored: it follows from how the reports in `rests_on` stand now."""

    ISSUED_FOR, KNOWN_BY = "study", "title"

    study = models.ForeignKey("studies.Study", models.PROTECT, related_name="reports")
    # The revisions that its stoves' figures, and its baseline's, were taken from.
    rests_on = models.ManyToManyField(Report, related_name="study_reports")
    # Copies from what is frozen, for lists.
    title = models.CharField(max_length=200)
    protocol = models.CharField(max_length=32)
    headline = models.JSONField(default=dict)

    objects = StudyReportQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["lab", "-created_at"], name="study_reports_by_issue")]
        constraints = [
            models.UniqueConstraint(fields=["lab", "sequence", "revision"], name="study_report_numbers_differ"),
            models.UniqueConstraint(fields=["study"], condition=Q(status="current"), name="one_current_study_report"),
        ]

    @property
    def results(self) -> StudyResults:
        results: StudyResults = self.content["results"]
        return results

    def document(self) -> documents.Study:
        return documents.load(self.content["study"])

    @cached_property
    def flagged_by(self) -> list[Ended]:
        if self.status != Status.CURRENT or not getattr(self, "rests_on_ended", True):
            return []
        rows = _ended(self.rests_on.order_by("sequence")).values_list("number", "revision", "standing")  # type: ignore[misc]
        return [{"number": number, "revision": revision, "status": status} for number, revision, status in rows]

    @property
    def is_flagged(self) -> bool:
        return bool(self.flagged_by)


class StudyChangeQuerySet(SharedQuerySet["StudyChange"]):
    pass


class StudyChange(FeedEntry):
    report = models.ForeignKey(StudyReport, models.PROTECT, related_name="+")
    event = models.CharField(max_length=12, choices=[(event, event) for event in EVENTS])

    objects = StudyChangeQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["lab", "id"])]

    def __str__(self) -> str:
        return f"{self.report}: {self.event}"
