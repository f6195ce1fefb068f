"""The certificate for θ = θ*(p): a primal and a dual solution with the same objective."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import Any, Self

from certify.arithmetic.exact import whole_number
from certify.arithmetic.text import fraction_text, short_text
from certify.check import certificate as base
from certify.check.lp.columns import Column, column_of
from certify.check.lp.conditions import GROUPS, Dual, dual_violations, primal_violations
from certify.errors import InputError, ProofError
from certify.progress import tracked

MAX_LP_K = 10_000
MAX_ENTRIES = 2_000_000  # k·T


def _matrix(document: base.Document, key: str, k: int) -> list[list[Any]]:
    rows = base.sequence(base.field(document, key), key)
    if len(rows) != k:
        raise InputError(f"{key} needs k = {k} rows, not {len(rows)}")
    return rows


def _columns(rows: Sequence[Any], names: Sequence[str], horizon: int) -> list[Column]:
    for row, name in zip(rows, names, strict=True):
        if len(base.sequence(row, name)) != horizon:
            raise InputError(f"{name} needs {horizon} entries, as p has, not {len(row)}")
    return [
        column_of(
            [base.pair(row[t], f"{name}[{t}]") for row, name in zip(rows, names, strict=True)]
        )
        for t in tracked(range(horizon), "reading fractions")
    ]


def entries(columns: Sequence[Column], rows: int, scale: Fraction = Fraction(1)) -> list[list[Any]]:
    """Return the columns divided by `scale`, row by row, as flint's reduced rationals."""
    from flint import fmpq

    matrix = [[fmpq(0)] * len(columns) for _ in range(rows)]
    for t, column in enumerate(tracked(columns, "reducing fractions")):
        unit = fmpq(scale.denominator, column.denominator * scale.numerator)
        for i, value in enumerate(column.numerators):
            matrix[i][t] = unit * value
    return matrix


@dataclass(frozen=True, repr=False)
class LpCertificate(base.Certificate):
    """The statement that `theta` is the optimum of the k-unit LP for the probabilities `p`."""

    FORMAT = "ocrs-certify/lp"

    k: int
    p: tuple[Fraction, ...]
    theta: Fraction
    x: Sequence[Column] = field(compare=False)
    dual: Dual = field(compare=False)

    def __repr__(self) -> str:
        return f"LpCertificate(k={self.k}, T={len(self.p)}, theta={short_text(self.theta)})"

    @classmethod
    def _from_fields(cls, document: base.Document) -> Self:
        k = whole_number(base.field(document, "k"), "k", 1, MAX_LP_K)
        p, theta = base.numbers(document, "p"), base.number(document, "theta")
        x = _columns(_matrix(document, "x", k), [f"x[{i}]" for i in range(k)], len(p))
        prices = [base.field(document, "xi"), *_matrix(document, "beta", k)]
        dual = _columns(prices, ["xi", *(f"beta[{i}]" for i in range(k))], len(p))
        return cls(k, p, theta, x, Dual(dual, Fraction(1)))

    def _fields(self) -> dict[str, Any]:
        xi, *beta = entries(self.dual.columns, self.k + 1, self.dual.scale)
        return {
            "k": self.k,
            "p": [fraction_text(chance) for chance in self.p],
            "theta": fraction_text(self.theta),
            "x": [[str(value) for value in row] for row in entries(self.x, self.k)],
            "beta": [[str(value) for value in row] for row in beta],
            "xi": [str(value) for value in xi],
        }

    def _validate(self) -> None:
        k, horizon = whole_number(self.k, "k", 1, MAX_LP_K), len(self.p)
        whole_number(k * horizon, "k·T", 1, MAX_ENTRIES)
        base.require_exact([*self.p, self.theta, self.dual.scale])
        base.require(self.dual.scale > 0, "the dual's scale is not positive")
        for t, chance in enumerate(self.p, 1):
            if not 0 <= chance.numerator <= chance.denominator:
                raise ProofError(f"p_{t} is outside [0, 1]")
        for columns, rows in ((self.x, k), (self.dual.columns, k + 1)):
            base.require(len(columns) == horizon, "the witness is not as long as p")
            for values, denominator in columns:
                kinds = {kind.__name__ for kind in {type(denominator), *map(type, values)}}
                well_formed = kinds <= {"int", "fmpz"} and denominator > 0 and len(values) <= rows
                base.require(well_formed, "a column of the witness is malformed")

    def failures(self, backend: base.Backend = "arb") -> dict[str, str | None]:
        """Return, for each group of conditions, its first failure or None."""
        self._validate()
        x, dual = self.x, self.dual
        if backend != "arb":
            x = [column.in_python_integers() for column in x]
            dual = Dual([column.in_python_integers() for column in dual.columns], dual.scale)
        problem = (self.k, self.p, self.theta, x, dual)
        if any(self.p):
            violations = chain(primal_violations(*problem), dual_violations(*problem))
        else:  # no query is ever active: the LP is unbounded and has no dual
            base.require(self.theta == 1, "with every p_t = 0, θ* is 1 by convention")
            violations = chain(primal_violations(*problem))
        found: dict[str, str | None] = dict.fromkeys(GROUPS)
        for group, failure in violations:
            found[group] = found[group] or failure
        return found

    def _prove(self, backend: base.Backend) -> str:
        failed = [f"{group}: {why}" for group, why in self.failures(backend).items() if why]
        base.require(not failed, "; ".join(failed))
        value = short_text(self.theta) + ("" if any(self.p) else " (by convention)")
        return f"θ* for k = {self.k} and the given p, of length {len(self.p)}, is {value}"
