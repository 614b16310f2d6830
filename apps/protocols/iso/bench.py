"""What a replicate has on the bench: what the general information calls for, and whatever it has readings of."""

from dataclasses import dataclass
from fnmatch import filter as matching

from apps.engine.language.words import tr
from apps.engine.readings import cells

from ..boiling import stove_kinds
from ..boiling.document import MAX_POTS
from .document import FILTERS, FUELS, HIGH, LOW, MOISTURES, PHASE_LABELS, PHASES, IsoDocument, IsoReplicate

_PHASES_BY_LEVELS = {"1": (HIGH,), "2": (HIGH, LOW), "3": PHASES}


@dataclass(frozen=True)
class Bench:
    phases: list[str]
    fuels: list[str]
    pots: int
    filters: tuple[str, ...]
    char: bool
    black_carbon: bool
    chimney: bool

    @property
    def moistures(self) -> list[str]:
        return [MOISTURES[fuel] for fuel in self.fuels]

    @property
    def leak_checks(self) -> list[str]:
        return [f"quality.{line}_leak" for line in ("gas", *self.filters)]

    def weighings(self, moment: str) -> list[str]:
        """Of each fuel, and of the char."""
        return [f"{moment}.{name}_g" for name in (*self.fuels, *(["char"] if self.char else []))]


def bench_of(document: IsoDocument, replicate: IsoReplicate) -> Bench:
    entered = [*cells.flatten(replicate), *(replicate.unread or ())]

    def holds(*patterns: str) -> bool:
        return any(matching(entered, pattern) for pattern in patterns)

    planned = _PHASES_BY_LEVELS[document.power_levels or "3"]
    further = [
        fuel for fuel in FUELS[1:] if cells.flatten(getattr(document, fuel)) or holds(f"*.{fuel}_g", MOISTURES[fuel])
    ]
    pots = [n + 1 for n in range(MAX_POTS) if holds(f"*pot_*g.{n}", f"*water_c.{n}")]
    leaves_char = not stove_kinds.is_fluid(document) and not stove_kinds.is_charcoal(document)
    return Bench(
        phases=[p for p in PHASES if p in planned or getattr(document.weights, p) or holds(f"{p}.*")],
        fuels=[FUELS[0], *further],
        pots=max([int(document.pot_count or 1), *pots]),
        filters=FILTERS if document.second_filter or holds("*.filter_2*") else FILTERS[:1],
        char=leaves_char or holds("*.char_g"),
        black_carbon=bool(document.black_carbon) or holds("*.bc_*", "*.area_cm2"),
        chimney=bool(document.stove.chimney),
    )


def remarks_alone(document: IsoDocument) -> list[str]:
    """Without weights, the phases that count depend on the other replicates."""
    begun = [tr(PHASE_LABELS[phase]) for phase in document.phases_begun]
    if cells.flatten(document.weights) or len(begun) in (0, len(PHASES)):
        return []
    return [
        tr(
            "The combined figures here rest only on: {phases}. If another replicate has a further phase, this one has none in the test set's results.",
            phases=", ".join(begun),
        )
    ]
