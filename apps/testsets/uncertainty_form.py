"""The form on which single readings are given their own ±."""

from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.accounts.form_parts import NumberField
from apps.accounts.guard import Guarded
from apps.engine.language.parsing import LARGEST_READING
from apps.engine.readings import cells
from apps.engine.readings.cells import Cell
from apps.engine.readings.fields import Part
from apps.engine.readings.uncertainty import OWN, is_measured
from apps.reports.uncertainty.stated import unit_of_own

from . import services
from .models import Replicate, TestSet


class OwnUncertaintiesForm(Guarded):
    """A field for each reading that has been entered. The set's form also has those that stand for every replicate."""

    def __init__(self, test_set: TestSet, replicate: Replicate | None, data: Any = None) -> None:
        super().__init__(data)
        self.test_set, self.replicate = test_set, replicate
        self.initial = dict((replicate or test_set).cells.get(OWN, {}))
        self.headings: dict[str, str] = {}
        if replicate:
            self._add(str(replicate), replicate.part, replicate.effective_cells)
        else:
            self._add(_("General information"), test_set.part, test_set.cells)
            paths = (path for each in test_set.replicates.all() for path in each.effective_cells)
            self._add(_("Every replicate"), test_set.method.replicate, dict.fromkeys(paths))

    def _add(self, heading: str, part: type[Part], readings: dict[str, Any]) -> None:
        # A reading that was cleared meanwhile keeps its field, so that no ± is dropped unseen.
        paths = {path for path in (*readings, *self.initial, *self.data) if is_measured(part, path)}
        for path in cells.in_order(part, paths - self.fields.keys()):
            cell = cells.cell(part, path)
            if cell.spec.symbol or path in self.initial:
                self.fields[path] = _field(cell, unit_of_own(part, path), readings.get(path))
                self.headings[path] = heading

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        grouped = groupby(self.headings, self.headings.__getitem__)
        return [(heading, [self[path] for path in paths]) for heading, paths in grouped]

    def hold(self) -> None:
        test_set = services.lock(self.test_set)
        sheet = services.replicate_of(test_set, self.replicate) if self.replicate else test_set
        self.initial = dict(sheet.cells.get(OWN, {}))

    def values(self) -> dict[str, float | None]:
        """Only those that were sent: a reading entered since the page was drawn keeps its ±."""
        return {path: self.cleaned_data[path] for path in self.headings if path in self.data}


def _field(cell: Cell, unit: str, reading: Any) -> NumberField:
    shown = f"{cell.shown(reading)} {cell.spec.unit}".strip()
    return NumberField(
        label=f"{cell.full_label} (±\N{NO-BREAK SPACE}{unit})" if unit else f"{cell.full_label} (±)",
        help_text="" if reading is None else _("Reading: %(value)s") % {"value": shown},
        required=False,
        min_value=0,
        max_value=LARGEST_READING,
    )
