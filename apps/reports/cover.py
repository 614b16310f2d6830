"""Page one of a report, which stands alone for a reader who goes no further.

It must fit one page. So long texts are shortened here, and stand in full in the particulars, and the type gets smaller
as the page fills.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple
from unicodedata import east_asian_width

from apps.engine.language.words import tr
from apps.engine.protocol import Protocol
from apps.engine.readings.document import Document
from apps.protocols.results import Results, figure

from . import departures, particulars, verdict
from .particulars import Fact

# In the widths of an ordinary letter.
NAME, LINE, DEPARTURES_ROOM = 90, 150, 420
# The most text that each size of type has room for. The sizes are in static/css/paper.css.
SIZES = {"roomy": 1550, "close": 2700}
SMALLEST = "tight"
BOX = 200  # what a stamp, a verdict or a box takes up besides its text
NARROW = 1.5  # how much more room a text takes in a column


class Cover(NamedTuple):
    lab: str
    lab_lines: Sequence[str]
    stove: str
    facts: Sequence[Fact]
    departures: Sequence[str]
    meaning: Sequence[str]
    approver: str
    function: str
    correction: str
    size: str = SMALLEST


def _letter_width(letter: str) -> float:
    return 2 if east_asian_width(letter) in "WF" or letter in "MW" else 1.3 if letter.isupper() else 1


def width(*texts: str) -> float:
    return sum(map(_letter_width, "".join(texts)))


def shortened(text: str | None, most: int = NAME) -> str:
    line = " ".join((text or "").split())
    fitting = sum(taken <= most for taken in accumulate(map(_letter_width, line)))
    return line if fitting == len(line) else line[: fitting - 1].rstrip() + "…"


def of_issue(
    issue: Mapping[str, Any],
    subject: str | None,
    facts: Sequence[Fact],
    departed: Sequence[departures.Shown],
    sentences: Sequence[str],
) -> Cover:
    """A claim of accreditation is never cut, since half of one may claim more: a long one is left to the particulars."""
    accreditation = issue["lab"].get("accreditation", "")
    lab_lines = [particulars.lab_address(issue), particulars.lab_contact(issue)]
    lab_lines += [accreditation] if width(accreditation) <= LINE else []
    return Cover(
        shortened(issue["lab"]["name"]),
        [shortened(line, LINE) for line in lab_lines if line],
        shortened(subject),
        facts,
        _departures(departed),
        sentences,
        shortened(issue.get("approved_by")),
        shortened(issue.get("approver_function")),
        shortened(issue.get("correction_reason"), LINE),
    )


def cover(protocol: Protocol, document: Document, results: Results, issue: Mapping[str, Any]) -> Cover:
    facts = [
        Fact(tr("Manufactured by"), shortened(document.stove.manufacturer)),
        Fact(tr("Fuel"), shortened(document.fuel.name)),
        Fact(tr("Customer"), shortened(particulars.customer(issue))),
        Fact(tr("Method"), tr(protocol.title)),
        *(Fact(tr(label), shortened(text)) for label, text in protocol.report.facts(document).items()),
        Fact(tr("Dates of testing"), particulars.days_of_testing(document)),
        Fact(tr("Replicates"), particulars.replicates_counted(document)),
    ]
    page = of_issue(issue, document.stove.name, facts, departures.shown(results), meaning(protocol, results))
    fill = _fill(page, protocol, document, results, issue)
    return page._replace(size=next((size for size, room in SIZES.items() if fill <= room), SMALLEST))


def _fill(page: Cover, protocol: Protocol, document: Document, results: Results, issue: Mapping[str, Any]) -> float:
    """Roughly how much of the page is taken, in characters of running text. Large type and narrow columns count more."""
    judged = verdict.standards(results)
    running = [*page.departures, *page.meaning, page.correction, tr(protocol.report.disclaimer)]
    running += [*map(tr, protocol.remarks(document)), *(each.caveat for each in judged)]
    running += verdict.imprecise(verdict.indicators(results))  # which the terms of quoting may name
    narrow = [page.lab, page.lab, *page.lab_lines, *[page.stove] * 3]
    narrow += [fact.text for fact in page.facts]
    boxes = [
        *judged,
        page.departures,
        page.departures,  # which also mark the tiers
        document.made_up,
        protocol.report.disclaimer,
        verdict.checklist(protocol, document),
        not issue.get("number"),
        results["provisional_tiers"],
    ]
    return width(*running) + NARROW * width(*narrow) + BOX * sum(map(bool, boxes))


def _departures(kinds: Sequence[departures.Shown]) -> list[str]:
    """Each with its reason where there is room. Otherwise as many titles as fit, and a count of the rest."""
    explained = [
        tr("{departure}. Reason: {reason}", departure=kind.title, reason=shortened(kind.reason, DEPARTURES_ROOM))
        if kind.reason
        else kind.title
        for kind in kinds
    ]
    if len(kinds) <= 3 and width(*explained) <= DEPARTURES_ROOM:
        return explained
    titles = [kind.title for kind in kinds]
    while width(*titles) > DEPARTURES_ROOM:
        titles.pop()
    rest = [tr("and {n} more", n=len(kinds) - len(titles))] if len(titles) < len(kinds) else []
    return ["; ".join([*titles, *rest])]


def meaning(protocol: Protocol, results: Results) -> list[str]:
    """What the results mean, in plain sentences. One whose figures are not all there is left out."""
    sentences = []
    for said in protocol.report.meanings:
        values = {name: (protocol.metric(ref), figure(results, ref)) for name, ref in said.figures.items()}
        shown = {name: metric.show_for_tier(value) for name, (metric, value) in values.items() if value is not None}
        if len(shown) == len(values):
            sentences.append(tr(said.text, **shown))
    return [*_on_tiers(protocol, verdict.indicators(results)), *sentences]


def _on_tiers(protocol: Protocol, indicators: Sequence[verdict.Rated]) -> list[str]:
    rated = [each for each in indicators if not each.unrated]
    if not (rated and protocol.rating):
        return []
    sentences = [
        tr(
            "{scale} tiers run from 0 to {top}, and higher is better. Each rates one quality of the stove.",
            scale=protocol.rating.scale,
            top=protocol.top_tier,
        )
    ]
    if borderline := [each.label for each in rated if each.could_fall]:
        sentences.append(
            tr(
                "The replicates vary enough that more tests could give a lower tier for: {names}.",
                names=", ".join(borderline),
            )
        )
    return [" ".join(sentences)]
