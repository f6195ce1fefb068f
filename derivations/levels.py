"""The closed form of each y_l, built by the recursions with every coefficient named."""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from derivations import recursions as rules
from derivations.recursions import t, theta


@dataclass(frozen=True)
class Level:
    """y_l is `rising` from `start` to `end`, then `saturated`, which the last level never is.

    `coefficients` defines the symbols of both pieces, each by earlier ones.
    """

    number: int
    start: sp.Expr
    end: sp.Expr
    below: sp.Expr  # the saturated piece of y_{l-1}
    rising: sp.Expr
    saturated: sp.Expr | None
    coefficients: dict[sp.Symbol, sp.Expr]

    @property
    def equation(self) -> sp.Expr:
        """What vanishes when y_l reaches 1 − θ at `end`."""
        return self.rising.xreplace({t: self.end}) - (1 - theta)


@cache
def _recursions() -> tuple[sp.Expr, sp.Expr]:
    results = rules.recursions().results
    return results[rules.ZETA.name], results[rules.PSI.name]


def names(letter: str, level: int, count: int) -> list[sp.Symbol]:
    """Return the symbols letter_{level,0} ... letter_{level,count-1}."""
    return [sp.Symbol(f"{letter}_{level}_{q}") for q in range(count)]


def _series(coefficients: list[sp.Symbol]) -> sp.Expr:
    return sp.Add(*(c * t**q * sp.exp(-t) for q, c in enumerate(coefficients)))


def _solved(linear: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
    """Return the root of a sum in which the unknown stands in one term."""
    rest, term = linear.as_independent(unknown, as_Add=True)
    return sp.Add(*(-part / (term / unknown) for part in sp.Add.make_args(rest)))


def level(number: int, k: int) -> Level:
    """Return level `number` of the k-unit solution."""
    zeta_rule, psi_rule = _recursions()
    start = sp.Symbol(f"t_{number}") if number > 1 else sp.Integer(0)
    end = sp.Symbol(f"t_{number + 1}") if number < k else sp.Integer(k)
    lower, zeta = names("psi", number - 1, number - 1), names("zeta", number, number - 1)
    constant, defined = sp.Symbol(f"zeta_{number}"), {}
    for q in reversed(range(number - 1)):
        known = {rules.NEXT_ZETA: [*zeta, 0][q + 1], rules.PSI_BELOW: lower[q], rules.q: q}
        defined[zeta[q]] = zeta_rule.xreplace(known)
    rising = constant + theta * t + _series(zeta)
    defined[constant] = _solved(rising.xreplace({t: start}), constant)

    saturated = None
    if number < k:
        psi = names("psi", number, number)
        for q in range(1, number):
            defined[psi[q]] = psi_rule.xreplace({rules.EARLIER_PSI_BELOW: lower[q - 1], rules.q: q})
        saturated = 1 + _series(psi)
        defined[psi[0]] = _solved(saturated.xreplace({t: end}) - (1 - theta), psi[0])
    return Level(number, start, end, 1 + _series(lower), rising, saturated, defined)
