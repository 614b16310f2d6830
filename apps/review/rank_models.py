"""What reports are sorted by. A database cannot read an order from inside a digest without sorting every row."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import models


class Rank(models.Model):
    """One settled tier or headline figure of a report, copied from its digest when it is issued."""

    report = models.ForeignKey("review.Report", models.CASCADE, related_name="ranks")
    key = models.CharField(max_length=160)
    value = models.FloatField()
    # The report's own, so that the index also orders the many that share a tier.
    issued_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["key", "value", "issued_at"], name="ranks_in_order")]

    def __str__(self) -> str:
        return f"{self.key} = {self.value}"


def rank_key(protocol: str, name: str) -> str:
    """`name` is an indicator's or a figure's key in the digest."""
    return f"{protocol}:{name}"


def ranks_of(report: Any) -> Iterator[Mapping[str, Any]]:
    """The fields of each of a report's ranks. A migration calls this too, with the report as it then was."""
    for name, value in (report.digest["indicators"] | report.digest["figures"]).items():
        yield {
            "report_id": report.pk,
            "key": rank_key(report.protocol, name),
            "value": value,
            "issued_at": report.created_at,
        }


def enter_ranks(report: models.Model) -> None:
    Rank.objects.bulk_create(Rank(**fields) for fields in ranks_of(report))
