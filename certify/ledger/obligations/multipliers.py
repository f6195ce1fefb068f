"""Finding an obligation's multipliers: an LP picks the products, and integers give the weights."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

from flint import fmpz_mat

from certify.check.algebra.cases import Algebra, Case, Fact, Polynomial, split, whole
from certify.check.algebra.certificate import ObligationCertificate, Product
from certify.check.algebra.statement import Statement
from certify.check.kinds import check_certificate
from certify.errors import ProofError, UndecidedError
from certify.highs import LinearProgram
from certify.ledger.obligations.counterexamples import counterexample

_MOST_FACTORS = 3


def _degree(polynomial: Polynomial) -> int:
    return max(map(len, polynomial), default=0)


def _weights(columns: Sequence[Polynomial]) -> list[int] | None:
    """Return positive whole weights that make the columns cancel, if there is just one such ray."""
    scale = math.lcm(*(value.denominator for column in columns for value in column.values()))
    monomials = {(), *(monomial for column in columns for monomial in column)}
    matrix = fmpz_mat(
        [[int(scale * c.get(monomial, 0)) for c in columns] for monomial in monomials]
    )
    basis, dimension = matrix.nullspace()
    ray = [int(basis[i, 0]) for i in range(len(columns))]
    if dimension != 1 or min(ray) < 0 < max(ray):
        return None
    return [abs(weight) // math.gcd(*ray) for weight in ray]


def _refutation(facts: Sequence[Fact], most: int) -> list[Product] | None:
    """Look for products of up to `most` facts that sum to 0, with a strict one among them."""
    algebra, degrees = Algebra(math.inf), [_degree(fact.slack) for fact in facts]
    distinct = [i for i, fact in enumerate(facts) if facts.index(fact) == i]
    highest = max(degrees, default=0) + max(0, most - 2)
    products = [
        positions
        for count in range(most + 1)
        for positions in combinations_with_replacement(distinct, count)
        if sum(degrees[i] for i in positions) <= highest
    ]
    columns = [algebra.product([facts[i].slack for i in positions]) for positions in products]
    strict = [all(facts[i].strict for i in positions) for positions in products]
    rows: dict[tuple[str, ...], dict[int, float]] = {}
    for n, column in enumerate(columns):
        for monomial, coefficient in column.items():
            rows.setdefault(monomial, {})[n] = float(coefficient)
    program = LinearProgram(list(map(float, strict)))
    for terms in rows.values():
        program.add(terms, 0.0, equal=True)
    program.add(dict.fromkeys(range(len(columns)), 1.0), 1.0)
    guess = next(program.guesses(method="simplex"), None)
    used = [n for n, value in enumerate(guess.values) if value > 1e-9] if guess else []
    weights = _weights([columns[n] for n in used]) if any(strict[n] for n in used) else None
    if weights is None:
        return None
    return [Product(Fraction(w), products[n]) for w, n in zip(weights, used, strict=True) if w]


def _cases(case: Case, path: str) -> Iterator[tuple[str, list[Fact], list[Product] | None]]:
    """Refute a case by linear reasoning if that is enough, and otherwise split it first."""
    facts, halves = Algebra(math.inf).facts(case), split(case)
    tries = (_refutation(facts, most) for most in range(1, 2 if halves else _MOST_FACTORS + 1))
    products = next(filter(None, tries), None)
    if products or halves is None:
        yield path, facts, products
    else:
        for side, half in enumerate(halves):
            yield from _cases(half, f"{path}{side}")


def prove(statement: Statement) -> ObligationCertificate:
    """Return a certificate that the checker has passed, or raise with a counterexample."""
    cases, undecided = {}, []
    for path, facts, products in _cases(whole(statement), ""):
        if products:
            cases[path] = products
        elif point := counterexample(statement, facts):
            values = ", ".join(f"{name} = {value}" for name, value in point.items())
            raise ProofError(f"it is false at {values}")
        else:
            undecided.append(path)
    if undecided:
        raise UndecidedError(
            f"neither a proof nor a counterexample was found in case '{undecided[0]}'"
        )
    certificate = ObligationCertificate(statement, cases)
    check_certificate(certificate)
    return certificate
