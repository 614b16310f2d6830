"""The standard uncertainties that an instrument may carry: those of a document's `uncertainty`, in its units."""

from apps.engine.readings import cells
from apps.engine.readings.fields import Range
from apps.engine.readings.uncertainty import Uncertainty

KINDS = {field: cells.cell(Uncertainty, field) for field in Uncertainty.model_fields}


def label_of(field: str) -> str:
    return f"{KINDS[field].label} ({KINDS[field].spec.unit})"


def possible(field: str) -> Range:
    limits = KINDS[field].spec.possible
    assert limits
    return limits
