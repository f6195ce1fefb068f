"""Running the Best-fit Magician on one input, in either kind of arithmetic."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple

from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import short_text
from certify.check.knapsack.best_fit import (
    Cut,
    Real,
    largest_scale,
)
from certify.check.knapsack.constants import knapsack_ratio
from certify.check.knapsack.problem import KnapsackInput
from certify.errors import ProofError, quoted
from certify.knapsack.inputs import Gamma, gamma_sequence
from certify.knapsack.report import KnapsackResult


class Threshold(NamedTuple, Generic[Real]):
    """What best-fit does with one size of one query.

    Attributes:
        size: The size.
        threshold: It is served if it fits and the utilisation is above this.
        tie: The probability of serving it if the utilisation equals the threshold.
    """

    size: Fraction
    threshold: Fraction
    tie: Real


class Analysis(KnapsackResult[Real]):
    """Best-fit on one input. An `ExactAnalysis` has fractions, and a `LatticeAnalysis` floats.

    Attributes:
        load: The expected total size, as a share of the capacity.
        gamma_max: The largest γ at which every query can be served.
        gammas: The γ_t that were used.
        failure: Where they are infeasible, or None.
        thresholds: For each query, a `Threshold` for each size; or None if that failed.
    """

    _TOLERANCE: ClassVar[float]

    def __init__(self, problem: KnapsackInput, gamma: Gamma) -> None:
        self.problem = problem
        self.load = problem.load
        wants_max = isinstance(gamma, str) and gamma == "max"
        given = None if gamma is None or wants_max else gamma_sequence(gamma, problem)
        count = len(problem.queries)
        self.gamma_max: Real = self._real(largest_scale(self._steps([Fraction(1)] * count)))
        best = Fraction(self.gamma_max)
        uniform = best if wants_max else min(best, knapsack_ratio().lower)
        self.gammas = given or (uniform,) * count
        self.failure: str | None = None
        self.thresholds: tuple[tuple[Threshold[Real], ...], ...] | None = None
        self._run()

    @abstractmethod
    def _steps(self, gammas: Sequence[Fraction]) -> Iterator[tuple[list[Cut[Real]], Any]]: ...

    @abstractmethod
    def _real(self, value: Fraction) -> Real: ...

    @abstractmethod
    def _atoms(self, law: Any) -> dict[int, Real]: ...

    def _observe(self, t: int, law: Any) -> None:
        """Look at the law after query t, counted from 0."""

    def _run(self) -> None:
        problem, thresholds = self.problem, []
        for t, (cuts, law) in enumerate(self._steps(self.gammas)):
            pairs = list(zip(problem.queries[t], cuts, strict=True))
            for item, cut in pairs:
                if cut.need - 1 > self._TOLERANCE:
                    fits = short_text(1 + self.gammas[t] - Fraction(cut.need))
                    self.failure = (
                        f"γ = {short_text(self.gammas[t])} is infeasible at query "
                        f"{quoted(problem.names[t])}, size {short_text(item.size)}, which fits "
                        f"with probability {fits}"
                    )
                    return
            step = problem.lattice.step
            thresholds.append(
                tuple(Threshold(item.size, cut.threshold * step, cut.tie) for item, cut in pairs)
            )
            self._observe(t, law)
        self.thresholds = tuple(thresholds)

    def snapshots(self, every: int) -> Iterator[tuple[int, Fraction, dict[int, Real]]]:
        """Yield t, the lattice's step and the law in steps, for every so many t and the last."""
        if self.failure:
            raise ProofError(self.failure)
        for t, (_, law) in enumerate(self._steps(self.gammas), 1):
            if t % every == 0 or t == len(self.gammas):
                yield t, self.problem.lattice.step, self._atoms(law)

    def laws(self) -> Iterator[tuple[int, dict[Fraction, Real]]]:
        """Yield each t with the probability of each utilisation after query t."""
        for t, step, law in self.snapshots(1):
            yield t, {x * step: mass for x, mass in law.items()}

    @cached_property
    def utilisation(self) -> Fraction:
        """Σ γ_t·ψ_t, the expected share of the capacity in use at the end if γ is feasible."""
        return exact_sum(g * load for g, load in zip(self.gammas, self.problem.loads, strict=True))
