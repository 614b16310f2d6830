"""Checks that hold for every protocol."""

from collections.abc import Mapping, Sequence

from ..language.answers import says_nothing
from ..language.words import N_
from ..protocol import MIN_REPLICATES, Protocol
from ..readings.document import Document, Replicate
from ..working.departures import Departure
from ..working.statistics import Summary
from ..working.worksheet import Worksheet
from . import clock_changes, fuel_values, side_by_side, tasks

# WBT 4.2.3, Appendix 5.
HIGH_COV_PCT = 25.0


DEPARTURES = (
    *fuel_values.DEPARTURES,
    *side_by_side.DEPARTURES,
    Departure("out_of_calibration", N_("An instrument out of calibration"), "WBT III.A"),
    Departure("method_departure", N_("A change to the method"), "ISO/IEC 17025, 7.8.2.1"),
)


def departure_kinds(protocol: Protocol) -> dict[str, Departure]:
    """By code. A protocol may declare a common kind again, to cite its own text."""
    return {kind.code: kind for kind in (*DEPARTURES, *protocol.departures)}


def repeat_log_findings(sheet: Worksheet[Replicate]) -> None:
    for finding in sheet.part.log.findings if sheet.part.log else ():
        sheet.repeat(finding.code, finding.path, finding.template, finding.values, finding.hint)


def check_replicate(sheet: Worksheet[Replicate]) -> None:
    repeat_log_findings(sheet)
    fuel_values.check_moisture(sheet)
    clock_changes.check(sheet, sheet.general.part.time_zone)


def check_side_by_side(protocol: Protocol, included: Sequence[Worksheet[Replicate]]) -> None:
    side_by_side.check_copies(included)
    for alike in tasks.by_task(included):
        side_by_side.check_lengths(alike)
        side_by_side.check_slips(protocol, alike)


def check_set(
    general: Worksheet[Document], included: Sequence[Worksheet[Replicate]], *, min_replicates: int = MIN_REPLICATES
) -> None:
    document = general.part
    if 0 < len(included) < min_replicates:
        general.warn(
            "too_few_replicates",
            "",
            N_("A test set needs at least {needed} included replicates, and this one has {n}."),
            needed=min_replicates,
            n=len(included),
        )
    if document.start_date and document.end_date and document.end_date < document.start_date:
        general.warn("dates_reversed", "end_date", N_("The last day of testing is before the first. Check both dates."))
    fuel_values.check_values(general)
    if tasks.is_controlled(document):
        fuel_values.check_same_moisture(general, included)
    _check_dates(general, included)
    _check_receipt(general, included)
    _check_calibration(general, included)
    if (note := document.method_departures) and not says_nothing(note):
        general.warn("method_departure", "method_departures", N_("The lab notes: {note}"), note=note)


def _check_dates(general: Worksheet[Document], included: Sequence[Worksheet[Replicate]]) -> None:
    first, last = general.value("start_date"), general.value("end_date")
    if not (first and last and first <= last):
        return
    for sheet in included:
        if (day := sheet.value("date")) and not first <= day <= last:
            template = N_("This day lies outside the days of testing, {first} to {last}. Check the dates.")
            sheet.warn("date_outside_test", "date", template, first=first, last=last)


def _days(document: Document, included: Sequence[Worksheet[Replicate]]) -> list[str]:
    return sorted(filter(None, {document.start_date, document.end_date, *(sheet.part.date for sheet in included)}))


def _check_receipt(general: Worksheet[Document], included: Sequence[Worksheet[Replicate]]) -> None:
    received, days = general.value("sample.received"), _days(general.part, included)
    if received and days and received > days[0]:
        template = N_("The sample was received after testing began, on {first}. Check the dates.")
        general.warn("received_after_test", "sample.received", template, first=days[0])


def _check_calibration(general: Worksheet[Document], included: Sequence[Worksheet[Replicate]]) -> None:
    document = general.part
    days = _days(document, included)
    if document.instruments and not days:
        general.warn(
            "calibration_unchecked",
            "start_date",
            N_("Without a test date, the instruments' calibration cannot be checked."),
        )
    for instrument in document.instruments or ():
        periods = [(c.date, c.due) for c in instrument.calibrations if c.date and c.due]
        if uncovered := [day for day in days if not any(start <= day <= due for start, due in periods)]:
            general.repeat(
                "out_of_calibration",
                "instruments",
                N_("{name} had no valid calibration on {date}."),
                {"name": instrument.name, "date": uncovered[0]},
            )


def check_spread(
    protocol: Protocol, general: Worksheet[Document], summary: Mapping[str, Mapping[str, Summary]]
) -> None:
    spreads = [
        found["cov_pct"] or 0 for ref in protocol.benchmarks if (found := summary.get(ref.section, {}).get(ref.metric))
    ]
    if max(spreads, default=0) > HIGH_COV_PCT:
        general.warn(
            "high_cov",
            "",
            N_("A benchmark's CoV is {cov} %, above {limit} %. Run another test."),
            cov=round(max(spreads), 1),
            limit=HIGH_COV_PCT,
        )
