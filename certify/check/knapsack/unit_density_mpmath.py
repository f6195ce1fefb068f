"""The time that the unit-density curve takes, by Taylor series in intervals: a second opinion."""

from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.intervals import Interval, Intervals, enclosure, require_at_most
from certify.errors import UndecidedError


def _switching_point(iv: Intervals) -> Interval:
    """Enclose the positive root u of the concave function 1 − s − e^−2s by a change of sign."""
    guess, radius = iv.number(Fraction(4, 5)), iv.number(Fraction(64, 2**iv.bits))
    for _ in range(iv.bits.bit_length()):
        decay = iv.exp(-2 * guess)
        guess = (guess - (1 - guess - decay) / (2 * decay - 1)).mid
    radius *= iv.bits  # the rounding errors of exp grow with its number of terms
    left, right = guess - radius, guess + radius
    if (
        enclosure(1 - left - iv.exp(-2 * left)).lower
        > 0
        > enclosure(1 - right - iv.exp(-2 * right)).upper
    ):
        return iv.around(guess, radius)
    raise UndecidedError("the switching point could not be enclosed")


def _minus_log(iv: Intervals, x: Interval) -> Interval:
    """Enclose −log x for 1/5 <= x <= 1, as 2·artanh z with z = (1 − x)/(1 + x) <= 2/3."""
    z = (1 - x) / (1 + x)
    total, power = iv.number(0), z
    for n in range(1, 2 * iv.bits, 2):
        total, power = total + power / n, power * z * z
    return 2 * iv.around(total, 2 * power)  # the rest is below a geometric series of ratio 1/2


def _piece(iv: Intervals, speed: Interval, decay: Interval, length: Interval) -> Interval:
    """Enclose the integral of 1/g over `length` from a point s >= u with g = speed, e^−2s = decay.

    There g <= 1. Within R = g/4 of the point, |g′| <= 3 and so |g| >= R. By Cauchy's estimate the
    n-th term of the integral is at most (length/R)^(n+1), and the caller keeps length/R <= 1/2.
    """
    require_at_most(8 * abs(length), speed, "a step of the quadrature is short enough")
    # The series of g, and of its reciprocal, in units of `length`.
    factor, g = decay, [speed]
    for n in range(1, iv.bits):
        factor = -2 * length * factor / n
        g.append(-factor - 2 * length if n == 1 else -factor)
    inverse = [1 / speed]
    for _ in range(1, iv.bits):
        inverse.append(-sum(a * b for a, b in zip(g[1:], reversed(inverse), strict=False)) / speed)
    total = length * sum(coefficient / n for n, coefficient in enumerate(inverse, 1))
    return iv.around(total, iv.number(Fraction(1, 2**iv.bits)))


def three_phase_time(b: Fraction, end: Fraction, bits: int) -> Enclosure:
    """Enclose the time to reach s = `end`, given 1 <= b <= 1 + u and u <= end."""
    iv = Intervals(bits)
    room, last, s = iv.number(b), iv.number(end), _switching_point(iv)
    require_at_most(iv.exp(-2 * last), room + 1 - 2 * last, "the curve ever reaches the level")
    total = room - 1 + _minus_log(iv, room - s)
    for _ in range(16 * bits):
        decay = iv.exp(-2 * s)
        speed = room + 1 - 2 * s - decay
        step = (speed / 9).a
        if enclosure(last - s).upper <= enclosure(step).lower:
            return enclosure(total + _piece(iv, speed, decay, last - s))
        total, s = total + _piece(iv, speed, decay, step), s + step
    raise UndecidedError("the curve nearly stops before the level")
