"""A figure's uncertainty budget: what contributes to it, how much, and what it leaves out."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from apps.engine.language.words import fixed, tr
from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.readings import cells
from apps.engine.readings.uncertainty import Uncertainty
from apps.engine.working.metrics import Metric
from apps.engine.working.propagation import Effects, Error, combined, systematic
from apps.engine.working.statistics import summarize
from apps.engine.working.terms import Reading, Term
from apps.protocols.results import Working

from . import stated
from .expanded import Uncertain, narrow_note, of_mean, two_digits
from .stated import Stated


class Line(NamedTuple):
    """`effect` is how far one standard uncertainty moves the figure, and `share` is of the figure's variance."""

    label: str
    instrument: str
    size: str
    effect: float
    share: float

    @property
    def effect_text(self) -> str:
        return two_digits(self.effect)

    @property
    def share_text(self) -> str:
        return fixed(100 * self.share, 1) if self.share >= 0.001 else f"< {fixed(0.1, 1)}"


class Budget(NamedTuple):
    """`total` is None where no stated uncertainty reaches the figure."""

    metric: Metric
    total: Uncertain | None
    lines: Sequence[Line]
    notes: Sequence[str]

    @property
    def u_text(self) -> str:
        return two_digits(self.total.u) if self.total else ""

    @property
    def statement(self) -> str:
        return self.total.statement(self.metric) if self.total else ""


def terms_of(working: Working, ref: Ref, number: int | None = None) -> list[Term]:
    """Replicate `number`'s figure, the set's own figure, or else all that are in the mean."""
    if ref.section != SET_SECTION and number is None:
        return working.counted(ref)
    sheets = [working.general] if ref.section == SET_SECTION else [s for s in working.replicates if s.number == number]
    return [term for sheet in sheets if (term := sheet.results.get(ref.section, {}).get(ref.metric))]


def budget(working: Working, ref: Ref, number: int | None = None) -> Budget | None:
    """None where the document states no uncertainty."""
    terms = terms_of(working, ref, number)
    if not (terms and working.propagation.stated):
        return None
    metric, effects = working.protocol.metric(ref), working.propagation.effects_on_mean(terms)
    if not effects:
        return Budget(metric, None, [], [tr("No stated uncertainty reaches this figure."), *_limits(working, terms)])
    values = [term.value for term in terms if term.value is not None]
    if len(terms) == 1:
        total = Uncertain(values[0], combined(effects))
        lines = list(_lines(working, effects, total.u))
        scope = tr("This covers the readings alone, and not how the result varies from one test to the next.")
    else:
        each = [combined(working.propagation.effects(term)) for term in terms]
        total = of_mean(summarize(values, systematic_u=systematic(effects)), each)
        shared = {error: effect for error, effect in effects.items() if error.systematic}
        size = " / ".join([tr("SD"), f"√{total.n}"])
        scatter = Line(tr("Scatter of the replicates"), "", size, total.scatter, _share(total.scatter, total.u))
        lines = [scatter, *_lines(working, shared, total.u)]
        scope = tr("Errors that differ from one replicate to the next are in the scatter, and are not counted again.")
    notes = [scope, *narrow_note([metric.title] if total.too_narrow else []), *_limits(working, terms)]
    return Budget(metric, total, sorted(lines, key=lambda line: -line.share), notes)


def _share(effect: float, u: float) -> float:
    return (effect / u) ** 2 if u else 0.0


def _lines(working: Working, effects: Effects, u: float) -> Iterator[Line]:
    """The readings of one logged series share a line."""
    kinds, together = stated.by_kind(working.general.part), defaultdict(list)
    for error, effect in effects.items():
        together[error._replace(moment=None)].append(effect)
    for error, each in together.items():
        source, effect = source_of(working, error, kinds), math.hypot(*each)
        yield Line(source.label, source.instrument, source.text, effect, _share(effect, u))


def source_of(working: Working, error: Error, kinds: dict[str, Stated]) -> Stated:
    """The reading or the shared error, with its standard uncertainty."""
    if error.shared_as:
        return kinds[error.field]._replace(label=tr("{error}, shared by its readings", error=tr(error.shared_as)))
    label, unit = stated.reading_at(working.protocol, error.replicate, error.path)
    if error.field:
        return kinds[error.field]._replace(label=label)
    return Stated(label, _own(working, error.replicate)[error.path], unit)


def _own(working: Working, number: int | None) -> dict[str, float]:
    document = working.general.part
    return (document.uncertainties or {}) | ((number and document.replicates[number - 1].uncertainties) or {})


def _readings_under(terms: Iterable[Term]) -> set[Reading]:
    seen, waiting = set(), list(terms)
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            waiting += [*(linked for _, linked in term.links()), *([term.earlier] if term.earlier else [])]
    return {term.reading for term in seen if term.reading}


def _kinds_not_entered(working: Working, terms: Iterable[Term]) -> list[str]:
    """The kinds of reading that these figures rest on, and for which no uncertainty is entered."""
    fields: set[str] = set()
    for reading in _readings_under(terms):
        own = _own(working, reading.replicate).keys()
        if not (reading.path in own or (reading.worked_from and own >= set(reading.worked_from))):
            fields.update(cause.field for cause in reading.causes)
    blank = (field for field, size in working.general.part.uncertainty if size is None and field in fields)
    return [cells.cell(Uncertainty, field).label for field in blank]


def _limits(working: Working, terms: Iterable[Term]) -> list[str]:
    """What the ± of this figure leaves out, and then what every ± of the set does."""
    notes = stated.notes(working.general.part)
    if kinds := _kinds_not_entered(working, terms):
        return [tr("This figure rests on readings that count as exact: {kinds}.", kinds="; ".join(kinds)), *notes]
    return notes
