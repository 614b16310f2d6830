"""The audit trail, for one test set or for the whole lab."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple
from uuid import UUID

from django.apps import apps
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.functional import Promise
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.access import MemberRequest, managers, staff
from apps.accounts.models import AuditEntry
from apps.accounts.paging import page_of
from apps.catalog.uncertainty import label_of
from apps.engine.language.parsing import number_text
from apps.engine.protocol import Protocol
from apps.engine.readings.uncertainty import OWN
from apps.protocols.registry import PROTOCOLS
from apps.reports.findings import place_of
from apps.reports.uncertainty.stated import reading_at

from ..models import State, TestSet
from . import find_set

MOST_CHANGES_UNFOLDED = 6
# A hash or a row's identifier: evidence for an auditor, and noise to anyone else.
_MACHINE_TEXT = re.compile(r"[0-9a-f]{64}|sha256:|[0-9a-f]{8}(-[0-9a-f]{4}){3}-")


class Row(NamedTuple):
    entry: AuditEntry
    changes: list[tuple[str, ...]]
    set_url: str
    is_folded: bool


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    if isinstance(value, dict):
        return ", ".join(map(_text, value.values()))
    return "" if value is None else number_text(value) if isinstance(value, float) else str(value)


@cache
def _labels_by_field() -> dict[str, list[Promise]]:
    labels: dict[str, list[Promise]] = {}
    for field in (field for model in apps.get_models() for field in model._meta.fields):
        if isinstance(field.verbose_name, Promise) and field.model.__module__.startswith("apps."):
            labels.setdefault(field.name, []).append(field.verbose_name)
    return labels


def _field_label(name: str) -> str:
    """An entry does not say which table it is about, so a form's label serves only if every table gives the same."""
    labels = set(map(str, _labels_by_field().get(name, ())))
    return str(capfirst(labels.pop() if len(labels) == 1 else name.replace("_", " ")))


def _is_folded(changes: list[tuple[str, ...]]) -> bool:
    return len(changes) > MOST_CHANGES_UNFOLDED or any(_MACHINE_TEXT.match(text) for row in changes for text in row)


def described(protocol: Protocol | None, changes: Mapping[str, Any]) -> list[tuple[str, ...]]:
    """Each change's label, with the texts before and after."""
    rows = []
    for path, change in sorted(changes.items()):
        place = place_of(protocol, path) if protocol else None
        if path == "uncertainty":  # an instrument's
            differences = audit.differences(change[0] or {}, change[1] or {})
            rows += [(label_of(kind), *map(_text, pair)) for kind, pair in differences.items()]
        elif protocol and place and place.path.startswith(f"{OWN}."):
            label, unit = reading_at(protocol, place.replicate, place.path.removeprefix(f"{OWN}."))
            rows.append((f"{label} ± {unit}".strip(), *map(_text, change)))
        elif path == "state" and all(state in State.values for state in change):
            rows.append((_("Status"), *(str(State(state).label) for state in change)))
        else:
            rows.append((place.label if place and place.field else _field_label(path), *map(_text, change)))
    return rows


def trail_page(request: MemberRequest, entries: QuerySet[AuditEntry], *, links_to_sets: bool = False) -> dict[str, Any]:
    page = page_of(request, entries, 50)
    protocols = dict(
        TestSet.objects.filter(pk__in={entry.test_set_id for entry in page.rows}).values_list("pk", "protocol")
    )
    rows = []
    for entry in page.rows:
        changes = described(PROTOCOLS.get(protocols.get(entry.test_set_id, "")), entry.changes)
        # A study's entries are filed under its identifier, in the same column.
        is_linked = links_to_sets and entry.test_set_id in protocols
        set_url = reverse("history", args=[entry.test_set_id]) if is_linked else ""
        rows.append(Row(entry, changes, set_url, _is_folded(changes)))
    return {"page": page, "entries": rows}


@staff
def of_set(request: MemberRequest, set_id: UUID) -> HttpResponse:
    test_set = find_set(request, set_id)
    return render(
        request,
        "testsets/history.html",
        {"set": test_set} | trail_page(request, AuditEntry.objects.filter(test_set_id=test_set.pk)),
    )


@managers
def of_lab(request: MemberRequest) -> HttpResponse:
    entries = AuditEntry.objects.visible_to(request.user)
    return render(request, "testsets/lab_history.html", trail_page(request, entries, links_to_sets=True))
