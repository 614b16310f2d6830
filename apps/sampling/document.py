"""A study's document: all that its results are worked out from, so that an issued one can be checked alone."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr
from apps.engine.protocol import Protocol, Ref
from apps.engine.readings.fields import Part, Word
from apps.engine.readings.validation import printable, validated
from apps.protocols.registry import protocol_named

MAX_STOVES = 500
MAX_GROUPS = 50
MAX_POPULATION = 10**9
CONFIDENCE_PCT, PRECISION_PCT = 95.0, 10.0
CONFIDENCES_PCT, PRECISIONS_PCT = (50, 99.9), (0.1, 100)

_Finite = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Figure = Annotated[_Finite, Field(ge=-1e100, le=1e100)]  # so that its square is finite too
Positive = Annotated[_Finite, Field(gt=0, le=1e12)]
Count = Annotated[int, Field(strict=True, ge=0, le=10**6)]
Year = Annotated[int, Field(strict=True, ge=1, le=9999)]


class Cited(Part):
    """The issued revision that some figures were taken from."""

    number: Word
    revision: Count
    sha256: Word


class Departed(Part):
    """A kind of departure from the protocol. `title` is in English, and is translated when it is shown."""

    code: Word
    title: Word
    section: Word = ""
    reason: Word = ""


class Tested(Part):
    """What a study takes from one test set.

    `means` is by `section.metric`. `counts` has the metrics whose mean rests on fewer than all the `replicates`.
    `main_sd` is the replicates' SD of the protocol's main figure. `deviations` are the lab's own words on the method.
    """

    report: Cited | None = None
    calculator: Count
    model: Word = ""
    fuel: Word = ""
    location: Word = ""
    first_day: Word = ""
    last_day: Word = ""
    year: Year | None = None
    made_up: bool = False
    replicates: Count
    means: dict[str, Figure]
    counts: dict[str, Count] = Field(default_factory=dict)
    main_sd: Figure | None = None
    names: dict[str, Word] = Field(default_factory=dict)
    basis: dict[str, Word] = Field(default_factory=dict)
    departures: tuple[Departed, ...] = ()
    deviations: Word = ""
    other_labs: Word = ""

    def count(self, ref: Ref) -> int:
        return self.counts.get(str(ref), self.replicates)


class Stove(Part):
    """One physical stove. `tested` is blank until its test set is approved. `excluded` is the lab's reason, if any."""

    serial: Word
    size: Word = ""
    sold_in: Year | None = None
    group: Word = ""
    excluded: Word = ""
    tested: Tested | None = None

    @property
    def age_years(self) -> int | None:
        """The year of testing less the year of sale."""
        if self.tested and self.tested.year and self.sold_in:
            return self.tested.year - self.sold_in
        return None


class Group(Part):
    name: Word = ""
    population: Annotated[int, Field(strict=True, ge=1, le=MAX_POPULATION)] | None = None


class Baseline(Part):
    """The stove that was replaced: a typed `figure`, in the unit of the protocol's main figure, or a test set.

    `awaited` says that a test set was chosen and has no approved report. `fuel_use` is in `fuel_unit`, such as kg/day.
    """

    figure: Positive | None = None
    tested: Tested | None = None
    awaited: bool = False
    fuel_use: Positive | None = None
    fuel_unit: Word = ""


class Study(Part):
    """`selection` says how the stoves were chosen. A study that has no groups has one without a name."""

    format: Literal[1] = 1
    title: Word = ""
    protocol: str
    metric: str
    confidence_pct: Annotated[_Finite, Field(ge=CONFIDENCES_PCT[0], le=CONFIDENCES_PCT[1])] = CONFIDENCE_PCT
    precision_pct: Annotated[_Finite, Field(ge=PRECISIONS_PCT[0], le=PRECISIONS_PCT[1])] = PRECISION_PCT
    selection: Word = ""
    notes: Word = ""
    marked_made_up: bool = False
    groups: tuple[Group, ...] = Field(default=(), max_length=MAX_GROUPS)
    stoves: tuple[Stove, ...] = Field(default=(), max_length=MAX_STOVES)
    baseline: Baseline = Field(default_factory=Baseline)

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        metric_named(self.method, self.metric)
        if len({group.name for group in self.groups}) < len(self.groups):
            raise InputError(tr("Two groups have the same name."))
        return self

    @property
    def method(self) -> Protocol:
        return protocol_named(self.protocol)

    @property
    def strata(self) -> tuple[Group, ...]:
        return self.groups or (Group(),)

    @property
    def made_up(self) -> bool:
        """By its own mark, or by that of any test in it."""
        tests = (self.baseline.tested, *(stove.tested for stove in self.stoves))
        return self.marked_made_up or any(each and each.made_up for each in tests)


def metric_named(protocol: Protocol, name: str) -> Ref:
    """The metric that `section.key` names."""
    ref = Ref(*name.partition(".")[::2])
    try:
        protocol.metric(ref)
    except LookupError:
        raise InputError(
            tr("{protocol} has no metric “{name}”.", protocol=tr(protocol.name), name=printable(name))
        ) from None
    return ref


def load(data: Any) -> Study:
    return validated(Study, data)


def dump(study: Study) -> dict[str, Any]:
    return study.model_dump(mode="json")
