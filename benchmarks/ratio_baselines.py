"""Two uncertified ways to γ*_k by the paper's ζ, ψ recursion (Section 3.3)."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath
from flint import arb, arb_poly, ctx

from certify.arithmetic.balls import midpoint
from certify.kunit.ratio.floats import first_guess

Real: TypeAlias = Any  # a number of mpmath or of Arb


def _zeta(psi: list[Real], zero: Real) -> list[Real]:
    zeta = [zero] * (len(psi) + 1)
    for q in reversed(range(len(psi))):
        zeta[q] = (q + 1) * zeta[q + 1] - psi[q]
    return zeta


def _bisect(function: Callable[[Real], Real], low: Real, high: Real, tolerance: Real) -> Real:
    while high - low > tolerance:
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return (low + high) / 2


def nested_bisection(k: int, digits: int) -> Fraction:
    """The procedure as printed: bisection on each switching time, inside bisection on θ."""
    mpmath.mp.dps = digits + 5
    tolerance = mpmath.mpf(10) ** -(digits + 1)

    def excess(theta: Real) -> Real:
        start, psi = mpmath.mpf(0), []
        for level in range(1, k + 1):
            zeta = _zeta(psi, mpmath.mpf(0))[::-1]
            constant = -theta * start - mpmath.polyval(zeta, start) * mpmath.exp(-start) - 1 + theta

            def above(t: Real, zeta: list[Real] = zeta, constant: Real = constant) -> Real:
                return constant + theta * t + mpmath.polyval(zeta, t) * mpmath.exp(-t)

            if level == k:
                break
            start = _bisect(above, start, mpmath.mpf(k), tolerance)
            psi = [mpmath.mpf(0), *(c / q for q, c in enumerate(psi, 1))]
            psi[0] = -theta * mpmath.exp(start) - mpmath.polyval(psi[::-1], start)
        return above(mpmath.mpf(k))

    return Fraction(str(_bisect(excess, mpmath.mpf(0), mpmath.mpf(1), tolerance)))


def _midpoint_excess(k: int, theta: arb, tolerance: arb) -> arb:
    start, step, psi = arb(0), arb(1), []
    for level in range(1, k + 1):
        zeta, below = arb_poly(_zeta(psi, arb(0))), arb_poly(psi)
        constant = -theta * start - zeta(start) * (-start).exp() - 1 + theta
        if level == k:
            break
        t = start + step
        while True:
            decay = (-t).exp()
            change = (constant + theta * t + zeta(t) * decay).mid() / (
                theta + below(t) * decay
            ).mid()
            t = (t - change).mid()
            if abs(change) < tolerance:
                break
        start, step = t, (t - start).mid()
        psi = [arb(0), *(c / q for q, c in enumerate(psi, 1))]
        psi[0] = (-theta * start.exp() - arb_poly(psi)(start)).mid()
    return (constant + theta * k + zeta(arb(k)) * arb(-k).exp()).mid()


def newton_and_secant(k: int, digits: int) -> Fraction:
    """The recursion in Arb midpoints, from the same first guess as the product.

    Its precision is near the least that survives the cancellation, about half a bit a level.
    """
    ctx.prec = 4 * digits + k // 2 + 20
    tolerance = arb(10) ** -(digits // 2 + 2)  # Newton's next change would be its square
    theta = arb(first_guess(k))
    previous = theta + arb(10) ** -6
    previous_excess = _midpoint_excess(k, previous, tolerance)
    while True:
        excess = _midpoint_excess(k, theta, tolerance)
        change = (excess * (theta - previous) / (excess - previous_excess)).mid()
        if abs(change * (theta - previous)) < arb(10) ** -(digits + 3):
            return midpoint(theta - change)
        previous, previous_excess, theta = theta, excess, (theta - change).mid()
