"""All that is known from a burn's logged series: its columns, its fire, its running totals and its loads."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from apps.engine.logs.series import Signal, Span
from apps.engine.logs.time_spans import BACKGROUND_S, overlap
from apps.engine.working.terms import Term

from .candidate_events import Found
from .co_ratio import RISE_WITHIN_S, SETTLED_S, Signs
from .document import BurnWorksheet
from .fire import Fire
from .limits import MOST_UNMEASURED
from .plain_rises import plain_rises
from .scale import Step, Weighing
from .smoothing import long_gaps
from .time_axis import placed


@dataclass
class BurnTraces:
    """`optical` is each line's net PM at its sensor, with the room's there. `backgrounds` were read from the log.

    `drops` left the scale for good. `failed` columns were logged, but hold nothing usable.
    `typed` are the cells that the balance read, and `sound` each line's sound rows and those that went astray.
    `nudged` holds the balance again for each of its inputs: the input, how far it was moved, and what came out.
    """

    columns: dict[str, Signal]
    start: float
    end: float
    lit: float | None = None
    ratio: Signal | None = None
    flows: dict[str, Signal] = field(default_factory=dict)
    chimney_pm: dict[str, Signal] = field(default_factory=dict)
    emitted: dict[str, Signal] = field(default_factory=dict)
    weighing: Weighing | None = None
    fire: Fire | None = None
    optical: dict[str, tuple[Signal, float]] = field(default_factory=dict)
    backgrounds: dict[str, float] = field(default_factory=dict)
    found: list[Found] = field(default_factory=list)
    drops: list[Step] = field(default_factory=list)
    carbon_g: Signal | None = None
    failed: set[str] = field(default_factory=set)
    typed: dict[str, Term] = field(default_factory=dict)
    sound: dict[str, tuple[NDArray[np.bool_], NDArray[np.bool_]]] = field(default_factory=dict)
    nudged: list[tuple[Term, float, "BurnTraces"]] = field(default_factory=list)

    @cached_property
    def signs(self) -> Signs:
        return Signs(self.ratio, self.emitted.get("pm_tunnel") or self.emitted.get("pm_line"))

    def burned_g(self) -> Signal | None:
        return self.weighing.burned_g if self.weighing else None

    def gaps_s(self, signal: Signal, span: Span) -> list[float]:
        """How much of a stretch lies in each of a signal's long gaps."""
        return [lost for gap in long_gaps(signal, (self.start, self.end)) if (lost := overlap(span, gap)) > 0]

    def unmeasured_s(self, pollutant: str, span: Span) -> float:
        """How much of a stretch lies in long gaps of the columns that this pollutant needs."""
        return sum(self.gaps_s(self.emitted[pollutant], span)) if pollutant in self.emitted else 0

    def unweighed_s(self, span: Span) -> float:
        """How much of a stretch the scale was not logged in, or was never still in."""
        blind = self.weighing.blind if self.weighing else []
        gaps = [gap for gap in long_gaps(self.columns["scale_g"]) if all(overlap(gap, each) <= 0 for each in blind)]
        return sum(max(0, overlap(span, each)) for each in (*blind, *gaps))

    def covering(self, name: str, span: Span) -> Signal | None:
        """A column within a stretch, if it was logged for nearly all of it."""
        signal = self.columns.get(name)
        if signal is None or sum(self.gaps_s(signal, span)) > MOST_UNMEASURED * (span[1] - span[0]):
            return None
        return signal.within(span)

    def before_lighting(self, sheet: BurnWorksheet) -> Span | None:
        """Up to ten minutes of the log, just clear of the lighting."""
        typed = placed(sheet, "events.0.start_time", self)
        seen = self.lit if self.fire and self.fire.lighting_logged else None
        lit = typed if self.fire is None or (typed is not None and not self.fire.lighting_logged) else seen
        if lit is None or lit <= self.start or (self.fire and not self.fire.is_out(lit)):
            return None
        end = lit - min(60, (lit - self.start) / 4)
        return end - BACKGROUND_S, end

    def starts(self) -> list[float]:
        """The lighting, then each plain rise of the scale or, without one, of the ratio. See `event_rows.match`."""
        if self.lit is None:
            return []
        if "scale_g" in self.columns:
            later = plain_rises(self.columns["scale_g"])
        else:
            later = [
                rise
                for rise, fall in self.signs.highs
                if fall is not None and fall - rise >= SETTLED_S and rise > self.lit + RISE_WITHIN_S
            ]
        return [self.lit, *(time for time in later if time > self.lit + SETTLED_S)]

    def ignition_end(self, start: float, before: float) -> float | None:
        return self.signs.ending(start, before).time
