"""What a replicate lacks beside the others. It is looked for in the whole set, so that a sheet in use stays quiet."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from apps.engine.language.words import N_
from apps.engine.working.worksheet import Worksheet

from .document import PHASES
from .phase_order import phases_run

S = TypeVar("S", bound=Worksheet)


def note_empty(sheet: Worksheet, first_phase: str) -> None:
    sheet.warn(
        "replicate_empty",
        f"{first_phase}.start.time",
        N_("This replicate has no phase yet, so it adds nothing to the results. Enter its readings."),
    )


def ask_in_every_phase(
    replicates: Sequence[S], paths: Callable[[S, str], Sequence[str]], phases: Sequence[str] = PHASES
) -> bool:
    """Whether any phase has this reading. If so, the others are asked for it, in the cell where that one has it."""
    runs = [(sheet, phase) for sheet in replicates for phase in phases_run(sheet, phases)]
    found = [next(filter(sheet.has, paths(sheet, phase)), None) for sheet, phase in runs]
    example = next(filter(None, found), None)
    for (sheet, phase), path in zip(runs, found, strict=True):
        if example and not path:
            sheet.read(f"{phase}.{example.partition('.')[2]}")
    return example is not None
