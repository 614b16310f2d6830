"""Which of the items that ISO/IEC 17025, 7.8.2.1 asks of a report a test set still lacks. None of them bars approval."""

from django.urls import reverse

from apps.accounts.models import User
from apps.engine.readings import cells
from apps.engine.readings.document import Document
from apps.testsets.models import TestSet

from . import particulars
from .particulars import Blank

_PATHS = (
    "location",
    "start_date",
    "stove.name",
    "sample.identity",
    "sample.received",
    "sample.condition",
    "sample.selection",
)


def of(test_set: TestSet, document: Document, reader: User) -> list[Blank]:
    general = reverse("general", args=[test_set.pk])
    given = set(test_set.cells)
    if any(replicate.date for replicate in document.replicates):
        given.add("start_date")
    return [
        *particulars.blanks(reader, test_set.customer, reverse("set-customer", args=[test_set.pk])),
        *(Blank(cells.cell(test_set.part, path).label, general) for path in _PATHS if path not in given),
    ]
