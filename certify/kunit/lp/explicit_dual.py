"""The explicit dual (A, B, δ, φ) from the constructive proof of Theorem 1.

A and B are the laws of the number of active queries in part or all of a block, so they are the
coefficients of Π (1 − p + p·z), and nothing is divided by 1 − p. The nested sums of δ and φ are
products of such polynomials, once levels are counted downward from the block's own:

    D_q(z) = Σ_w (δ_{w-1,q} − δ_{w,q})·z^(q−w),    D_k = 1,    D_{q-1} = B_q·D_q / z, rounded down.
"""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz

from certify.arithmetic.balls import rational
from certify.arithmetic.rationals import to_fraction
from certify.check.lp.columns import Column, cofactors, scaled
from certify.check.lp.conditions import Dual


def _column(xi: fmpq, prices: fmpq_poly, count: int) -> Column:
    """Return ξ, then the first `count` coefficients of `prices` from the highest down."""
    ours, theirs = cofactors(xi.q, prices.denom())
    numerators = prices.numer()
    beta = scaled([numerators[i] for i in reversed(range(count))], theirs)
    return Column([xi.p * ours, *beta], xi.q * ours)


def explicit_dual(p: Sequence[Fraction], breakpoints: Sequence[int]) -> tuple[Dual, Fraction]:
    """Return the dual for the breakpoints t_2 ... t_k, and its objective. It needs p_T > 0."""
    k, last = len(breakpoints) + 1, rational(p[-1])
    edges = [0, *(min(time, len(p) - 1) for time in breakpoints), len(p) - 1]
    columns = [Column([fmpz(1)] * (k + 1), fmpz(1))]  # R = 1 until the end
    weight = objective = last
    phi = [fmpq(0)] * (k - 1) + [fmpq(1)]
    differences = fmpq_poly([1])
    for q in range(k, 0, -1):
        running_sum = fmpq_poly([1] * (q - 1))  # 1/(1 − z), as far as it is needed
        delta = (differences * running_sum).truncate(q - 1)  # δ_{w,q} is at z^(q−1−w)
        count, xi = fmpq_poly([1]), phi[q - 1] * last  # A_q(t), which ends as B_q
        for t in range(edges[q], edges[q - 1], -1):
            prices, chance = (delta * count).truncate(q - 1) * last, rational(p[t - 1])
            columns.append(_column(xi, prices, q - 1))
            weight += chance * xi
            objective += chance * prices[q - 2] if q > 1 else 0
            count = (count * fmpq_poly([1 - chance, chance])).truncate(k + 1)
        if edges[q] > edges[q - 1]:
            gains = delta * (1 - count)  # Σ_w (δ_{w-1,q} − δ_{w,q})·(1 − Σ_v B_{q,v})
            for level in range(1, q):
                phi[level - 1] += gains[q - 1 - level]
        differences = (differences * count).truncate(q - 1).right_shift(1)
    return Dual(columns[::-1], to_fraction(weight)), to_fraction(objective / weight)
