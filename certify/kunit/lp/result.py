"""The results about the k-unit LP: Algorithm 1 at one θ, the optimum, and an estimate of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from certify.arithmetic.rationals import reduced, to_fraction
from certify.arithmetic.text import brief_text, fraction_text, short_text
from certify.check.lp.certificate import LpCertificate, entries
from certify.check.lp.columns import Column
from certify.check.lp.conditions import GROUPS, PRIMAL
from certify.check.lp.magician import Primal
from certify.kunit.lp.report import LpResult
from certify.output.blocks import Block, Table, abridged, shown_rows
from certify.progress import tracked

Matrix: TypeAlias = tuple[tuple[Fraction, ...], ...]


class Rule(NamedTuple):
    """What the Conservative Magician does with one active query.

    Attributes:
        used: It is served if fewer units than this are gone.
        tie: The probability of serving it if just that many are.
    """

    used: int
    tie: Fraction


def _matrix(columns: Sequence[Column], rows: int, scale: Fraction = Fraction(1)) -> Matrix:
    return tuple(tuple(map(to_fraction, row)) for row in entries(columns, rows, scale))


@dataclass(frozen=True, repr=False)
class MagicianSolution(LpResult):
    """Algorithm 1 at one θ.

    Attributes:
        k: The number of units.
        p: Each query's probability of being active.
        theta: The probability with which each active query is served.
        failure: A constraint that it breaks, or None if it is feasible.
    """

    theta: Fraction
    failure: str | None
    primal: Primal = field(compare=False)

    @property
    def breakpoints(self) -> tuple[int, ...]:
        """t_2 ... t_k: unit l is first offered to query t_l + 1. T stands for never."""
        return self.primal.breakpoints

    @cached_property
    def x(self) -> Matrix:
        """x[l−1][t−1] is the probability that query t is the l-th to be served."""
        return _matrix(self.primal.x, self.k)

    def rule(self, t: int) -> Rule:
        """Return the rule for query t, counted from 1. It has a meaning only if θ is feasible."""
        used, share, mass = self.primal.rules[t - 1]
        return Rule(used, reduced(share, mass) if self.p[t - 1] else Fraction(0))

    @cached_property
    def policy(self) -> tuple[Rule, ...] | None:
        """The `Rule` for each query, or None if θ is infeasible."""
        return None if self.failure else tuple(map(self.rule, range(1, len(self.p) + 1)))

    def _theta_row(self) -> list[str]:
        status = "infeasible" if self.failure else "feasible"
        return ["θ", f"{short_text(self.theta, decimal=True)} (given; {status})"]

    def _breakpoints(self) -> tuple[int, ...]:
        return self.breakpoints

    def _conditions(self) -> dict[str, str | None]:
        return {PRIMAL: self.failure}

    def _shown(self, t: int) -> dict[str, str]:
        """Return the row of query t in the table for people."""
        (used, tie), chance = self.rule(t), short_text(self.p[t - 1])
        return {"t": str(t), "p": chance, "used": str(used), "tie": brief_text(tie)}

    def _policy_blocks(self) -> list[Block]:
        if self.failure:
            return []
        rows = [self._shown(i + 1) for i in shown_rows(len(self.p))]
        table = Table(list(rows[0]), [list(row.values()) for row in rows])
        return [
            abridged(table, len(self.p)),
            "The policy: serve an active query if fewer than 'used' units are gone, and with "
            "probability 'tie' if that many are. JSON and CSV give every fraction whole.",
        ]

    def _rows(self) -> Iterator[list[str]]:
        """Yield the rows one at a time, since together they can fill a disk."""
        levels, theta = (f"x_{level}" for level in range(1, self.k + 1)), fraction_text(self.theta)
        yield ["t", "p", "theta", *([] if self.failure else ["used", "tie"]), *levels]
        for t, chance in enumerate(tracked(self.p, "writing rows"), 1):
            row = [str(t), fraction_text(chance), theta]
            if not self.failure:
                used, tie = self.rule(t)
                row += [str(used), fraction_text(tie)]
            yield row + [str(x) for (x,) in entries([self.primal.x[t - 1]], self.k)]

    def _solution_json(self) -> dict[str, Any]:
        x = [list(map(fraction_text, row)) for row in self.x]
        return {"theta": fraction_text(self.theta), "x": x}

    def to_json(self) -> dict[str, Any]:
        rules = [{"used": used, "tie": fraction_text(tie)} for used, tie in self.policy or ()]
        return super().to_json() | {"policy": rules or None, **self._solution_json()}

    def __repr__(self) -> str:
        verdict = f"infeasible: {self.failure}" if self.failure else "feasible"
        return f"θ = {short_text(self.theta)} for k = {self.k}, T = {len(self.p)} is {verdict}"


@dataclass(frozen=True, repr=False)
class LpSolution(MagicianSolution):
    """Algorithm 1 at θ*, with the dual solution that the checker has matched to it.

    It has all that a `MagicianSolution` has.

    Attributes:
        certificate: What `check_certificate` proves again.
    """

    certificate: LpCertificate

    @cached_property
    def beta(self) -> Matrix:
        """beta[l−1][t−1] is the price of the constraint on x[l−1][t−1]."""
        return _matrix(self.certificate.dual.columns, self.k + 1, self.certificate.dual.scale)[1:]

    def reward(self, t: int) -> Fraction:
        """Return ξ_t, counting t from 1."""
        columns, scale = self.certificate.dual
        values, unit = columns[t - 1]
        return _matrix([Column(values[:1], unit)], 1, scale)[0][0]

    @cached_property
    def xi(self) -> tuple[Fraction, ...]:
        """The prices of the guarantee, which are the rewards of a worst-case instance."""
        return tuple(map(self.reward, tracked(range(1, len(self.p) + 1), "reducing fractions")))

    @property
    def _proved(self) -> bool:
        """Whether θ is an optimum with a dual. With every p_t = 0 it is only a convention."""
        return any(self.p)

    def _theta_row(self) -> list[str]:
        status = "proved optimal" if self._proved else "by convention: no query is ever active"
        return ["θ*", f"{short_text(self.theta, decimal=True)} ({status})"]

    def _conditions(self) -> dict[str, str | None]:
        # An LpSolution exists only once the checker has passed every group.
        return dict.fromkeys(GROUPS) if self._proved else super()._conditions()

    def _shown(self, t: int) -> dict[str, str]:
        return super()._shown(t) | {"ξ": brief_text(self.reward(t))}

    def _terms(self) -> str:
        xi = " ξ is the dual's price of a query: its reward in the hardest instance for this p."
        return super()._terms() + (xi if self._proved else "")

    def _rows(self) -> Iterator[list[str]]:
        rows, (columns, scale) = super()._rows(), self.certificate.dual
        yield [*next(rows), *(f"beta_{level}" for level in range(1, self.k + 1)), "xi"]
        for row, column in zip(rows, columns, strict=True):
            xi, *beta = (str(v) for (v,) in entries([column], self.k + 1, scale))
            yield [*row, *beta, xi]

    def _solution_json(self) -> dict[str, Any]:
        witness = self.certificate.to_json()
        return {"certified": self._proved} | {k: witness[k] for k in ("theta", "x", "beta", "xi")}

    def __repr__(self) -> str:
        status = "proved optimal" if self._proved else "by convention"
        return f"θ* for k = {self.k}, T = {len(self.p)}: {short_text(self.theta)} ({status})"


@dataclass(frozen=True)
class LpEstimate(LpResult):
    """θ*, the breakpoints and ξ in floating point. None of it is certified.

    Attributes:
        k: The number of units.
        theta: An estimate of θ*.
        breakpoints: t_2 … t_k, as in a `MagicianSolution`.
        xi: Estimates of the dual's prices ξ_t.
        p: The probabilities, as they were read.
    """

    theta: float
    breakpoints: tuple[int, ...] = field(repr=False)
    xi: tuple[float, ...] = field(repr=False)

    def _theta_row(self) -> list[str]:
        return ["θ*", f"{self.theta:.12g} (floating-point estimate, not certified)"]

    def _breakpoints(self) -> tuple[int, ...]:
        return self.breakpoints

    def _rows(self) -> Iterator[list[str]]:
        yield ["t", "p", "theta_estimate", "xi_estimate"]
        for t, chance in enumerate(tracked(self.p, "writing rows"), 1):
            yield [str(t), fraction_text(chance), str(self.theta), str(self.xi[t - 1])]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"theta": self.theta, "xi": list(self.xi)}
