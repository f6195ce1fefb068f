"""Best-fit on one input: exactly, or in floats on a lattice."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from certify.arithmetic.exact import Number
from certify.arithmetic.rationals import reduced
from certify.arithmetic.text import counted, exactly_text, fraction_text, short_text
from certify.check.knapsack.best_fit import (
    Cut,
    ExactLaw,
    SupportError,
    exact_steps,
)
from certify.check.knapsack.invariant import prove_empty_bound, prove_invariant
from certify.check.knapsack.problem import KnapsackInput
from certify.errors import ProofError, quoted
from certify.knapsack import lattice
from certify.knapsack.analysis import Analysis
from certify.knapsack.inputs import Gamma, Queries, knapsack_input


class ExactAnalysis(Analysis[Fraction]):
    """An `Analysis` in fractions.

    Attributes:
        violation: Where Lemma 4 or Theorem 5 failed, or None.
        comparisons: How many of their inequalities were proved.
    """

    _TOLERANCE, _EXACT = 0, True

    def __init__(self, problem: KnapsackInput, gamma: Gamma) -> None:
        self.comparisons = 0
        self.violation: str | None = None
        self._used = Fraction(0)
        super().__init__(problem, gamma)

    def _steps(self, gammas: Sequence[Fraction]) -> Iterator[tuple[list[Cut[Fraction]], ExactLaw]]:
        return exact_steps(self.problem, gammas)

    def _real(self, value: Fraction) -> Fraction:
        return value

    def _atoms(self, law: ExactLaw) -> dict[int, Fraction]:
        return {x: reduced(mass, law.unit) for x, mass in sorted(law.masses.items()) if mass}

    def _observe(self, t: int, law: ExactLaw) -> None:
        problem, first = self.problem, self.gammas[0]
        self._used += self.gammas[t] * problem.loads[t]
        try:
            self.comparisons += 1 + prove_invariant(
                law, first, problem.lattice.step / problem.capacity
            )
            prove_empty_bound(law, first, self._used)
        except ProofError as error:
            self.violation = self.violation or f"after query {quoted(problem.names[t])}, {error}"

    def _method_rows(self) -> list[list[str]]:
        rows = [["largest feasible γ", exactly_text(self.gamma_max)]]
        if not self.failure:
            held = f"hold at every t and b ({counted(self.comparisons, 'comparison')} proved)"
            rows.append(["Lemma 4, Theorem 5", self.violation or held])
        return rows

    def _method_json(self) -> dict[str, Any]:
        found = {"holds": not self.violation, "comparisons": self.comparisons}
        return {"invariant": None if self.failure else found | {"failure": self.violation}}

    def __repr__(self) -> str:
        load, best = short_text(self.load), exactly_text(self.gamma_max)
        return f"best-fit with load {load}: γ_max is {best}"


class LatticeAnalysis(Analysis[float]):
    """An `Analysis` in floats, which are estimates.

    Attributes:
        points: The points of its lattice.
        share: The share of each guarantee that is kept after rounding the sizes up.
    """

    _TOLERANCE, _EXACT = lattice.TOLERANCE, False

    def __init__(self, problem: KnapsackInput, gamma: Gamma, points: int) -> None:
        rounded, self.share = lattice.on_lattice(problem, points)
        self.points = rounded.lattice.points
        super().__init__(rounded, gamma)
        self.load = problem.load

    def _steps(
        self, gammas: Sequence[Fraction]
    ) -> Iterator[tuple[list[Cut[float]], lattice.LatticeLaw]]:
        return lattice.lattice_steps(self.problem, gammas)

    def _real(self, value: Fraction) -> float:
        return float(value)

    def _atoms(self, law: lattice.LatticeLaw) -> dict[int, float]:
        atoms = np.flatnonzero(law.masses > 0)
        return dict(zip(atoms.tolist(), law.masses[atoms].tolist(), strict=True))

    def _method_rows(self) -> list[list[str]]:
        kept = f"sizes rounded up; K/(K+1) = {short_text(self.share)} of γ is kept"
        rounding = kept if self.share < 1 else "nothing lost"
        return [
            ["largest feasible γ", f"{self.gamma_max:.12g} (estimate, not certified)"],
            ["lattice", f"{counted(self.points, 'point')}; {rounding}"],
        ]

    def _method_json(self) -> dict[str, Any]:
        return {"lattice": {"points": self.points, "share": fraction_text(self.share)}}

    def __repr__(self) -> str:
        return f"best-fit on {self.points} lattice points: γ_max ≈ {self.gamma_max:.10g} (estimate)"


def best_fit(queries: Queries, gamma: Gamma = None, *, capacity: Number = 1) -> ExactAnalysis:
    """Run Algorithms 2 and 3 exactly, and check Lemma 4 and Theorem 5 after every query.

    Args:
        queries: Each is a pair (probability, size), or a list of pairs that exclude each other.
        gamma: A number, a non-increasing list, "max" or "unit-density". By default, a certified
            lower bound on 1/(3 + e⁻²), or the largest feasible γ if an overload makes that smaller.
        capacity: The knapsack's capacity.

    Returns:
        An `ExactAnalysis`.

    >>> best_fit([(1, "1/2"), (1, "1/3"), ("1/4", "1/2")]).gamma_max
    Fraction(1, 2)
    """
    try:
        return ExactAnalysis(knapsack_input(queries, capacity), gamma)
    except SupportError as error:
        raise SupportError(f"{error}; use --lattice (in Python, estimate_best_fit)") from None


def estimate_best_fit(
    queries: Queries,
    gamma: Gamma = None,
    *,
    capacity: Number = 1,
    points: int = lattice.DEFAULT_POINTS,
) -> LatticeAnalysis:
    """Run `best_fit` in floating point, on a lattice of at most about `points`. Not certified.

    The sizes' own lattice is used if it is small enough. Otherwise sizes are rounded up, and the
    result is for the rounded input with K/(K + 1) of each probability, its `share`.

    Args:
        queries: As in `best_fit`.
        gamma: As in `best_fit`.
        capacity: The knapsack's capacity.
        points: The most points of the lattice.

    Returns:
        A `LatticeAnalysis`.

    >>> round(estimate_best_fit([(1, "1/2"), (1, "1/3"), ("1/4", "1/2")]).gamma_max, 6)
    0.5
    """
    return LatticeAnalysis(knapsack_input(queries, capacity), gamma, points)
