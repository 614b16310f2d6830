import json
import secrets
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar
from uuid import UUID

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Lab, LabQuerySet, LabRow, User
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


class IssuedQuerySet(SharedQuerySet[Row]):
    def delete(self) -> Any:
        raise TypeError("An issued report cannot be deleted.")


class Issued(LabRow):
    """One issued revision, of any kind. Only its status and its sharing ever change."""

    # The names of two fields of each kind's: the key of what it was issued for, and the text by which people know that.
    ISSUED_FOR: ClassVar[str]
    KNOWN_BY: ClassVar[str]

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

    class Meta:
        abstract = True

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
    def reviewed_id(self) -> UUID:
        found: UUID = getattr(self, f"{self.ISSUED_FOR}_id")
        return found

    @property
    def is_flagged(self) -> bool:
        """Whether it is current, but rests on another report that is not."""
        return False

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

    def revisions(self) -> Any:
        """All under its number, itself included."""
        return type(self)._default_manager.filter(**{self.ISSUED_FOR: self.reviewed_id}).defer("frozen")

    def successor(self) -> Self | None:
        """The newest revision, if this is not it."""
        newest: Self | None = self.revisions().filter(revision__gt=self.revision).order_by("-revision").first()
        return newest


class ReportQuerySet(IssuedQuerySet["Report"]):
    pass


class Report(Described, Issued):
    """A test set's."""

    ISSUED_FOR, KNOWN_BY = "test_set", "code"

    test_set = models.ForeignKey(TestSet, models.PROTECT, related_name="reports")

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

    @property
    def results(self) -> Results:
        results: Results = self.content["results"]
        return results

    def document(self) -> Document:
        return loading.load(self.content["document"])


class Event(models.TextChoices):
    ISSUED = "issued"
    SHARED = "shared"
    UNSHARED = "unshared"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"
    SUBMISSION = "submission"


class FeedEntry(models.Model):
    """An entry in a kind's feed, for those whom it concerned at the time. Each kind adds its `report` and the `event`.

    Entries are written under the lab's row lock, so their order is the order of their commits, and a
    reader who pages by `id` misses none.
    """

    lab = models.ForeignKey(Lab, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    public = models.BooleanField()
    partners = models.ManyToManyField(User, related_name="+")

    class Meta:
        abstract = True


class ChangeQuerySet(SharedQuerySet["Change"]):
    pass


class Change(FeedEntry):
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    event = models.CharField(max_length=12, choices=Event.choices)

    objects = ChangeQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["lab", "id"])]

    def __str__(self) -> str:
        return f"{self.report}: {self.event}"
