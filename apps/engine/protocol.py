"""The plug: everything that the rest of the product knows about a protocol."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple

from typing_extensions import TypeVar

from .language.words import N_, tr
from .logs.plug import LogPlug
from .readings.cells import flatten
from .readings.document import Document, Replicate
from .readings.layout import Block, Step
from .upload import UploadForm
from .working.charts import Chart, Mark
from .working.departures import Departure
from .working.exhibits import Exhibit, SummaryTable
from .working.metrics import Indicator, Metric, Section
from .working.statistics import CONFIDENCE
from .working.worksheet import Worksheet, section_named, sections_among

SET_SECTION = "test_set"
MIN_REPLICATES = 3
# WBT 4.2.3, Appendix 9.3: repeatable within a third of the distance between tiers.
PRECISION_SHARE = 1 / 3

D = TypeVar("D", bound=Document, default=Document)
R = TypeVar("R", bound=Replicate, default=Replicate)


class Ref(NamedTuple):
    """A metric within a section."""

    section: str
    metric: str

    def __str__(self) -> str:
        return f"{self.section}.{self.metric}"


@dataclass(frozen=True)
class Rating(Generic[D]):
    """Tiers. They are given to each metric that declares limits, in `section` or for the whole set.

    `checklist` names the flags that must all be true for the tiers to be quoted, and
    `publication` the one among them that promises to make the results public.
    With `worse_end`, a tier comes from the worse end of the mean's interval, and not from the mean.

    `scale` names the tiers, and `tier_label` one of them. `prefix` sets its indicators' keys apart from another
    scale's, in lists and filters. `source` is where the checklist and the precision check come from, and
    `precision_share` is how much of a tier's width half the interval may take, if that is checked.
    `beside` gives an indicator the rated metrics that are shown with it, but do not decide it.
    `notes` are printed under the tiers. The defaults are those of the first scale that was released, the IWA's.
    """

    name: str
    section: str
    indicators: tuple[Indicator, ...]
    checklist: Callable[[D], Mapping[str, Sequence[str]]] = lambda document: {}
    publication: str = ""
    worse_end: bool = False
    scale: str = "IWA"
    tier_label: str = N_("Tier {n}")
    prefix: str = ""
    source: str = N_("WBT 4.2.3, Appendix 9.3")
    precision_share: float | None = PRECISION_SHARE
    beside: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def tier_name(self, tier: int | None) -> str:
        return tr("Not rated") if tier is None else tr(self.tier_label, n=tier)


class Meaning(NamedTuple):
    """A plain sentence for a report's first page. Each placeholder of `text` takes the set's figure of a metric."""

    text: str
    figures: Mapping[str, Ref]


class Grouping(NamedTuple):
    """Replicates with the same text at `path` form a group, and a comparison tests `metrics` within each group too.

    `label` names a group by its `{name}`. The rest are warnings: `one_sided` of the groups, `{names}`, that only one of
    the two sets has, `uneven` where the groups' shares of the two sets differ, and `ungrouped` of replicates in no group.
    """

    path: str
    metrics: tuple[Ref, ...]
    label: str
    one_sided: str
    uneven: str
    ungrouped: str

    def members(self, replicates: Sequence[Replicate]) -> dict[str, list[int]]:
        """Each group's name and the indexes of its included replicates. Those in no group have a blank name.

        Names are matched whatever their case and spacing.
        """
        found: dict[str, tuple[str, list[int]]] = {}
        for index, replicate in enumerate(replicates):
            if not replicate.excluded:
                name = " ".join(flatten(replicate).get(self.path, "").split())
                found.setdefault(name.casefold(), (name, []))[1].append(index)
        return dict(found[key] for key in sorted(found, key=lambda key: (len(key) if key.isdigit() else 0, key)))


@dataclass(frozen=True)
class ReportPlan(Generic[D, R]):
    """What a protocol's report holds beyond every report's.

    `disclaimer`, `meanings` and `facts`, by label, stand on page one.
    `no_departures` stands in place of the departures where there are none.
    `summary` follows the verdict. The rest are given the set's worksheet and the included replicates':
    `weighting` follows the summary, `conditions` join what was tested, and `quality` follows the replicates' tables.
    """

    disclaimer: str = ""
    no_departures: str = N_(
        "None. The checks of the readings found no departure from the method, and the lab noted no addition or deviation."
    )
    summary: Callable[[D], SummaryTable | None] = lambda document: None
    weighting: Callable[[Worksheet[D, D], Sequence[Worksheet[R, D]]], Sequence[Exhibit]] = lambda general, sheets: ()
    conditions: Callable[[Worksheet[D, D], Sequence[Worksheet[R, D]]], Sequence[Exhibit]] = lambda general, sheets: ()
    quality: Callable[[Worksheet[D, D], Sequence[Worksheet[R, D]]], Sequence[Exhibit]] = lambda general, sheets: ()
    meanings: tuple[Meaning, ...] = ()
    facts: Callable[[D], Mapping[str, str]] = lambda document: {}


@dataclass(frozen=True)
class Standard(Generic[D]):
    """A verdict: the mean of each metric is at most its limit. `exempt` says why it does not apply."""

    key: str
    label: str
    limits: Mapping[Ref, float]
    exempt: Callable[[D], str | None] = lambda document: None


@dataclass(frozen=True)
class Protocol(Generic[D, R]):
    """One test method, with its own document `D` and replicate `R`. A plain `Protocol` is any of them.

    `calculate` works out a replicate. `conclude` works out what belongs to the whole set, given the
    included replicates (none, for a live preview). `carried` are the cells that a new replicate
    takes from the last one. `conditions` are those that must match for a fair comparison.
    `charts` draws a replicate, and `marks` gives moments (seconds since midnight) to mark on its traces.
    `remarks` are sentences about a document that the protocol wants printed beside its verdicts.
    `set_charts` draws the included replicates together.
    `departures` are the kinds of finding that say that the protocol was not followed.
    `names` are what the lab calls some sections, such as its own pollutants.
    `fullest` are the general cells with which a blank sheet shows every reading.
    `uncertainty_notes` are sentences on what a ± of this document covers, and on what it leaves out.
    `remarks_alone` say how the figures of a document's one replicate may differ once it stands among others.
    `upload_form` is what an issued report fills in for another body.
    `basis` says in words how a set's figures were put together, which must be alike for a fair comparison.
    `main_figure` gives the fuel saved in a study: an efficiency, or an amount of fuel where lower is `better`.
    `min_replicates` settle a tier or a verdict, and `confidence` is that of the interval that the protocol reports.
    `purpose` says in a line what the test is for. `savings` are the metrics of which a comparison states the share saved.
    `recalled` are the cells whose last readings a new replicate shows and offers, but does not take.
    """

    key: str
    name: str
    title: str
    document: type[D]
    replicate: type[R]
    sections: tuple[Section, ...]
    calculate: Callable[[Worksheet[R, D]], None]
    conclude: Callable[[Worksheet[D, D], Sequence[Worksheet[R, D]]], None]
    general_sheet: Callable[[D], Sequence[Block]]
    replicate_sheet: Callable[[D, R], Sequence[Block]]
    steps: Callable[[D, R], Sequence[Step]]
    headline: tuple[Ref, ...]
    benchmarks: tuple[Ref, ...]
    carried: tuple[str, ...]
    conditions: Callable[[D], Mapping[str, float | None]]
    cautions: tuple[str, ...]
    logs: LogPlug[R]
    charts: Callable[[Worksheet[R, D]], Sequence[Chart]] = lambda sheet: ()
    marks: Callable[[Worksheet[R, D]], Sequence[Mark]] = lambda sheet: ()
    fullest: Mapping[str, Any] = field(default_factory=dict)
    rating: Rating[D] | None = None
    standards: tuple[Standard[D], ...] = ()
    departures: tuple[Departure, ...] = ()
    names: Callable[[D], Mapping[str, str]] = lambda document: {}
    remarks: Callable[[D], Sequence[str]] = lambda document: ()
    set_charts: Callable[[Sequence[Worksheet[R, D]]], Sequence[Chart]] = lambda sheets: ()
    uncertainty_notes: Callable[[D], Sequence[str]] = lambda document: ()
    min_replicates: int = MIN_REPLICATES
    confidence: float = CONFIDENCE
    remarks_alone: Callable[[D], Sequence[str]] = lambda document: ()
    upload_form: UploadForm[D] | None = None
    report: ReportPlan[D, R] = field(default_factory=ReportPlan)
    basis: Callable[[D], Mapping[str, str]] = lambda document: {}
    main_figure: Ref | None = None
    purpose: str = ""
    savings: tuple[Ref, ...] = ()
    grouping: Grouping | None = None
    recalled: tuple[str, ...] = ()

    @property
    def confidence_pct(self) -> int:
        return round(100 * self.confidence)

    @cached_property
    def by_key(self) -> dict[str, Section]:
        return {section.key: section for section in self.sections}

    def section(self, key: str) -> Section:
        return section_named(self.by_key, key)

    def sections_among(self, keys: Iterable[str]) -> list[Section]:
        return sections_among(self.by_key, keys)

    def metric(self, ref: Ref) -> Metric:
        return self.section(ref.section).by_key[ref.metric]

    @cached_property
    def rated(self) -> dict[str, Ref]:
        """The metrics that have tiers, by key."""
        keys = (self.rating.section, SET_SECTION) if self.rating else ()
        return {m.key: Ref(key, m.key) for key in keys for m in self.by_key[key].metrics if m.tiers}

    @cached_property
    def top_tier(self) -> int:
        return max((len(self.metric(ref).tiers or ()) for ref in self.rated.values()), default=0)
