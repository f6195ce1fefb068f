"""The certificate of an obligation: in every case, a counterexample would make 0 positive."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Self

from certify.arithmetic.text import fraction_text
from certify.check import certificate as base
from certify.check.algebra.cases import Algebra, Fact, split, whole
from certify.check.algebra.statement import Statement, rational
from certify.errors import InputError, ProofError, quoted

MAX_CASES = 1000
MAX_SPLITS = 40  # on the way to one case
MAX_PRODUCTS = 20_000  # in all
MAX_FACTORS = 6


class Product(NamedTuple):
    """A multiplier, times the facts of a case at these positions."""

    multiplier: Fraction
    facts: tuple[int, ...]


def _product(entry: object) -> Product:
    multiplier, *positions = base.sequence(entry, "a product") or [None]
    if len(positions) > MAX_FACTORS or any(type(i) is not int for i in positions):
        raise InputError(f"a product lists up to the limit of {MAX_FACTORS} positions of facts")
    return Product(rational(multiplier, "a multiplier"), tuple(positions))


def _refute(
    facts: Sequence[Fact], products: Sequence[Product], algebra: Algebra, name: str
) -> None:
    """Prove that the facts contradict each other."""
    terms, is_positive = [], False
    for multiplier, positions in products:
        base.require(multiplier >= 0, f"in {name} a multiplier is negative")
        base.require(all(0 <= i < len(facts) for i in positions), f"{name} has no such fact")
        terms.append((multiplier, algebra.product([facts[i].slack for i in positions])))
        is_positive |= multiplier > 0 and all(facts[i].strict for i in positions)
    # No term is negative and one is positive, so they cannot sum to 0.
    base.require(is_positive, f"in {name} no product is strictly positive")
    base.require(
        not algebra.combination(terms), f"in {name} the products do not sum to 0 identically"
    )


@dataclass(frozen=True, repr=False)
class ObligationCertificate(base.Certificate):
    """A case is named by the side, 0 or 1, that it takes at each split."""

    FORMAT = "ocrs-certify/obligation"

    statement: Statement
    cases: Mapping[str, Sequence[Product]]

    @classmethod
    def _from_fields(cls, document: base.Document) -> Self:
        statement, cases = Statement.from_json(document), base.field(document, "cases")
        if not isinstance(cases, Mapping):
            raise InputError(f"cases must be an object, not {quoted(cases)}")
        count = sum(len(base.sequence(products, "a case")) for products in cases.values())
        if len(cases) > MAX_CASES or count > MAX_PRODUCTS:
            raise InputError(
                f"it is past the limit of {MAX_CASES} cases or {MAX_PRODUCTS} products"
            )
        return cls(statement, {path: list(map(_product, cases[path])) for path in cases})

    def _fields(self) -> dict[str, Any]:
        cases = {
            path: [[fraction_text(multiplier), *facts] for multiplier, facts in products]
            for path, products in self.cases.items()
        }
        return {**self.statement.to_json(), "cases": cases}

    def _prove(self, backend: base.Backend) -> str:
        # Reading it back holds a certificate that was built in Python to the rules for a file.
        base.require_exact(p.multiplier for products in self.cases.values() for p in products)
        checked = self._from_fields(self._fields())
        unused, algebra = dict(checked.cases), Algebra()
        pending = [("", whole(checked.statement))]
        while pending:
            path, case = pending.pop()
            if path in unused:
                _refute(algebra.facts(case), unused.pop(path), algebra, f"case '{path}'")
                continue
            is_covered = len(path) < MAX_SPLITS and any(name.startswith(path) for name in unused)
            halves = split(case) if is_covered else None
            if halves is None:
                raise ProofError(f"case '{path}' is missing")
            pending += [(path + "1", halves[1]), (path + "0", halves[0])]
        if unused:
            raise ProofError(f"the statement has no case {quoted(next(iter(unused)))}")
        return str(checked.statement)

    def __repr__(self) -> str:
        return f"ObligationCertificate(cases={len(self.cases)})"
