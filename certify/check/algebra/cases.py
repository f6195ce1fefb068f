"""Splitting formulas into cases, and the polynomials whose signs a case knows."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from certify.check.algebra.statement import Node, Statement, negation
from certify.errors import InputError

MAX_PRODUCTS = 500_000  # products of two monomials, and parts of terms. Long ones count as more.
_SHORT_BITS, _SHORT_DEGREE = 512, 32

# Each monomial, as its variables in order with repeats, and its coefficient. None is 0.
Polynomial: TypeAlias = dict[tuple[str, ...], Fraction]
Case: TypeAlias = list[Node]  # formulas that all hold


class Fact(NamedTuple):
    """A polynomial that is at least 0, or above 0 if the fact is strict."""

    slack: Polynomial
    strict: bool


def _flattened(formulas: Iterable[Node]) -> Iterator[Node]:
    for formula in formulas:
        yield from _flattened(formula[1:]) if formula[0] == "and" else [formula]


def whole(statement: Statement) -> Case:
    """Return what a counterexample would satisfy."""
    return list(_flattened([*statement.hypotheses, negation(statement.conclusion)]))


def _innermost(node: Node) -> Node | None:
    """Return the first min or max that holds no other."""
    if not isinstance(node, tuple):
        return None
    inner = _innermost(node[1]) or _innermost(node[2])
    return inner or (node if node[0] in ("min", "max") else None)


def _replaced(node: Node, old: Node, new: Node) -> Node:
    if not isinstance(node, tuple):
        return node
    if node == old:
        return new
    return (node[0], _replaced(node[1], old, new), _replaced(node[2], old, new))


def split(case: Case) -> tuple[Case, Case] | None:
    """Return two cases that together cover this one, by its first "or", min or max."""
    for i, formula in enumerate(case):
        if formula[0] == "or":
            first, second = ([*case[:i], side, *case[i + 1 :]] for side in formula[1:])
            return list(_flattened(first)), list(_flattened(second))
        if choice := _innermost(formula):
            head, a, b = choice
            if_a_is_larger, otherwise = (a, b) if head == "max" else (b, a)
            return (
                [*(_replaced(f, choice, if_a_is_larger) for f in case), (">=", a, b)],
                [*(_replaced(f, choice, otherwise) for f in case), (">", b, a)],
            )
    return None


class Algebra:
    """Multiplies polynomials out, within a limit on the work."""

    def __init__(self, work: float = MAX_PRODUCTS) -> None:
        self._work = work

    def _spend(self, work: int) -> None:
        self._work -= work
        if self._work < 0:
            raise InputError(f"the certificate is past the limit of {MAX_PRODUCTS:,} steps")

    def combination(self, terms: Iterable[tuple[Fraction | int, Polynomial]]) -> Polynomial:
        """Return Σ weight·polynomial."""
        total: Polynomial = {}
        for weight, polynomial in terms:
            for monomial, coefficient in polynomial.items():
                total[monomial] = found = total.get(monomial, 0) + weight * coefficient
                bits = found.numerator.bit_length() + found.denominator.bit_length()
                if bits >= _SHORT_BITS or len(monomial) >= _SHORT_DEGREE:
                    self._spend((bits // _SHORT_BITS) ** 2 + len(monomial) // _SHORT_DEGREE)
        return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}

    def product(self, factors: Sequence[Polynomial]) -> Polynomial:
        """Return the product, which is 1 if there is no factor."""
        result: Polynomial = factors[0] if factors else {(): Fraction(1)}
        for factor in factors[1:]:
            self._spend(len(result) * len(factor))
            result = self.combination(
                (a, {tuple(sorted(left + right)): b for right, b in factor.items()})
                for left, a in result.items()
            )
        return result

    def polynomial(self, term: Node) -> Polynomial:
        """Return a term that has no min or max."""
        self._spend(1)
        if isinstance(term, str):
            return {(term,): Fraction(1)}
        if isinstance(term, Fraction):
            return {(): term} if term else {}
        left, right = self.polynomial(term[1]), self.polynomial(term[2])
        if term[0] == "*":
            return self.product([left, right])
        return self.combination([(1, left), (1 if term[0] == "+" else -1, right)])

    def facts(self, case: Case) -> list[Fact]:
        """Return the case's inequalities that have no min or max, in order."""
        plain = [f for f in case if f[0] != "or" and not _innermost(f)]
        return [Fact(self.polynomial(("-", a, b)), head == ">") for head, a, b in plain]
