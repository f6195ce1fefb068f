"""Backward induction and best-fit in symbols."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import sympy as sp

from derivations.builder import at_most
from derivations.steps import only, require_zero


class Query(NamedTuple):
    """It comes with a chance, and then offers a reward for a size."""

    chance: sp.Expr
    size: sp.Expr
    reward: sp.Expr

    def listed(self, index: object) -> sp.Basic:
        """Return the query as an equation, such as (p_1, d_1, r_1) = (1, ε, r)."""
        names = sp.Tuple(*(sp.Symbol(f"{letter}_{index}") for letter in "pdr"))
        return sp.Eq(names, sp.Tuple(*self), evaluate=False)

    def value_before(self, value: sp.Expr, after: sp.Expr = sp.S.Zero) -> sp.Expr:
        """Return a state's value before this query, if serving leads to a state worth `after`."""
        return value + self.chance * sp.Max(0, sp.factor(self.reward + after - value))


def repeated(step: Callable[[sp.Expr], sp.Expr], start: sp.Expr, count: sp.Expr) -> sp.Expr:
    """Return the result of taking an affine step `count` times, from its fixed point and slope."""
    value = sp.Dummy("v")
    slope = sp.expand(step(value)).coeff(value)
    fixed = sp.factor(only(sp.solve(step(value) - value, value, check=False)))
    require_zero(sp.cancel(step(value) - fixed - slope * (value - fixed)), "the step is affine")
    return fixed + (start - fixed) * slope**count


def first_to_come(query: Query, count: sp.Expr) -> sp.Expr:
    """Return the value of room for just one of `count` like queries: the first is best served."""
    share = repeated(lambda later: later + query.chance * (1 - later), sp.S.Zero, count)
    return query.reward * share


def best_fit_step(
    law: Mapping[sp.Expr, sp.Expr],
    query: Query,
    share: sp.Expr,
    sample: Mapping[sp.Symbol, sp.Expr],
) -> tuple[dict[sp.Expr, sp.Expr], list[sp.Basic]]:
    """Take one step of Algorithm 3 as it goes at `sample`. Return it, and when it goes that way."""
    moved, conditions, left = dict(law), [], share
    for used in sorted((x for x in law if x + query.size <= 1), reverse=True):
        is_enough = (left - law[used]).subs(sample) <= 0
        edge = sp.expand(share - left + law[used])
        conditions.append(at_most(share, edge) if is_enough else sp.Ge(share, edge, evaluate=False))
        taken = left if is_enough else law[used]
        moved[used] -= query.chance * taken
        moved[used + query.size] = moved.get(used + query.size, 0) + query.chance * taken
        left -= taken
        if is_enough:
            break
    return {used: sp.expand(mass) for used, mass in moved.items()}, conditions
