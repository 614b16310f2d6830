"""What a sheet sends when it saves: each changed cell's text, with the texts that its typist had seen there."""

from typing import Any
from uuid import UUID

from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest
from pydantic import Field

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr
from apps.engine.readings import cells
from apps.engine.readings.edits import Edit
from apps.engine.readings.fields import MAX_NOTE, Part
from apps.engine.readings.validation import validated
from apps.protocols.loading import parse_json

MAX_EDITS = 2000


class PostedEdit(Part):
    text: str = Field(
        max_length=2 * MAX_NOTE, description="The new value, as a person would type it. Empty clears the cell."
    )
    bases: list[str] = Field(
        default=[""],
        max_length=200,
        description="The values last seen in this cell. If it now holds another, the edit clashes.",
    )


class PostedEdits(Part):
    edits: dict[str, PostedEdit] = Field(
        max_length=MAX_EDITS, description="By cell path, such as cold_start.end.fuel_g."
    )


class PostedKey(Part):
    key: UUID


def posted_key(request: HttpRequest) -> UUID:
    """The id that a device has given to something that it began."""
    is_form = request.content_type == "multipart/form-data"  # whose body has been used up by now
    return validated(PostedKey, request.POST.dict() if is_form else parse_json(request.body)).key


def edits_from(data: Any) -> dict[str, Edit]:
    return {path: Edit(edit.text, edit.bases) for path, edit in validated(PostedEdits, data).edits.items()}


def posted_edits(request: HttpRequest, part: type[Part]) -> dict[str, Edit]:
    """From the script's JSON, or from a plain form, whose `seen` field holds the texts that it was drawn with."""
    try:
        if request.content_type == "application/json":
            return edits_from(parse_json(request.body))
        seen = parse_json(request.POST.get("seen", "{}").encode(errors="replace"))
    except RequestDataTooBig:
        raise InputError(tr("This is too much to send at once.")) from None
    seen = seen if isinstance(seen, dict) else {}
    typed = {
        path: request.POST.get(path, "").replace("\r\n", "\n") for path in request.POST if cells.typed_cell(part, path)
    }
    return edits_from(
        {
            "edits": {
                path: {"text": text, "bases": [seen.get(path, "")]}
                for path, text in typed.items()
                if text != seen.get(path, "")
            }
        }
    )
