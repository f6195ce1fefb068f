"""Ways in which flint and mpmath lose rigour silently."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from certify import ProofError, UndecidedError, tight_ratio
from certify.arithmetic import balls, intervals
from certify.arithmetic.precision import to_digits, with_rising_precision


def test_an_undecided_comparison_is_a_failure():
    third = balls.ball(Fraction(1, 3))
    with pytest.raises(UndecidedError):
        balls.require_at_most(third, third, "x <= x")
    with pytest.raises(ProofError, match="false that 1 <= 0"):
        balls.require_at_most(arb(1), arb(0), "1 <= 0")


def test_an_undecided_interval_comparison_is_a_failure():
    third = intervals.Intervals(64).number(Fraction(1, 3))
    with pytest.raises(UndecidedError):
        intervals.require_at_most(third, third, "x <= x")


def test_nan_and_infinity_have_no_enclosure():
    with pytest.raises(UndecidedError):
        balls.enclosure(arb("nan"))
    with pytest.raises(UndecidedError):
        balls.require_at_most(arb("nan"), arb(1), "nan <= 1")
    iv = intervals.Intervals(64)
    with pytest.raises(UndecidedError):
        intervals.enclosure(1 / iv.around(iv.number(0), iv.number(1)))


@given(st.fractions())
def test_rationals_stay_inside_their_balls(value):
    with balls.precision(200):
        ball = balls.ball(value)
    # Read at the lower default precision, which must not round the endpoints.
    for bounds in (
        balls.enclosure(ball),
        intervals.enclosure(intervals.Intervals(200).number(value)),
    ):
        assert value in bounds
        assert bounds.width <= abs(value) / 2**190


@pytest.mark.parametrize("x", [Fraction(1, 2**22), Fraction(0), Fraction(-7, 3), Fraction(-900)])
@pytest.mark.parametrize("bits", [53, 64, 150])
def test_interval_exp_contains_the_true_value(x, bits):
    iv = intervals.Intervals(bits)
    ours = intervals.enclosure(iv.exp(iv.number(x)))
    with balls.precision(1000):
        truth = balls.enclosure(balls.ball(x).exp())
    assert ours.lower <= truth.lower and truth.upper <= ours.upper
    assert ours.width < truth.upper / 2 ** (bits - 20)


@pytest.mark.parametrize("x", [Fraction(1, 3), Fraction(-2, 5), Fraction(5)])
def test_interval_exp_adds_its_remainder(x):
    iv = intervals.Intervals(200)
    iv.bits = 8  # stop the series long before rounding matters
    assert balls.midpoint(balls.ball(x).exp()) in intervals.enclosure(iv.exp(iv.number(x)))


def test_precision_is_restored_after_an_error():
    before = ctx.prec, ctx.cap
    with pytest.raises(KeyError), balls.precision(999, 77):
        raise KeyError
    assert (ctx.prec, ctx.cap) == before


def test_threads_do_not_disturb_each_other():
    requests = [(k, digits) for k in (3, 12) for digits in (5, 80, 20, 150)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda request: tight_ratio(*request), requests))
    assert together == [tight_ratio(*request) for request in requests]
    assert ctx.prec == 53


def test_precision_doubles_up_to_its_cap_and_then_fails():
    tried = []

    def attempt(bits):
        tried.append(bits)
        raise UndecidedError("never")

    with pytest.raises(UndecidedError, match="cap of 300 bits"):
        with_rising_precision(attempt, 64, 300)
    assert tried == [64, 128, 256, 300]


def test_a_digit_that_never_settles_is_an_error_not_a_wider_bracket():
    def one_tenth(bits):
        with balls.precision(bits):
            return balls.enclosure(balls.ball(Fraction(1, 10)))

    with pytest.raises(UndecidedError):
        to_digits(one_tenth, 3)
