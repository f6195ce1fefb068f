"""The ζ, ψ recursions of Section 3.3, derived from the ODE for a general index q."""

import sympy as sp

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
    result = Derivation(r"The $\zeta$, $\psi$ recursions for a general index")
    own, below = sp.Function("y_l")(t), sp.Function("y_{l-1}")(t)
    decay = sp.exp(-t)

    result._state(
        r"While level $l$ is rising, it takes whatever the lower levels leave of the rate "
        r"$\theta$.",
        own.diff(t),
        rising_slope(below),
    )
    terms = (ZETA * t**q + NEXT_ZETA * t ** (q + 1)) * decay
    slope = sp.powsimp(sp.expand(terms.diff(t)))
    result._state(
        r"Only two terms of $y_l$ can leave a multiple of $t^q e^{-t}$ in its slope.",
        sp.Derivative(terms, t),
        slope,
    )
    residual = slope + theta - rising_slope(1 + PSI_BELOW * t**q * decay)
    matched = _coefficient(residual, q)
    result._state(
        r"The level below is saturated, $1$ plus terms $\psi_{l-1,q} t^q e^{-t}$. The constants "
        r"cancel, and the coefficient of $t^q e^{-t}$ must vanish.",
        matched,
        0,
    )
    result._define(
        r"So each $\zeta$ follows from the next one up, starting from $\zeta_{l,l-1} = 0$.",
        ZETA.name,
        sp.collect(only(sp.solve(matched, ZETA)), NEXT_ZETA),
    )

    result._state(
        r"Once level $l$ is saturated, it serves on every path that has served exactly $l - 1$.",
        own.diff(t),
        saturated_slope(below, own),
    )
    term = PSI * t**q * decay
    result._state(
        r"Move $y_l$ to the left. Each of its terms then loses one power of $t$.",
        sp.Add(sp.Derivative(term, t), term, evaluate=False),
        sp.powsimp(sp.expand(term.diff(t) + term)),
    )
    residual = term.diff(t) - saturated_slope(
        1 + EARLIER_PSI_BELOW * t ** (q - 1) * decay, 1 + term
    )
    result._define(
        r"Matching $t^{q-1} e^{-t}$ gives every $\psi$ but the first, which continuity fixes.",
        PSI.name,
        only(sp.solve(_coefficient(residual, q - 1), PSI)),
    )
    return result
