from collections.abc import Mapping
from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import LabQuerySet, LabRow, User
from apps.catalog.models import Customer, Fuel, Instrument, Stove
from apps.engine.protocol import Protocol
from apps.engine.readings.cells import Cells
from apps.engine.readings.document import Document
from apps.engine.readings.edits import with_cells, without_lapsed
from apps.engine.readings.fields import Part
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS
from apps.protocols.results import CALCULATOR_VERSION, Results

PROTOCOL_CHOICES = [(key, _(protocol.name)) for key, protocol in PROTOCOLS.items()]


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Submitted")
    RETURNED = "returned", _("Returned")
    APPROVED = "approved", _("Approved")
    WITHDRAWN = "withdrawn", _("Withdrawn")


EDITABLE = (State.DRAFT, State.RETURNED)


def tier_word(indicator: str, tier: int, *, or_better: bool) -> str:
    return f" {indicator}{'>=' if or_better else '='}{tier} "


def tier_text(indicators: Mapping[str, int | None]) -> str:
    """Every word by which these tiers can be asked for."""
    rated = {key: tier for key, tier in indicators.items() if tier is not None}
    return "".join(
        tier_word(key, tier, or_better=False)
        + "".join(tier_word(key, reached, or_better=True) for reached in range(tier + 1))
        for key, tier in rated.items()
    )


class Described(LabRow):
    """Copies from a document, by which lists are searched and filtered."""

    protocol = models.CharField(max_length=32)
    stove = models.ForeignKey(Stove, models.PROTECT, null=True, related_name="+")
    fuel = models.ForeignKey(Fuel, models.PROTECT, null=True, related_name="+")
    code = models.CharField(max_length=200, blank=True)
    stove_name = models.CharField(max_length=200, blank=True)
    fuel_name = models.CharField(max_length=200, blank=True)
    country = models.CharField(max_length=200, blank=True)
    test_date = models.DateField(null=True)
    # Folded by `searchable`, and matched with a plain LIKE. PostgreSQL can tell how many rows that finds, as it cannot
    # for ILIKE or a JSON key, and so it reads a page from the index instead of sorting the whole table.
    search_text = models.TextField(blank=True)
    stove_text = models.TextField(blank=True)
    fuel_text = models.TextField(blank=True)
    country_text = models.TextField(blank=True)
    tier_text = models.TextField(blank=True)
    # The headline figures and tiers: see apps.reports.digest.
    digest = models.JSONField(default=dict)

    class Meta:
        abstract = True

    @property
    def method(self) -> Protocol:
        return PROTOCOLS[self.protocol]


class TestSetQuerySet(LabQuerySet["TestSet"]):
    def visible_to(self, user: User, *, deleted: bool | None = False) -> Self:
        """With `deleted=None`, whether deleted or not."""
        rows = super().visible_to(user)
        return rows if deleted is None else rows.filter(deleted=deleted)

    def stale(self) -> Self:
        """Those whose results are missing, or older than their readings or the calculator."""
        return self.filter(calculated_by__lt=CALCULATOR_VERSION)


class TestSet(Described):
    """`cells` holds the general information. `revision` counts every change to the set or its replicates."""

    __test__ = False

    cells = models.JSONField(default=dict)
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="test_sets")
    instruments = models.ManyToManyField(Instrument, related_name="test_sets")
    revision = models.PositiveIntegerField(default=1)
    updated_at = models.DateTimeField(default=timezone.now)
    entered_by = models.ManyToManyField(User, related_name="+")
    # Of the file or document that it was made from, so that importing twice makes no duplicate.
    fingerprint = models.CharField(max_length=64, blank=True)
    deleted = models.BooleanField(default=False)

    state = models.CharField(max_length=12, choices=State.choices, default=State.DRAFT)
    submitted_at = models.DateTimeField(null=True)
    return_comment = models.TextField(blank=True)
    correction_reason = models.TextField(blank=True)
    ever_approved = models.BooleanField(default=False)

    # The calculator's version once results match this revision, and 0 until then.
    calculated_by = models.PositiveIntegerField(default=0, db_index=True)
    queued_at = models.DateTimeField(default=timezone.now)
    failure = models.TextField(blank=True)

    objects = TestSetQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        indexes = [
            models.Index(fields=["lab", "-updated_at"]),
            models.Index(fields=["lab", "-created_at"]),
            models.Index(fields=["lab", "state", "-updated_at"]),
            models.Index(fields=["lab", "protocol", "-created_at"]),
            models.Index(fields=["lab", "code"]),
            models.Index(fields=["lab", "test_date", "created_at"], name="sets_by_date"),
            models.Index(fields=["lab", "stove_text", "created_at"], name="sets_by_stove"),
            models.Index(fields=["lab", "submitted_at"], condition=models.Q(state="submitted"), name="review_queue"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["lab", "fingerprint"],
                condition=~models.Q(fingerprint="") & models.Q(deleted=False),
                name="imported_once",
            ),
            models.CheckConstraint(
                condition=~models.Q(deleted=True, ever_approved=True), name="approved_is_never_deleted"
            ),
        ]

    def __str__(self) -> str:
        return self.code or self.stove_name or str(_("Untitled test set"))

    @property
    def part(self) -> type[Part]:
        return self.method.document

    @property
    def is_editable(self) -> bool:
        return self.state in EDITABLE and not self.deleted

    @property
    def is_current(self) -> bool:
        return self.calculated_by == CALCULATOR_VERSION

    def document(self) -> Document:
        return loading.join(self.method, self.cells, [replicate.effective_cells for replicate in self.replicates.all()])

    def snapshot(self) -> tuple[Document, Results] | None:
        """The readings with their results. Never results of other readings, or of another calculator."""
        if not self.is_current:
            return None
        document = self.document()
        # Asked after the replicates were read, so a change in between shows as a newer revision.
        rows = Result.objects.filter(
            test_set=self, test_set__revision=self.revision, revision=self.revision, calculator=CALCULATOR_VERSION
        )
        results = rows.values_list("data", flat=True).first()
        return (document, results) if results else None


class Replicate(LabRow):
    """`cells` is what was typed. `logged` lies over it, so removing a logger file brings the typed values back."""

    test_set = models.ForeignKey(TestSet, models.CASCADE, related_name="replicates")
    number = models.PositiveSmallIntegerField()
    cells = models.JSONField(default=dict)
    logged = models.JSONField(default=dict)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["test_set", "number"], name="replicate_numbers_differ")]

    def __str__(self) -> str:
        return str(_("Replicate %(number)s") % {"number": self.number})

    @property
    def part(self) -> type[Part]:
        return self.test_set.method.replicate

    @property
    def prefix(self) -> str:
        """Where its cells stand in the whole document."""
        return f"replicates.{self.number - 1}."

    @property
    def effective_cells(self) -> Cells:
        return with_cells(self.cells, self.logged)

    def take(self, *, typed: Cells | None = None, logged: Cells | None = None) -> None:
        """Every change to the readings goes through here, so that a judgement lapses with those that it was about."""
        before = self.effective_cells
        self.cells = self.cells if typed is None else typed
        self.logged = self.logged if logged is None else logged
        self.cells = without_lapsed(self.part, self.cells, before, self.effective_cells)


class Result(models.Model):
    """Derived, and named for the revision and the calculator that it came from."""

    test_set = models.OneToOneField(TestSet, models.CASCADE, primary_key=True, related_name="result")
    revision = models.PositiveIntegerField()
    calculator = models.PositiveIntegerField()
    data = models.JSONField()
    calculated_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"results of revision {self.revision}"
