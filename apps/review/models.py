import json
import secrets
from functools import cached_property
from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Lab, LabQuerySet, User
from apps.engine.readings.document import Document
from apps.protocols import loading
from apps.protocols.results import Results
from apps.testsets.models import Described, TestSet

from . import numbering_models, rank_models  # noqa: F401  (Django finds models through this module)

Row = TypeVar("Row", bound=models.Model)


class Status(models.TextChoices):
    CURRENT = "current", _("Current")
    SUPERSEDED = "superseded", _("Superseded")
    WITHDRAWN = "withdrawn", _("Withdrawn")


def new_key() -> str:
    return secrets.token_urlsafe(16)


class SharedQuerySet(LabQuerySet[Row]):
    """Of rows that are `public`, or shared with `partners`."""

    def visible_to(self, user: User) -> Self:
        """Staff see all of their lab's. A partner sees those that are shared with them, or public."""
        rows = self.filter(lab_id=user.lab_id)
        partners: Any = self.model._meta.get_field("partners")
        named = partners.remote_field.through.objects.filter(**{partners.m2m_field_name(): OuterRef("pk")}, user=user)
        return rows if user.works_here else rows.filter(Q(public=True) | Exists(named))


class ReportQuerySet(SharedQuerySet["Report"]):
    def delete(self) -> Any:
        raise TypeError("An issued report cannot be deleted.")


class Report(Described):
    """One issued revision. Only its status and its sharing ever change."""

    test_set = models.ForeignKey(TestSet, models.PROTECT, related_name="reports")
    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=40)
    revision = models.PositiveSmallIntegerField()
    # JSON text of the document, the results and the particulars of issue. Text, so its bytes and hash hold on any database.
    frozen = models.TextField()
    sha256 = models.CharField(max_length=64)
    file_sha256 = models.CharField(max_length=64)
    file_kind = models.CharField(max_length=4)
    # The customer's contact details, as lines. They are not in `frozen`, which is public for a public report.
    customer_contact = models.JSONField(default=list)
    # Where there are any: the same report, printed without them.
    public_file_sha256 = models.CharField(max_length=64, blank=True)
    key = models.CharField(max_length=32, unique=True, default=new_key)

    status = models.CharField(max_length=12, choices=Status.choices, default=Status.CURRENT)
    ended_at = models.DateTimeField(null=True)
    withdrawal_reason = models.TextField(blank=True)
    public = models.BooleanField(default=False)
    partners = models.ManyToManyField(User, related_name="+")

    objects = ReportQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            models.Index(fields=["lab", "status", "-created_at"]),
            models.Index(fields=["-created_at"], condition=Q(public=True), name="public_reports"),
            models.Index(fields=["lab", "-created_at"], name="reports_by_issue"),
            models.Index(fields=["test_date", "created_at"], name="reports_by_date"),
            models.Index(fields=["stove_text", "created_at"], name="reports_by_stove"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["lab", "sequence", "revision"], name="report_numbers_differ"),
            models.UniqueConstraint(fields=["test_set"], condition=Q(status="current"), name="one_current_report"),
        ]

    def __str__(self) -> str:
        return str(_("%(number)s, revision %(revision)s") % {"number": self.number, "revision": self.revision})

    def save(self, **options: Any) -> None:
        if not self._state.adding and not set(options.get("update_fields") or ["all"]) <= {
            "status",
            "ended_at",
            "withdrawal_reason",
            "public",
        }:
            raise TypeError("An issued report cannot be changed.")
        super().save(**options)

    def delete(self, *args: Any, **options: Any) -> Any:
        raise TypeError("An issued report cannot be deleted.")

    @cached_property
    def content(self) -> dict[str, Any]:
        return dict(json.loads(self.frozen))

    @property
    def results(self) -> Results:
        results: Results = self.content["results"]
        return results

    def document(self) -> Document:
        return loading.load(self.content["document"])

    def is_in_full_for(self, reader: User | None) -> bool:
        """Whether `reader` is given all of it. The customer's contact details are for staff and the named partners."""
        if not self.public_file_sha256:
            return True
        if reader is None or reader.lab_id != self.lab_id:
            return False
        return reader.works_here or reader in self.partners.all()

    def file_for(self, reader: User | None) -> str:
        """The hash of the PDF that `reader` is given. None stands for the public."""
        return self.file_sha256 if self.is_in_full_for(reader) else self.public_file_sha256

    def successor(self) -> "Report | None":
        """The newest revision, if this is not it."""
        return (
            Report.objects.filter(test_set=self.test_set_id, revision__gt=self.revision)
            .defer("frozen")
            .order_by("-revision")
            .first()
        )


class Event(models.TextChoices):
    ISSUED = "issued"
    SHARED = "shared"
    UNSHARED = "unshared"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"
    SUBMISSION = "submission"


class ChangeQuerySet(SharedQuerySet["Change"]):
    pass


class Change(models.Model):
    """An entry in the feed, for those whom it concerned at the time.

    Entries are written under the lab's row lock, so their order is the order of their commits, and a
    reader who pages by `id` misses none.
    """

    lab = models.ForeignKey(Lab, models.PROTECT, related_name="+")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    event = models.CharField(max_length=12, choices=Event.choices)
    at = models.DateTimeField(default=timezone.now)
    public = models.BooleanField()
    partners = models.ManyToManyField(User, related_name="+")

    objects = ChangeQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["lab", "id"])]

    def __str__(self) -> str:
        return f"{self.report}: {self.event}"
