"""Placing clock times on a log's own time axis, and proposing background windows."""

from collections.abc import Collection, Iterable
from itertools import pairwise

from ..language.parsing import DAY_S, clock_seconds
from .series import Span

BACKGROUND_S = 600
WARM_UP_S = 240
CLEARANCE_S = 120
SHORTEST_BACKGROUND_S = 60


def places(start: str, end: str, log: Span) -> list[Span]:
    """Where this stretch of the clock falls, on each day that the log touches: best overlap first, then earliest."""
    begun = clock_seconds(start)
    length = (clock_seconds(end) - begun) % DAY_S
    days = range(int(log[0] // DAY_S) - 1, min(int(log[1] // DAY_S), int(log[0] // DAY_S) + 400) + 1)
    spans = [(float(begun + day * DAY_S), float(begun + day * DAY_S + length)) for day in days]
    return sorted(spans, key=lambda span: -overlap(span, log))


def overlap(first: Span, second: Span) -> float:
    """Seconds in common; negative by the distance between spans that do not meet."""
    return min(first[1], second[1]) - max(first[0], second[0])


def hull(spans: Collection[Span]) -> Span:
    return min(span[0] for span in spans), max(span[1] for span in spans)


def joined(spans: Iterable[Span], *, within_s: float = 0) -> list[Span]:
    """In order, with those that meet or lie this close made one."""
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and start - found[-1][1] <= within_s:
            found[-1] = (found[-1][0], max(found[-1][1], end))
        else:
            found.append((start, end))
    return found


def fewest(spans: Iterable[Span], most: int) -> list[Span]:
    """At most this many, by joining those that lie closest."""
    found = joined(spans)
    if len(found) <= most:
        return found
    apart = sorted((later[0] - earlier[1] for earlier, later in pairwise(found)), reverse=True)
    return joined(found, within_s=apart[most - 1])


def propose_backgrounds(phases: Iterable[Span], log: Span) -> dict[str, Span]:
    """Up to ten minutes before the first phase and at the log's end, clear of the fire and of the sensors' warm-up."""
    inside = [span for span in phases if overlap(span, log) > 0]
    if not inside:
        return {}
    first, last = hull(inside)
    before_end = first - CLEARANCE_S
    warm = min(log[0] + WARM_UP_S, (log[0] + before_end) // 2)
    proposed = {
        "before": (max(warm, before_end - BACKGROUND_S), before_end),
        "after": (max(last + BACKGROUND_S, log[1] - BACKGROUND_S), log[1]),
    }
    return {key: span for key, span in proposed.items() if span[1] - span[0] >= SHORTEST_BACKGROUND_S}
