"""A plan, as the preview shows it: each set with its results, and each folder beside what LEMS stored."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.accounts.models import Lab
from apps.engine.language.errors import InputError
from apps.engine.language.words import tr
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.protocols.results import calculate
from apps.reports.report import overview
from apps.testsets.models import EDITABLE, TestSet

from .folder_plan import EXTRA, GROUPINGS, LEFT_OUT, Choices, Member, Plan, Planned
from .readers.lems import stored
from .readers.lems.model import PHASES, Gathered, Question, Test
from .readers.lems.reading import read_test
from .readers.lems.tables import listed

# Of more folders than this, the figures that agree or are explained are only counted.
MOST_IN_FULL = 25
# How many other new sets, and how many drafts, a folder is offered.
MOST_OFFERED = 20


class Option(NamedTuple):
    value: str
    label: str
    chosen: bool = False


class Asked(NamedTuple):
    name: str
    text: str
    folders: str
    options: list[Option]


@dataclass
class FolderCard:
    member: Member
    places: list[Option]
    replicate: int | None = None
    notes: list[str] = field(default_factory=list)
    rows: list[stored.Row] = field(default_factory=list)
    in_full: bool = True

    @property
    def tally(self) -> str:
        return stored.tally(self.rows)

    @property
    def is_accounted_for(self) -> bool:
        return all(row.is_accounted_for for row in self.rows)

    @property
    def figures(self) -> list[tuple[stored.Row, str, str]]:
        """Each with LEMS's value and ours, to one more decimal than usual. Those that are not explained come first."""
        shown = [row for row in self.rows if self.in_full or not row.is_accounted_for]
        finer = [(row, replace(row.metric, decimals=row.metric.decimals + 1)) for row in shown]
        finer.sort(key=lambda pair: pair[0].is_accounted_for)
        return [(row, metric.show(row.stored), metric.show(row.ours)) for row, metric in finer]


class SetCard(NamedTuple):
    title: str
    planned: Planned
    notes: list[str]
    folders: list[FolderCard]
    shown: dict[str, Any]


def work_out(planned: Planned, tests: Sequence[Test]) -> tuple[dict[str, Any], list[stored.Row]]:
    """The whole set as it would stand, and the new replicates beside LEMS's results. `tests` have their logs reduced."""
    held = [replicate.effective_cells for replicate in planned.into.replicates.all()] if planned.into else []
    new = [test.replicate for test in tests]
    document = loading.join(ISO, planned.general, held + new)
    results = calculate(document)
    gathered = Gathered(loading.join(ISO, planned.general, new) if held else document, tuple(tests))
    rows = stored.beside({"replicates": results["replicates"][len(held) :]}, gathered)
    return overview(document, results), rows


def page(lab: Lab, plan: Plan, choices: Choices, with_log: Callable[[Member], Test]) -> dict[str, Any]:
    """The context of `imports/folders_body.html`."""
    places = _Places(lab, plan)
    in_full = len(plan.members) <= MOST_IN_FULL
    cards = [_set_card(planned, places, [*map(with_log, planned.members)], in_full=in_full) for planned in plan.sets]
    rows = [row for card in cards for folder in card.folders for row in folder.rows]
    return {
        "plan": plan,
        "imported": sum(len(planned.members) for planned in plan.sets),
        "groupings": [Option(key, tr(label), key == choices.grouping) for key, label in GROUPINGS.items()],
        "questions": list(_questions(plan)),
        "cards": cards,
        "left_out": [
            FolderCard(member, places.offered(member, LEFT_OUT), notes=member.remarks) for member in plan.left_out
        ],
        "problems": [member for member in plan.left_out if member.problem],
        "slips": stored.slips_in(rows),
        "tolerances": tr(stored.TOLERANCES) if rows else "",
        "is_abridged": not in_full,
        "is_alone": len(plan.members) == 1,
    }


def _set_card(planned: Planned, places: "_Places", tests: Sequence[Test], *, in_full: bool) -> SetCard:
    shown, rows = work_out(planned, tests)
    common = [note for note in tests[0].notes if all(note in test.notes for test in tests)]
    held = len(shown["document"].replicates) - len(tests)
    folders = [
        FolderCard(
            member,
            places.offered(member, planned.place),
            held + number,
            [*member.remarks, *(note for note in test.notes if note not in common)],
            [row for row in rows if row.number == number],
            in_full,
        )
        for number, (member, test) in enumerate(zip(planned.members, tests, strict=True), 1)
    ]
    return SetCard(places.titles[planned.place], planned, [*planned.notes, *common], folders, shown)


class _Places:
    """Where a folder may go."""

    def __init__(self, lab: Lab, plan: Plan) -> None:
        self.new = [planned.place for planned in plan.sets if not planned.into]
        self.titles = {
            planned.place: _("New test set %(number)s: %(name)s") % {"number": number, "name": planned.name}
            for number, planned in enumerate((each for each in plan.sets if not each.into), 1)
        }
        drafts = TestSet.objects.filter(lab=lab, protocol=ISO.key, deleted=False, state__in=EDITABLE)
        chosen = [planned.into for planned in plan.sets if planned.into]
        self.drafts = {
            str(draft.pk): _("Add to “%(set)s”") % {"set": draft}
            for draft in [*chosen, *drafts.order_by("-updated_at")[:MOST_OFFERED]]
        }
        self.titles |= self.drafts
        self.unused = next(place for n in range(len(self.new) + 1) if (place := f"{EXTRA}{n}") not in self.new)

    def offered(self, member: Member, place: str) -> list[Option]:
        """Its home is offered as a blank, so that it follows a change of the grouping."""
        start = max(self.new.index(place) - MOST_OFFERED // 2, 0) if place in self.new else 0
        near = self.new[start : start + MOST_OFFERED]
        labels = (
            {member.home: self.titles.get(member.home, _("A new test set, as grouped"))}
            | {each: self.titles[each] for each in near}
            | {self.unused: _("Another new test set")}
            | self.drafts
            | {LEFT_OUT: _("Leave it out")}
        )
        blank = None if member.is_known else member.home
        return [Option("" if key == blank else key, label, key == place) for key, label in labels.items()]


def _questions(plan: Plan) -> Iterator[Asked]:
    asking: dict[str, list[Member]] = {}
    for member in plan.members:
        for name in member.asked:
            asking.setdefault(name, []).append(member)
    for name, members in asking.items():
        question = members[0].asked[name]
        options = [
            Option(answer, label + _effect(members[0], question, answer), answer == question.answer)
            for answer, label in question.choices.items()
        ]
        yield Asked(name, question.text, listed([member.test.name for member in members]), options)


def _effect(member: Member, question: Question, answer: str) -> str:
    """What an answer makes of the efficiency in the folder's first phase."""
    with suppress(InputError, StopIteration):
        test = read_test(
            member.folder, {each.key: each.answer for each in member.asked.values()} | {question.key: answer}
        )
        figures = calculate(loading.join(ISO, test.general, [test.replicate]))["replicates"][0]
        metric = ISO.metric(ISO.benchmarks[0])
        phase = next(phase for phase in PHASES.values() if metric.key in figures.get(phase, {}))
        values = {
            "name": test.name,
            "phase": ISO.section(phase).title,
            "value": metric.show(figures[phase][metric.key]),
        }
        return " " + _("(Efficiency of %(name)s, %(phase)s: %(value)s %%)") % values
    return " " + _("(%(name)s then has no efficiency)") % {"name": member.test.name}
