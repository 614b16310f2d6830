"""A study's figures for reading: the same tables on a page, on paper and on the command line."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from apps.engine.language.words import MISSING, N_, brief, fixed, tr
from apps.engine.working.exhibits import Entry, Exhibit
from apps.engine.working.findings import message
from apps.engine.working.metrics import Metric
from apps.sampling.counting import REASONS
from apps.sampling.document import Study, Tested, metric_named
from apps.sampling.estimates import Estimate
from apps.sampling.results import StudyResults
from apps.sampling.saving import Saved, by_efficiency

from ..cover import shortened
from ..findings import Group
from ..particulars import joined

NO_CLAIM = N_("This study claims no compliance with any carbon methodology, and computes no credits.")
ANSWERS = {True: ("✓", N_("Yes")), False: ("✕", N_("No")), None: ("–", N_("Not decided"))}


class StoveRow(NamedTuple):
    """`note` says why it is left out, if it is."""

    serial: str
    size: str
    group: str
    sold_in: str
    age: str
    replicates: str
    value: str
    note: str
    tested: Tested | None


def metric_of(study: Study, name: str) -> Metric:
    return study.method.metric(metric_named(study.method, name))


def metric_title(study: Study, name: str) -> str:
    """With its section, since one label may stand in several."""
    ref = metric_named(study.method, name)
    names = {key: text for stove in study.stoves if stove.tested for key, text in stove.tested.names.items()}
    return f"{study.method.metric(ref).title} · {study.method.section(ref.section).named(names).title}"


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def shown(metric: Metric, value: float | None) -> str:
    """With one more digit than one test's figure, as befits a mean of many."""
    return fixed(value, metric.decimals + 1)


def span(low: str, high: str) -> str:
    return MISSING if low == MISSING else tr("{low} to {high}", low=low, high=high)


def interval_text(metric: Metric, estimate: Estimate) -> str:
    return span(shown(metric, estimate["low"]), shown(metric, estimate["high"]))


def interval_title(results: StudyResults) -> str:
    return tr("{level} % interval", level=results["confidence_pct"])


def target_text(results: StudyResults) -> str:
    return f"{brief(results['confidence_pct'])}/{brief(results['precision_pct'])}"


def precision_text(results: StudyResults, estimate: Estimate) -> str:
    """With more digits where rounding would carry it over the target."""
    value, decimals = estimate["precision_pct"], 2
    while value and decimals < 12 and (round(value, decimals) <= results["precision_pct"]) != estimate["met"]:
        decimals += 1
    return fixed(value, decimals)


def labels(results: StudyResults) -> list[str]:
    """Of each group, then of the whole. A study of one group has only the whole."""
    groups = results["groups"]
    if len(groups) == 1:
        return [groups[0]["name"] or tr("All stoves")]
    return [*(group["name"] for group in groups), tr("All groups, weighted")]


def estimates(results: StudyResults) -> list[tuple[str, Estimate]]:
    return list(zip(labels(results), [*results["groups"], results["overall"]], strict=False))


def savings(results: StudyResults) -> list[tuple[str, Saved]]:
    saving = results["saving"]
    return list(zip(labels(results), [*saving["groups"], saving["overall"]], strict=False)) if saving else []


def precision(study: Study, results: StudyResults) -> Exhibit:
    metric = metric_of(study, results["metric"])

    def entries(estimate: Estimate) -> list[Entry]:
        sign, answer = ANSWERS[estimate["met"]]
        texts = [
            str(estimate["n"]),
            str(estimate["population"] or MISSING),
            *(shown(metric, value) for value in (estimate["mean"], estimate["sd"])),
            fixed(estimate["se"], metric.decimals + 2),
            fixed(estimate["t"], 3),
            interval_text(metric, estimate),
            precision_text(results, estimate),
        ]
        return [*map(Entry, texts), Entry(f"{sign} {tr(answer)}", flagged=not estimate["met"])]

    columns = ["n", "N", tr("Mean"), tr("SD"), tr("SE"), "t", interval_title(results), tr("Precision") + " (%)"]
    note = tr(
        "{metric}. Each stove counts once, by its mean: n stoves were tested of a population of N. SE is the standard error, and the precision is half the interval as a share of the mean.",
        metric=with_unit(metric_title(study, results["metric"]), metric.unit),
    )
    return Exhibit(
        tr("Group"),
        [*columns, tr("{target} met", target=target_text(results))],
        [(label, entries(estimate)) for label, estimate in estimates(results)],
        note,
    )


def verdict(results: StudyResults) -> str:
    sentence = {
        True: N_("Over all stoves, the precision of {precision} % at {confidence} % confidence is met."),
        False: N_("Over all stoves, the precision of {precision} % at {confidence} % confidence is not met."),
        None: N_("Over all stoves, the precision of {precision} % at {confidence} % confidence cannot be judged."),
    }[results["overall"]["met"]]
    said = [tr(sentence, precision=results["precision_pct"], confidence=results["confidence_pct"])]
    if len(groups := results["groups"]) > 1:
        met = sum(bool(group["met"]) for group in groups)
        said.append(tr("Groups that meet it by themselves: {met} of {groups}.", met=met, groups=len(groups)))
    return " ".join(said)


