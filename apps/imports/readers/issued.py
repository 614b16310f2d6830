"""An issued report's or study's frozen JSON: its readings, and whether they still give the results that it states."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar, cast

from apps.engine.language.errors import InputError
from apps.engine.language.words import N_, tr
from apps.engine.readings.document import Document
from apps.engine.readings.validation import printable
from apps.protocols import loading
from apps.protocols.results import CALCULATOR_VERSION, Results, calculate
from apps.reports.archive.agreement import Difference, all_differences, differences
from apps.sampling import document as studies
from apps.sampling import results as study_results

from .attached import Attached

Outcome = Literal["agrees", "other_pages", "altered", "newer_calculator", "older_calculator"]
SENTENCES: dict[Outcome, str] = {
    "agrees": N_("The report's results agree with those worked out again from its readings."),
    "other_pages": N_(
        "The file has been altered: its pages do not show the SHA-256 of the readings and results that it carries."
    ),
    "altered": N_(
        "The file has been altered: its results do not agree with its readings, though this is the calculator that it names."
    ),
    "newer_calculator": N_(
        "The results do not agree. Calculator {then} issued the report, and this is the newer calculator {now}, which may explain that. To rule out an altered file, compare the SHA-256 with the lab's."
    ),
    "older_calculator": N_(
        "The results do not agree. Calculator {then} issued the report, and this is the older calculator {now}. Upgrade WBT Lab, and check again."
    ),
}

T = TypeVar("T")


@dataclass(frozen=True)
class Checked(ABC, Generic[T]):
    """Anything that was issued, with the results that it states."""

    source: Attached
    document: T
    stated: dict[str, Any]
    number: str
    revision: int
    lab: str

    @property
    @abstractmethod
    def differences(self) -> list[Difference]: ...

    @property
    @abstractmethod
    def todays_calculator(self) -> int: ...

    @property
    def calculator(self) -> int:
        return self.stated["calculator"]

    @property
    def outcome(self) -> Outcome:
        if self.source.is_printed is False:
            return "other_pages"
        if not self.differences:
            return "agrees"
        if self.calculator == self.todays_calculator:
            return "altered"
        return "newer_calculator" if self.calculator < self.todays_calculator else "older_calculator"

    @property
    def agrees(self) -> bool:
        return self.outcome == "agrees"

    @property
    def sentence(self) -> str:
        return tr(SENTENCES[self.outcome], then=self.calculator, now=self.todays_calculator)


class Issued(Checked[Document]):
    @cached_property
    def recomputed(self) -> Results:
        return calculate(self.document)

    @cached_property
    def differences(self) -> list[Difference]:
        return all_differences(self.stated, self.recomputed)

    @property
    def todays_calculator(self) -> int:
        return CALCULATOR_VERSION


class IssuedStudy(Checked[studies.Study]):
    """Its readings are its stoves' means. Whether those are what the cited reports state is not checked here."""

    @cached_property
    def recomputed(self) -> study_results.StudyResults:
        return study_results.calculate(self.document)

    @cached_property
    def differences(self) -> list[Difference]:
        found = all_differences(self.stated, cast(Results, self.recomputed))
        if self.calculator == self.todays_calculator:  # down to the stoves that each departure concerns
            found += differences(
                self.stated.get("departures"), self.recomputed["departures"], "departures", additions=True
            )
        return found

    @property
    def todays_calculator(self) -> int:
        return study_results.STUDY_CALCULATOR


def is_frozen(data: Any) -> bool:
    """Whether JSON that came alone was frozen at an issue, and is not a test set's own document."""
    return isinstance(data, dict) and "issue" in data and "protocol" not in data


def read(source: Attached, data: Any) -> Issued:
    """`data` is the source's content, parsed."""
    match data:
        case {
            "document": document,
            "results": {"calculator": int(calculator), "summary": dict(summary)} as results,
            "issue": {"number": str(number), "revision": int(revision), "lab": {"name": str(lab)}},
        } if summary and calculator > 0:
            loaded = _loaded(loading.load, document, later=calculator > CALCULATOR_VERSION)
            return Issued(source, loaded, results, printable(number), revision, printable(lab))
    raise InputError(
        tr("Its frozen.json does not hold a test set's readings, results and report number, so it cannot be checked.")
    )


def is_study(data: Any) -> bool:
    return is_frozen(data) and "study" in data


def read_study(source: Attached, data: Any) -> IssuedStudy:
    match data:
        case {
            "study": document,
            "results": {"calculator": int(calculator), "overall": {"mean": _}, "groups": [_, *_]} as results,
            "issue": {"number": str(number), "revision": int(revision), "lab": {"name": str(lab)}},
        } if calculator > 0:
            loaded = _loaded(studies.load, document, later=calculator > study_results.STUDY_CALCULATOR)
            return IssuedStudy(source, loaded, results, printable(number), revision, printable(lab))
    raise InputError(tr("Its frozen.json does not hold a study's stoves, results and number, so it cannot be checked."))


def _loaded(load: Callable[[Any], T], document: Any, *, later: bool) -> T:
    try:
        return load(document)
    except InputError as error:
        if later:
            raise InputError(tr("A later version of WBT Lab issued this report. Upgrade to read it.")) from None
        raise InputError(tr("The report's readings cannot be read. {cause}", cause=str(error))) from None
