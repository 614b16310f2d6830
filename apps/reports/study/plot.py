"""A study's metric against the age of its stoves."""

from apps.engine.language.words import tr
from apps.engine.working.charts import Chart, Mark, Series
from apps.sampling.document import Study
from apps.sampling.results import StudyResults

from ..charts import COLOURS
from .tables import metric_of, with_unit


def by_age(study: Study, results: StudyResults) -> list[Chart]:
    """A point for each stove that counts, and a colour for each group while there are enough. None without ages."""
    points = [
        (row["group"], age, row["value"])
        for row in results["stoves"]
        if not row["left_out"] and (age := row["age_years"]) is not None
    ]
    if not points:
        return []
    coloured = 1 < len(results["groups"]) <= len(COLOURS)
    names = [group["name"] for group in results["groups"]] if coloured else [tr("Stoves")]
    series = [
        Series(name, [age for _, age, _ in own], [value for *_, value in own], "points")
        for name in names
        if (own := [point for point in points if point[0] == name or not coloured])
    ]
    metric, mean, ages = metric_of(study, results["metric"]), results["overall"]["mean"], [age for _, age, _ in points]
    chart = Chart(
        with_unit(metric.title, metric.unit),
        tr("Age at testing (years)"),
        metric.unit,
        series,
        limits=[] if mean is None else [Mark(tr("Mean"), mean)],
        x_range=(min(0, *ages) - 0.4, max(4, *ages) + 0.6),  # so wide that every tick is a whole year
    )
    return [chart]


def note(results: StudyResults) -> str:
    said = [tr("Each point is one stove's mean. Stoves of different ages may differ in more than their age.")]
    counted = [row for row in results["stoves"] if not row["left_out"]]
    ageless = sum(row["age_years"] is None for row in counted)
    if ageless == len(counted):
        return tr("The plot needs stoves with a result, a year of sale and a date of testing.")
    if ageless:
        said.append(tr("Stoves that are not drawn, for want of a year of sale or a date of testing: {n}.", n=ageless))
    return " ".join(said)
