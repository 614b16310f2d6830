"""What would narrow each headline result: more replicates, or a better instrument."""

import math
from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.readings.document import Document
from apps.engine.working.propagation import Effects, Error
from apps.protocols.results import Results, Working, figure, work_out
from apps.reports.uncertainty import budgets, expanded, stated
from apps.reports.uncertainty.expanded import Uncertain, two_digits
from apps.reports.uncertainty.statement import label_of


class Narrowing(NamedTuple):
    """The figure with its expanded uncertainty, and what that would become either way."""

    ref: Ref
    label: str
    unit: str
    statement: str
    with_replicates: str
    with_instrument: str
    advice: str


def with_twice_the_replicates(now: Uncertain) -> Uncertain:
    """If they scatter as these do."""
    u = math.sqrt(now.u**2 - now.scatter**2 / 2)
    return Uncertain(now.value, u, 2 * now.n, now.scatter / math.sqrt(2))


def with_half_of(now: Uncertain, effects: Effects) -> Uncertain:
    """Halving an error takes away three quarters of its variance, whether it is shared or shows as scatter."""
    in_scatter = sum(effect**2 for error, effect in effects.items() if now.n > 1 and not error.systematic)
    beside_it = sum(effect**2 for error, effect in effects.items() if now.n == 1 or error.systematic)
    in_scatter = min(in_scatter, now.scatter**2)
    u = math.sqrt(max(now.u**2 - 0.75 * (in_scatter + beside_it), 0.0))
    return Uncertain(now.value, u, now.n, math.sqrt(now.scatter**2 - 0.75 * in_scatter))


def _by_instrument(working: Working, ref: Ref) -> dict[str, dict[Error, float]]:
    """The effects on a figure, under the name of the kind of reading, and of its instrument where that is known."""
    kinds = stated.by_kind(working.general.part)
    found: dict[str, dict[Error, float]] = defaultdict(dict)
    for error, effect in working.propagation.effects_on_mean(budgets.terms_of(working, ref)).items():
        source = kinds[error.field] if error.field else budgets.source_of(working, error, kinds)
        found[" · ".join(filter(None, [source.instrument, source.label]))][error] = effect
    return found


def _ways(working: Working, ref: Ref, now: Uncertain) -> tuple[str, str, str]:
    halved = {name: with_half_of(now, effects).expanded for name, effects in _by_instrument(working, ref).items()}
    best = min(halved, key=halved.__getitem__)
    doubled = with_twice_the_replicates(now).expanded if now.n > 1 else None
    if now.n == 1 and ref.section != SET_SECTION:
        advice = _("More replicates: one alone shows no scatter.")
    elif doubled is not None and doubled <= halved[best]:
        advice = _("More replicates.")
    else:
        advice = _("A better instrument: %(instrument)s.") % {"instrument": best}
    return "–" if doubled is None else f"± {two_digits(doubled)}", f"± {two_digits(halved[best])}", advice


def narrowing(document: Document, results: Results) -> list[Narrowing]:
    if not expanded.has_uncertainty(results):
        return []
    working = work_out(document)
    protocol, rows = working.protocol, []
    for ref in protocol.headline:
        if (value := figure(results, ref)) is None:
            continue
        metric, label = protocol.metric(ref), label_of(protocol, ref, protocol.headline)
        if now := expanded.of_set(results, ref):
            rows.append(Narrowing(ref, label, metric.unit, now.statement(metric), *_ways(working, ref, now)))
        else:
            unknown = _("No stated uncertainty reaches this figure.")
            rows.append(Narrowing(ref, label, metric.unit, metric.show_for_tier(value), "–", "–", unknown))
    return rows
