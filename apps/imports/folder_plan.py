"""Which LEMS folders go into which test sets. The preview, the import and the command all follow one plan."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.accounts.audit import Refused
from apps.accounts.models import Lab
from apps.engine.language.errors import InputError
from apps.engine.language.words import N_, brief
from apps.engine.readings import cells
from apps.engine.readings.cells import Cells
from apps.engine.readings.document import MAX_REPLICATES
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.protocols.iso.document import FUELS
from apps.testsets import services as sets
from apps.testsets.models import TestSet

from .models import ImportedFolder
from .readers.lems.model import SAME, STOVES, Folder, Gathered, Question, Refusal, Test
from .readers.lems.reading import read_test
from .readers.lems.sets import gather

BY_STOVE, BY_PARENT, BY_FUEL, APART = "stove", "parent", "fuel", "none"
GROUPINGS = {
    BY_STOVE: N_("By stove and fuel"),
    BY_PARENT: N_("By stove and fuel, and the folder that they lie in"),
    BY_FUEL: N_("By fuel alone: all are of one stove"),
    APART: N_("A test set for each folder"),
}
# A folder's place is one of these, or the id of a test set. After the last two comes a number.
LEFT_OUT, BESIDE, EXTRA = "out", "beside-", "extra-"


@dataclass(frozen=True)
class Choices:
    """`answers` go by `Member.asked`, or by a question's key for all. `places` go by a folder's number.

    `seen` counts the earlier imports of a folder that its chooser was told of. After any more, it is left out.
    """

    grouping: str = BY_STOVE
    answers: Mapping[str, str] = field(default_factory=dict)
    places: Mapping[int, str] = field(default_factory=dict)
    seen: Mapping[int, int] = field(default_factory=dict)


@dataclass(eq=False)
class Member:
    """A folder that could be read. `mark` is the hash of its weighings and times, and `home` its place by the grouping."""

    number: int
    folder: Folder
    test: Test
    mark: str
    asked: dict[str, Question]
    earlier: list[ImportedFolder] = field(default_factory=list)
    copy_of: str = ""
    remarks: list[str] = field(default_factory=list)
    home: str = ""
    grouped: Gathered | None = None
    problem: str = ""

    @property
    def is_known(self) -> bool:
        return bool(self.earlier or self.copy_of)


@dataclass
class Planned:
    """A set to make, or with `into`, one to add to."""

    place: str
    general: Cells
    members: list[Member]
    notes: Sequence[str] = ()
    into: TestSet | None = None

    @property
    def name(self) -> str:
        return str(self.into or self.general.get("code") or self.general.get("stove.name") or self.members[0].test.name)


@dataclass
class Plan:
    members: list[Member] = field(default_factory=list)
    sets: list[Planned] = field(default_factory=list)
    left_out: list[Member] = field(default_factory=list)
    refused: list[Refusal] = field(default_factory=list)


def make_plan(
    lab: Lab, folders: Sequence[Folder], choices: Choices, progress: Callable[[float], None] = lambda share: None
) -> Plan:
    """No log is read."""
    plan = Plan()
    for number, folder in enumerate(folders):
        progress(number / len(folders))
        try:
            plan.members.append(_read(number, folder, choices.answers))
        except InputError as error:
            plan.refused.append(Refusal(folder.name, str(error)))
    _recognise(lab, plan.members)
    _group(plan.members, choices)
    homes = {f"{BESIDE}{member.number}": member.home for member in plan.members}
    places: dict[str, list[Member]] = defaultdict(list)
    for member in plan.members:
        chosen = choices.places.get(member.number)
        if len(member.earlier) > choices.seen.get(member.number, 0) or (member.is_known and not chosen):
            chosen = LEFT_OUT
        places[homes.get(chosen, chosen) if chosen else member.home].append(member)
    plan.left_out = places.pop(LEFT_OUT, [])
    planned = [_planned(lab, place, members) for place, members in places.items()]
    plan.sets = [each for each in planned if each.members]
    plan.left_out += [member for member in plan.members if member.problem]
    return plan


def _read(number: int, folder: Folder, answers: Mapping[str, str]) -> Member:
    """Folders that leave the same question open about the same fuels share its answer."""
    test = plain = read_test(folder)
    fuels = {
        path: value for path, value in plain.general.items() if path.startswith("fuel") and path.endswith("_kj_kg")
    }
    asked, given = {}, {}
    for question in plain.questions:
        name = sets.hash_of([question.key, question.text, question.answer, fuels])[:12]
        answer = answers.get(name) or answers.get(question.key)
        given[question.key] = answer if answer and answer in question.choices else question.answer
        asked[name] = question._replace(answer=given[question.key])
    if any(given[question.key] != question.answer for question in plain.questions):
        test = read_test(folder, given)
    return Member(number, folder, test, sets.hash_of(plain.bench), asked)


def imports_in(lab: Lab) -> QuerySet[ImportedFolder]:
    return ImportedFolder.objects.filter(lab=lab, replicate__test_set__deleted=False)


def _own_name(name: str) -> str:
    return name.rpartition("/")[2]


def _recognise(lab: Lab, members: Sequence[Member]) -> None:
    by_mark: dict[str, list[ImportedFolder]] = defaultdict(list)
    by_name = {}
    for known in imports_in(lab).select_related("replicate__test_set").defer("replicate__cells", "replicate__logged"):
        by_mark[known.mark].append(known)
        by_name[_own_name(known.name)] = known
    for member in members:
        member.earlier = by_mark[member.mark]
        if not member.earlier and (namesake := by_name.get(_own_name(member.test.name))):
            remark = _("A folder of this name, with other readings, was imported into “%(set)s”.")
            member.remarks.append(remark % {"set": namesake.replicate.test_set})
    # Of copies, the one that holds the most is taken.
    taken: dict[str, Member] = {}
    for member in sorted(members, key=lambda each: each.test.rank):
        if (twin := taken.setdefault(member.mark, member)) is not member:
            member.copy_of = twin.test.name


def _gathered(members: Sequence[Member], answers: Mapping[str, str]) -> Iterator[tuple[Gathered, list[Member]]]:
    by_test = {id(member.test): member for member in members}
    for gathered in gather([member.test for member in members], answers):
        yield gathered, [by_test[id(test)] for test in gathered.tests]


def _group(members: Sequence[Member], choices: Choices) -> None:
    heaps: dict[object, list[Member]] = defaultdict(list)
    for member in members:
        member.home = f"{BESIDE}{member.number}"
        if choices.grouping != APART and not member.copy_of:
            heaps[member.test.within if choices.grouping == BY_PARENT else None].append(member)
    for heap in heaps.values():
        for gathered, together in _gathered(heap, {STOVES: SAME} if choices.grouping == BY_FUEL else choices.answers):
            for member in together:
                member.home = f"{BESIDE}{together[0].number}"
                # The notes on a full set say that the rest are left out, where here each makes a set.
                member.grouped = gathered if len(together) < MAX_REPLICATES else None


def _planned(lab: Lab, place: str, members: Sequence[Member]) -> Planned:
    if place.startswith((BESIDE, EXTRA)):
        gathered, together = next(_gathered(sorted(members, key=lambda each: each.home != place), {STOVES: SAME}))
        # Only the grouping knows why these stand apart from the others.
        if (grouped := together[0].grouped) and grouped.tests == gathered.tests:
            gathered = grouped
        planned = Planned(place, loading.split(gathered.document)[0], together, gathered.notes)
        guests = [member for member in members if member not in together]
    else:
        into = None
        with suppress(ValidationError):
            into = TestSet.objects.filter(lab=lab, protocol=ISO.key, pk=place).first()
        planned, guests = Planned(place, into.cells if into else {}, [], into=into), [*members]
    held = planned.into.replicates.count() if planned.into else 0
    for member in guests:
        try:
            if any(member.mark == other.mark for other in planned.members):
                raise Refused(_("A folder with the same readings goes into that test set."))
            if planned.into:
                sets.require_editable(planned.into)
            elif not planned.members:
                raise Refused(_("The chosen test set is not here."))
            check_room(held + len(planned.members) + 1)
            planned.general = with_fuels_of(member.test, planned.general)
        except Refused as error:
            member.problem = str(error)
        else:
            planned.members.append(member)
            member.remarks += _overruled(member.test, planned.general)
    return planned


def check_room(replicates: int) -> None:
    if replicates > MAX_REPLICATES:
        raise Refused(_("A test set holds at most %(limit)s replicates.") % {"limit": MAX_REPLICATES})


def with_fuels_of(test: Test, general: Cells) -> Cells:
    """A set's general cells, with any fuel that it lacks. Refused if its calorific values would change the folder's results."""
    merged = dict(general)
    for fuel in FUELS:
        own = {path: value for path, value in test.general.items() if path.startswith(f"{fuel}.")}
        # The value as fired comes before the dry one.
        for paths in ([f"{fuel}.as_fired_kj_kg", f"{fuel}.lhv_kj_kg"], [f"{fuel}.char_lhv_kj_kg"]):
            ours, theirs = (next((path for path in paths if path in each), None) for each in (own, general))
            if ours and theirs and not (ours == theirs and math.isclose(own[ours], general[theirs], abs_tol=0.5)):
                raise Refused(
                    _(
                        "It cannot go into that test set, whose fuel differs. The folder has %(own)s, and the set has %(other)s."
                    )
                    % {"own": _described(ours, own), "other": _described(theirs, general)}
                )
            if ours and not theirs:
                merged = {path: own[path] for path in (ours, f"{fuel}.name", f"{fuel}.state") if path in own} | merged
    return merged


def _described(path: str, general: Cells) -> str:
    value = general[path]
    return f"“{cells.cell(ISO.document, path).full_label}” = {value if isinstance(value, str) else brief(value)}"


def _overruled(test: Test, general: Cells) -> list[str]:
    remarks = []
    stove = test.general.get("stove.name")
    if stove and stove != general.get("stove.name"):
        remarks.append(_("The folder's stove is “%(name)s”, which is not the test set's.") % {"name": stove})
    if _shares(test.general) != _shares(general):
        remarks.append(_("The test set's weights are used in place of the folder's."))
    kept = _uncertainties(general)
    if lost := [
        f"{cells.cell(ISO.document, path).full_label} ± {brief(size)}"
        for path, size in _uncertainties(test.general).items()
        if size != kept.get(path)
    ]:
        remark = _("The test set keeps its own uncertainties, or none. These of the folder are not used: %(list)s.")
        remarks.append(remark % {"list": "; ".join(lost)})
    return remarks


def _uncertainties(general: Cells) -> dict[str, float]:
    """Those of the instruments and of the set's own readings, by their cells."""
    instruments = {path: size for path, size in general.items() if path.startswith("uncertainty.")}
    return instruments | general.get("uncertainties", {})


def _shares(general: Cells) -> dict[str, float]:
    """Empty where the phases weigh alike."""
    weights = {path: value for path, value in general.items() if path.startswith("weights.") and value}
    alike = len(set(weights.values())) < 2
    return {} if alike else {path: round(value / sum(weights.values()), 6) for path, value in weights.items()}
