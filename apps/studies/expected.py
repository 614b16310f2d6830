"""The means and SDs of earlier tests, which the planner offers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.http import urlencode
from django.utils.translation import gettext as _

from apps.engine.language.parsing import number_text, two_readings
from apps.engine.working.statistics import summarize
from apps.protocols.results import figure, summary_of
from apps.review import listing
from apps.review.models import Report

from .models import SampledStove, Study

# Each report is read whole, so only the newest are.
MOST_REPORTS = 100
MOST_SINGLE_SETS = 3


class Offer(NamedTuple):
    label: str
    n: int
    mean: float
    sd: float

    @property
    def query(self) -> str:
        return urlencode({"mean": _typed(self.mean), "sd": _typed(self.sd)})


def _typed(value: float) -> str:
    """As it would be typed. A fourth decimal keeps 1.234 from being taken for a thousand."""
    text = number_text(float(f"{value:.5g}"))
    return f"{text}0" if two_readings(text) else text


def offers(study: Study) -> list[Offer]:
    """From the approved reports on this stove model, under this protocol."""
    rows = Report.objects.filter(lab=study.lab_id, stove=study.stove_id, protocol=study.protocol)
    reports = [each for each in listing.current(rows)[:MOST_REPORTS] if figure(each.results, study.ref) is not None]
    return [offer for offer in _candidates(study, reports) if offer and offer.mean > 0 and offer.sd > 0]


def _candidates(study: Study, reports: Sequence[Report]) -> Iterator[Offer | None]:
    by_set = {report.test_set_id: report for report in reports}
    in_studies: dict[Study, list[Report]] = {}
    for stove in SampledStove.objects.filter(test_set__in=by_set, left_out="", study__deleted=False).select_related(
        "study"
    ):
        in_studies.setdefault(stove.study, []).append(by_set[stove.test_set_id])
    for other, own in in_studies.items():
        label = _("This study so far") if other == study else _("The study “%(study)s”") % {"study": other}
        yield _between_stoves(study, label, own)
    if all(len(own) < len(reports) for own in in_studies.values()):
        yield _between_stoves(study, _("The approved test sets of this stove model"), reports)
    if len(reports) <= MOST_SINGLE_SETS:
        for report in reports:
            if summary := summary_of(report.results, study.ref):
                label = _("The replicates of %(report)s. One stove varies less than many do.") % {
                    "report": report.number
                }
                yield Offer(label, summary["n"], summary["mean"], summary["sd"] or 0)


def _between_stoves(study: Study, label: str, reports: Sequence[Report]) -> Offer | None:
    means = [mean for report in reports if (mean := figure(report.results, study.ref)) is not None]
    if len(means) < 2:
        return None
    summary = summarize(means)
    return Offer(label, summary["n"], summary["mean"], summary["sd"] or 0)