def share_text(saved: Saved) -> tuple[str, str]:
    """The share of fuel saved, and its interval."""
    return fixed(saved["share_pct"], 1), span(fixed(saved["low_pct"], 1), fixed(saved["high_pct"], 1))


def mass_text(saved: Saved, fuel_use: float) -> tuple[str, str]:
    """The mass saved and its interval, to the third digit of the typed fuel use."""
    decimals = max(0, 2 - math.floor(math.log10(fuel_use)))
    return fixed(saved["mass"], decimals), span(fixed(saved["mass_low"], decimals), fixed(saved["mass_high"], decimals))


def baseline_text(study: Study, results: StudyResults) -> str:
    """What the fuel saved is set against."""
    if (saving := results["saving"]) is None:
        return ""
    metric, tested = metric_of(study, saving["metric"]), study.baseline.tested
    values = {"metric": metric.title, "unit": metric.unit}
    if tested is None:
        text = N_("The baseline was typed, not tested, and is taken as exact. {metric}: {value} {unit}.")
        return tr(text, value=saving["baseline"], **values)
    text = N_("The baseline is the tested stove “{stove}”. {metric}: {value} {unit}.")
    return tr(text, stove=shortened(tested.model) or "?", value=shown(metric, saving["baseline"]), **values)


def fuel_saved(study: Study, results: StudyResults) -> Exhibit | None:
    if not results["saving"]:
        return None
    use, unit = study.baseline.fuel_use, study.baseline.fuel_unit
    columns = [with_unit(tr("Fuel saved"), "%"), interval_title(results)]
    notes = [baseline_text(study, results)]
    if use:
        columns += [with_unit(tr("Fuel saved"), unit), interval_title(results)]
        notes.append(
            tr("The baseline's fuel use was typed, and is taken as exact: {use}.", use=f"{brief(use)} {unit}".strip())
        )
    rows = [
        (label, [Entry(text) for text in (*share_text(saved), *(mass_text(saved, use) if use else ()))])
        for label, saved in savings(results)
    ]
    return Exhibit(tr("Group"), columns, rows, " ".join(notes))


def stoves(study: Study, results: StudyResults) -> list[StoveRow]:
    metric = metric_of(study, results["metric"])
    return [
        StoveRow(
            stove.serial,
            stove.size or MISSING,
            row["group"] or MISSING,
            str(stove.sold_in or MISSING),
            MISSING if row["age_years"] is None else str(row["age_years"]),
            str(row["replicates"] or MISSING),
            shown(metric, row["value"]),
            joined([tr(REASONS[row["left_out"]]), stove.excluded], ": ") if row["left_out"] else "",
            stove.tested,
        )
        for stove, row in zip(study.stoves, results["stoves"], strict=True)
    ]


def findings(results: StudyResults) -> list[Group]:
    return [
        Group(each["severity"], each["code"], message(each), departure=each.get("departure", False))
        for each in results["findings"]
    ]


def equations(study: Study, results: StudyResults) -> Sequence[tuple[str, str]]:
    """Those that these results used, each after its name."""
    found = [
        (tr("A group's mean"), tr("m = Σ x / n, where x is one stove's mean. SD is the sample SD of x.")),
        (tr("Its standard error"), tr("SE = SD √((1 − n / N) / n). Without a population, n / N is 0.")),
        (tr("Interval"), tr("m ± t SE, where t is Student's, two-sided, with n − 1 degrees of freedom.")),
        (tr("Precision"), tr("100 t SE / m. It is met if it is at most the target, before any rounding.")),
    ]
    if len(results["groups"]) > 1:
        found += [
            (
                tr("All groups, weighted"),
                tr("W = N / Σ N. The mean is M = Σ W m, with SE² = Σ (W SE)² and SD² = Σ W (SD² + (m − M)²)."),
            ),
            (
                tr("Its degrees of freedom"),
                tr(
                    "Satterthwaite's: (Σ (W SE)²)² / Σ ((W SE)⁴ / (n − 1)). Here: {df}.",
                    df=fixed(results["overall"]["df"], 1),
                ),
            ),
        ]
    if results["saving"]:
        by_amount = tr("1 − the stoves' fuel / the baseline's fuel.")
        share = (
            tr("1 − the baseline's efficiency / the stoves' efficiency.") if by_efficiency(study.method) else by_amount
        )
        ends = (
            tr("Its interval is Fieller's for a ratio of two means, with Satterthwaite's degrees of freedom.")
            if study.baseline.tested
            else tr("Its interval takes the ends of the stoves' interval.")
        )
        found.append((tr("Fuel saved"), f"{share} {ends}"))
    return [*found, (tr("Age"), tr("The year of testing less the year of sale."))]
