"""Backward induction on the instances that give upper bounds."""

import sympy as sp

from derivations.obligations.language import Obligation, When, chain, larger, ordered

p, q, r, n, s, epsilon = sp.symbols("p q r n s epsilon")
m, m_before, m_next = map(sp.Symbol, ("m_j", "m_{j-1}", "m_j'"))

_HALF = sp.S.Half


def before(value: sp.Expr, chance: sp.Expr, reward: sp.Expr, after: sp.Expr = sp.S.Zero) -> sp.Expr:
    """Return a state's value before a query, if serving it leads to a state worth `after`."""
    return value + chance * larger(0, reward + after - value)


FULL_LOAD = Obligation(
    "full-load",
    [chain(n * p * (1 + 2 * epsilon), "=", 2 - 4 * epsilon)],
    [chain(epsilon + n * p * (_HALF + epsilon) + epsilon, "=", 1)],
)
LARGE_QUERY = Obligation(
    "large-query",
    [ordered(0, p, 1), ordered(0, q, 1)],
    [
        chain(before(sp.S.One, p, sp.S.One), "=", 1),
        chain(before(1 - q, p, sp.S.One), "=", 1 - (1 - p) * q),
        chain(before(sp.S.One, sp.S.One, q, 1 - q), "=", 1),
    ],
)
FIRST_TO_COME = Obligation(
    "first-to-come",
    [ordered(0, p, 1), ordered(0, q), ordered(0, s)],
    [chain(before(s * (1 - q), p, s), "=", s * (1 - (1 - p) * q))],
)
MARGINAL_VALUES = Obligation(
    "marginal-values",
    [ordered(0, p, 1), ordered(m, m_before)],
    [
        ordered(m, m_next, m_before),
        When([ordered(r, m)], chain(m_next, "=", m)),
        When([ordered(m_before, r)], chain(m_next, "=", (1 - p) * m + p * m_before)),
    ],
    {m_next: m + p * (larger(0, r - m) - larger(0, r - m_before))},
)
