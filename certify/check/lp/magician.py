"""Algorithm 1 for any θ, in integers.

With u_l the chance that fewer than l queries have been served, and u_0 = 0, a query is served as
the l-th with probability x_l = p·(min(θ, u_l) − min(θ, u_{l-1})). The last level takes whatever is
still owed, as in the paper, so an infeasible θ breaks the constraint on x_k.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz

from certify.check.lp.columns import Column
from certify.progress import tracked


class Primal(NamedTuple):
    """The output of Algorithm 1. A breakpoint that is never reached is T."""

    x: list[Column]
    breakpoints: tuple[int, ...]
    # For each query: the count below which it is served, and the odds of service at that count.
    rules: list[tuple[int, fmpz, fmpz]]
    feasible: bool  # by Lemma 6; only the checker's word counts


def conservative_magician(p: Sequence[Fraction], k: int, theta: Fraction) -> Primal:
    """Serve each query with probability θ, on the paths that have served the fewest so far."""
    unit, promise = fmpz(theta.denominator), fmpz(theta.numerator)
    zero = fmpz(0)
    u = [unit]  # the levels that have begun; all but the last are below θ
    x, rules, breakpoints, feasible = [], [], [], True
    for t, chance in enumerate(tracked(p, "building the primal"), 1):
        a, b = fmpz(chance.numerator), fmpz(chance.denominator)
        below = [zero, *u[:-1]]
        shares = [high - low for low, high in zip(below, [*u[:-1], promise], strict=True)]
        rules.append((len(u) - 1, shares[-1], u[-1] - below[-1]))
        feasible = feasible and (not a or u[-1] >= promise)
        served = [a * share for share in shares]
        u = [b * mass - flow for mass, flow in zip(u, served, strict=True)]
        unit, promise = unit * b, promise * b
        x.append(Column(served, unit))
        if len(u) < k and u[-1] < promise:
            breakpoints.append(t)
            u.append(unit)
    return Primal(x, (*breakpoints, *[len(p)] * (k - len(u))), rules, feasible)
