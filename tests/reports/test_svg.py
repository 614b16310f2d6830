import base64
from xml.etree import ElementTree

import pytest

from apps.engine.working.charts import Chart, Mark, Series
from apps.reports import svg
from apps.reports.axes import Axis


def drawn(*series, **options):
    picture = svg.draw(Chart("Title", "min", "g", series, **options))
    return ElementTree.fromstring(base64.b64decode(picture.partition(",")[2]))


def test_an_axis_places_values_in_proportion_and_ticks_round_ones():
    axis = Axis(0, 42, 100, 16)
    assert [axis.place(value) for value in (0, 21, 42, 99)] == [100, 58, 16, 16]
    assert axis.ticks(5) == [0, 10, 20, 30, 40]


def test_an_axis_has_two_ticks_at_least():
    assert Axis(280, 3500, 52, 0).ticks(3) == [1000, 2000, 3000]


def test_a_logarithmic_axis_gives_each_decade_the_same_room():
    axis = Axis(1, 1000, 0, 90, logarithmic=True)
    assert [axis.place(tick) for tick in axis.ticks(6)] == [0, 30, 60, 90]


def test_a_line_is_broken_where_a_value_is_missing():
    picture = drawn(Series("CO", [0, 1, 2, 3, 4], [1, 2, None, 2, 1]))
    (line,) = (each for each in picture if each.get("stroke") == svg.COLOURS[0])
    assert line.get("d").count("M") == 2 and line.get("d").count("L") == 2


def test_names_stay_text():
    assert "<b>&" in [each.text for each in drawn(Series("", ["<b>&"], [1], "bars"))]


@pytest.mark.parametrize("values", [[], [None], [0], [5, 5], [-3, -1], [1e-12, 1e12], [1e15, 1e15 + 1]])
@pytest.mark.parametrize("style", ["line", "bars", "points"])
@pytest.mark.parametrize("logarithmic", [False, True])
def test_any_values_can_be_drawn(values, style, logarithmic):
    series = Series("", list(range(len(values))), values, style)
    picture = drawn(series, logarithmic=logarithmic, limits=[Mark("Limit", 0)], spans=[Mark("Start", 0)])
    assert "nan" not in ElementTree.tostring(picture).decode()
