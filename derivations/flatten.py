"""The equations for γ*_k in θ and the switching times alone, with no named coefficient.

Every coefficient is linear in the ψ_{l,0}, and each of those is linear in the earlier ones. So an
equation is a sum over chains of levels, of which there are about 2^k. Grouping the chains by the
link that crosses the middle keeps the size near k^(log k).
"""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from derivations.levels import Level, names

_EXPANDED_UP_TO = 4

# A linear form: entry 0 is its constant, and entry j the coefficient of ψ_{j,0}.
_Form = dict[int, sp.Expr]


def _form(expression: sp.Expr, known: dict[sp.Symbol, _Form]) -> _Form:
    terms: dict[int, list[sp.Expr]] = {}
    for term in sp.Add.make_args(expression):
        named = next((factor for factor in sp.Mul.make_args(term) if factor in known), None)
        for j, weight in (known[named] if named else {0: sp.S.One}).items():
            terms.setdefault(j, []).extend(
                part * (term / named if named else term) for part in sp.Add.make_args(weight)
            )
    return {j: sp.Add(*parts) for j, parts in terms.items()}


def flat_equations(levels: Sequence[Level]) -> list[sp.Expr]:
    """Return each level's equation with its coefficients written out."""
    known: dict[sp.Symbol, _Form] = {}
    links: dict[int, _Form] = {}
    for level in levels:
        (first,) = names("psi", level.number, 1)
        for symbol, definition in level.coefficients.items():
            known[symbol] = _form(definition, known)
        if first in known:
            links[level.number], known[first] = known[first], {level.number: sp.S.One}

    def through(link: _Form, low: int, middle: int) -> sp.Expr:
        return sp.Add(*(link.get(a, 0) * chains(low, a) for a in range(low, middle + 1)))

    def value(last: _Form, low: int, high: int) -> sp.Expr:
        """Sum the chains from `low` to a final link `last`, over the levels below `high`."""
        middle = (low + high) // 2
        late = (
            value(last, b, high) * through(links[b], low, middle) for b in range(middle + 1, high)
        )
        return sp.Add(through(last, low, middle), *late)

    @cache
    def chains(low: int, high: int) -> sp.Expr:
        return sp.S.One if low == high else value(links[high], low, high)

    flat = [value(_form(level.equation, known), 0, level.number) for level in levels]
    return [sp.expand(e) for e in flat] if len(levels) <= _EXPANDED_UP_TO else flat
