"""Proofs that a level's closed form is right, by comparing coefficients of polynomials.

Each exponential becomes a variable of its own, so every identity is one between rational functions
with monomial denominators. The coefficients of the level below stay free symbols: what holds for
any of their values holds for the true ones.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp
from sympy.polys.rings import PolyRing

from derivations.levels import Level, names
from derivations.recursions import rising_slope, saturated_slope, t, theta
from derivations.steps import IdentityError, require_zero


class _Algebra:
    """Polynomials in a level's free symbols, and in e^x and e^−x for x = t, t_l and t_{l+1}."""

    def __init__(self, level: Level) -> None:
        times = [time for time in (t, level.start, level.end) if time.is_Symbol]
        self._pairs = len(times)
        powers = [sp.exp(sign * time) for time in times for sign in (1, -1)]
        free = [*powers, *times, theta, *names("psi", level.number - 1, level.number - 1)]
        self._ring = PolyRing([sp.Dummy() for _ in free], sp.QQ)
        self._known = dict(zip(free, self._ring.gens, strict=True))
        for symbol, definition in level.coefficients.items():
            self._known[symbol] = self._convert(definition)

    def _convert(self, expression: sp.Expr) -> Any:
        if expression in self._known:
            return self._known[expression]
        if expression.is_Add:
            return sum(map(self._convert, expression.args), self._ring.zero)
        if expression.is_Mul:
            return math.prod(map(self._convert, expression.args), start=self._ring.one)
        if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
            return self._convert(expression.base) ** int(expression.exp)
        if expression.is_Rational:
            return self._ring(expression)
        raise IdentityError(f"{expression} has no place in a polynomial times an exponential")

    def require_equal(self, left: sp.Expr, right: sp.Expr, claim: str) -> None:
        """Prove left = right, once each e^x·e^−x is cancelled."""
        totals: dict[tuple[int, ...], Any] = {}
        for powers, coefficient in (self._convert(left) - self._convert(right)).items():
            net = [powers[2 * i] - powers[2 * i + 1] for i in range(self._pairs)]
            key = (*net, *powers[2 * self._pairs :])
            totals[key] = totals.get(key, 0) + coefficient
        require_zero(sum(map(bool, totals.values())), claim)


@cache
def _antiderivative(term: sp.Expr) -> sp.Expr:
    """Integrate t^q or t^q·e^−t. For the latter SymPy knows the incomplete gamma function."""
    power, decay = term.as_independent(sp.exp, as_Add=False)
    if decay == sp.exp(-t):
        return sp.expand(sp.lowergamma(sp.degree(power, t) + 1, t))
    return sp.integrate(term, t)


@cache
def _slope(term: sp.Expr) -> sp.Expr:
    return term.diff(t)


def _termwise(operation: Callable[[sp.Expr], sp.Expr], expression: sp.Expr) -> sp.Expr:
    """Apply a linear operation in t, so that each function of t is worked out only once."""
    parts = (term.as_independent(t, as_Add=False) for term in sp.Add.make_args(expression))
    return sp.Add(*(factor * operation(function) for factor, function in parts))


def _integral(integrand: sp.Expr, start: sp.Expr) -> sp.Expr:
    primitive = _termwise(_antiderivative, integrand)
    return primitive - primitive.xreplace({t: start})


def verify(level: Level) -> None:
    """Prove that each piece solves its ODE, meets its neighbours and is the direct integral.

    The rising piece meets the saturated one exactly when the level's equation holds.
    """
    equal, name = _Algebra(level).require_equal, f"y_{level.number}"
    rising, saturated, slope = level.rising, level.saturated, rising_slope(level.below)
    equal(_termwise(_slope, rising), slope, f"the rising piece of {name} solves its ODE")
    equal(rising.xreplace({t: level.start}), sp.S.Zero, f"{name} starts from 0")
    equal(rising, _integral(slope, level.start), f"the rising piece of {name} is its integral")
    if saturated is None:
        return
    slope = saturated_slope(level.below, saturated)
    equal(_termwise(_slope, saturated), slope, f"the saturated piece of {name} solves its ODE")
    gap = (rising - saturated).xreplace({t: level.end})
    equal(gap, level.equation, f"the pieces of {name} meet where its equation holds")
    # With the integrating factor e^t, the saturated equation is (e^t·y_l)′ = e^t·y_{l-1}.
    gained = _integral(sp.expand_mul(sp.exp(t) * level.below), level.end)
    integrated = sp.exp(-t) * ((1 - theta) * sp.exp(level.end) + gained)
    equal(saturated, integrated, f"the saturated piece of {name} is its integral")
