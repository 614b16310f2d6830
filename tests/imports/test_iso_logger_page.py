"""A log added to an ISO replicate on its logger page."""

from pytest import approx

from tests.imports.test_pages import Bench
from tests.protocols.iso_support import iso_set, with_first
from tests.support import BLANK, codes


def test_logged_pm_is_a_departure_until_its_filter_is_weighed(lab, upload):
    data = with_first(iso_set(1), medium_power=BLANK, low_power=BLANK, high_power__filter=BLANK)
    bench = Bench(lab, upload, with_first(data, high_power__end__time="09:20"))
    bench.add()
    replicate, _ = bench.now()
    assert "Volume through the tunnel" in bench.page and replicate.high_power.exhaust.pm_optical
    assert "optical_pm_alone" in codes(bench.results)

    lab.type(bench.set, 1, "high_power.filter.before_g", "0.1")
    lab.type(bench.set, 1, "high_power.filter.after_g", "0.101")
    replicate, results = bench.now()
    # The log's filter flow is 16.7 L/min.
    assert results["high_power"]["pm_g"] == approx(replicate.high_power.exhaust.volume_m3 / (16.7 * 20))
    assert "optical_pm_alone" not in codes(bench.results)
