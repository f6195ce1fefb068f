"""The recursive dual from the proof of Theorem 1, in integers.

For any breakpoints it is feasible, so its objective bounds θ* from above. With
G_l = Σ_{τ>t} p_τ·(β_{l,τ} − β_{l+1,τ}) and l′ the level whose block holds t, it sets ξ_t = G_{l′}
and β_{l,t} = max(0, ξ_t − G_l). G rises with l (Claim 1), so only the levels below l′ are priced.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from flint import fmpz

from certify.arithmetic.rationals import reduced
from certify.check.lp.columns import Column
from certify.check.lp.conditions import Dual
from certify.progress import tracked


def recursive_dual(p: Sequence[Fraction], breakpoints: Sequence[int]) -> tuple[Dual, Fraction]:
    """Return the dual for the breakpoints t_2 ... t_k, and its objective. It needs p_T > 0."""
    k, one = len(breakpoints) + 1, fmpz(1)
    columns = [Column([one] * (k + 1), one)]
    unit = fmpz(p[-1].denominator)
    weight = objective = fmpz(p[-1].numerator)  # Σ p·ξ and Σ p·β_1 so far
    future = [fmpz(0)] * (k - 1) + [weight]  # G_1 ... G_l′
    for t in tracked(range(len(p) - 1, 0, -1), "building the dual"):
        while len(future) > 1 and t <= breakpoints[len(future) - 2]:
            future.pop()
        a, b = fmpz(p[t - 1].numerator), fmpz(p[t - 1].denominator)
        xi = future[-1]
        columns.append(Column([xi, *(xi - later for later in future[:-1])], unit))
        weight, objective = b * weight + a * xi, b * objective + a * (xi - future[0])
        c = b - a
        future = [c * low + a * high for low, high in pairwise(future)]
        future.append(b * xi)
        unit *= b
    return Dual(columns[::-1], reduced(weight, unit)), reduced(objective, weight)
