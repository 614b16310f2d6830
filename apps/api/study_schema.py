"""The OpenAPI schemas of a study's document and results, from their own declarations."""

from typing import Any

from drf_spectacular.plumbing import resolve_type_hint

from apps.sampling.document import Study
from apps.sampling.results import StudyResults
from apps.studies.issued_models import HEADLINE

# Its parts are named after it, since a test set's document has a Stove too.
_DOCUMENT = "StudyDocument"


def _with_nulls(schema: Any) -> Any:
    """A type hint is resolved with `nullable`, which OpenAPI 3.1 does not have."""
    if isinstance(schema, list):
        return [_with_nulls(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    rest = {key: _with_nulls(value) for key, value in schema.items() if key != "nullable"}
    return {"anyOf": [rest, {"type": "null"}]} if schema.get("nullable") else rest


def study_components(path: str) -> dict[str, Any]:
    """`path` is where references find them."""
    document = Study.model_json_schema(ref_template=f"{path}{_DOCUMENT}{{model}}")
    parts = {_DOCUMENT + name: part for name, part in document.pop("$defs").items()}
    results = _with_nulls(resolve_type_hint(StudyResults))
    headline = {"type": "object", "properties": {name: results["properties"][name] for name in HEADLINE}}
    return parts | {_DOCUMENT: document, "StudyResults": results, "StudyHeadline": headline}
