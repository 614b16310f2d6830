"""For the report: every quality check of every included replicate, with its value and its outcome."""

from collections.abc import Mapping, Sequence

from apps.engine.language.words import MISSING, brief, tr
from apps.engine.working.exhibits import Entry, Exhibit
from apps.engine.working.worksheet import Worksheet

from .document import IsoDocument, IsoWorksheet
from .quality import Outcome, outcomes

REPLICATES_TO_A_TABLE = 5


def exhibits(general: Worksheet[IsoDocument, IsoDocument], replicates: Sequence[IsoWorksheet]) -> list[Exhibit]:
    if not replicates:
        return []
    checked = {sheet.number: {each.title: each for each in outcomes(sheet)} for sheet in replicates}
    numbers = list(checked)
    tables = [
        _table({number: checked[number] for number in numbers[first : first + REPLICATES_TO_A_TABLE]})
        for first in range(0, len(numbers), REPLICATES_TO_A_TABLE)
    ]
    passed = [each.passed for found in checked.values() for each in found.values()]
    count = tr(
        "✓ Passed: {passed}. ✕ Failed: {failed}. Not entered, and so not checked: {blank}.",
        passed=passed.count(True),
        failed=passed.count(False),
        blank=passed.count(None),
    )
    notes = [
        Exhibit("", note=" · ".join([tr("Replicate {n}", n=sheet.number), note]))
        for sheet in replicates
        if (note := sheet.value("quality.notes"))
    ]
    return [Exhibit("", note=count), *tables, *notes]


def _table(checked: Mapping[int | None, Mapping[str, Outcome]]) -> Exhibit:
    """A limit that differs between replicates stands with each value, and not in its own column."""
    rows = []
    for title, check in {title: each for found in checked.values() for title, each in found.items()}.items():
        row = [found.get(title) for found in checked.values()]
        limits = {each.limit for each in row if each and each.passed is not None} or {check.limit}
        entries = [_entry(each, with_limit=len(limits) > 1) for each in row]
        limit = limits.pop() if len(limits) == 1 else ""
        rows.append((f"{title} ({check.unit})" if check.unit else title, [Entry(check.clause), Entry(limit), *entries]))
    return Exhibit(tr("Each check, by replicate"), [tr("Clause"), tr("Limit"), *map(str, checked)], rows)


def _entry(outcome: Outcome | None, *, with_limit: bool) -> Entry:
    """Without an outcome, the check does not apply to this replicate."""
    if outcome is None:
        return Entry(MISSING)
    if outcome.passed is None:
        return Entry(tr("Not entered"))
    limit = f"({outcome.limit})".replace(" ", "\N{NO-BREAK SPACE}") if with_limit else ""
    parts = ["✓" if outcome.passed else "✕", _figure(outcome), limit]
    return Entry(" ".join(filter(None, parts)), flagged=not outcome.passed)


def _figure(outcome: Outcome) -> str:
    """With more digits where rounding would carry it across its limit."""
    if (value := outcome.value) is None:
        return ""
    agreeing = (n for n in range(3, 12) if outcome.allowed.holds(float(f"{value:.{n}g}")) == outcome.passed)
    return brief(round(value, 9), next(agreeing, 12))
