"""What a study's reader must be told. An error keeps it from being issued."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from apps.engine.language.words import N_, searchable
from apps.engine.protocol import Ref
from apps.engine.working.findings import Finding, Severity, error, warning

from .counting import Counted, Reason
from .document import Study, Tested
from .estimates import Estimate
from .saving import Saved, by_efficiency

MAX_NAMED = 10
# A percentage as small as this was probably meant as a fraction.
FRACTION_PCT = 1

_LEFT_OUT: dict[Reason, tuple[Severity, str]] = {
    "excluded": ("warning", N_("The lab left these stoves out, each for a stated reason: {stoves}.")),
    "repeated": ("error", N_("These stoves, or their reports, are listed twice, and count only once: {stoves}.")),
    "no_group": ("error", N_("These stoves are in none of the groups, and are left out: {stoves}.")),
    "not_approved": ("warning", N_("These stoves have no approved report, and are left out: {stoves}.")),
    "no_value": ("warning", N_("These stoves have no result for this metric, and are left out: {stoves}.")),
}


def listed(names: Iterable[str]) -> str:
    every = list(names)
    rest = f" … (+{len(every) - MAX_NAMED})" if len(every) > MAX_NAMED else ""
    return ", ".join(every[:MAX_NAMED]) + rest


def _kinds(texts: Iterable[str]) -> list[str]:
    """Apart from case and accents. A blank is a kind of its own."""
    return list({searchable(text): text or "?" for text in texts}.values())


def _counting(study: Study, rows: Sequence[Counted]) -> list[tuple[Counted, Tested]]:
    pairs = zip(rows, study.stoves, strict=True)
    return [(row, stove.tested) for row, stove in pairs if stove.tested and not row["left_out"]]


def departed(title: str, serials: Sequence[str]) -> Finding:
    text = N_("A departure from the protocol in the tests of {stoves}: {label}.")
    return warning("stove_departure", "stoves", text, label=title, stoves=listed(serials))


def baseline_departed(title: str) -> Finding:
    text = N_("A departure from the protocol in the baseline's test: {label}.")
    return warning("baseline_departure", "baseline", text, label=title)


def of_stoves(study: Study, ref: Ref, rows: Sequence[Counted]) -> Iterator[Finding]:
    for reason, (severity, text) in _LEFT_OUT.items():
        if serials := [row["serial"] for row in rows if row["left_out"] == reason]:
            yield Finding(f"stove_{reason}", severity, "stoves", text, {"stoves": listed(serials)})
    counting, needed = _counting(study, rows), study.method.min_replicates
    if few := [row["serial"] for row, _ in counting if row["replicates"] < needed]:
        text = N_("The means of these stoves rest on fewer than {needed} replicates: {stoves}.")
        yield warning("few_replicates", "stoves", text, needed=needed, stoves=listed(few))
    if early := [row["serial"] for row, _ in counting if (row["age_years"] or 0) < 0]:
        text = N_("These stoves were tested before their year of sale: {stoves}. Check both dates.")
        yield warning("tested_before_sale", "stoves", text, stoves=listed(early))
    figures = [tuple(sorted(tested.means.items())) for _, tested in counting]
    times = Counter(figures)
    if alike := [row["serial"] for (row, _), each in zip(counting, figures, strict=True) if times[each] > 1]:
        text = N_("Every result of these stoves equals another stove's: {stoves}. Was one test entered twice?")
        yield warning("same_results", "stoves", text, stoves=listed(alike))
    if study.made_up:
        yield warning("made_up", "stoves", N_("Some or all of these figures are made up."))
    yield from _unlike([tested for _, tested in counting], ref)


def _unlike(tests: Sequence[Tested], ref: Ref) -> Iterator[Finding]:
    if len(models := _kinds(test.model for test in tests)) > 1:
        text = N_("The stoves' tests name different models: {models}.")
        yield warning("mixed_models", "stoves", text, models=listed(models))
    if len(fuels := _kinds(test.fuel for test in tests)) > 1:
        text = N_("The stoves were tested with different fuels: {fuels}.")
        yield warning("mixed_fuels", "stoves", text, fuels=listed(fuels))
    if len(versions := sorted({test.calculator for test in tests})) > 1:
        text = N_("The stoves' results come from different versions of the calculator: {versions}.")
        yield warning("mixed_calculators", "stoves", text, versions=listed(map(str, versions)))
    if len(names := _kinds(test.names.get(ref.section, "") for test in tests)) > 1:
        text = N_("This metric stands for different things in different tests: {names}.")
        yield error("mixed_names", "metric", text, names=listed(names))
    for label in _unlike_bases(tests):
        yield warning("mixed_basis", "stoves", N_("The stoves' tests differ in this: {label}."), label=label)


def _unlike_bases(tests: Sequence[Tested]) -> list[str]:
    labels = dict.fromkeys(label for test in tests for label in test.basis)
    return [label for label in labels if len(_kinds(test.basis.get(label, "") for test in tests)) > 1]


def of_estimates(study: Study, groups: Sequence[Estimate], overall: Estimate) -> Iterator[Finding]:
    if len(groups) == 1 or not overall["n"]:
        yield from _of_whole(overall)
    else:
        for index, (group, estimate) in enumerate(zip(study.strata, groups, strict=True)):
            yield from _of_group(f"groups.{index}", group.name, estimate)
    if study.precision_pct < FRACTION_PCT:
        text = N_("The target precision is only {value} %. Is it a fraction? Type 10 for 10 %.")
        yield warning("precision_unusual", "precision_pct", text, value=study.precision_pct)
    if any(each["mean"] is not None and each["mean"] <= 0 for each in (*groups, overall)):
        text = N_("A mean of zero or below has no precision, since that is a share of the mean.")
        yield warning("mean_not_positive", "metric", text)


def _of_whole(estimate: Estimate) -> Iterator[Finding]:
    n, population = estimate["n"], estimate["population"]
    if not n:
        yield error("no_stoves", "stoves", N_("No stove has a result yet."))
    elif population and n > population:
        text = N_("{n} stoves were tested, but the population is only {population}.")
        yield error("above_population", "groups.0", text, n=n, population=population)
    elif estimate["se"] is None:
        yield warning("one_stove", "stoves", N_("One stove gives no interval. Test at least two."))
    elif population is None:
        text = N_("No population is given, so it is taken as very large. That can only widen the interval.")
        yield warning("no_population", "groups.0", text)


def _of_group(path: str, name: str, estimate: Estimate) -> Iterator[Finding]:
    n, population = estimate["n"], estimate["population"]
    if population is None:
        text = N_("The group “{group}” has no population, so the groups cannot be weighted into an overall figure.")
        yield warning("no_population", path, text, group=name)
    if not n:
        text = N_("No stove of the group “{group}” has a result, so there is no overall figure.")
        yield error("empty_group", path, text, group=name)
    elif population and n > population:
        text = N_("{n} stoves of the group “{group}” were tested, but its population is only {population}.")
        yield error("above_population", path, text, group=name, n=n, population=population)
    elif estimate["se"] is None:
        text = N_("The group “{group}” has one stove with a result, so neither it nor the whole has an interval.")
        yield warning("one_stove", path, text, group=name)


def of_baseline(study: Study) -> Iterator[Finding]:
    """After an error, no saving is worked out."""
    baseline, main = study.baseline, study.method.main_figure
    typed, tested = baseline.figure, baseline.tested
    if not (typed or tested or baseline.awaited):
        if baseline.fuel_use:
            text = N_("The baseline's fuel use alone gives no saving. Type a baseline figure, or choose a test set.")
            yield warning("no_baseline", "baseline", text)
    elif main is None:
        yield error("no_main_figure", "baseline", N_("This protocol has no figure that gives a fuel saving."))
    elif typed and (tested or baseline.awaited):
        yield error("two_baselines", "baseline", N_("Give a typed baseline or a baseline test set, but not both."))
    elif tested:
        yield from _of_baseline_set(study, tested, main)
    elif not typed:
        yield error("baseline_not_approved", "baseline", N_("The baseline test set has no approved report."))
    elif by_efficiency(study.method) and typed > 100:
        yield error("baseline_impossible", "baseline.figure", N_("An efficiency cannot be above 100 %."))
    elif by_efficiency(study.method) and typed <= FRACTION_PCT:
        text = N_("The baseline efficiency is only {value} %. Is it a fraction? Type 12 for 12 %.")
        yield warning("baseline_unusual", "baseline.figure", text, value=typed)


def _of_baseline_set(study: Study, baseline: Tested, main: Ref) -> Iterator[Finding]:
    tests = [stove.tested for stove in study.stoves if stove.tested]
    if baseline.means.get(str(main), 0) <= 0 or not baseline.count(main):
        text = N_("The baseline test set has no result above zero for this: {label}.")
        yield error("baseline_no_value", "baseline", text, label=study.method.metric(main).label)
        return
    if baseline.report and any(test.report and test.report.number == baseline.report.number for test in tests):
        yield error("baseline_is_stove", "baseline", N_("The baseline test set is also one of the study's stoves."))
    if baseline.count(main) < study.method.min_replicates:
        text = N_("The baseline's mean rests on fewer than {needed} replicates.")
        yield warning("baseline_few_replicates", "baseline", text, needed=study.method.min_replicates)
    if any(searchable(test.fuel) != searchable(baseline.fuel) for test in tests):
        text = N_("The baseline was tested with another fuel ({fuel}), so the saving is not one of like for like.")
        yield warning("baseline_other_fuel", "baseline", text, fuel=baseline.fuel or "?")
    if any(test.calculator != baseline.calculator for test in tests):
        text = N_("The baseline's results come from another version of the calculator than some stoves'.")
        yield warning("baseline_other_calculator", "baseline", text)
    for label in _unlike_bases([baseline, *tests]):
        text = N_("The baseline's test differs from some stoves' in this: {label}.")
        yield warning("baseline_other_basis", "baseline", text, label=label)


def of_saving(study: Study, ref: Ref, rows: Sequence[Counted], savings: Sequence[Saved]) -> Iterator[Finding]:
    """`rows` are for the protocol's main figure, which `ref` need not be."""
    if ref != study.method.main_figure and (lacking := [r["serial"] for r in rows if r["left_out"] == "no_value"]):
        text = N_("These stoves lack the figure that gives the fuel saved, and are left out of it: {stoves}.")
        yield warning("saving_left_out", "baseline", text, stoves=listed(lacking))
    shares = [each for each in savings if each["share_pct"] is not None]
    if any(each["low_pct"] is None for each in shares):
        text = N_("Some of the fuel saved has no interval, because the tests are too few or vary too much.")
        yield warning("saving_no_interval", "baseline", text)
    if any((each["share_pct"] or 0) < 0 for each in shares):
        text = N_("A saving below zero means that these stoves use more fuel than the baseline.")
        yield warning("saving_negative", "baseline", text)
