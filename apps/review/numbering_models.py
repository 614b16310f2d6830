"""What keeps a report number from being used twice. A restore carries these rows over from the database that it replaces.

They name their lab without a foreign key, since the restored backup may be older than the lab.
"""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _


class LostReport(models.Model):
    """One that was issued, and that a restored backup does not hold. Copies of it may be in people's hands."""

    key = models.CharField(max_length=32, primary_key=True)
    lab_id = models.UUIDField(db_index=True)
    lab_name = models.CharField(max_length=200)
    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=40)
    revision = models.PositiveSmallIntegerField()
    code = models.CharField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64)
    file_sha256 = models.CharField(max_length=64)
    public_file_sha256 = models.CharField(max_length=64, blank=True)
    # The lab's date, as the report prints it.
    issued_on = models.DateField()
    lost_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["lab_name", "sequence", "revision"]

    def __str__(self) -> str:
        return _("%(number)s, revision %(revision)s") % {"number": self.number, "revision": self.revision}


class NextNumber(models.Model):
    """The lowest sequence that a lab's next new report may take, as a manager set it."""

    lab_id = models.UUIDField(primary_key=True)
    sequence = models.PositiveIntegerField()

    def __str__(self) -> str:
        return str(self.sequence)
