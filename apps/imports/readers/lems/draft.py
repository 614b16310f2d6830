"""The cells of one test while they are being filled from LEMS's rows."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr
from apps.engine.readings import cells
from apps.engine.readings.cells import Cells
from apps.engine.readings.edits import UNREAD
from apps.engine.readings.fields import MAX_LINE, MAX_NOTE, Part
from apps.engine.readings.validation import printable
from apps.protocols.iso.document import IsoDocument, IsoReplicate

from .model import Answers, Question
from .tables import Table


def exact(value: float) -> float:
    """Without the noise of binary arithmetic, as in 149.00000000000003 g."""
    return float(f"{value:.12g}")


@dataclass
class Filled:
    """The cells of `part`. A value that cannot be read is kept as text, so that what needs it is withheld."""

    part: type[Part]
    notes: list[str]
    cells: Cells = field(default_factory=dict)

    def number(self, path: str, table: Table, name: str, *, times: float = 1, plus: float = 0) -> None:
        if (value := self._read(path, table, name, table.number)) is not None:
            self.cells[path] = exact(value * times + plus)
            self.uncertain(path, table.uncertainty(name) * times)

    def celsius(self, path: str, table: Table, name: str) -> None:
        if table.unit(name) == "f":
            self.number(path, table, name, times=5 / 9, plus=-32 * 5 / 9)
        else:
            self.number(path, table, name)

    def clock(self, path: str, table: Table, name: str) -> None:
        if time := self._read(path, table, name, table.clock):
            self.cells[path] = time

    def text(self, path: str, text: str) -> None:
        if cells.cell(self.part, path).spec.kind == "note":
            lines, limit = text.splitlines(), MAX_NOTE
        else:
            lines, limit = [" ".join(text.split())], MAX_LINE
        shown = "\n".join("".join(char if char.isprintable() else " " for char in line) for line in lines)
        if shown := shown[:limit].strip():
            self.cells[path] = shown

    def uncertain(self, path: str, uncertainty: float) -> None:
        if uncertainty:
            self.cells.setdefault("uncertainties", {})[path] = exact(uncertainty)

    def unread(self, path: str, text: str, problem: InputError) -> None:
        self.cells.setdefault(UNREAD, {})[path] = printable(text)
        self.notes.append(tr("{problem} What needs it is withheld.", problem=problem))

    def _read(self, path: str, table: Table, name: str, read: Callable[[str], Any]) -> Any:
        try:
            return read(name)
        except InputError as error:
            self.unread(path, table.text(name), error)
            return None


class Draft:
    """`phases` are those that were run: LEMS's suffix of each, and our name."""

    def __init__(self, inputs: Table, phases: dict[str, str], answers: Answers) -> None:
        self.inputs, self.phases, self.answers = inputs, phases, answers
        self.notes = inputs.notes
        self.questions: list[Question] = []
        self.general = Filled(IsoDocument, self.notes)
        self.replicate = Filled(IsoReplicate, self.notes)
        # The masses that were read as grams: the cell of each, by LEMS's name.
        self.in_grams: dict[str, str] = {}

    def ask(self, key: str, text: str, choices: dict[str, str], *, guess: str) -> str:
        answer = given if (given := self.answers.get(key, "")) in choices else guess
        self.questions.append(Question(key, text, choices, answer))
        return answer
