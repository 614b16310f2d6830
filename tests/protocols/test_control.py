"""The individuals control chart."""

import pytest

from apps.engine.working.control import Limits, Signal, limits_of, signals

# NIST/SEMATECH e-Handbook of Statistical Methods, 6.3.2.2: the flow rates of ten batches.
FLOW_RATES = [49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1]
ABOUT_ZERO = Limits(n=20, centre=0, mean_moving_range=1.128)  # so the limits are ± 3


def test_the_limits_are_those_of_nists_example():
    limits = limits_of(FLOW_RATES)
    found = (limits.centre, limits.mean_moving_range, limits.lower, limits.upper)
    assert found == pytest.approx((50.81, 1.8778, 45.8159, 55.8041), abs=5e-5)
    assert signals(FLOW_RATES, limits) == [Signal()] * 10


@pytest.mark.parametrize("values", [[], FLOW_RATES[:9], [0.3] * 12, [0.3, 0.1 + 0.2] * 6])
def test_values_that_are_too_few_or_all_alike_give_no_limits(values):
    assert limits_of(values) is None


def test_a_value_on_a_limit_is_within_it():
    values = [ABOUT_ZERO.upper, 3.001, ABOUT_ZERO.lower, -3.001]
    assert [signal.beyond for signal in signals(values, ABOUT_ZERO)] == [0, 1, 0, -1]


@pytest.mark.parametrize(
    ("values", "runs"),
    [
        ([1] * 7 + [-1], [0] * 8),
        ([-1] + [1] * 8, [0] + [1] * 8),
        ([-1] * 9 + [1], [-1] * 9 + [0]),
        ([1] * 4 + [0] + [1] * 4, [0] * 9),
        ([0] * 8, [0] * 8),
    ],
)
def test_a_run_is_eight_in_a_row_on_one_side(values, runs):
    assert [signal.run for signal in signals(values, ABOUT_ZERO)] == runs
