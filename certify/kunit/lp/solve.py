"""The exact optimum θ*(p) of the k-unit LP (Theorem 1), with its policy and its proof.

The recursive dual is feasible for any breakpoints, so its objective bounds θ* from above. Setting θ
to that objective at θ's own breakpoints is Newton's method on a concave, piecewise linear function.
It runs in floats and finishes in integers over a common denominator, because reducing every
fraction would cost far more than the LP. Queries after the last positive probability are left out
of the dual, as Theorem 1 needs p_T > 0.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Literal, TypeAlias

from certify.arithmetic.exact import Number, probability, whole_number
from certify.check.kinds import check_certificate
from certify.check.lp.certificate import MAX_ENTRIES, MAX_LP_K, LpCertificate
from certify.check.lp.columns import Column
from certify.check.lp.conditions import Dual, primal_violations
from certify.check.lp.magician import Primal, conservative_magician
from certify.errors import InputError, ProofError, quoted
from certify.kunit.lp.dual import recursive_dual
from certify.kunit.lp.explicit_dual import explicit_dual
from certify.kunit.lp.floats import solve_in_floats
from certify.kunit.lp.inputs import probabilities
from certify.kunit.lp.result import LpEstimate, LpSolution, MagicianSolution

Construction: TypeAlias = Literal["recursive", "explicit"]

MAX_DENOMINATOR_BITS = 300_000  # B, the bits of all the denominators together
MAX_EXACT_WORK = 10**9  # k·T·B
MAX_EXPLICIT_K = 200
MAX_FLOAT_WORK = 10**9  # k·T


def _require_exact_size(k: int, horizon: int, bits: float) -> None:
    """Refuse an input that is too long for fractions."""
    for size, name, limit in (
        (k * horizon, "k·T", MAX_ENTRIES),
        (bits, "B, the bits of all its denominators,", MAX_DENOMINATOR_BITS),
        (k * horizon * bits, "k·T times the bits of all its denominators", MAX_EXACT_WORK),
    ):
        if size > limit:
            raise InputError(
                f"the input is too long for exact fractions: {name} is {size:,.0f}, past the limit "
                f"of {limit:,}; use --float (in Python, estimate_lp) for an estimate"
            )


def _exact_input(
    p: str | Iterable[Number], k: int, theta: Fraction = Fraction(1)
) -> tuple[tuple[Fraction, ...], int]:
    k, chances = whole_number(k, "k", 1, MAX_LP_K), probabilities(p)
    bits = sum(math.log2(value.denominator) for value in (*chances, theta))
    _require_exact_size(k, len(chances), bits)
    return chances, k


def _without_final_zeros(p: tuple[Fraction, ...]) -> tuple[Fraction, ...]:
    """Theorem 1 needs p_T > 0, and queries after the last possible one change nothing."""
    return p[: next((t for t in range(len(p), 0, -1) if p[t - 1]), 0)]


def magician_solution(p: str | Iterable[Number], k: int, theta: Number) -> MagicianSolution:
    """Run Algorithm 1 at any θ in [0, 1], and let the checker say whether it is feasible.

    Args:
        p: As in `solve_lp`.
        k: The number of units.
        theta: The probability with which each active query is to be served.

    Returns:
        A `MagicianSolution`.

    >>> magician_solution("1/2,1/2", 1, 0.6).x
    ((Fraction(3, 10), Fraction(3, 10)),)
    """
    value = probability(theta, "θ")
    chances, k = _exact_input(p, k, value)
    primal = conservative_magician(chances, k, value)
    failure = next((why for _, why in primal_violations(k, chances, value, primal.x)), None)
    return MagicianSolution(k, chances, value, failure, primal)


def _optimum(p: tuple[Fraction, ...], k: int, dual: Construction) -> tuple[Fraction, Primal, Dual]:
    """Finish the float search exactly. A dual's objective that is feasible is optimal."""
    live = _without_final_zeros(p)
    padding = [Column((), 1)] * (len(p) - len(live))
    if not live:
        return Fraction(1), conservative_magician(p, k, Fraction(1)), Dual(padding, Fraction(1))
    breakpoints: Sequence[int] = solve_in_floats(live, k).breakpoints
    construct, previous = recursive_dual if dual == "recursive" else explicit_dual, None
    while True:
        prices, theta = construct(live, breakpoints)
        if previous is not None and theta >= previous:
            raise ProofError("the upper bounds on θ* stopped falling before one was feasible")
        primal = conservative_magician(p, k, theta)
        if primal.feasible:
            return theta, primal, Dual([*prices.columns, *padding], prices.scale)
        breakpoints, previous = primal.breakpoints, theta


def solve_lp(p: str | Iterable[Number], k: int, *, dual: Construction = "recursive") -> LpSolution:
    """Return θ*(p), the largest probability with which k units can serve every active query.

    Args:
        p: Each query's probability of being active, as a list or as text with commas.
        k: The number of units.
        dual: Which of the paper's duals proves it: "recursive" or "explicit".

    Returns:
        An `LpSolution`, which the checker has proved optimal.

    >>> solution = solve_lp([0.5] * 4, k=2)
    >>> solution.theta, solution.breakpoints
    (Fraction(14, 19), (1,))
    """
    if dual not in ("recursive", "explicit"):
        raise InputError(f"unknown dual {quoted(dual)}; choose recursive or explicit")
    chances, k = _exact_input(p, k)
    if dual == "explicit":
        whole_number(k, "k for the explicit dual", 1, MAX_EXPLICIT_K)
    theta, primal, prices = _optimum(chances, k, dual)
    certificate = LpCertificate(k, chances, theta, primal.x, prices)
    check_certificate(certificate)
    return LpSolution(k, chances, theta, None, primal, certificate)


def estimate_lp(p: str | Iterable[Number], k: int) -> LpEstimate:
    """Estimate θ*(p) in floating point, for inputs too long for `solve_lp`. Not certified.

    Args:
        p: As in `solve_lp`.
        k: The number of units.

    Returns:
        An `LpEstimate`.

    >>> round(estimate_lp([0.5] * 4, k=2).theta, 6)
    0.736842
    """
    k, chances = whole_number(k, "k", 1, MAX_LP_K), probabilities(p)
    whole_number(k * len(chances), "k·T", 1, MAX_FLOAT_WORK)
    theta, times, xi = solve_in_floats(chances, k)
    return LpEstimate(k, chances, theta, tuple(times), tuple(xi.tolist()))
