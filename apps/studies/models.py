from collections.abc import Iterable
from typing import Any, Self
from uuid import UUID

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import plain_text
from apps.accounts.models import LabQuerySet, LabRow, User
from apps.catalog.models import Customer, Fuel, Stove
from apps.engine.protocol import Protocol, Ref
from apps.engine.readings.document import POSITIVE
from apps.protocols.registry import PROTOCOLS
from apps.review import listing
from apps.review.models import Report
from apps.sampling import document as sample
from apps.sampling.results import StudyResults, calculate
from apps.sampling.tested import tested
from apps.testsets.models import EDITABLE, State, TestSet

from . import issued_models  # noqa: F401  (Django finds models through this module)

FIRST_YEAR, LAST_YEAR = 1980, 2100


def _between(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


def _tested(report: Report) -> sample.Tested:
    cited = sample.Cited(number=report.number, revision=report.revision, sha256=report.sha256)
    with translation.override("en"):  # it is sealed and frozen, and so must not depend on who reads it
        return tested(report.document(), report.results, cited)


class StudyQuerySet(LabQuerySet["Study"]):
    def visible_to(self, user: User, *, deleted: bool | None = False) -> Self:
        """With `deleted=None`, whether deleted or not."""
        rows = super().visible_to(user)
        return rows if deleted is None else rows.filter(deleted=deleted)


class Study(LabRow):
    """`metric` is a section's key and a metric's, joined by a dot. `revision` counts every change, also to its parts."""

    title = models.CharField(_("Title"), max_length=200, validators=[plain_text])
    protocol = models.CharField(_("Protocol"), max_length=32)
    stove = models.ForeignKey(Stove, models.PROTECT, related_name="+", verbose_name=_("Stove model"))
    fuel = models.ForeignKey(Fuel, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Fuel"))
    customer = models.ForeignKey(
        Customer, models.PROTECT, null=True, blank=True, related_name="studies", verbose_name=_("Customer")
    )
    metric = models.CharField(_("Main metric"), max_length=200)
    confidence_pct = models.FloatField(
        _("Confidence (%)"), default=sample.CONFIDENCE_PCT, validators=_between(*sample.CONFIDENCES_PCT)
    )
    precision_pct = models.FloatField(
        _("Precision (%)"), default=sample.PRECISION_PCT, validators=_between(*sample.PRECISIONS_PCT)
    )
    # In the unit of the protocol's main figure, which for most is an efficiency.
    baseline_figure = models.FloatField(_("Typed baseline"), null=True, blank=True, validators=_between(*POSITIVE))
    baseline_set = models.ForeignKey(
        TestSet, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Baseline test set")
    )
    baseline_fuel = models.FloatField(_("Baseline fuel use"), null=True, blank=True, validators=_between(*POSITIVE))
    baseline_fuel_unit = models.CharField(_("Its unit"), max_length=100, blank=True, validators=[plain_text])
    selection = models.TextField(_("How the stoves were chosen"), max_length=5000, blank=True, validators=[plain_text])
    made_up = models.BooleanField(_("These figures are made up (for training or demonstration)"), default=False)

    revision = models.PositiveIntegerField(default=1, editable=False)
    updated_at = models.DateTimeField(default=timezone.now, editable=False)
    entered_by = models.ManyToManyField(User, related_name="+", editable=False)
    deleted = models.BooleanField(default=False, editable=False)

    state = models.CharField(max_length=12, choices=State.choices, default=State.DRAFT, editable=False)
    submitted_at = models.DateTimeField(null=True, editable=False)
    return_comment = models.TextField(blank=True, editable=False)
    correction_reason = models.TextField(blank=True, editable=False)
    ever_approved = models.BooleanField(default=False, editable=False)

    objects = StudyQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        indexes = [models.Index(fields=["lab", "-updated_at"])]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(deleted=True, ever_approved=True), name="approved_study_is_never_deleted"
            )
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def method(self) -> Protocol:
        return PROTOCOLS[self.protocol]

    @property
    def is_editable(self) -> bool:
        return self.state in EDITABLE and not self.deleted

    @property
    def ref(self) -> Ref:
        return sample.metric_named(self.method, self.metric)

    def current_reports(self) -> models.QuerySet[Report]:
        """Those that its figures come from: its baseline's, and those of the stoves that are not left out."""
        sets = models.Q(test_set__in=self.stoves.filter(left_out="").values("test_set"))
        if self.baseline_set_id:
            sets |= models.Q(test_set=self.baseline_set_id)
        return listing.current(Report.objects.filter(sets, lab=self.lab_id))

    def document(self, reports: Iterable[Report] | None = None) -> sample.Study:
        """From approved revisions only: its current `reports`, which are read one by one unless they are at hand."""
        reports = self.current_reports().iterator(chunk_size=20) if reports is None else reports
        found: dict[UUID | None, sample.Tested] = {report.test_set_id: _tested(report) for report in reports}
        return sample.Study(
            title=self.title,
            protocol=self.protocol,
            metric=self.metric,
            confidence_pct=self.confidence_pct,
            precision_pct=self.precision_pct,
            selection=self.selection,
            marked_made_up=self.made_up,
            groups=tuple(sample.Group(name=group.name, population=group.population) for group in self.groups.all()),
            stoves=tuple(
                sample.Stove(
                    serial=stove.serial,
                    size=stove.size,
                    sold_in=stove.year_of_sale,
                    group=stove.group.name,
                    tested=None if stove.left_out else found.get(stove.test_set_id),
                    excluded=stove.left_out,
                )
                for stove in self.stoves.select_related("group").order_by("group__name", "serial")
            ),
            baseline=sample.Baseline(
                figure=self.baseline_figure,
                tested=found.get(self.baseline_set_id),
                awaited=bool(self.baseline_set_id) and self.baseline_set_id not in found,
                fuel_use=self.baseline_fuel,
                fuel_unit=self.baseline_fuel_unit,
            ),
        )

    def snapshot(self) -> tuple[sample.Study, StudyResults]:
        document = self.document()
        return document, calculate(document)


class Group(LabRow):
    """A stratum, such as the stoves sold in one year."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="groups", editable=False)
    name = models.CharField(_("Name"), max_length=100, validators=[plain_text])
    population = models.PositiveIntegerField(
        _("Population"),
        null=True,
        blank=True,
        validators=_between(1, sample.MAX_POPULATION),
        help_text=_("How many stoves of this group were sold."),
    )

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["study", "name"], name="group_names_differ")]

    def __str__(self) -> str:
        return self.name


class SampledStove(LabRow):
    """One physical stove, and the test set that was made on it. With a reason in `left_out`, it is in no figure."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="stoves", editable=False)
    group = models.ForeignKey(Group, models.RESTRICT, related_name="stoves", verbose_name=_("Group"))
    test_set = models.ForeignKey(TestSet, models.PROTECT, related_name="sampled", verbose_name=_("Test set"))
    serial = models.CharField(_("Serial number"), max_length=100, validators=[plain_text])
    size = models.CharField(_("Size"), max_length=100, blank=True, validators=[plain_text])
    year_of_sale = models.PositiveSmallIntegerField(
        _("Year of sale"),
        null=True,
        blank=True,
        validators=_between(FIRST_YEAR, LAST_YEAR),
    )
    left_out = models.TextField(
        _("Reason for leaving this stove out"), max_length=1000, blank=True, validators=[plain_text]
    )

    class Meta:
        ordering = ["serial"]
        constraints = [
            models.UniqueConstraint(fields=["study", "serial"], name="serials_differ"),
            models.UniqueConstraint(fields=["study", "test_set"], name="one_stove_for_each_set"),
        ]

    def __str__(self) -> str:
        return self.serial
