"""The exact optimum θ*(p) of the k-unit LP (Theorem 1), with its policy and its proof."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

from certify.arithmetic.exact import Number, listed, probability, require_plain_commas, whole_number
from certify.arithmetic.rationals import reduced, to_fraction
from certify.arithmetic.text import short_text
from certify.check.kinds import check_certificate
from certify.check.lp.certificate import MAX_ENTRIES, MAX_K, LpCertificate, entries
from certify.check.lp.columns import Column
from certify.check.lp.conditions import Dual, primal_violations
from certify.check.lp.magician import Primal, conservative_magician
from certify.errors import InputError, ProofError, quoted
from certify.kunit.lp.dual import recursive_dual
from certify.kunit.lp.explicit_dual import explicit_dual
from certify.kunit.lp.floats import solve_in_floats
from certify.progress import tracked

Matrix: TypeAlias = tuple[tuple[Fraction, ...], ...]
Construction: TypeAlias = Literal["recursive", "explicit"]

MAX_QUERIES = 2_000_000
MAX_DENOMINATOR_BITS = 300_000  # B, the bits of all the denominators together
MAX_EXACT_WORK = 10**9  # k·T·B
MAX_EXPLICIT_K = 200
MAX_FLOAT_WORK = 10**9  # k·T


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
class MagicianSolution:
    """Algorithm 1 at one θ.

    Attributes:
        k: The number of units.
        p: Each query's probability of being active.
        theta: The probability with which each active query is served.
        failure: A constraint that it breaks, or None if it is feasible.
    """

    k: int
    p: tuple[Fraction, ...]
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

    def __repr__(self) -> str:
        status = "proved optimal" if any(self.p) else "by convention"
        return f"θ* for k = {self.k}, T = {len(self.p)}: {short_text(self.theta)} ({status})"


def probabilities(p: str | Iterable[Number]) -> tuple[Fraction, ...]:
    """Read a list of probabilities, or text with commas between them."""
    if isinstance(p, str):
        require_plain_commas(p)
        p = p.split(",") if p.strip() else []
    values = list(islice(listed(p, "p"), MAX_QUERIES + 1))
    if not values:
        raise InputError("the list of probabilities is empty")
    if len(values) > MAX_QUERIES:
        raise InputError(f"the list is past the limit of {MAX_QUERIES:,} probabilities")
    return tuple(probability(value, f"entry {t} of p") for t, value in enumerate(values, 1))


def _require_exact_size(k: int, horizon: int, bits: float) -> None:
    """Refuse an input that is too long for fractions."""
    for size, name, limit in (
        (k * horizon, "k·T", MAX_ENTRIES),
        (bits, "B, the bits of all its denominators,", MAX_DENOMINATOR_BITS),
        (k * horizon * bits, "k·T times the bits of all its denominators", MAX_EXACT_WORK),
    ):
        if size > limit:
            raise InputError(
                f"the input is too long for exact fractions: {name} is {size:,.0f}, past the limit "
                f"of {limit:,}; use --float (in Python, estimate_lp) for an estimate"
            )


def _exact_input(
    p: str | Iterable[Number], k: int, theta: Fraction = Fraction(1)
) -> tuple[tuple[Fraction, ...], int]:
    k, chances = whole_number(k, "k", 1, MAX_K), probabilities(p)
    bits = sum(math.log2(value.denominator) for value in (*chances, theta))
    _require_exact_size(k, len(chances), bits)
    return chances, k


def _without_final_zeros(p: tuple[Fraction, ...]) -> tuple[Fraction, ...]:
    """Theorem 1 needs p_T > 0, and queries after the last possible one change nothing."""
    return p[: next((t for t in range(len(p), 0, -1) if p[t - 1]), 0)]


def magician_solution(p: str | Iterable[Number], k: int, theta: Number) -> MagicianSolution:
    """Run Algorithm 1 at any θ in [0, 1], and let the checker say whether it is feasible."""
    value = probability(theta, "θ")
    chances, k = _exact_input(p, k, value)
    primal = conservative_magician(chances, k, value)
    failure = next((why for _, why in primal_violations(k, chances, value, primal.x)), None)
    return MagicianSolution(k, chances, value, failure, primal)


def _optimum(p: tuple[Fraction, ...], k: int, dual: Construction) -> tuple[Fraction, Primal, Dual]:
    """Finish the float search exactly. A dual's objective that is feasible is optimal."""
    live = _without_final_zeros(p)
    padding = [Column((), 1)] * (len(p) - len(live))
    if not live:
        return Fraction(1), conservative_magician(p, k, Fraction(1)), Dual(padding, Fraction(1))
    breakpoints: Sequence[int] = solve_in_floats(live, k).breakpoints
    construct, previous = recursive_dual if dual == "recursive" else explicit_dual, None
    while True:
        prices, theta = construct(live, breakpoints)
        if previous is not None and theta >= previous:
            raise ProofError("the upper bounds on θ* stopped falling before one was feasible")
        primal = conservative_magician(p, k, theta)
        if primal.feasible:
            return theta, primal, Dual([*prices.columns, *padding], prices.scale)
        breakpoints, previous = primal.breakpoints, theta


def solve_lp(p: str | Iterable[Number], k: int, *, dual: Construction = "recursive") -> LpSolution:
    """Return θ*(p), which the checker has proved optimal."""
    if dual not in ("recursive", "explicit"):
        raise InputError(f"unknown dual {quoted(dual)}; choose recursive or explicit")
    chances, k = _exact_input(p, k)
    if dual == "explicit":
        whole_number(k, "k for the explicit dual", 1, MAX_EXPLICIT_K)
    theta, primal, prices = _optimum(chances, k, dual)
    certificate = LpCertificate(k, chances, theta, primal.x, prices)
    check_certificate(certificate)
    return LpSolution(k, chances, theta, None, primal, certificate)


@dataclass(frozen=True)
class LpEstimate:
    """θ*, the breakpoints and ξ in floating point. None of it is certified.

    Attributes:
        k: The number of units.
        theta: An estimate of θ*.
        breakpoints: t_2 … t_k, as in a `MagicianSolution`.
        xi: Estimates of the dual's prices ξ_t.
        p: The probabilities, as they were read.
    """

    k: int
    theta: float
    breakpoints: tuple[int, ...] = field(repr=False)
    xi: tuple[float, ...] = field(repr=False)
    p: tuple[Fraction, ...] = field(repr=False)


def estimate_lp(p: str | Iterable[Number], k: int) -> LpEstimate:
    """Estimate θ*(p) in floating point. Not certified."""
    k, chances = whole_number(k, "k", 1, MAX_K), probabilities(p)
    whole_number(k * len(chances), "k·T", 1, MAX_FLOAT_WORK)
    theta, times, xi = solve_in_floats(chances, k)
    return LpEstimate(k, theta, tuple(times), tuple(xi.tolist()), chances)
