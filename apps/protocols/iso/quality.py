"""A replicate against the quality checks, at the limits that LEMS gives.

One list serves both the findings and the report's table. A check with a blank reading is skipped.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from apps.engine.language.words import N_, brief, tr
from apps.engine.working.terms import Term, mean

from . import quality_rules as rules
from .document import FILTERS, PHASE_LABELS, IsoWorksheet, phases_run
from .emissions import balance_precision_g, filters_weighed
from .quality_readings import ANALYSERS, LINES
from .quality_rules import Rule


class Limit(NamedTuple):
    """A value on a bound passes, unless the limit is `strict`."""

    low: float | None = None
    high: float | None = None
    strict: bool = False

    def holds(self, value: float) -> bool:
        """Rounded, so that a reading exactly on a bound is not pushed across it by binary fractions."""
        margins = [
            round(sign * (bound - value), 9) for sign, bound in ((-1, self.low), (1, self.high)) if bound is not None
        ]
        return all(margin > 0 or (margin == 0 and not self.strict) for margin in margins)

    def __str__(self) -> str:
        if self.low is None:
            return "" if self.high is None else f"{'<' if self.strict else '≤'} {brief(self.high, 4)}"
        if self.high is None:
            return f"≥ {brief(self.low, 4)}"
        return tr("{low} to {high}", low=brief(self.low, 4), high=brief(self.high, 4))


AIR_C = Limit(5, 40)
WIND_M_S = Limit(high=1, strict=True)
BIAS_PCT = Limit(high=5)
DRIFT_PCT = Limit(high=3)
LEAK_PCT = Limit(high=0.1, strict=True)
DRAFT_PA = Limit(high=1.25, strict=True)
FLOW_COV_PCT = Limit(high=2.5, strict=True)
FILTER_FLOW_PCT = Limit(high=5)
PHASE_MIN = Limit(30, 35)
LONE_PHASE_MIN = Limit(30, 65)
PRECISIONS_GAINED = 10

_POINTS = {
    "zero": (N_("Bias at zero"), N_("Drift at zero")),
    "span": (N_("Bias at span"), N_("Drift at span")),
}
_FLOW_CHANGES = (N_("Change in the filter's flow"), N_("Change in the second filter's flow"))


class Outcome(NamedTuple):
    """One check of one replicate. `passed` is None where a reading is blank."""

    rule: Rule
    labels: tuple[str, ...]
    path: str
    value: float | None
    allowed: Limit
    passed: bool | None

    @property
    def code(self) -> str:
        return self.rule.code

    @property
    def clause(self) -> str:
        return self.rule.clause

    @property
    def unit(self) -> str:
        return self.rule.unit

    @property
    def title(self) -> str:
        return " · ".join(map(tr, self.labels))

    @property
    def limit(self) -> str:
        return str(self.allowed)


def outcomes(sheet: IsoWorksheet) -> list[Outcome]:
    """Of a sheet that has been calculated."""
    return [*_room(sheet), *_analysers(sheet), *_lines(sheet), *_hood(sheet), *_phases(sheet), *_powers(sheet)]


def check(sheet: IsoWorksheet) -> None:
    for outcome in outcomes(sheet):
        if outcome.passed is False:
            numbers = {"value": outcome.value, "low": outcome.allowed.low, "high": outcome.allowed.high}
            values = {name: float(round(number, 6)) for name, number in numbers.items() if number is not None}
            sheet.warn(outcome.code, outcome.path, outcome.rule.template, **values)


def _judged(rule: Rule, path: str, value: float | None, limit: Limit, *labels: str) -> Outcome:
    return Outcome(rule, labels, path, value, limit, None if value is None else limit.holds(value))


def _size(term: Term) -> float | None:
    return None if term.value is None else abs(term.value)


def _quietly(sheet: IsoWorksheet, group: str, *names: str) -> list[Term]:
    """Readings that are not asked for where they are blank."""
    return [Term(sheet.value(f"{group}.{name}")) for name in names]


def _room(sheet: IsoWorksheet) -> Iterator[Outcome]:
    for rule, path, limit, label in (
        (rules.AIR, "air_c", AIR_C, N_("Air temperature before")),
        (rules.AIR, "air_end_c", AIR_C, N_("Air temperature after")),
        (rules.WIND, "wind_m_s.0", WIND_M_S, N_("Wind before")),
        (rules.WIND, "wind_m_s.1", WIND_M_S, N_("Wind after")),
    ):
        yield _judged(rule, path, sheet.value(path), limit, label)


def _analysers(sheet: IsoWorksheet) -> Iterator[Outcome]:
    """Each gas is judged against its own span, at zero too."""
    for gas, analyser in ANALYSERS.items():
        at = f"quality.{gas}"
        for point, (bias, drift) in _POINTS.items():
            span, true, before, after = _quietly(
                sheet, at, "span_ppm", f"{point}_ppm", f"{point}_before_ppm", f"{point}_after_ppm"
            )
            bias_pct, drift_pct = _size(100 * (before - true) / span), _size(100 * (after - before) / span)
            yield _judged(rules.BIAS, f"{at}.{point}_before_ppm", bias_pct, BIAS_PCT, analyser, bias)
            yield _judged(rules.DRIFT, f"{at}.{point}_after_ppm", drift_pct, DRIFT_PCT, analyser, drift)


def _lines(sheet: IsoWorksheet) -> Iterator[Outcome]:
    for line, label in LINES.items():
        at = f"quality.{line}"
        volume_l, change_kpa, minutes, flow_l_min = _quietly(
            sheet, at, "volume_l", "change_kpa", "minutes", "flow_l_min"
        )
        leak_l_min = volume_l * change_kpa / (minutes * Term(sheet.value("pressure_kpa")))
        yield _judged(rules.LEAK, f"{at}.change_kpa", _size(100 * leak_l_min / flow_l_min), LEAK_PCT, label, N_("Leak"))


def _hood(sheet: IsoWorksheet) -> Iterator[Outcome]:
    if sheet.general.value("stove.chimney") or sheet.has("quality.draft_pa"):
        draft_pa = _size(Term(sheet.value("quality.draft_pa")))
        yield _judged(rules.DRAFT, "quality.draft_pa", draft_pa, DRAFT_PA, N_("The hood's draft on the chimney"))
    path = "quality.captured"
    yield Outcome(rules.CAPTURE, (N_("The hood caught all the smoke"),), path, None, Limit(), sheet.value(path))


def _phases(sheet: IsoWorksheet) -> Iterator[Outcome]:
    run = phases_run(sheet)
    length = LONE_PHASE_MIN if len(run) == 1 else PHASE_MIN
    least_gain_mg = Limit(low=1000 * PRECISIONS_GAINED * balance_precision_g(sheet))
    for phase in run:
        name = PHASE_LABELS[phase]
        path = stated if sheet.has(stated := f"{phase}.duration_min") else f"{phase}.end.time"
        yield _judged(rules.LENGTH, path, sheet.get(phase, "duration_min").value, length, name, N_("Duration"))
        path = f"{phase}.exhaust.flow_cov_pct"
        yield _judged(rules.STEADY, path, sheet.value(path), FLOW_COV_PCT, name, N_("CoV of the tunnel's flow"))
        path = next(iter(filters_weighed(sheet, phase)), f"{phase}.filter") + ".after_g"
        gain_mg = sheet.get(phase, "filter_gain_mg").value
        yield _judged(rules.GAIN, path, gain_mg, least_gain_mg, name, N_("Gain of the filters"))
        for group, label in zip(FILTERS, _FLOW_CHANGES, strict=True):
            if sheet.has(at := f"{phase}.{group}") or group == FILTERS[0]:
                start, end = _quietly(sheet, at, "flow_start_l_min", "flow_end_l_min")
                change_pct = _size(100 * (end - start) / mean([start, end]))
                yield _judged(rules.FILTER_FLOW, f"{at}.flow_end_l_min", change_pct, FILTER_FLOW_PCT, name, label)


def _powers(sheet: IsoWorksheet) -> Iterator[Outcome]:
    """Each phase against the last one before it that has a firepower."""
    earlier_w = None
    for before, phase in pairwise(phases_run(sheet)):
        earlier_w = sheet.get(before, "firepower_w").value or earlier_w
        watts = sheet.get(phase, "firepower_w").value if earlier_w else None
        limit = Limit(high=earlier_w, strict=True)
        yield _judged(rules.POWER, f"{phase}.end.fuel_g", watts, limit, PHASE_LABELS[phase], N_("Firepower"))
