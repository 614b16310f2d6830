"""What a device must know to start a set's next replicate without a network: see static/js/next_replicate.js."""

from fnmatch import fnmatchcase
from typing import Any
from uuid import UUID

from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language

from apps.engine.readings.cells import Cells
from apps.reports.sheets import SheetView

from . import services
from .models import Replicate, TestSet

# Stands for the replicate's id in the blank pages. The device puts a key of its own there.
STAND_IN_KEY = UUID("00000000-0000-4000-8000-00000000b1a2")


def _last(test_set: TestSet) -> Replicate | None:
    return test_set.replicates.defer("logged").last()


def is_recalled(test_set: TestSet, path: str) -> bool:
    return any(fnmatchcase(path, pattern) for pattern in test_set.method.recalled)


def _recalled(test_set: TestSet, last: Replicate | None) -> Cells:
    return {path: value for path, value in last.cells.items() if is_recalled(test_set, path)} if last else {}


def _texts(test_set: TestSet, stored: Cells) -> dict[str, str]:
    return SheetView(test_set.method, test_set.method.replicate, stored).texts()


def recalled_by(replicate: Replicate) -> dict[str, str]:
    """The readings of the replicate before it that its sheet offers. They count only once someone takes them."""
    test_set = replicate.test_set
    if not test_set.method.recalled:
        return {}
    before = test_set.replicates.defer("logged").filter(number__lt=replicate.number).last()
    return _texts(test_set, _recalled(test_set, before))


def stand_in(test_set: TestSet) -> Replicate:
    """The replicate that would be added now. It is never saved."""
    last = _last(test_set)
    number = last.number + 1 if last else 1
    return Replicate(id=STAND_IN_KEY, test_set=test_set, number=number, cells=services.carried_from(test_set, last))


def version(test_set: TestSet, carried: Cells) -> str:
    """Changes when the blank pages would, so that a device fetches them once and not with every page."""
    script = static("js/next_replicate.js")
    return services.hash_of([test_set.cells, test_set.state, sorted(carried), get_language(), script])[:16]


def offer(test_set: TestSet) -> dict[str, Any]:
    last = _last(test_set)
    carried = services.carried_from(test_set, last)
    return {
        "url": reverse("next-replicate", args=[test_set.pk]),
        "generalUrl": reverse("general", args=[test_set.pk]),
        "replicateUrl": reverse("replicate", args=[STAND_IN_KEY]),
        "key": str(STAND_IN_KEY),
        "version": version(test_set, carried),
        "editable": test_set.is_editable,
        "label": str(test_set),
        "title": str(Replicate(number="{n}")),
        "last": {
            "url": reverse("replicate", args=[last.pk]) if last else "",
            "number": last.number if last else 0,
            "revision": test_set.revision,
            "values": _texts(test_set, carried | _recalled(test_set, last)),
        },
    }
