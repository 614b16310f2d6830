"""What the common checks must know of a test whose replicates carry out a task, such as cooking a dish."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, TypeVar

from ..readings.document import Document
from ..working.worksheet import Worksheet

S = TypeVar("S", bound=Worksheet)


class TaskDocument(Document):
    """`planned` are a replicate's groups of readings that follow a recipe, and so show no copy by being alike.

    Unless it is `controlled`, the fuel need not be alike in the replicates.
    """

    planned: ClassVar[tuple[str, ...]] = ()
    controlled: ClassVar[bool] = True

    def task_of(self, replicate: Any) -> Hashable:
        """Only replicates with the same task are searched for slips side by side."""
        return None


def planned(document: Document) -> tuple[str, ...]:
    return document.planned if isinstance(document, TaskDocument) else ()


def is_controlled(document: Document) -> bool:
    return not isinstance(document, TaskDocument) or document.controlled


def by_task(replicates: Sequence[S]) -> list[list[S]]:
    groups = defaultdict(list)
    for sheet in replicates:
        document = sheet.general.part
        groups[document.task_of(sheet.part) if isinstance(document, TaskDocument) else None].append(sheet)
    return list(groups.values())
