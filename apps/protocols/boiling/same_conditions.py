"""Conditions that must be the same in every replicate (WBT 4.2.3, sections IV.C, V.B and V.D)."""

import re
from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

from apps.engine.language.words import N_
from apps.engine.working.worksheet import Worksheet

from .document import COLD, HOT, MAX_POTS, PHASES
from .phase_order import DAY_MIN, clock_span, phases_run
from .plausibility import rounded

WATER_SLACK = 0.05
# Pots of one make differ by a few percent.
POT_SLACK = 0.10
START_SPREAD_C = 15
FUEL_SIZE_SLACK = 0.5
COOLING_MIN = 15
OVERLAP = N_("This starts while replicate {n} is still running. Check the dates and the clock times.")
_NUMBER = re.compile(r"\d{1,9}(?:[.,]\d{1,9})?")


def spread(values: Iterable[float | None], slack: float) -> tuple[float, float] | None:
    """The least and the greatest, if they are more than the share `slack` apart."""
    known = [value for value in values if value is not None and value > 0]
    return (min(known), max(known)) if known and max(known) / min(known) - 1 > slack else None


def water_g(sheet: Worksheet, phase: str, index: int) -> float | None:
    full, dry = sheet.value(f"{phase}.start.pot_g.{index}"), sheet.value(f"pot_dry_g.{index}")
    return None if full is None or dry is None else float(full - dry)


def pots_filled(sheet: Worksheet, phase: str) -> int:
    return sum(sheet.has(f"{phase}.start.pot_g.{index}") for index in range(MAX_POTS))


def check_same_water(general: Worksheet, replicates: Sequence[Worksheet], phases: Sequence[str] = (COLD, HOT)) -> None:
    for index in range(MAX_POTS):
        for phase in phases:
            if apart := spread((water_g(sheet, phase, index) for sheet in replicates), WATER_SLACK):
                general.warn(
                    "water_mass_differs",
                    "",
                    N_("The replicates used between {low} and {high} g of water. They should use the same amount."),
                    low=apart[0],
                    high=apart[1],
                )


def check_same_pots(general: Worksheet, replicates: Sequence[Worksheet], phases: Sequence[str] = (COLD, HOT)) -> None:
    counts = [pots_filled(sheet, phase) for sheet in replicates for phase in phases]
    if any(counts) and (apart := spread([*counts, int(general.value("pot_count") or 0)], 0)):
        general.warn(
            "pots_differ",
            "pot_count",
            N_(
                "The number of pots varies from {low} to {high}. Every high-power phase should heat all the pots that the stove takes."
            ),
            low=apart[0],
            high=apart[1],
        )
    for index in range(MAX_POTS):
        if apart := spread((sheet.value(f"pot_dry_g.{index}") for sheet in replicates), POT_SLACK):
            general.warn(
                "pots_differ",
                "pots",
                N_("Pot {n} weighs between {low} and {high} g in the replicates. They should use the same pot."),
                n=index + 1,
                low=apart[0],
                high=apart[1],
            )


def check_same_start(general: Worksheet, replicates: Sequence[Worksheet], *, most_c: float = START_SPREAD_C) -> None:
    starts = [
        value
        for sheet in replicates
        for phase in (COLD, HOT)
        if (value := sheet.value(f"{phase}.start.water_c.0")) is not None
    ]
    if starts and max(starts) - min(starts) > most_c:
        general.warn(
            "start_water_differs",
            "",
            N_("The water starts at between {low} and {high} °C. Check these readings: they should be alike."),
            low=min(starts),
            high=max(starts),
        )


def check_same_fuel_size(general: Worksheet, replicates: Sequence[Worksheet]) -> None:
    """The dimensions are free text, so only those that are worded alike, units and all, can be compared."""
    sizes = dict.fromkeys(filter(None, (sheet.value("fuel_dimensions") for sheet in replicates)))
    for first, second in combinations(sizes, 2):
        if _wording(first) == _wording(second) and any(
            spread(pair, FUEL_SIZE_SLACK) for pair in zip(_lengths(first), _lengths(second), strict=True)
        ):
            general.warn(
                "fuel_size_differs",
                "",
                N_("The replicates burned fuel of different sizes: “{first}” and “{second}”."),
                first=first,
                second=second,
            )


def _wording(size: str) -> list[str]:
    return [re.sub(r"[\s×x*]", "", words) for words in _NUMBER.split(size.casefold())]


def _lengths(size: str) -> list[float]:
    return sorted(float(number.replace(",", ".")) for number in _NUMBER.findall(size))


def check_stove_cooled(replicates: Sequence[Worksheet], phases: Sequence[str] = PHASES) -> None:
    """A cold start needs a cold stove. Only replicates with their own dates can show that it had no time to cool."""
    runs = []
    for sheet in replicates:
        if (date := sheet.value("date")) and sheet.has(phases[0]):
            start, end = clock_span(sheet, phases[0])[0], clock_span(sheet, phases_run(sheet, phases)[-1])[1]
            if start is not None:
                runs.append((date, start, None if end is None else start + (end - start) % DAY_MIN, sheet))
    for (day, _, ended, earlier), (date, start, _, sheet) in pairwise(sorted(runs, key=lambda run: run[:2])):
        if date != day or ended is None or start - ended >= COOLING_MIN:
            continue
        path, number = f"{phases[0]}.start.time", earlier.number or 0
        if start < ended:
            sheet.warn("replicates_overlap", path, OVERLAP, n=number)
        else:
            template = N_("This cold start begins {value} min after replicate {n} ended, so the stove was still warm.")
            sheet.warn("stove_not_cold", path, template, n=number, value=rounded(start - ended))
