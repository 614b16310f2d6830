"""What a report, a workbook and the command line say of measurement uncertainty."""

from collections.abc import Sequence
from typing import NamedTuple

from apps.engine.language.words import tr
from apps.engine.protocol import SET_SECTION, Protocol, Ref
from apps.engine.readings.document import Document
from apps.engine.working.metrics import Metric
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results

from . import expanded, stated
from .expanded import Uncertain
from .stated import Stated


class Quoted(NamedTuple):
    ref: Ref
    label: str
    metric: Metric
    figure: Uncertain

    @property
    def statement(self) -> str:
        return self.figure.statement(self.metric)

    @property
    def u_text(self) -> str:
        return expanded.two_digits(self.figure.u)


class Statement(NamedTuple):
    figures: Sequence[Quoted]
    stated: Sequence[Stated]
    notes: Sequence[str]


def label_of(protocol: Protocol, ref: Ref, among: Sequence[Ref]) -> str:
    """With its section, where the same metric stands in two."""
    title = protocol.metric(ref).title
    is_twice = any(other != ref and protocol.metric(other).title == title for other in among)
    return f"{protocol.section(ref.section).title} · {title}" if is_twice else title


def _main_refs(protocol: Protocol, results: Results) -> list[Ref]:
    judged = (ref for standard in protocol.standards for ref in standard.limits)
    own = (Ref(SET_SECTION, m.key) for m in protocol.section(SET_SECTION).metrics if m.key in results["test_set"])
    return list(dict.fromkeys((*protocol.headline, *protocol.rated.values(), *judged, *protocol.benchmarks, *own)))


def statement(document: Document, results: Results) -> Statement | None:
    """None where no figure has a ±. Nothing is calculated anew, so it holds for frozen results."""
    if not expanded.has_uncertainty(results):
        return None
    protocol = protocol_named(document.protocol)
    refs = _main_refs(protocol, results)
    figures = [
        Quoted(ref, label_of(protocol, ref, refs), protocol.metric(ref), found)
        for ref in refs
        if (found := expanded.of_set(results, ref))
    ]
    notes = [
        tr(
            "The expanded uncertainty is U = k × u, for a coverage of about 95 %. For a mean, u joins the replicates' scatter with the errors that they share, and k is Student's t at the Welch–Satterthwaite degrees of freedom. For a single value, u covers its readings alone, and k is 2."
        ),
        tr("Tiers and verdicts do not use the measurement uncertainty."),
        *expanded.narrow_note([quoted.label for quoted in figures if quoted.figure.too_narrow]),
        *stated.notes(document),
    ]
    return Statement(figures, stated.everything(document), notes)
