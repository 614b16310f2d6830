"""An issued report's frozen JSON: its readings, and whether they still give the results that it states."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from apps.engine.language.errors import InputError
from apps.engine.language.words import N_, tr
from apps.engine.readings.document import Document
from apps.engine.readings.validation import printable
from apps.protocols import loading
from apps.protocols.results import CALCULATOR_VERSION, Results, calculate
from apps.reports.agreement import Difference, all_differences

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


@dataclass(frozen=True)
class Issued:
    source: Attached
    document: Document
    stated: dict[str, Any]
    number: str
    revision: int
    lab: str

    @cached_property
    def recomputed(self) -> Results:
        return calculate(self.document)

    @cached_property
    def differences(self) -> list[Difference]:
        return all_differences(self.stated, self.recomputed)

    @property
    def calculator(self) -> int:
        return self.stated["calculator"]

    @property
    def outcome(self) -> Outcome:
        if self.source.is_printed is False:
            return "other_pages"
        if not self.differences:
            return "agrees"
        if self.calculator == CALCULATOR_VERSION:
            return "altered"
        return "newer_calculator" if self.calculator < CALCULATOR_VERSION else "older_calculator"

    @property
    def agrees(self) -> bool:
        return self.outcome == "agrees"

    @property
    def sentence(self) -> str:
        return tr(SENTENCES[self.outcome], then=self.calculator, now=CALCULATOR_VERSION)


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
            return Issued(source, _loaded(document, calculator), results, printable(number), revision, printable(lab))
    raise InputError(
        tr("Its frozen.json does not hold a test set's readings, results and report number, so it cannot be checked.")
    )


def _loaded(document: Any, calculator: int) -> Document:
    try:
        return loading.load(document)
    except InputError as error:
        if calculator > CALCULATOR_VERSION:
            raise InputError(tr("A later version of WBT Lab issued this report. Upgrade to read it.")) from None
        raise InputError(tr("The report's readings cannot be read. {cause}", cause=str(error))) from None
