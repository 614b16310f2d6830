"""An instrument over REST, with its standard uncertainties."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.catalog.models import Instrument
from apps.catalog.uncertainty import KINDS, possible
from apps.engine.language.errors import MAX_LISTED

from .serializers import Strict


def _described(kind: str) -> dict[str, Any]:
    (low, high), spec = possible(kind), KINDS[kind].spec
    return {"type": ["number", "null"], "minimum": low, "maximum": high, "description": f"{spec.label} ({spec.unit})"}


def _problem(kind: str, value: Any) -> str:
    if kind not in KINDS:
        return "There is no such field. Check its spelling."
    low, high = possible(kind)
    if value is None or (type(value) in (int, float) and low <= value <= high):
        return ""
    return f"Must be a number from {low:g} to {high:g}."


@extend_schema_field(
    {"type": "object", "properties": {kind: _described(kind) for kind in KINDS}, "additionalProperties": False}
)
class UncertaintyField(serializers.Field):
    def to_internal_value(self, data: Any) -> dict[str, float]:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Must be an object, such as a document's `uncertainty`.")
        if problems := [(kind[:80], [found]) for kind, value in data.items() if (found := _problem(kind, value))]:
            raise serializers.ValidationError(dict(problems[:MAX_LISTED]))
        return {kind: float(data[kind]) for kind in KINDS if data.get(kind) is not None}

    def to_representation(self, value: dict[str, float]) -> dict[str, float]:
        return value


class InstrumentEntrySerializer(Strict):
    uncertainty = UncertaintyField(required=False, help_text="Standard uncertainties, as in a document.")

    class Meta:
        model = Instrument
        fields = ["id", "name", "serial", "description", "uncertainty", "created_at"]
