"""How a document's fields are declared: type, label, unit and ranges, each said once."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from ..language.errors import InputError
from ..language.parsing import LARGEST_READING, parse_clock, parse_date
from ..language.words import tr
from .causes import TIME, Causes

MAX_LINE = 200
MAX_NOTE = 5000
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

Kind = Literal["number", "text", "note", "clock", "date", "flag", "choice", "data", "group"]
Judge = Literal["staff", "manager"]
Range = tuple[float, float]


def clean_text(value: str) -> str | None:
    if _CONTROL.search(value):
        raise InputError(tr("This text holds a control character. Type it again."))
    return value.replace("\r\n", "\n").strip() or None


Finite = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST_READING, le=LARGEST_READING)]
Number = Finite | None
Numbers = tuple[Number, ...]
Text = Annotated[str, Field(max_length=MAX_LINE), AfterValidator(clean_text)] | None
Note = Annotated[str, Field(max_length=MAX_NOTE), AfterValidator(clean_text)] | None
Word = Annotated[str, Field(max_length=MAX_NOTE), AfterValidator(lambda text: clean_text(text) or "")]
Clock = Annotated[str, Field(max_length=40), AfterValidator(parse_clock)] | None
Date = Annotated[str, Field(max_length=40), AfterValidator(parse_date)] | None
Flag = Annotated[bool, Field(strict=True)] | None


class Part(BaseModel):
    """A frozen part of a document. An unknown field is refused, so that a slip cannot drop a reading."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_blank(cls, data: Any) -> Any:
        if isinstance(data, dict) and None in data.values():
            return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}
        return data


@dataclass(frozen=True, eq=False)
class Spec:
    """What a field means.

    A value outside `possible` is an error. One outside `usual` is a warning, to which `hint` adds
    the likely slip. `{n}` in the label or symbol of a list is the item's number, and `{s}` in a
    symbol takes the subscripts of the enclosing groups. A `judgement` is not a reading: it says who
    may make it, and it can still be made during review. It lapses when a cell that it is `about` changes.
    `causes` are what makes a reading uncertain.
    """

    kind: Kind
    label: str
    unit: str = ""
    symbol: str = ""
    possible: Range | None = None
    usual: Range | None = None
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    most: int = 0
    part: type[Part] | None = None
    judgement: Judge | None = None
    about: tuple[str, ...] = ()
    causes: Causes = ()

    do_not_call_in_templates = True

    def __call__(self, schema: dict[str, Any]) -> None:
        """Describe the field in its JSON schema."""
        schema["description"] = self.label.replace("{n}", "n") + (f" ({self.unit})" if self.unit else "")


def _declare(spec: Spec) -> Any:
    if spec.most:
        return Field(default=(), max_length=spec.most, json_schema_extra=spec)
    if spec.part:
        return Field(default_factory=spec.part, json_schema_extra=spec)
    return Field(default=None, json_schema_extra=spec)


def number(
    label: str,
    unit: str,
    symbol: str,
    *,
    possible: Range | None = (0, LARGEST_READING),
    usual: Range | None = None,
    hint: str = "",
    most: int = 0,
    causes: Causes = (),
) -> Any:
    """A reading; with `most`, a list of up to that many."""
    return _declare(Spec("number", label, unit, symbol, possible, usual, hint, most=most, causes=causes))


def like(part: type[Part], name: str, label: str = "", symbol: str = "", *, caused: bool = True, most: int = 0) -> Any:
    """A number with the unit, ranges and causes of another part's, and with its names unless others are given."""
    spec = spec_of(part, name)
    if spec is None:
        raise KeyError(f"{part.__name__} has no field {name}")
    return number(
        label or spec.label,
        spec.unit,
        symbol or spec.symbol,
        possible=spec.possible,
        usual=spec.usual,
        hint=spec.hint,
        most=most or spec.most,
        causes=spec.causes if caused else (),
    )


def text(label: str) -> Any:
    return _declare(Spec("text", label))


def note(label: str, *, judgement: Judge | None = None, about: tuple[str, ...] = ()) -> Any:
    return _declare(Spec("note", label, judgement=judgement, about=about))


def clock(label: str, symbol: str = "t_{s}") -> Any:
    return _declare(Spec("clock", label, symbol=symbol, causes=TIME))


def date(label: str) -> Any:
    return _declare(Spec("date", label))


def flag(label: str, *, judgement: Judge | None = None) -> Any:
    return _declare(Spec("flag", label, judgement=judgement))


def choice(label: str, choices: Mapping[str, str]) -> Any:
    return _declare(Spec("choice", label, choices=choices))


def data(label: str, *, judgement: Judge | None = None) -> Any:
    """Something that has no place on a sheet, such as a logged series. It is stored and replaced whole."""
    return _declare(Spec("data", label, judgement=judgement))


def group(part: type[Part], label: str = "", subscript: str = "", *, most: int = 0) -> Any:
    """A nested part; with `most`, a list of up to that many."""
    return _declare(Spec("group", label, symbol=subscript, part=part, most=most))


def spec_of(part: type[Part], name: str) -> Spec | None:
    info = part.model_fields.get(name)
    return info.json_schema_extra if info and isinstance(info.json_schema_extra, Spec) else None
