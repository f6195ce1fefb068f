"""The series in integers are far within their stated error."""

import random

import mpmath
import pytest

from certify import read_instance
from certify.arithmetic import fixed_point
from certify.check.counts import reach
from certify.check.forecast import classes_in_turn, rounding
from certify.check.forecast.values import ForecastValues


@pytest.mark.parametrize("bits", [94, 213, 2100])
def test_against_mpmath(bits):
    generator, slack = random.Random(bits), fixed_point.ERROR >> 20
    ends = [0, *(generator.randrange(40 << bits) >> generator.randrange(9) for _ in range(8))]
    areas = fixed_point.bell_areas(ends, bits)
    with mpmath.workprec(2 * bits):
        for end in ends:
            true = mpmath.sqrt(mpmath.pi / 2) * mpmath.erf(
                mpmath.ldexp(end, -bits) / mpmath.sqrt(2)
            )
            assert abs(areas[end] - mpmath.ldexp(true, bits)) < slack
        for _ in range(60):
            under = generator.randint(1, 10 ** generator.randint(1, 60))
            over = under * generator.choice([0, 1, 2, 60, 5000]) + generator.randrange(under)
            ratio = mpmath.mpf(over) / under
            assert (
                abs(fixed_point.decay(over, under, bits) - mpmath.ldexp(mpmath.exp(-ratio), bits))
                < slack
            )
            found = fixed_point.log(over + under, under, bits)
            assert abs(found - mpmath.ldexp(mpmath.log(1 + ratio), bits)) < slack


def test_the_limits_on_a_forecast_keep_each_series_where_its_error_is_known(monkeypatch):
    for module in (classes_in_turn, rounding):
        monkeypatch.setattr(module, "working_digits", lambda _: rounding.MAX_WORKING_DIGITS)
    values = ForecastValues(read_instance({"fare": [1], "demand": [5]}, 3))
    bits, (integral,) = values.classes.bits, values.integrals
    assert max(bits + fixed_point.GUARD_BITS, integral._low._bits) <= fixed_point.MAX_FIXED_BITS
    assert reach(bits) <= fixed_point.BELL_REACH
    assert classes_in_turn.MAX_NORMAL_STEPS <= fixed_point.MAX_BELL_POINTS
