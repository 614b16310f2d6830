"""A test set's uncertainties: those that its instruments give, and those of single readings."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from apps.accounts.audit import Actor
from apps.engine.language.words import N_
from apps.engine.readings.cells import Cells
from apps.engine.readings.edits import UNREAD, with_cells
from apps.engine.readings.uncertainty import OWN
from apps.protocols import loading

from . import services
from .models import Replicate, TestSet

SOURCES = "uncertainty_sources"


def offered(test_set: TestSet) -> dict[str, dict[str, Any]]:
    """For each kind of reading, the largest uncertainty among the set's instruments, as the catalog has them today."""
    found: dict[str, dict[str, Any]] = {}
    for instrument in test_set.instruments.all():
        for field, value in instrument.uncertainty.items():
            if field not in found or value > found[field]["value"]:
                found[field] = {"field": field, "instrument": str(instrument), "value": value}
    return dict(sorted(found.items()))


def from_instruments(test_set: TestSet, *, over_typed: bool = False) -> Cells:
    """The cells to change. What an instrument gave is replaced or taken back, and what was typed stays."""
    stored = test_set.cells
    gave = {f"uncertainty.{source['field']}": source["value"] for source in stored.get(SOURCES, ())}
    values: Cells = {path: None for path, value in gave.items() if stored.get(path) == value}
    sources = []
    for field, source in offered(test_set).items():
        path = f"uncertainty.{field}"
        is_typed = path not in values and (path in stored or path in stored.get(UNREAD, {}))
        if over_typed or not is_typed:
            values[path] = source["value"]
            sources.append(source)
    return {path: value for path, value in (values | {SOURCES: sources or None}).items() if value != stored.get(path)}


@transaction.atomic
def save_own(
    *, actor: Actor, test_set: TestSet, replicate: Replicate | None = None, values: Mapping[str, float | None]
) -> None:
    """Give single readings their own ±, by path. None takes one away."""
    test_set = services.lock(test_set)
    services.require_editable(test_set)
    sheet = services.replicate_of(test_set, replicate) if replicate else test_set
    before = sheet.cells
    own = {path: value for path, value in {**before.get(OWN, {}), **values}.items() if value is not None}
    after = with_cells(before, {OWN: own or None})
    if after == before:
        return
    if isinstance(sheet, Replicate):
        loading.join(test_set.method, test_set.cells, [after])  # refuses a path that is not a reading's
        sheet.take(typed=after)
        sheet.save(update_fields=["cells"])
    else:
        sheet.cells = loading.split(loading.join(test_set.method, after))[0]
    changes = services.changes_between(before, after, replicate.prefix if replicate else "")
    services.commit(actor, test_set, N_("Uncertainties changed"), changes)
