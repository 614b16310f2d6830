"""The standard uncertainties that a document states, for reading: by kind, and for single readings."""

from typing import NamedTuple

from apps.engine.language.parsing import number_text
from apps.engine.language.words import tr
from apps.engine.protocol import Protocol
from apps.engine.readings import cells
from apps.engine.readings.cells import Cell
from apps.engine.readings.document import Document
from apps.engine.readings.uncertainty import Uncertainty
from apps.protocols.registry import protocol_named

from .findings import Place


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
    if number is None and (cell := cells.find(protocol.document, path)):
        return cell.full_label, unit_of_own(cell)
    cell = cells.cell(protocol.replicate, path)
    label = Place(number, path, cell.full_label).label if number else f"{tr('Every replicate')} · {cell.full_label}"
    return label, unit_of_own(cell)


def unit_of_own(cell: Cell) -> str:
    return "s" if cell.spec.kind == "clock" else cell.spec.unit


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
