"""The results that LEMS stored, beside ours."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from apps.engine.language.words import N_, brief, tr
from apps.engine.protocol import Ref
from apps.engine.working.metrics import Metric
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.protocols.iso.metrics import COMBINED, OVERALL, WHOLE_TEST

from .model import PHASES, SUFFIXES, Gathered
from .slips import Replay, Slip

AGREES, EXPLAINED, STALE, WITHHELD, UNEXPLAINED = "agrees", "explained", "stale", "withheld", "unexplained"
VERDICTS = {
    AGREES: N_("Agrees"),
    STALE: N_("Stale: stored for other readings"),
    WITHHELD: N_("No figure here: see the findings"),
    UNEXPLAINED: N_("Unexplained"),
}
TOLERANCES = N_(
    "Figures agree within 0.01 points for efficiencies and char shares, 0.01 °C for the boiling point, 1 % for what "
    "comes from the log, and 0.05 % for the rest. A slip is named only where making it on our figures gives LEMS's as nearly."
)
SECTIONS = PHASES | {"weighted": COMBINED, "total": WHOLE_TEST}
VOLUME = Metric("volume_m3", N_("Volume through the tunnel"), "m³", "V", 1)


class Stored(NamedTuple):
    """The first of `names` that LEMS stored is taken, and `scale` turns its unit into ours."""

    names: tuple[str, ...]
    absolute: float = 0
    relative: float = 0
    scale: float = 1

    def is_near(self, value: float | None, stored: float) -> bool:
        return value is not None and math.isclose(value, stored, rel_tol=self.relative, abs_tol=self.absolute)


_POINTS, _ARITHMETIC, _LOGGED = 0.01, 0.0005, 0.01
BOILING_POINT = Stored(("boil_temp",), 0.01)
FIGURES = {
    "efficiency_no_char_pct": Stored(("eff_wo_char",), _POINTS),
    "efficiency_with_char_pct": Stored(("eff_w_char",), _POINTS),
    "co_g_mjd": Stored(("co_useful_eng_deliver",), relative=_LOGGED),
    "pm_mg_mjd": Stored(("pm_useful_eng_deliver",), relative=_LOGGED),
    "useful_energy_kj": Stored(("useful_energy_delivered",), relative=_ARITHMETIC),
    "cooking_power_w": Stored(("cooking_power",), relative=_ARITHMETIC, scale=1000),
    "burning_rate_g_min": Stored(("burn_rate",), relative=_ARITHMETIC),
    "char_energy_pct": Stored(("char_energy_productivity",), _POINTS),
    "char_mass_pct": Stored(("char_mass_productivity",), _POINTS),
    VOLUME.key: Stored(("totvol",), relative=_LOGGED),
    "co_g": Stored(("co_total_mass",), relative=_LOGGED),
    "co2_g": Stored(("co2v_total_mass", "co2_total_mass"), relative=_LOGGED),
    "pm_g": Stored(("pm_total_mass",), relative=_LOGGED),
}


@dataclass(frozen=True)
class Row:
    """One figure of replicate `number`. With `slips`, `reproduced` is ours once they are made.

    `changed` names the readings that are not those which LEMS stored with its results.
    """

    folder: str
    number: int
    ref: Ref
    stored: float
    ours: float | None
    verdict: str = AGREES
    slips: tuple[Slip, ...] = ()
    reproduced: float | None = None
    changed: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        return self.verdict == AGREES

    @property
    def is_accounted_for(self) -> bool:
        return self.verdict in (AGREES, EXPLAINED)

    @property
    def metric(self) -> Metric:
        return VOLUME if self.ref.metric == VOLUME.key else ISO.metric(self.ref)

    @property
    def section(self) -> str:
        return ISO.section(self.ref.section).title

    @property
    def remark(self) -> str:
        if self.slips and self.reproduced is not None:
            names = " + ".join(tr(slip.name) for slip in self.slips)
            return tr("{slips}: ours would be {value}", slips=names, value=brief(self.reproduced))
        return tr(VERDICTS[self.verdict]) + (f" ({', '.join(self.changed[:3])})" if self.changed else "")


def beside(results: Mapping[str, Any], gathered: Gathered) -> list[Row]:
    """`results` are those of `gathered.document`."""
    general, replicates = loading.split(gathered.document)
    together = zip(gathered.tests, replicates, results["replicates"], strict=True)
    return [
        row
        for number, (test, replicate, ours) in enumerate(together, 1)
        for row in _rows(Replay(test, general, replicate, ours), number)
    ]


def _wanted() -> Iterator[tuple[Ref, Stored, list[str]]]:
    for suffix, section in SECTIONS.items():
        for key, figure in FIGURES.items():
            if key in ISO.section(section).by_key or (key == VOLUME.key and suffix in PHASES):
                yield Ref(section, key), figure, [f"{name}_{suffix}" for name in figure.names]
    yield Ref(OVERALL, "boiling_point_c"), BOILING_POINT, [*BOILING_POINT.names]


def _rows(replay: Replay, number: int) -> Iterator[Row]:
    test = replay.test
    for ref, figure, names in _wanted():
        stored = next((figure.scale * test.stored[name] for name in names if name in test.stored), None)
        if stored is None or not math.isfinite(stored):
            continue
        if ref.metric == VOLUME.key:
            ours = replay.replicate.get(f"{ref.section}.exhaust.volume_m3")
        else:
            ours = replay.ours.get(ref.section, {}).get(ref.metric)
        if ours is None and not stored:  # as for a phase that was not run
            continue
        row = Row(test.name, number, ref, stored, ours)
        yield row if figure.is_near(ours, stored) else _explained(row, figure, replay) or _unexplained(row, replay)


def _explained(row: Row, figure: Stored, replay: Replay) -> Row | None:
    """By the fewest slips, and of those the nearest. They must account for most of the gap, and not merely tip it."""
    plain = replay.figure(row.ref, ())
    if figure.is_near(plain, row.stored):
        return None
    gap = math.inf if plain is None else abs(plain - row.stored)
    fitting: list[tuple[float, float, tuple[Slip, ...]]] = []
    for slips in replay.choices:
        if fitting and len(slips) > len(fitting[0][2]):
            break
        value = replay.figure(row.ref, slips)
        if value is not None and figure.is_near(value, row.stored) and abs(value - row.stored) < gap / 2:
            fitting.append((abs(value - row.stored), value, slips))
    if not fitting:
        return None
    _left, value, slips = min(fitting)
    return replace(row, verdict=EXPLAINED, slips=slips, reproduced=value)


def _unexplained(row: Row, replay: Replay) -> Row:
    if row.ours is None:
        return replace(row, verdict=WITHHELD)
    # LEMS writes the readings again above its results, which shows what they were made from.
    own = SUFFIXES.get(row.ref.section)
    others = tuple(f"_{suffix}" for suffix in PHASES if own and suffix != own)
    changed = tuple(
        name
        for name in replay.test.inputs
        if any(word in name for word in ("mass", "temp", "pressure", "value", "_mc", "weight"))
        and not name.endswith(others)
        and name in replay.test.stored
        and (typed := replay.typed(name)) is not None
        and not math.isclose(typed, replay.test.stored[name], rel_tol=1e-6)
    )
    return replace(row, verdict=STALE if changed else UNEXPLAINED, changed=changed)


def slips_in(rows: Iterable[Row]) -> list[Slip]:
    return list(dict.fromkeys(slip for row in rows for slip in row.slips))


def tally(rows: Iterable[Row]) -> str:
    verdicts = [row.verdict for row in rows]
    if not verdicts:
        return tr("LEMS stored no results to compare.")
    agree, explained = verdicts.count(AGREES), verdicts.count(EXPLAINED)
    return tr(
        "LEMS's results that agree with ours: {agree}. Explained by its slips: {explained}. Not explained: {rest}.",
        agree=str(agree),
        explained=str(explained),
        rest=str(len(verdicts) - agree - explained),
    )


def lines(rows: Iterable[Row]) -> list[str]:
    """For a terminal: each folder's tally and the figures that differ, and then what the slips are."""
    rows, found = list(rows), []
    for folder in dict.fromkeys(row.folder for row in rows):
        own = [row for row in rows if row.folder == folder]
        found.append(f"{folder}: {tally(own)}")
        found += [
            f"  {row.ref}: LEMS {brief(row.stored)}, WBT Lab {'–' if row.ours is None else brief(row.ours)}. {row.remark}"
            for row in own
            if not row.agrees
        ]
    found += [": ".join(map(tr, slip)) for slip in slips_in(rows)]
    return found if all(row.agrees for row in rows) else [*found, tr(TOLERANCES)]
