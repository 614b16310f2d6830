"""What a LEMS test folder is, before and after it is read."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, NamedTuple

from apps.engine.language.encodings import decode_line
from apps.engine.language.errors import InputError
from apps.engine.readings.cells import Cells
from apps.protocols.iso.document import HIGH, LOW, MEDIUM, IsoDocument

from ..limits import MAX_FILE_BYTES, check_size

HEAD_BYTES = 2**15
# The suffix that LEMS gives to each phase's names.
PHASES = {"hp": HIGH, "mp": MEDIUM, "lp": LOW}
SUFFIXES = {phase: suffix for suffix, phase in PHASES.items()}
# The key of each question, and its answers.
HEATING_VALUE, AS_FIRED, DRY = "heating_value", "as_fired", "dry"
RICH_FUEL, CHAR, FUEL = "rich_fuel", "char", "fuel"
STOVES, SAME, DIFFERENT = "stoves", "same", "different"
ANSWERS = {HEATING_VALUE: (AS_FIRED, DRY), RICH_FUEL: (CHAR, FUEL), STOVES: (SAME, DIFFERENT)}

Answers = Mapping[str, str]


@dataclass(frozen=True)
class File:
    """`path` is relative, with forward slashes. Nothing is read until `open` is called."""

    path: str
    size: int
    open: Callable[[], IO[bytes]]

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    def read(self, limit: int = MAX_FILE_BYTES) -> bytes:
        check_size(self.size, limit)
        try:
            with self.open() as stream:
                return stream.read(limit)
        except OSError as error:
            raise InputError(f"{error.strerror}.") from None

    def head(self) -> str:
        """A log's first lines. What is wrong with a log is said where it is reduced."""
        with suppress(InputError, OSError), self.open() as stream:
            return decode_line(stream.read(HEAD_BYTES))
        return ""


@dataclass(frozen=True)
class Folder:
    """One test's files by their kind, such as `EnergyInputs`. `name` is its own among those found together.

    With a `problem`, it cannot be read, and `read_test` says so. `within` is the directory that holds the test.
    """

    name: str
    files: Mapping[str, File]
    notes: tuple[str, ...] = ()
    problem: str = ""
    within: str = ""


class Entry(NamedTuple):
    """A row of a LEMS file, as it was written. A blank is an empty text."""

    value: str
    unit: str = ""
    uncertainty: str = ""


class Question(NamedTuple):
    """What the files leave open. `answer` is the one of `choices` (key to label) that was used."""

    key: str
    text: str
    choices: Mapping[str, str]
    answer: str


@dataclass(frozen=True)
class Test:
    """One folder, read. `settings` are the cells of the `LogSettings` with which `log` is reduced.

    `inputs` are LEMS's own rows of readings, and `stored` the numbers among its results. Both go by LEMS's names,
    in lower case. `in_grams` are the cells whose masses were typed in grams, under the unit kg.
    """

    __test__ = False  # for pytest

    name: str
    general: Cells
    replicate: Cells
    log: File | None = None
    settings: Cells = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    inputs: Mapping[str, Entry] = field(default_factory=dict)
    stored: Mapping[str, float] = field(default_factory=dict)
    within: str = ""
    in_grams: tuple[str, ...] = ()

    @property
    def bench(self) -> Cells:
        """Its weighings and times, which a copy of its folder shares."""
        return {path: value for path, value in self.replicate.items() if ".start." in path or ".end." in path}

    @property
    def rank(self) -> tuple[bool, int]:
        """Sorts the copy that holds the most first."""
        return not self.log, -len(self.replicate)


class Refusal(NamedTuple):
    name: str
    message: str


@dataclass(frozen=True)
class Gathered:
    """Tests that make one set: replicate n of `document` comes from `tests[n]`."""

    document: IsoDocument
    tests: tuple[Test, ...]
    notes: tuple[str, ...] = ()
