"""Estimates of the points at which the paper's other constants are attained. Not trusted."""

from fractions import Fraction

from flint import arb, arb_series

from certify.arithmetic.balls import midpoint, precision
from certify.arithmetic.enclosure import round_down
from certify.arithmetic.precision import bits_for_digits
from certify.check.knapsack.unit_density_arb import (
    switching_point,
    third_phase_integral,
    third_speed,
)
from certify.roots import newton


def _newton_step(b: arb, c: arb) -> tuple[arb, arb]:
    """Improve (b, c) toward τ = 1 and ∂τ/∂b = 0, where b = 1/γ₀ − 1 and c is the level."""
    end, second = c * (b + 1), 1 / (b - switching_point())
    last = 1 / third_speed(b, end)
    bend = 2 * (1 - (-2 * end).exp()) * last * last  # the slope of 1/g at the end
    one, two, three = (third_phase_integral(b, end, power) for power in (1, 2, 3))
    late = b - 2 + second.log() + one
    by_b, by_c = 1 - second - two + c * last, (b + 1) * last
    by_bb = second * second + 2 * three - 2 * c * last * last + c * c * bend
    by_bc = last - (b + 1) * last * last + end * bend
    determinant = by_b * by_bc - by_c * by_bb
    return (
        (b - (late * by_bc - by_c * by_b) / determinant).mid(),
        (c - (by_b * by_b - by_bb * late) / determinant).mid(),
    )


def best_curve(digits: int) -> tuple[Fraction, Fraction]:
    """Estimate the maximiser γ₀ and the maximum, doubling the precision with each step."""
    ladder = [bits_for_digits(digits) + 30]
    while ladder[-1] > 64:
        ladder.append(ladder[-1] // 2 + 12)
    b, c = arb(1.5), arb(0.35)
    for bits in [64] * 5 + ladder[::-1]:
        with precision(bits):
            b, c = _newton_step(b, c)
    return 1 / (1 + midpoint(b)), midpoint(c)


def _slope_of_g(rate: arb) -> tuple[arb, arb]:
    """Return two derivatives of g where its branches meet, r_1 = r_2 = 1/(1 − e^−λ)."""
    x = arb_series([rate, 1])
    none = (-x).exp()
    reward = 1 / (1 - none)
    prophet = 3 * reward + (1 - reward) * (2 + x) * none
    _, slope, curve = ((1 + reward) / prophet).coeffs()
    return slope, 2 * curve


def best_point(places: int) -> tuple[Fraction, Fraction]:
    """Estimate the reward and the rate at which g is least."""
    with precision(bits_for_digits(places) + 20, series_terms=3):
        rate = newton(_slope_of_g, arb(1), arb(0.5), arb(2))
        reward = 1 / (1 - (-rate).exp())
        return round_down(midpoint(reward), places), round_down(midpoint(rate), places)
