"""The unit-density curve h of Section 5.2, and the sequence γ̂ that averages it."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache

from flint import arb, arb_poly, arb_series, fmpq

from certify.arithmetic.balls import ball, midpoint, precision, rational
from certify.arithmetic.exact import Number, listed, probability
from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import short_text
from certify.check.knapsack.invariant import prove_sequence_feasible
from certify.check.knapsack.unit_density_arb import switching_point, third_speed
from certify.errors import InputError
from certify.knapsack.constants import unit_density_certificate

GRID = 10**12

_BITS = 160
_TERMS = 64  # the third phase lasts under 0.21, a fifth of its series' radius or less
_SHORT = fmpq(1, 10**15)


@cache
def best_gamma0() -> Fraction:
    """Return the certified maximiser, rounded down to ten decimals."""
    return unit_density_certificate(10).gamma0_lower


class _Curve:
    """s = H/γ₀ in Arb midpoints, with s′ = min{1, b − s, b + 1 − 2s − e^−2s} and b = 1/γ₀ − 1.

    s rises at speed 1 until `first`, relaxes toward b until `second`, and then follows a series.
    Either of the first two phases may be empty, and the last may never come.
    """

    def __init__(self, gamma0: Fraction) -> None:
        self.gamma, self.b = ball(gamma0), ball(1 / gamma0 - 1)
        b, u = self.b, switching_point()
        self.series = arb_poly([])
        if b > 3:
            self.first = self.second = arb(2)
            return
        if b - 1 > u:
            start = self.first = self.second = (b + (-(-b).exp()).lambertw()) / 2
        else:
            start, self.first = u, (b - 1).max(arb(0))
            self.second = self.first + ((b - self.first) / (b - u)).log() if b > u else arb(2)
        if self.second < 1:
            s = arb_series([start])
            for _ in range(_TERMS):  # Picard's iteration gains a term each time
                s = start + (b + 1 - 2 * s - (-2 * s).exp()).integral()
            self.series = arb_poly(s.coeffs())

    def integral(self, t: fmpq) -> arb:
        time = arb(t)
        if time > self.second:
            return self.gamma * self.series(time - self.second)
        if time > self.first:
            return self.gamma * (self.b - (self.b - self.first) * (self.first - time).exp())
        return self.gamma * time

    def height(self, t: fmpq) -> arb:
        """Return h just after t."""
        s = self.integral(t) / self.gamma
        return self.gamma * arb(1).min(self.b - s).min(third_speed(self.b, s))


def _gamma0(value: Number | None) -> Fraction:
    gamma0 = best_gamma0() if value is None else probability(value, "γ₀")
    if gamma0 in (0, 1):
        raise InputError("γ₀ must lie strictly between 0 and 1")
    return gamma0


def unit_density_curve(
    times: Iterable[Number], gamma0: Number | None = None
) -> list[tuple[float, float]]:
    """Estimate h(t) and its integral H(t) for the curve of Section 5.2.

    Args:
        times: Each in [0, 1].
        gamma0: The start h(0), by default the best. Above 1/2, h drops at once to 1 − γ₀.

    Returns:
        A pair (h, H) of floats for each time.

    >>> [(round(h, 4), round(total, 4)) for h, total in unit_density_curve([0, 1])]
    [(0.3978, 0.0), (0.222, 0.3557)]
    """
    start, points = (
        _gamma0(gamma0),
        [rational(probability(time, "a time")) for time in listed(times, "the times")],
    )
    with precision(_BITS, _TERMS):
        curve = _Curve(start)
        return [
            (float(curve.height(t).mid() if t else start), float(curve.integral(t).mid()))
            for t in points
        ]


def _averages(curve: _Curve, loads: list[Fraction]) -> Iterator[arb]:
    time, before = fmpq(0), arb(0)
    for load in map(rational, loads):
        time += load
        after = curve.integral(time)
        # Over a very short span the quotient would be noise, and h at its end is just below it.
        yield (after - before) / load if load > _SHORT else curve.height(time)
        before = after


def unit_density_sequence(
    loads: Iterable[Number], gamma0: Number | None = None
) -> tuple[Fraction, ...]:
    """Return γ̂, the averages of h over spans of lengths ψ_t = `loads`, proved feasible (Lemma 5).

    Args:
        loads: Each query's expected size, as a share of the capacity. They sum to at most 1.
        gamma0: As in `unit_density_curve`.

    Returns:
        A `Fraction` for each query, rounded down to twelve decimals. Where ψ_t = 0 it is the
        height of h there.

    >>> [float(gamma) for gamma in unit_density_sequence(["1/2", "1/2"], gamma0=0.4)]
    [0.4, 0.311428200241]
    """
    start = _gamma0(gamma0)
    spans = [probability(load, f"ψ_{t}") for t, load in enumerate(listed(loads, "the loads"), 1)]
    if exact_sum(spans) > 1:
        raise InputError(f"the loads sum to {short_text(exact_sum(spans))}; γ̂ needs at most 1")
    sequence, ticks = [], GRID
    with precision(_BITS, _TERMS):
        # The nudge keeps a value that is on the grid, such as γ₀, from slipping to the one below.
        nudge = arb(10) ** -12
        for average in _averages(_Curve(start), spans):
            ticks = min(ticks, math.floor(midpoint(average * GRID + nudge)))
            sequence.append(Fraction(ticks, GRID))
    prove_sequence_feasible(sequence, spans)
    return tuple(sequence)
