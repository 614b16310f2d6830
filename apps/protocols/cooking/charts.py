"""The cooking tests' chart of a whole set."""

from collections.abc import Callable, Sequence

from apps.engine.language.words import tr
from apps.engine.working.charts import Chart, Series
from apps.engine.working.metrics import Section

from .document import MealWorksheet
from .metrics import COOKING
from .report_groups import by_cook


def against_time(section: Section, key: str) -> Callable[[Sequence[MealWorksheet]], list[Chart]]:
    """A point for each meal, marked by its cook, which shows whether the cooks differ more than their own meals do."""
    time, metric = section.by_key["duration_min"], section.by_key[key]

    def charts(meals: Sequence[MealWorksheet]) -> list[Chart]:
        series = []
        for look, (label, own) in enumerate(by_cook(meals)):
            pairs = [(sheet.get(COOKING, time.key).value, sheet.get(COOKING, key).value) for sheet in own]
            if points := [(x, y) for x, y in pairs if x is not None and y is not None]:
                minutes, values = zip(*points, strict=True)
                series.append(Series(label, minutes, values, "points", look=look))
        title = tr("{metric}, by cook", metric=metric.title)
        return [Chart(title, f"{time.title} ({time.unit})", metric.unit, series)] if series else []

    return charts
