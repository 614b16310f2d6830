"""The standard uncertainties that a document states, for reading: by kind, and for single readings."""

from typing import NamedTuple

from apps.engine.language.parsing import number_text
from apps.engine.language.words import tr
from apps.engine.protocol import Protocol
from apps.engine.readings import cells
from apps.engine.readings.document import Document
from apps.engine.readings.fields import Part
from apps.engine.readings.uncertainty import OWN, Uncertainty, own_cell
from apps.protocols.registry import protocol_named

from ..findings import Place


class Stated(NamedTuple):
    """`instrument` is the one that gave the value, and is empty for one that was typed."""

    label: str
    value: float
    unit: str
    instrument: str = ""

    @property
    def text(self) -> str:
        return f"{number_text(self.value)} {self.unit}".strip()

    @property
    def origin(self) -> str:
        return self.instrument or tr("Typed for this test set")


def of_kind(field: str, value: float, instrument: str = "") -> Stated:
    cell = cells.cell(Uncertainty, field)
    return Stated(cell.label, value, cell.spec.unit, instrument)


def by_kind(document: Document) -> dict[str, Stated]:
    gave = {(source.field, source.value): source.instrument for source in document.uncertainty_sources or ()}
    return {
        field: of_kind(field, value, gave.get((field, value), ""))
        for field, value in cells.flatten(document.uncertainty).items()
    }


def reading_at(protocol: Protocol, number: int | None, path: str) -> tuple[str, str]:
    """A reading's label, and the unit of its own ±. The set may name a reading of every replicate."""
    is_general = number is None and cells.find(protocol.document, path)
    part = protocol.document if is_general else protocol.replicate
    label = Place(number, path, cells.cell(part, path).full_label).label
    if not (is_general or number):
        label = " · ".join([tr("Every replicate"), label])
    return label, unit_of_own(part, path)


def unit_of_own(part: type[Part], path: str) -> str:
    cell = own_cell(f"{OWN}.{path}", part)
    return cell.spec.unit if cell else ""


def single_readings(document: Document) -> list[Stated]:
    protocol = protocol_named(document.protocol)
    owners = [(None, document.uncertainties), *enumerate((each.uncertainties for each in document.replicates), 1)]
    found = []
    for number, own in owners:
        for path, value in sorted((own or {}).items()):
            label, unit = reading_at(protocol, number, path)
            found.append(Stated(label, value, unit))
    return found


def everything(document: Document) -> list[Stated]:
    return [*by_kind(document).values(), *single_readings(document)]


def notes(document: Document) -> list[str]:
    """What a ± of this document covers, and what it leaves out."""
    return [tr(note) for note in protocol_named(document.protocol).uncertainty_notes(document)]
