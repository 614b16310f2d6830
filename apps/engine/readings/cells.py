"""A document seen as cells: one value at each dotted path, such as `cold_start.end.pot_g.0`.

Forms, storage, merging, the audit trail and spreadsheets all work on cells, so none of them needs
to know a protocol's fields. A blank cell is absent.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from ..language.errors import InputError
from ..language.parsing import LARGEST_READING, Marks, number_text, parse_clock, parse_date, parse_number, two_readings
from ..language.words import N_, localize, tr
from .causes import Causes
from .fields import MAX_LINE, MAX_NOTE, Part, Spec, clean_text, spec_of

Cells = dict[str, Any]

FLAG_CHOICES = {"yes": N_("Yes"), "no": N_("No")}
_FLAG_WORDS = dict.fromkeys(("yes", "y", "true", "1", "oui", "vrai", "sí", "si", "verdadero"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "non", "faux", "falso"), False
)


class Name(NamedTuple):
    """How a reading or an earlier result appears in an equation."""

    symbol: str
    label: Callable[[], str]
    unit: str


@dataclass(frozen=True)
class Cell:
    """A path, with the field at its end and the groups on the way (each with its item number)."""

    path: str
    chain: tuple[tuple[Spec, int | None], ...]

    @cached_property
    def spec(self) -> Spec:
        return self.chain[-1][0]

    @cached_property
    def causes(self) -> Causes:
        return tuple(cause for cause in self.spec.causes if cause.item in (None, self.chain[-1][1]))

    @cached_property
    def steps(self) -> tuple[tuple[str, Spec, int | None], ...]:
        """The chain, with each field's name."""
        names = (step for step in self.path.split(".") if not step.isdigit())
        return tuple((name, spec, number) for name, (spec, number) in zip(names, self.chain, strict=True))

    @property
    def label(self) -> str:
        return _label(*self.chain[-1])

    @property
    def full_label(self) -> str:
        return " · ".join(_label(spec, number) for spec, number in self.chain if spec.label)

    @cached_property
    def name(self) -> Name:
        subscripts = "".join(spec.symbol.replace("{n}", str(number)) for spec, number in self.chain[:-1])
        symbol = self.spec.symbol.replace("{n}", str(self.chain[-1][1])).replace("{s}", subscripts)
        return Name(symbol.rstrip("_,"), lambda: self.full_label, self.spec.unit)

    @property
    def choices(self) -> Mapping[str, str]:
        return FLAG_CHOICES if self.spec.kind == "flag" else self.spec.choices

    def parse(self, typed: str, *, decimal: str | None = None, marks: Marks | None = None) -> Any:
        """The value of what was typed here; None for a blank.

        `marks` are those of the file that it stands in. Without them, the reader's language says what to expect.
        """
        kind, limit = self.spec.kind, MAX_NOTE if self.spec.kind == "note" else MAX_LINE
        text = clean_text(typed)
        if text is None:
            return None
        if len(text) > limit:
            raise InputError(tr("This is longer than {limit} characters.", limit=limit))
        marks = marks or Marks(decimal, point_expected=localize(".") == ".")
        if kind == "number":
            return parse_number(
                self.digits(text),
                usual=self.spec.usual,
                possible=self.spec.possible,
                decimal=marks.decimal,
                thousands=marks.thousands,
                point_expected=marks.point_expected,
            )
        if kind == "clock":
            return parse_clock(text)
        if kind == "date":
            return parse_date(text, day_first=marks.day_first)
        if kind in ("text", "note"):
            return text
        options: dict[str, Any] = _FLAG_WORDS if kind == "flag" else {}
        for key, label in self.spec.choices.items():
            options = options | {label.casefold(): key, tr(label).casefold(): key, key: key}
        if text.casefold() not in options:
            raise InputError(tr("“{text}” is not one of: {choices}.", text=text[:40], choices=", ".join(self.choices)))
        return options[text.casefold()]

    def digits(self, typed: str) -> str:
        """A typed number without the unit that may follow it."""
        return typed.strip().removesuffix(self.spec.unit)

    def text(self, value: Any) -> str:
        """`value` as it stands in a form, so that `parse` gives it back."""
        if value is None or self.spec.kind == "data":
            return ""
        if self.spec.kind == "flag":
            return "yes" if value else "no"
        if self.spec.kind != "number":
            return str(value)
        if 1 <= value <= LARGEST_READING and value % 1 == 0:  # most readings, and no mark can mislead
            return str(int(value))
        text = number_text(value)
        two = two_readings(text)
        looks_whole = two and any(map(two.only_whole_is, (self.spec.possible, self.spec.usual)))
        return text + "0" if looks_whole else text

    def shown(self, value: Any) -> str:
        """`value` for reading: a choice by its label."""
        if self.spec.kind == "data" and value is not None:
            return tr("logged data")
        text = number_text(value) if isinstance(value, float) else self.text(value)
        return tr(self.choices[text]) if text in self.choices else text


