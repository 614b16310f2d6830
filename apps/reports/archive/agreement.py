"""Whether results that were stated once are those that the same readings give today."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from apps.protocols.results import Results

TOLERANCE = 1e-9
# A ± may rest on a slope that was found by nudging, which magnifies the last bit in which two machines differ.
UNCERTAINTY_TOLERANCE, NEGLIGIBLE_UNCERTAINTY = 1e-4, 1e-8
_UNCERTAINTY = re.compile(r"(test_set_)?uncertainty\..+|summary\..+\.u_mean")
# What the results of every calculator hold.
ALWAYS_STATED = ("replicates", "summary", "test_set", "tiers", "indicators", "verdicts")
# Findings and departures hold sentences, whose wording may change, so they are compared by their codes.
_APART = ("calculator", "findings", "departures")


class Difference(NamedTuple):
    """`path` is dotted, as in `summary.cold_start.firepower_w.mean`. A side that has no value there is None."""

    path: str
    stated: Any
    recomputed: Any


def differences(stated: Any, recomputed: Any, path: str, *, additions: bool = False) -> Iterator[Difference]:
    """What only `recomputed` holds is no difference, unless `additions` count."""
    then, now = _parts(stated), _parts(recomputed)
    if (then is None and stated is not None) or (now is None and recomputed is not None):
        if not _same(stated, recomputed, path):
            yield Difference(path, stated, recomputed)
        return
    then, now = then or {}, now or {}
    for key in then | now if additions or stated is None else then:
        yield from differences(then.get(key), now.get(key), f"{path}.{key}", additions=additions)


def _parts(value: object) -> dict[Any, Any] | None:
    return dict(enumerate(value)) if isinstance(value, list) else value if isinstance(value, dict) else None


def _same(stated: Any, recomputed: Any, path: str) -> bool:
    relative, absolute = TOLERANCE, 1e-12
    if _UNCERTAINTY.fullmatch(path):  # one of 0 is not listed
        stated, recomputed = (0 if each is None else each for each in (stated, recomputed))
        relative, absolute = UNCERTAINTY_TOLERANCE, NEGLIGIBLE_UNCERTAINTY
    if type(stated) in (int, float) and type(recomputed) in (int, float):
        with suppress(OverflowError):
            return math.isclose(stated, recomputed, rel_tol=relative, abs_tol=absolute)
    return type(stated) is type(recomputed) and stated == recomputed


def all_differences(stated: Mapping[str, Any], recomputed: Results) -> list[Difference]:
    """The same calculator must give the very same. Another may give more figures, and other findings."""
    now: Mapping[str, Any] = recomputed
    alike = stated["calculator"] == now["calculator"]
    found = [
        difference
        for key in dict.fromkeys([*now, *stated] if alike else [*ALWAYS_STATED, *stated])
        if key not in _APART
        for difference in differences(stated.get(key), now.get(key), key, additions=alike)
    ]
    if alike or "departures" in stated:
        found += differences(_departures(stated), _departures(now), "departures", additions=True)
    if alike:
        found += differences(_findings(stated), _findings(now), "findings", additions=True)
    return found


def _entries(results: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    listed = results.get(key)
    return [entry for entry in listed if isinstance(entry, dict)] if isinstance(listed, list) else []


def _departures(results: Mapping[str, Any]) -> dict[str, str]:
    """The reason for each kind."""
    return {str(kind.get("code")): kind.get("reason") or "" for kind in _entries(results, "departures")}


def _findings(results: Mapping[str, Any]) -> dict[str, int]:
    """How many there are of each kind."""
    return Counter(f"{each.get('code')}.{each.get('severity')}" for each in _entries(results, "findings"))
