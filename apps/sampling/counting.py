"""Which stoves count towards a metric, and why the others do not."""

from typing import Literal, TypedDict

from apps.engine.language.words import N_, searchable
from apps.engine.protocol import Ref

from .document import Stove, Study

Reason = Literal["excluded", "repeated", "no_group", "not_approved", "no_value"]
REASONS: dict[Reason, str] = {
    "excluded": N_("By the lab"),
    "repeated": N_("Listed twice"),
    "no_group": N_("In no group"),
    "not_approved": N_("Not approved"),
    "no_value": N_("No result for this metric"),
}


class Counted(TypedDict):
    """A stove is in the statistics unless `left_out` gives a reason."""

    serial: str
    group: str
    age_years: int | None
    value: float | None
    replicates: int
    left_out: Reason | None


def serial_key(serial: str) -> str:
    """Alike for two ways of typing one serial number."""
    return "".join(searchable(serial).split())


def counted(study: Study, ref: Ref) -> list[Counted]:
    """In the order of the document's stoves."""
    groups = {group.name for group in study.strata}
    seen: set[tuple[str, str]] = set()
    rows: list[Counted] = []
    for stove in study.stoves:
        value = stove.tested.means.get(str(ref)) if stove.tested else None
        group = stove.group if study.groups else ""
        marks = set() if stove.excluded else _marks(stove)
        applies: dict[Reason, bool] = {
            "excluded": bool(stove.excluded),
            "repeated": not seen.isdisjoint(marks),
            "no_group": group not in groups,
            "not_approved": stove.tested is None,
            "no_value": value is None,
        }
        seen |= marks
        rows.append(
            {
                "serial": stove.serial,
                "group": group,
                "age_years": stove.age_years,
                "value": value,
                "replicates": stove.tested.count(ref) if stove.tested and value is not None else 0,
                "left_out": next((reason for reason, found in applies.items() if found), None),
            }
        )
    return rows


def values_in(rows: list[Counted], group: str) -> list[float]:
    return [row["value"] for row in rows if row["group"] == group and not row["left_out"] and row["value"] is not None]


def _marks(stove: Stove) -> set[tuple[str, str]]:
    """What no two stoves may share."""
    report = stove.tested.report if stove.tested else None
    marks = {("serial", serial_key(stove.serial)), ("report", report.number if report else "")}
    return {mark for mark in marks if mark[1]}
