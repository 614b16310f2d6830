"""Findings for reading: each sentence once, with the places that it points to."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from apps.engine.language.words import N_, brief, tr
from apps.engine.protocol import Protocol
from apps.engine.readings import cells
from apps.engine.working.findings import MISSING_READING, FindingData, message

from .departures import Shown

_REPLICATE = "replicates."
PLACES_LISTED = 12
VALUES_LISTED = 3
_HEADINGS = {"error": ("✕", N_("Error")), "departure": ("⚑", N_("Departure")), "warning": ("⚠", N_("Check"))}


class Place(NamedTuple):
    replicate: int | None
    path: str
    field: str
    figures: str = ""  # its own, where one sentence stands for several findings
    in_run: Literal["", "first", "further"] = ""  # of the same cell in several replicates, which is named once

    @property
    def label(self) -> str:
        replicate = tr("Replicate {n}", n=self.replicate) if self.replicate else ""
        parts = {"": [replicate, self.field], "first": [self.field, replicate], "further": [replicate]}[self.in_run]
        return " · ".join(filter(None, parts)) + (f" ({self.figures})" if self.figures else "")


@dataclass
class Group:
    severity: str
    code: str
    message: str
    places: list[Place] = field(default_factory=list)
    departure: bool = False
    source: FindingData | None = None

    @property
    def kind(self) -> str:
        """A departure is a warning to programs, and a kind of its own to readers."""
        return "departure" if self.departure and self.severity != "error" else self.severity

    @property
    def heading(self) -> str:
        sign, word = _HEADINGS[self.kind]
        return f"{sign} {tr(word)}"

    @property
    def listed(self) -> list[tuple[Place, str]]:
        """The first places, each with what follows it: a semicolon, and after the last a count of the rest.

        Places that carry numbers are all listed, since those stand nowhere else.
        """
        most = len(self.places) if any(place.figures for place in self.places) else PLACES_LISTED
        places, rest = self.places[:most], len(self.places) - most
        last = f"; +{rest}" if rest > 0 else ""
        return [(place, last if count == len(places) else ";") for count, place in enumerate(places, 1)]

    @property
    def listed_by_cell(self) -> list[tuple[Place, str]]:
        """As `listed`, but a cell that stands in several replicates is named once."""
        listed = self.listed
        places = _in_runs(place for place, _ending in listed)
        endings = ["," if place.in_run == "further" else ";" for place in places[1:]]
        return list(zip(places, endings + [ending for _place, ending in listed[-1:]], strict=True))


def _in_runs(places: Iterable[Place]) -> list[Place]:
    runs: dict[tuple[str, bool], list[Place]] = {}
    for place in places:
        runs.setdefault((place.path, bool(place.replicate)), []).append(place)
    return [
        place._replace(in_run="further" if count else "first") if len(run) > 1 and place.replicate else place
        for run in runs.values()
        for count, place in enumerate(run)
    ]


def place_of(protocol: Protocol, path: str) -> Place:
    """Of a path within the whole document."""
    number = None
    if path.startswith(_REPLICATE):
        index, _, path = path.removeprefix(_REPLICATE).partition(".")
        number = int(index) + 1
    cell = cells.find(protocol.replicate if number else protocol.document, path)
    return Place(number, path, cell.full_label if cell else "")


def grouped(protocol: Protocol, findings: Iterable[FindingData]) -> list[Group]:
    """Errors first, then departures, and readings still to be entered last."""
    groups: dict[tuple[str, str], Group] = {}
    for finding in findings:
        text = message(finding)
        group = groups.setdefault(
            (finding["severity"], text), Group(finding["severity"], finding["code"], text, source=finding)
        )
        group.departure |= finding.get("departure", False)
        if finding["field"]:
            group.places.append(place_of(protocol, finding["field"]))
    return sorted(groups.values(), key=lambda group: (list(_HEADINGS).index(group.kind), group.code == MISSING_READING))


def said_once(groups: Iterable[Group]) -> list[Group]:
    """Sentences that differ only in their numbers become one, and each place keeps its own numbers."""
    alike: dict[object, list[Group]] = {}
    for group in groups:
        alike.setdefault(_wording(group), []).append(group)
    return [_as_one(each) if len(each) > 1 else each[0] for each in alike.values()]


def _wording(group: Group) -> object:
    """Without a place to carry its numbers, a sentence stays by itself."""
    if not (group.source and group.places):
        return group.kind, group.message
    words = tuple((key, value if isinstance(value, str) else None) for key, value in group.source["values"].items())
    return group.kind, group.code, group.source["template"], group.source["hint"], frozenset(words)


def _as_one(groups: Sequence[Group]) -> Group:
    sources = [group.source for group in groups if group.source]
    first = sources[0]
    values = {key: sorted({source["values"][key] for source in sources}) for key in first["values"]}
    varying = [key for key in re.findall(r"{(\w+)", tr(first["template"])) if len(values.get(key, ())) > 1]
    places = [
        place._replace(figures="; ".join(_written(source["values"][key]) for key in dict.fromkeys(varying)))
        for group, source in zip(groups, sources, strict=True)
        for place in group.places
    ]
    together = first.copy()
    together["values"] = first["values"] | {key: _several(values[key]) for key in varying}
    return replace(groups[0], message=message(together), places=sorted(places, key=lambda place: place.replicate or 0))


def _written(value: float | str) -> str:
    return brief(value) if isinstance(value, float) else str(value)


def _several(values: Sequence[float | str]) -> str:
    if len(values) <= VALUES_LISTED:
        return " / ".join(map(_written, values))
    return f"{_written(values[0])} … {_written(values[-1])}"


def of_departure(groups: Iterable[Group], code: str) -> list[Group]:
    """What stands under one kind of departure."""
    return said_once(group for group in groups if group.kind == "departure" and group.code == code)


def beside(groups: Iterable[Group], departures: Iterable[Shown]) -> list[Group]:
    """What is left to say on a page that shows these `departures`."""
    told = {departure.code for departure in departures}
    return said_once(group for group in groups if not (group.kind == "departure" and group.code in told))


def without(groups: Iterable[Group], codes: Collection[str]) -> list[Group]:
    """`codes` are those of the findings that the page puts in its own words."""
    return [group for group in groups if group.code not in codes]
