"""What an obligation is, and how it is handed to a checker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy as sp

from derivations.printing import as_text, expression_latex

_OPERATORS = {sp.Add: "+", sp.Mul: "*", sp.Min: "min", sp.Max: "max"}


def smaller(a: Any, b: Any) -> sp.Expr:
    """Return min(a, b), which SymPy is not asked to decide."""
    return sp.Min(a, b, evaluate=False)


def larger(a: Any, b: Any) -> sp.Expr:
    """Return max(a, b), which SymPy is not asked to decide."""
    return sp.Max(a, b, evaluate=False)


@dataclass(frozen=True)
class Chain:
    """Terms with a sign between each two, such as 0 ≤ p ≤ 1."""

    terms: tuple[sp.Expr, ...]
    signs: tuple[str, ...]

    def written(self, latex: bool) -> str:
        """Return it as LaTeX or as text."""
        first, *others = map(expression_latex if latex else as_text, self.terms)
        signs = [r"\le" if latex and sign == "≤" else sign for sign in self.signs]
        return " ".join([first, *(f"{s} {t}" for s, t in zip(signs, others, strict=True))])


def chain(*parts: Any) -> Chain:
    """Return the chain with these terms and the signs "≤", "<" or "=" between them."""
    return Chain(tuple(map(sp.S, parts[::2])), parts[1::2])


def ordered(*terms: Any) -> Chain:
    """Return the chain in which each term is at most the next."""
    return Chain(tuple(map(sp.S, terms)), ("≤",) * (len(terms) - 1))


@dataclass(frozen=True)
class When:
    """If the conditions hold, so does the consequence."""

    conditions: Sequence[Chain]
    consequence: Chain

    def written(self, latex: bool) -> str:
        """Return it as LaTeX or as text."""
        given = (r",\; " if latex else ", ").join(c.written(latex) for c in self.conditions)
        arrow = r"\;\Rightarrow\;" if latex else " ⇒ "
        return f"{given} {arrow} {self.consequence.written(latex)}"


def _joined(head: str, parts: Sequence[Any]) -> Any:
    return reduce(lambda left, right: [head, left, right], parts)


@dataclass(frozen=True, eq=False)
class Obligation:
    """For all real values, what is `given` implies all that is `shown`. `where` defines symbols."""

    name: str
    given: Sequence[Chain | When]
    shown: Sequence[Chain | When]
    where: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)

    def _term(self, term: sp.Expr) -> Any:
        if term in self.where:
            return self._term(self.where[term])
        if term.is_Symbol or term.is_Rational:
            return str(term)
        if term.is_Pow and term.exp.is_Integer and term.exp > 0:
            return _joined("*", [self._term(term.base)] * int(term.exp))
        if type(term) not in _OPERATORS:
            raise ValueError(f"{term} is not made of sums, products, minima and maxima")
        if not term.is_Add:
            return _joined(_OPERATORS[type(term)], [self._term(part) for part in term.args])
        first, *others = sorted(term.args, key=lambda part: bool(part.as_coeff_Mul()[0] < 0))
        total = self._term(first)
        for part in others:
            sign = "-" if part.as_coeff_Mul()[0] < 0 else "+"
            total = [sign, total, self._term(-part if sign == "-" else part)]
        return total

    def _inequalities(self, relation: Chain) -> list[Any]:
        found = []
        links = pairwise(map(self._term, relation.terms))
        for sign, (low, high) in zip(relation.signs, links, strict=True):
            found.append([{"≤": ">=", "=": ">=", "<": ">"}[sign], high, low])
            if sign == "=":
                found.append([">=", low, high])
        return found

    def _formula(self, part: Chain | When) -> Any:
        if isinstance(part, Chain):
            return _joined("and", self._inequalities(part))
        conditions = [f for condition in part.conditions for f in self._inequalities(condition)]
        denied = [[">" if head == ">=" else ">=", right, left] for head, left, right in conditions]
        return _joined("or", [*denied, self._formula(part.consequence)])

    def to_json(self) -> dict[str, Any]:
        """Return the `hypotheses` and the `conclusion`, as an obligation certificate has them."""
        return {
            "hypotheses": [self._formula(part) for part in self.given],
            "conclusion": _joined("and", [self._formula(part) for part in self.shown]),
        }

    def written(self, latex: bool) -> dict[str, list[str]]:
        """Return the lines under the headings `where`, `given` and `then`."""
        definitions = [chain(symbol, "=", value) for symbol, value in self.where.items()]
        parts: dict[str, Sequence[Chain | When]]
        parts = {"where": definitions, "given": self.given, "then": self.shown}
        return {key: [part.written(latex) for part in lines] for key, lines in parts.items()}
