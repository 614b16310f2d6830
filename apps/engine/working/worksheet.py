"""The sheet on which one replicate, or the test set as a whole, is worked out."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import accumulate
from typing import Any, Generic, Self, cast, overload

from typing_extensions import TypeVar

from ..language.parsing import DAY_S, clock_seconds
from ..language.words import N_
from ..readings import cells
from ..readings.causes import Causes
from ..readings.document import Document, Replicate
from .findings import MISSING_READING, Finding, Severity
from .metrics import Section
from .terms import WITHHELD, Reading, Term

T = TypeVar("T")
D = TypeVar("D", bound=Document)
Part_co = TypeVar("Part_co", bound=Document | Replicate, default=Document | Replicate, covariant=True)
Document_co = TypeVar("Document_co", bound=Document, default=Document, covariant=True)
Sections = Mapping[str, Section]
_CHECK = N_("Check the reading and its unit.")


class Worksheet(Generic[Part_co, Document_co]):
    """Reads cells as terms, and collects results and findings.

    A reading that is blank, impossible or unreadable comes back withheld, and so does everything
    worked out from it. A replicate's sheet reaches the test set's readings through `general`.

    `Worksheet[WbtReplicate, WbtDocument]` is a replicate's sheet, and `Worksheet[WbtDocument]` the set's.
    A plain `Worksheet` is any sheet of any protocol, for code that only reads cells.
    """

    part: Part_co
    general: "Worksheet[Document_co, Document_co]"

    @overload
    def __init__(self: "Worksheet[D, D]", part: D, sections: Sections, *, number: int | None = None) -> None: ...

    @overload
    def __init__(
        self,
        part: Part_co,
        sections: Sections,
        *,
        general: "Worksheet[Document_co, Document_co]",
        number: int | None = None,
    ) -> None: ...

    def __init__(
        self: "Worksheet[Any, Document_co]",  # the overloads ensure that a sheet without `general` holds the document
        part: Document | Replicate,
        sections: Sections,
        *,
        general: "Worksheet[Document_co, Document_co] | None" = None,
        number: int | None = None,
    ) -> None:
        self.part = part
        self.general = general or self
        self.number = number
        self.cells = cells.flatten(part)
        self.results: dict[str, dict[str, Term]] = {}
        self.findings: list[Finding] = []
        self._sections = sections
        self._declared = dict(sections)
        self._invalid: set[str] = set()
        self._unusable: set[str] = set()
        self._noted: set[tuple[str, str]] = set()
        self._worked: dict[object, Any] = {}
        self._check_cells()
        self._entered = {place for path in (*self.cells, *self._unusable) for place in _places_down_to(path)}

    def once(self, work: Callable[[Self], T]) -> T:
        """`work(self)`, kept for the results and charts that need it again."""
        if work not in self._worked:
            self._worked[work] = work(self)
        return cast(T, self._worked[work])

    def has(self, path: str) -> bool:
        """Whether anything was entered at or under `path`."""
        return path in self._entered

    def count(self, path: str) -> int:
        """How far the list at `path` has been filled in."""
        if path not in self._entered:
            return 0
        prefix = path + "."
        places = (known[len(prefix) :].partition(".")[0] for known in self._entered if known.startswith(prefix))
        return max((int(place) + 1 for place in places), default=0)

    def value(self, path: str) -> Any:
        """The usable value at `path`, or None. Nothing is reported."""
        if path not in self.cells:
            cells.cell(type(self.part), path)  # a misspelt path must not pass for a blank
        return None if path in self._unusable else self.cells.get(path)

    def read(self, path: str, *, causes: Causes | None = None) -> Term:
        """A reading that a result needs. A blank one is reported. `causes` take the place of its field's."""
        value = self.value(path)
        if value is None:
            if path not in self._unusable:
                self.warn(MISSING_READING, path, N_("Not entered. The results that need it are withheld."))
            return WITHHELD
        found = cells.cell(type(self.part), path)
        causes = found.causes if causes is None else causes
        if found.spec.kind == "clock":
            reading = Reading(self.number, path, causes, per_unit=1 / 60)
            return Term(clock_seconds(value) / 60, found.name._replace(unit="min"), reading=reading)
        return Term(value, found.name, reading=Reading(self.number, path, causes))

    def read_mass(self, path: str) -> Term:
        """A mass for which 0 means that there was none, and so that nothing was weighed."""
        return self.read(path, causes=() if self.value(path) == 0 else None)

    def read_if_usable(self, path: str) -> Term:
        """A reading that only a ± needs. Nothing is reported."""
        return WITHHELD if self.value(path) is None else self.read(path)

    def minutes_between(self, start: str, end: str) -> Term:
        """From one clock time to the next, which may be on the following day."""
        begun, ended = self.read(start), self.read(end)
        if begun.value is not None and ended.value is not None and ended.value < begun.value:
            ended = ended + DAY_S / 60
        return ended - begun

    def put(self, section: str, key: str, term: Term) -> Term:
        """Record a metric, and return it under its own symbol for use in later equations."""
        if section not in self._declared:
            self._declared[section] = section_named(self._sections, section)
        name = self._declared[section].term_names[key]
        if term.value is None:
            return WITHHELD
        invalid = term.invalid or section in self._invalid
        self.results.setdefault(section, {})[key] = recorded = Term(
            term.value + 0.0,
            term.name,
            term.operation,
            term.operands,
            invalid,
            term.earlier,
            term.reading,
            term.rests_on,
        )
        return Term(term.value, name, invalid=invalid, earlier=recorded)

    def get(self, section: str, key: str) -> Term:
        """A metric recorded earlier."""
        recorded = self.results.get(section, {}).get(key, WITHHELD)
        if recorded.value is None or section in self._invalid:
            return self.put(section, key, recorded)
        name = self._declared[section].term_names[key]
        return Term(recorded.value, name, invalid=recorded.invalid, earlier=recorded)

    def invalidate(self, section: str) -> None:
        """Keep what is recorded in `section` from now on, and all that rests on it, out of the statistics."""
        self._invalid.add(section)

    def require(self, term: Term, holds: Callable[[float], bool], code: str, path: str, template: str) -> Term:
        """`term`, unless its value is impossible. `{value}` in the message is that value's size."""
        if term.value is None or holds(term.value):
            return term
        self.error(code, path, template, value=abs(float(term.value)))
        return WITHHELD

    def expect(self, term: Term, low: float, high: float, code: str, path: str, template: str) -> None:
        """Warn of a value outside its plausible range."""
        if term.value is not None and not low <= term.value <= high:
            short = float(f"{term.value:.3g}") if abs(term.value) < 100 else float(round(term.value))
            self.warn(
                code,
                path,
                template,
                value=float(term.value) if low <= short <= high else short,
                low=float(low),
                high=float(high),
            )

    def warn(self, code: str, path: str, template: str, /, **values: float | str) -> None:
        self._note("warning", code, path, template, values)

    def error(self, code: str, path: str, template: str, /, **values: float | str) -> None:
        self._note("error", code, path, template, values)

    def repeat(self, code: str, path: str, template: str, values: Mapping[str, float | str], hint: str = "") -> None:
        """A warning that may stand several times for one field."""
        self.findings.append(Finding(code, "warning", path, template, values, self.number, hint))

    def values(self) -> dict[str, dict[str, float]]:
        """The results, in the order in which the protocol declares them."""
        return {
            section.key: {
                m.key: value
                for m in section.metrics
                if (value := self.results[section.key].get(m.key, WITHHELD).value) is not None
            }
            for section in sections_among(self._sections, self.results)
        }

    def _note(
        self, severity: Severity, code: str, path: str, template: str, values: Mapping[str, float | str], hint: str = ""
    ) -> None:
        if (code, path) not in self._noted:
            self._noted.add((code, path))
            self.findings.append(Finding(code, severity, path, template, values, self.number, hint))

    def _check_cells(self) -> None:
        for path, typed in (self.part.unread or {}).items():
            known = cells.typed_cell(type(self.part), path)
            self._unusable.update([path] if known else [])
            self.error(
                "unreadable", path if known else "", N_("“{text}” could not be read. Type it again."), text=typed[:60]
            )
        for path, value in self.cells.items():
            if isinstance(value, float):
                self._check_range(path, value)
        if isinstance(self.part, Replicate) and self.part.log:
            # A failed sensor left these blank. The log's findings say why, and nothing else may stand in for them.
            self._unusable.update(
                path
                for path in self.part.log.withheld
                if path not in self.cells and cells.typed_cell(type(self.part), path)
            )

    def _check_range(self, path: str, value: float) -> None:
        spec = cells.cell(type(self.part), path).spec
        if spec.possible and not spec.possible[0] <= value <= spec.possible[1]:
            self._unusable.add(path)
            self._note(
                "error",
                "impossible_value",
                path,
                N_("{value} is not possible here."),
                {"value": value},
                spec.hint if value > 0 and spec.hint else _CHECK,
            )
        elif spec.usual and value != 0 and not spec.usual[0] <= value <= spec.usual[1]:
            values = {"value": value, "low": float(spec.usual[0]), "high": float(spec.usual[1])}
            self._note(
                "warning",
                "unusual_value",
                path,
                N_("{value} is outside the usual {low} to {high}."),
                values,
                spec.hint or _CHECK,
            )


@lru_cache(maxsize=16384)
def _places_down_to(path: str) -> tuple[str, ...]:
    """`a.b.c` gives `a`, `a.b` and `a.b.c`."""
    return tuple(accumulate(path.split("."), "{}.{}".format))


def section_named(sections: Sections, key: str) -> Section:
    if key in sections:
        return sections[key]
    stem, _, number = key.rpartition("_")
    if not (stem in sections and sections[stem].repeats and number.isdecimal()):
        raise KeyError(key)
    return sections[stem].numbered(int(number))


def sections_among(sections: Sections, keys: Iterable[str]) -> list[Section]:
    """The sections that `keys` name, in their declared order."""
    order = [section.label for section in sections.values()]
    found = [section_named(sections, key) for key in set(keys)]
    return sorted(found, key=lambda section: (order.index(section.label), section.number or 0))
