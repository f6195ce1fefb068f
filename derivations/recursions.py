"""The ζ, ψ recursions of Section 3.3, derived from the ODE for a general index q."""

import sympy as sp

from derivations.builder import Builder, equal
from derivations.steps import Derivation, only

t, theta, q = sp.symbols("t theta q")

# What the two recursions are written in.
ZETA, NEXT_ZETA = sp.Symbol("zeta_{l,q}"), sp.Symbol("zeta_{l,q+1}")
PSI, PSI_BELOW, EARLIER_PSI_BELOW = (
    sp.Symbol("psi_{l,q}"),
    sp.Symbol("psi_{l-1,q}"),
    sp.Symbol("psi_{l-1,q-1}"),
)


def rising_slope(below: sp.Expr) -> sp.Expr:
    """Return the slope of y_l from t_l to t_{l+1}, by Definition 3, given y_{l-1}."""
    return theta - 1 + below


def saturated_slope(below: sp.Expr, own: sp.Expr) -> sp.Expr:
    """Return the slope of y_l after t_{l+1}, by Definition 3."""
    return below - own


def _coefficient(residual: sp.Expr, power: sp.Expr) -> sp.Expr:
    """Return the coefficient of t^power·e^−t."""
    return sp.expand(sp.powsimp(sp.expand(residual * sp.exp(t) / t**power))).coeff(t, 0)


def recursions() -> Derivation:
    """Match the coefficients of one power of t on both sides of each equation."""
    steps = Builder.begin(
        "The $ζ$, $ψ$ recursions for a general index",
        "Under Poisson arrivals, let $y_l(t)$ be the chance that at least $l$ queries have been "
        "served by time $t$. It first rises, as $ζ_l + θt + Σ_q ζ_{l,q} t^q e^{-t}$, and is then "
        "saturated, as $1 + Σ_q ψ_{l,q} t^q e^{-t}$. How do its coefficients follow from those of "
        "the level below?",
    )
    own, below = sp.Function("y_l")(t), sp.Function("y_{l-1}")(t)
    decay = sp.exp(-t)

    steps.define(
        "While level $l$ is rising, it takes whatever the lower levels leave of the rate $θ$.",
        equal(own.diff(t), rising_slope(below)),
    )
    terms = (ZETA * t**q + NEXT_ZETA * t ** (q + 1)) * decay
    slope = sp.powsimp(sp.expand(terms.diff(t)))
    steps.show(
        "Only two terms of $y_l$ can leave a multiple of $t^q e^{-t}$ in its slope.",
        equal(sp.Derivative(terms, t), slope),
    )
    matched = _coefficient(slope + theta - rising_slope(1 + PSI_BELOW * t**q * decay), q)
    steps.show(
        "The level below is saturated. The constants cancel, and the coefficient of $t^q e^{-t}$ "
        "must vanish.",
        equal(matched, 0),
    )
    steps.result(
        "So each $ζ$ follows from the next one up, starting from $ζ_{l,l-1} = 0$.",
        ZETA.name,
        sp.collect(only(sp.solve(matched, ZETA)), NEXT_ZETA),
    )

    steps.define(
        "Once level $l$ is saturated, it serves on every path that has served exactly $l - 1$.",
        equal(own.diff(t), saturated_slope(below, own)),
    )
    term = PSI * t**q * decay
    moved = sp.Add(sp.Derivative(term, t), term, evaluate=False)
    steps.show(
        "Move $y_l$ to the left. Each of its terms then loses one power of $t$.",
        equal(moved, sp.powsimp(sp.expand(term.diff(t) + term))),
    )
    lower = 1 + EARLIER_PSI_BELOW * t ** (q - 1) * decay
    residual = term.diff(t) - saturated_slope(lower, 1 + term)
    steps.result(
        "Matching $t^{q-1} e^{-t}$ gives every $ψ$ but the first, which continuity fixes.",
        PSI.name,
        only(sp.solve(_coefficient(residual, q - 1), PSI)),
    )
    return steps.finish()
