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
# The share by which an input is moved to find the slope of a model that is not worked out on terms.
NUDGE = 1e-5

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
    """The cell that a term stands for. `per_unit` is the term's change for one unit of the cell's uncertainty.

    `moment` tells apart the readings of one logged series. `worked_from` are the cells that gave a blank cell's value:
    where each of them has a ± of its own, those take the place of `causes`.
    """

    replicate: int | None
    path: str
    causes: Causes
    per_unit: float = 1
    moment: float | None = None
    worked_from: tuple[str, ...] = ()


# Terms that another rests on, each after that one's partial derivative by it.
Links = Iterable[tuple[float, "Term"]]


class Term:
    """A number, or None where it is withheld. `invalid` marks what rests on an invalid phase.

    A result that is used again prints as its symbol, and keeps its working in `earlier`.
    `rests_on` gives the links of a term whose printed working does not show them, and is called only for a ±.
    """

    __slots__ = ("earlier", "invalid", "name", "operands", "operation", "reading", "rests_on", "value")

    def __init__(
        self,
        value: float | None,
        name: Name | None = None,
        operation: str = "",
        operands: tuple["Term", ...] = (),
        invalid: bool = False,
        earlier: "Term | None" = None,
        reading: Reading | None = None,
        rests_on: Callable[[], Links] | None = None,
    ) -> None:
        self.value = value if value is not None and -LARGEST_RESULT < value < LARGEST_RESULT else None
        self.name = name
        self.operation = operation
        self.operands = operands
        self.invalid = invalid
        self.earlier = earlier
        self.reading = reading
        self.rests_on = rests_on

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
        chain = [self]  # a sum of thousands of terms is too deep to recurse into
        while chain[-1].operands[0].operation:
            chain.append(chain[-1].operands[0])
        text = chain[-1].operands[0].written(numbers=numbers)
        for term in reversed(chain):
            text = term._joined([text, *(operand.written(numbers=numbers) for operand in term.operands[1:])])
        return text

    def _joined(self, parts: list[str]) -> str:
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

    def links(self) -> Links:
        return self.rests_on() if self.rests_on else zip(self.slopes(), self.operands, strict=True)

    def inputs(self) -> Iterator[tuple[Name, float | None]]:
        waiting = [self]
        while waiting:
            term = waiting.pop()
            if term.name:
                yield term.name, term.value
            waiting += reversed(term.operands)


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


def resting_on(shown: Term, links: Callable[[], Links]) -> Term:
    """`shown`, with the uncertainty that `links` give it."""
    if shown.value is None:
        return WITHHELD
    return Term(shown.value, shown.name, shown.operation, shown.operands, shown.invalid, rests_on=links)


def renamed(term: Term, symbol: str, label: str, unit: str = "") -> Term:
    """`term` under a name, in place of its working."""
    return resting_on(named(term.value, symbol, label, unit), lambda: [(1, term)])


def short_for(full: Term, shown: Term) -> Term:
    """`shown` is `full` less a part that is 0, but whose ± need not be. `full` may lack a reading for that part."""
    return shown if full.value is None else resting_on(shown, lambda: [(1, full)])


def erring(term: Term, other: Term) -> Term:
    """`term`, with the errors of `other` besides its own. The value of `other` plays no part."""
    return resting_on(term, lambda: [(1, term), (1, other)])


def slope_of(function: Callable[[float], float], at: float, step: float) -> float:
    """For a model or a trace, which is not worked out on terms."""
    return (function(at + step) - function(at - step)) / (2 * step)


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
