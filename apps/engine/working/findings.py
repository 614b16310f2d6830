"""What the calculator noticed about the readings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NotRequired, TypedDict

from ..language.words import english, tr

Severity = Literal["error", "warning"]

MISSING_READING = "missing_reading"


class FindingData(TypedDict):
    """A finding as JSON. `template`, `hint` and `values` let it be shown later in another language.

    Reports that calculator 1 issued have no `departure`.
    """

    code: str
    severity: Severity
    field: str
    replicate: int | None
    message: str
    template: str
    hint: str
    values: dict[str, float | str]
    departure: NotRequired[bool]


@dataclass(frozen=True)
class Finding:
    """An error withholds the results that depend on it. A warning withholds nothing.

    `path` is relative to the replicate (counted from 1) where there is one, else to the document.
    """

    code: str
    severity: Severity
    path: str
    template: str
    values: Mapping[str, float | str] = field(default_factory=dict)
    replicate: int | None = None
    hint: str = ""

    def data(self, *, departure: bool = False) -> FindingData:
        place = [f"replicates.{self.replicate - 1}"] if self.replicate else []
        values = {key: _writable(value) for key, value in self.values.items()}
        return {
            "code": self.code,
            "severity": self.severity,
            "field": ".".join(filter(None, [*place, self.path])),
            "replicate": self.replicate,
            "message": f"{english(self.template, values)} {self.hint}".strip(),
            "template": self.template,
            "hint": self.hint,
            "values": values,
            "departure": departure,
        }


def _writable(value: float | str) -> float | str:
    """A check may divide by a reading that is all but 0, and JSON has no infinity."""
    if isinstance(value, float) and not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "−∞"}.get(value, "?")
    return value


def warning(code: str, path: str, template: str, /, **values: float | str) -> Finding:
    return Finding(code, "warning", path, template, values)


def error(code: str, path: str, template: str, /, **values: float | str) -> Finding:
    return Finding(code, "error", path, template, values)


def message(finding: FindingData) -> str:
    """The finding's sentence in the reader's language. A value named `label` is translated too."""
    values = {key: tr(str(value)) if key == "label" else value for key, value in finding["values"].items()}
    return f"{tr(finding['template'], **values)} {tr(finding['hint'])}".strip()
