from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import LabRow
from apps.catalog.models import labelled
from apps.engine.logs.channels import PURPOSES
from apps.testsets.models import Replicate

from .readers.log_dates import extent_text


class LogStatus(models.TextChoices):
    READING = "reading", _("Being read")
    NEEDS_MAPPING = "needs_mapping", _("Its columns need naming")
    READY = "ready", _("Read")
    FAILED = "failed", _("Could not be read")


class LogFile(LabRow):
    """An uploaded logger file. The original is kept; its channels are a cache that can be rebuilt from it."""

    replicate = models.ForeignKey(Replicate, models.CASCADE, related_name="logs")
    name = models.CharField(max_length=150)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()
    purpose = models.CharField(_("What it measured"), max_length=16, choices=labelled(PURPOSES), default="exhaust")
    shift_s = models.FloatField(_("Seconds to add to the logger's clock"), default=0)
    mapping = models.JSONField(null=True)
    chosen = models.JSONField(default=dict)

    status = models.CharField(max_length=16, choices=LogStatus.choices, default=LogStatus.READING, db_index=True)
    progress_pct = models.PositiveSmallIntegerField(default=0)
    queued_at = models.DateTimeField(default=timezone.now)
    failure = models.TextField(blank=True)
    # Its format, rows, columns, first and last time and date, each channel's range, and findings.
    summary = models.JSONField(default=dict)

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["replicate", "sha256", "purpose"], name="log_attached_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def extent(self) -> str:
        return extent_text(self.summary) if self.summary else ""


class LogSetup(models.Model):
    """A replicate's `LogSettings`, as cells. `applied` is the hash of all that the last reduction rested on."""

    replicate = models.OneToOneField(Replicate, models.CASCADE, primary_key=True, related_name="log_setup")
    cells = models.JSONField(default=dict)
    applied = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"log settings of {self.replicate}"


class SavedMapping(LabRow):
    """How this lab reads tables with these column names."""

    signature = models.CharField(max_length=64)
    mapping = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lab", "signature"], name="one_mapping_for_each_layout")]

    def __str__(self) -> str:
        return str(_("Column mapping"))


class ImportedFolder(LabRow):
    """The LEMS folder that a replicate came from. `mark` is the hash of its readings, by which it is known again."""

    replicate = models.OneToOneField(Replicate, models.CASCADE, related_name="+")
    name = models.CharField(max_length=250)
    mark = models.CharField(max_length=64, db_index=True)

    def __str__(self) -> str:
        return self.name
