"""Who tested what, for whom and when: the particulars that ISO/IEC 17025, 7.8.2.1 asks of a report."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from apps.engine.language.words import tr
from apps.engine.protocol import Protocol
from apps.engine.readings import cells
from apps.engine.readings.document import Document

_SAMPLE = ("stove.name", "stove.manufacturer", "stove.description", "sample.identity", "sample.condition")
_SAMPLING = ("sample.received", "sample.selection")
_ANALYSED_BY = ".analysed_by"
# What the report's body says in full, and its appendix therefore leaves out.
SAID = frozenset(
    (*_SAMPLE, *_SAMPLING, "sample.notes", "code", "testers", "location", "country", "credit", "made_up")
) | {"method_departures", "other_labs"}


class Fact(NamedTuple):
    """A blank `text` is printed as not stated."""

    label: str
    text: str


class Group(NamedTuple):
    title: str
    facts: Sequence[Fact]


def joined(parts: Iterable[str | None], between: str = ", ") -> str:
    return between.join(filter(None, parts))


def lab_address(issue: Mapping[str, Any]) -> str:
    return joined([*issue["lab"].get("address", "").splitlines(), issue["lab"].get("country")])


def lab_contact(issue: Mapping[str, Any]) -> str:
    return joined((issue["lab"].get(key) for key in ("phone", "email", "website")), " · ")


def customer(issue: Mapping[str, Any]) -> str:
    return (issue.get("customer") or {}).get("name") or ""


def days_of_testing(document: Document) -> str:
    """From the first to the last of the days that the sheets name."""
    named = [document.start_date, document.end_date, *(replicate.date for replicate in document.replicates)]
    return from_first_to_last(named)


def from_first_to_last(named: Iterable[str | None]) -> str:
    days = sorted(set(filter(None, named)))
    return tr("{low} to {high}", low=days[0], high=days[-1]) if len(days) > 1 else joined(days)


def testers(document: Document) -> str:
    """Each sheet's entry as it was typed, unless it names nobody new."""
    entries: list[str] = []
    named: set[str] = set()
    for entry in filter(None, [document.testers, *(replicate.testers for replicate in document.replicates)]):
        names = {name.strip() for name in re.split("[,;]", entry)}
        if not names <= named:
            entries.append(entry)
            named |= names
    return joined(entries, "; ")


def replicates_counted(document: Document) -> str:
    excluded = sum(bool(replicate.excluded) for replicate in document.replicates)
    included = len(document.replicates) - excluded
    return (
        tr("{included} included, {excluded} excluded", included=included, excluded=excluded)
        if excluded
        else str(included)
    )


def from_other_labs(protocol: Protocol, general: Mapping[str, Any]) -> dict[str, list[str]]:
    """The cell that names each other lab, with the cells that it gave: its fuel's numbers, apart from the size."""
    return {
        named: [
            path
            for path in general
            if path.startswith(named.removesuffix(_ANALYSED_BY) + ".")
            and (spec := cells.cell(protocol.document, path).spec).kind == "number"
            and spec.unit != "cm"
        ]
        for named in general
        if named.endswith(_ANALYSED_BY)
    }


def of_lab(issue: Mapping[str, Any]) -> Group:
    """Of accreditation there are only the lab's own words, and nothing where it has none."""
    facts = [
        Fact(tr("Name"), issue["lab"]["name"]),
        Fact(tr("Address"), lab_address(issue)),
        Fact(tr("Contact details"), lab_contact(issue)),
        *_if_given(tr("Accreditation, in the lab's own words"), issue["lab"].get("accreditation")),
    ]
    return Group(tr("Lab"), facts)


def of_work(protocol: Protocol, document: Document, issue: Mapping[str, Any]) -> list[Group]:
    general = cells.flatten(document)

    def typed(*paths: str) -> list[Fact]:
        return [Fact(cells.cell(protocol.document, path).label, general.get(path, "")) for path in paths]

    def optional(path: str) -> list[Fact]:
        return typed(path) if path in general else []

    test = [
        Fact(tr("Method"), tr(protocol.title)),
        *typed("code", "fuel.name"),
        Fact(tr("Test location"), joined([document.location, document.country])),
        Fact(tr("Dates of testing"), days_of_testing(document)),
        Fact(tr("Testers"), testers(document)),
        Fact(tr("Readings entered by"), joined(issue["entered_by"])),
        Fact(tr("Results from other labs"), _other_labs(protocol, general)),
        *optional("credit"),
    ]
    return [
        Group(tr("Sample"), [*typed(*_SAMPLE, *_SAMPLING), *optional("sample.notes")]),
        Group(tr("Test"), test),
        *([of_issue(issue)] if issue.get("number") else []),
    ]


def of_issue(issue: Mapping[str, Any]) -> Group:
    facts = [
        Fact(tr("Date of issue"), issue["approved_at"][:10]),
        Fact(tr("Approved by"), issue["approved_by"]),
        Fact(tr("Function of the approver"), issue.get("approver_function", "")),
        *_if_given(tr("Reason for the correction"), issue.get("correction_reason")),
    ]
    return Group(tr("Authorisation"), facts)


def _if_given(label: str, text: str | None) -> list[Fact]:
    return [Fact(label, text)] if text else []


def _other_labs(protocol: Protocol, general: Mapping[str, Any]) -> str:
    lines = [
        tr(
            "{lab} analysed the fuel “{fuel}”. Its results are marked † in the appendix.",
            lab=general[named],
            fuel=general.get(named.removesuffix(_ANALYSED_BY) + ".name", tr("Not stated")),
        )
        for named in from_other_labs(protocol, general)
    ]
    return joined([*lines, general.get("other_labs")], "\n") or tr("None were declared.")