def _label(spec: Spec, number: int | None) -> str:
    return tr(spec.label, n=number or "") if spec.most else tr(spec.label)


@lru_cache(maxsize=16384)
def find(part: type[Part], path: str) -> Cell | None:
    """The field or group at `path`, or None if the document has no such place."""
    chain: list[tuple[Spec, int | None]] = []
    steps = iter(path.split("."))
    within: type[Part] | None = part
    for step in steps:
        spec = spec_of(within, step) if within else None
        if spec is None:
            return None
        number = None
        if spec.most:
            index = next(steps, "")
            if not (
                index.isascii()
                and index.isdigit()
                and len(index) < 6
                and str(int(index)) == index
                and int(index) < spec.most
            ):
                return None
            number = int(index) + 1
        chain.append((spec, number))
        within = spec.part
    return Cell(path, tuple(chain))


def cell(part: type[Part], path: str) -> Cell:
    """The cell at a path that the code itself names."""
    found = find(part, path)
    if found is None:
        raise KeyError(f"{part.__name__} has no field {path}")
    return found


def typed_cell(part: type[Part], path: str) -> Cell | None:
    """The cell at `path`, if it is one that a person types into."""
    found = find(part, path)
    return found if found and found.spec.kind not in ("group", "data") else None


def flatten(part: Part) -> Cells:
    found: Cells = {}
    _gather(part, "", found)
    return found


def _gather(part: Part, prefix: str, found: Cells) -> None:
    given = part.model_fields_set
    for name, spec in _specs(type(part)):
        if name not in given:
            continue
        value = getattr(part, name)
        items = (
            [(f"{prefix}{name}.{i}", item) for i, item in enumerate(value)] if spec.most else [(prefix + name, value)]
        )
        for path, item in items:
            if spec.part:
                _gather(item, path + ".", found)
            elif spec.kind == "data" and item:
                found[path] = part.model_dump(mode="json", include={name}, exclude_defaults=True)[name]
            elif spec.kind != "data" and item is not None:
                found[path] = item


@lru_cache(maxsize=256)
def _specs(part: type[Part]) -> tuple[tuple[str, Spec], ...]:
    return tuple((name, spec) for name in part.model_fields if (spec := spec_of(part, name)))


def in_order(part: type[Part], paths: Iterable[str]) -> list[str]:
    """`paths` in the order in which the document declares them."""
    return sorted(paths, key=lambda path: _position(part, path))


@lru_cache(maxsize=16384)
def _position(part: type[Part], path: str) -> tuple[int, ...]:
    position: list[int] = []
    within: type[Part] | None = part
    for spec, number in cell(part, path).chain:
        assert within
        position += [[known for _, known in _specs(within)].index(spec), number or 0]
        within = spec.part
    return tuple(position)


def nest(part: type[Part], cells: Mapping[str, Any]) -> dict[str, Any]:
    """The nested JSON form of `cells`. A gap in a list is null, or an empty group."""
    root: dict[str, Any] = {}
    for path in in_order(part, cells):
        node = root
        for name, spec, number in cell(part, path).steps:
            holder: Any = node
            key: Any = name
            if number:
                holder, key = node.setdefault(name, []), number - 1
                holder.extend({} if spec.part else None for _ in range(number - len(holder)))
            elif spec.part:
                node.setdefault(name, {})
            if spec.part:
                node = holder[key]
            else:
                holder[key] = cells[path]
    return root
