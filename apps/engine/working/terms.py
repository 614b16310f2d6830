"""Numbers that remember how they were worked out.

Equations are written once, as ordinary arithmetic on terms. That one expression gives the value,
is withheld when an input is missing, prints itself with symbols or with this test's numbers, and
carries the uncertainty of its readings.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import Any, NamedTuple

from ..language.words import brief, tr
from ..readings.causes import Causes
from ..readings.cells import Name

# Nothing physical is this large, and statistics can square it without overflow.
LARGEST_RESULT = 1e100

_OPERATIONS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "−": operator.sub,
    "×": operator.mul,
    "/": operator.truediv,
    "max": max,
}
_SLOPES: dict[str, Callable[..., tuple[float, ...]]] = {
    "+": lambda a, b: (1, 1),
    "−": lambda a, b: (1, -1),
    "×": lambda a, b: (b, a),
    "/": lambda a, b: (1 / b, -a / b / b),
    "max": lambda a, b: (1, 0) if a >= b else (0, 1),
    "ln": lambda a: (1 / a,),
}
_BINDING = {"+": 1, "−": 1, "×": 2, "/": 2}


class Reading(NamedTuple):
    """The cell that a term stands for. `per_unit` is the term's change for one unit of the cell's uncertainty."""

    replicate: int | None
    path: str
    causes: Causes
    per_unit: float = 1


class Term:
    """A number, or None where it is withheld. `invalid` marks what rests on an invalid phase.

    A result that is used again prints as its symbol, and keeps its working in `earlier`.
    """

    __slots__ = ("earlier", "invalid", "name", "operands", "operation", "reading", "value")

    def __init__(
        self,
        value: float | None,
        name: Name | None = None,
        operation: str = "",
        operands: tuple["Term", ...] = (),
        invalid: bool = False,
        earlier: "Term | None" = None,
        reading: Reading | None = None,
    ) -> None:
        self.value = value if value is not None and -LARGEST_RESULT < value < LARGEST_RESULT else None
        self.name = name
        self.operation = operation
        self.operands = operands
        self.invalid = invalid
        self.earlier = earlier
        self.reading = reading

    def __add__(self, other: "Term | float") -> "Term":
        return _combine("+", self, other)

    def __radd__(self, other: float) -> "Term":
        return _combine("+", other, self)

    def __sub__(self, other: "Term | float") -> "Term":
        return _combine("−", self, other)

    def __rsub__(self, other: float) -> "Term":
        return _combine("−", other, self)

    def __mul__(self, other: "Term | float") -> "Term":
        return _combine("×", self, other)

    def __rmul__(self, other: float) -> "Term":
        return _combine("×", other, self)

    def __truediv__(self, other: "Term | float") -> "Term":
        return _combine("/", self, other)

    def __rtruediv__(self, other: float) -> "Term":
        return _combine("/", other, self)

    def written(self, *, numbers: bool) -> str:
        """The expression in symbols, or with its numbers put in."""
        if not self.operation:
            if self.name and not numbers:
                return self.name.symbol
            text = "?" if self.value is None else brief(self.value, 6)
            return f"({text})" if text.startswith("-") else text
        parts = [operand.written(numbers=numbers) for operand in self.operands]
        if self.operation not in _BINDING:
            return f"{self.operation}({'; '.join(parts)})"
        own = _BINDING[self.operation]
        left, right = (_BINDING.get(operand.operation, 3) for operand in self.operands)
        if left < own:
            parts[0] = f"({parts[0]})"
        if right < own or (right == own and self.operation in "−/"):
            parts[1] = f"({parts[1]})"
        return f" {self.operation} ".join(parts)

    def slopes(self) -> tuple[float, ...]:
        """Its partial derivative by each of its operands."""
        return _SLOPES[self.operation](*(operand.value for operand in self.operands)) if self.operation else ()

    def inputs(self) -> Iterator[tuple[Name, float | None]]:
        if self.name:
            yield self.name, self.value
        for operand in self.operands:
            yield from operand.inputs()


WITHHELD = Term(None)
ZERO = Term(0.0)


def _combine(operation: str, left: Term | float, right: Term | float) -> Term:
    a = left if isinstance(left, Term) else Term(left)
    b = right if isinstance(right, Term) else Term(right)
    if a.value is None or b.value is None or (operation == "/" and b.value == 0):
        return WITHHELD
    return Term(_OPERATIONS[operation](a.value, b.value), None, operation, (a, b), a.invalid or b.invalid)


def named(value: float | None, symbol: str, label: str, unit: str = "", **places: Any) -> Term:
    """A quantity that is neither a reading nor a metric, such as the integral of a trace."""
    return Term(value, Name(symbol, lambda: tr(label, **places), unit))


def total(terms: Iterable[Term]) -> Term:
    """The sum. The sum of nothing is withheld, never zero."""
    items = list(terms)
    return reduce(operator.add, items) if items else WITHHELD


def mean(terms: Iterable[Term]) -> Term:
    items = list(terms)
    return items[0] if len(items) == 1 else total(items) / len(items)


def larger(first: Term, second: Term) -> Term:
    return _combine("max", first, second)


def ln(term: Term) -> Term:
    if term.value is None or term.value <= 0:
        return WITHHELD
    return Term(math.log(term.value), None, "ln", (term,), term.invalid)
