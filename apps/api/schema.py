"""The OpenAPI schema. Documents and results are described from the protocols' own declarations."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from pydantic.json_schema import models_json_schema

from apps.engine.protocol import SET_SECTION, Protocol
from apps.protocols.registry import PROTOCOLS
from apps.testsets.posting import PostedEdits

from .access import scope_for
from .study_schema import study_components

_COMPONENTS = "#/components/schemas/"
_ERRORS = {
    "400": "The request is not valid.",
    "401": "No valid token.",
    "403": "The token's scopes or its owner's role do not allow this.",
    "404": "No such thing, or not yours to see.",
    "409": "The rules do not allow this now.",
    "429": "Too many requests. See Retry-After.",
}
_WRITE_ERRORS = {
    "412": "It has changed since your If-Match.",
    "413": "Too large.",
    "415": "Unsupported content type.",
    "428": "If-Match is required.",
}

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    description="Any text. Sending it again returns what it first made, with status 200.",
)
IF_MATCH = OpenApiParameter(
    "If-Match", str, OpenApiParameter.HEADER, required=True, description="The ETag of the document that you read."
)


def ref(name: str) -> dict[str, Any]:
    return {"$ref": _COMPONENTS + name}


def json_of(schema: dict[str, Any]) -> dict[Any, Any]:
    return {(200, "application/json"): schema}


def binary(*content_types: str) -> dict[Any, Any]:
    return {(200, content_type): {"type": "string", "format": "binary"} for content_type in content_types}


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "apps.api.access.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer", "description": "Make a token on your account page."}


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            operation["description"] = (
                f"{operation.get('description', '')}\n\nScope: `{scope_for(self.view, self.method)}`.".strip()
            )
            for status, text in (_ERRORS if self.method == "GET" else _ERRORS | _WRITE_ERRORS).items():
                operation["responses"][status] = {
                    "description": text,
                    "content": {"application/json": {"schema": ref("Error")}},
                }
            if self.method == "GET":
                operation["responses"]["304"] = {"description": "Unchanged since your If-None-Match."}
        return operation


def _object(properties: dict[str, Any], **more: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, **more}


def _map_of(values: dict[str, Any], description: str = "") -> dict[str, Any]:
    return {"type": "object", "additionalProperties": values, "description": description}


def _values(protocol: Protocol) -> dict[str, Any]:
    """One replicate's results. A result that is withheld is absent."""
    sections = {
        section: _object(
            {
                m.key: {"type": "number", "description": m.label + (f" ({m.unit})" if m.unit else "")}
                for m in section.metrics
            },
            description=section.label,
        )
        for section in protocol.sections
        if section.key != SET_SECTION
    }
    return _object(
        {s.key: schema for s, schema in sections.items() if not s.repeats},
        patternProperties={f"^{s.key}_[0-9]+$": schema for s, schema in sections.items() if s.repeats},
        title=protocol.name,
    )


def _results() -> dict[str, Any]:
    number, maybe = {"type": "number"}, {"type": ["number", "null"]}
    tier, text, flag = (
        {"type": ["integer", "null"], "minimum": 0, "maximum": max(each.top_tier for each in PROTOCOLS.values())},
        {"type": "string"},
        {"type": ["boolean", "null"]},
    )
    spread = dict.fromkeys(("sd", "cov_pct", "ci95_low", "ci95_high", "ci90_low", "ci90_high"), maybe)
    u_mean = maybe | {"description": "The mean's standard uncertainty: its scatter, and the errors that are shared."}
    summary = _object({"n": {"type": "integer"}, "mean": number, **spread, "u_mean": u_mean})
    finding = _object(
        {
            "code": text,
            "severity": {"enum": ["error", "warning"]},
            "field": text,
            "replicate": {"type": ["integer", "null"]},
            "message": text,
            "departure": {"type": "boolean", "description": "Whether it says that the protocol was not followed."},
        }
    )
    verdict = _object(
        {
            "met": flag,
            "limits": _map_of(flag),
            "exempt": {"type": ["string", "null"]},
            "withheld_by": {"type": "array", "items": text, "description": "Departures that could have earned it."},
        }
    )
    fields = {
        "protocol": {"enum": list(PROTOCOLS)},
        "calculator": {"type": "integer"},
        "replicates": {"type": "array", "items": {"anyOf": [_values(protocol) for protocol in PROTOCOLS.values()]}},
        "excluded": {"type": "array", "items": {"type": "boolean"}},
        "left_out": {
            "type": "array",
            "items": {"type": "array", "items": text},
            "description": "For each replicate, the results that rest on an invalid phase.",
        },
        "summary": _map_of(_map_of(summary), "By section and metric, over the included replicates."),
        "test_set": _map_of(number, "Results of the set as a whole."),
        "tiers": _map_of(tier, "On the protocol's own scale. Null with fewer replicates than it needs."),
        "provisional_tiers": _map_of(tier),
        "indicators": _map_of(tier),
        "verdicts": _map_of(verdict),
        "findings": {"type": "array", "items": finding},
    }
    names = {
        "type": "object",
        "additionalProperties": {"type": "string"},
        "description": "The lab's names for sections.",
    }
    departures = {"type": "array", "items": ref("Departure"), "description": "Absent in a report of calculator 1."}
    uncertainty = {
        "uncertainty": {
            "type": "array",
            "items": _map_of(_map_of(number)),
            "description": "Mirrors `replicates`, with each standard uncertainty above zero. Absent before calculator 3.",
        },
        "test_set_uncertainty": _map_of(number, "Mirrors `test_set` in the same way."),
    }
    return _object(fields | {"departures": departures, "names": names} | uncertainty, required=list(fields))


def add_documents(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    models: list[Any] = [*(protocol.document for protocol in PROTOCOLS.values()), PostedEdits]
    schemas = result["components"].setdefault("schemas", {})
    own = models_json_schema([(model, "validation") for model in models], ref_template=_COMPONENTS + "{model}")[1][
        "$defs"
    ]
    assert not own.keys() & schemas.keys(), own.keys() & schemas.keys()
    for entry in ("StoveEntry", "FuelEntry", "InstrumentEntry"):
        schemas[entry]["properties"]["namesakes"] = {
            "type": "array",
            "items": {"type": "string", "format": "uuid"},
            "readOnly": True,
            "description": "Only with status 201: the entries that already had this name.",
        }
    problem = _object({"field": {"type": "string"}, "message": {"type": "string"}}, required=["field", "message"])
    error = _object(
        {"code": {"type": "string"}, "message": {"type": "string"}, "problems": {"type": "array", "items": problem}},
        required=["code", "message", "problems"],
    )
    schemas |= study_components(_COMPONENTS)
    schemas |= own | {
        "Document": {"oneOf": [ref(protocol.document.__name__) for protocol in PROTOCOLS.values()]},
        "Results": _results(),
        "Error": _object({"error": error}, required=["error"]),
    }
    return result
