"""Section 5.1's discretisation, and best-fit on a lattice in NumPy. Masses here are estimates."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from certify.arithmetic.exact import whole_number
from certify.arithmetic.rationals import as_float, exact_sum
from certify.check.knapsack.best_fit import Cut
from certify.check.knapsack.problem import Item, KnapsackInput
from certify.progress import tracked

DEFAULT_POINTS = 100_000
MAX_POINTS = 10_000_000
MAX_LATTICE_WORK = 2 * 10**10  # lattice points × (queries + sizes)

# Rounding can push the need of a γ that is just feasible this far past 1.
TOLERANCE = 1e-12


def round_up(size: Fraction, step: Fraction) -> Fraction:
    """Return the least multiple of `step` that is at least `size`."""
    return math.ceil(size / step) * step


def discretised(problem: KnapsackInput, step: Fraction, share: Fraction) -> KnapsackInput:
    """Round every size up to a multiple of `step`, and keep `share` of each probability."""
    queries = []
    for query in problem.queries:
        merged: dict[Fraction, Fraction] = {}
        for chance, size in query:
            rounded = round_up(size, step)
            merged[rounded] = merged.get(rounded, 0) + chance * share
        queries.append(tuple(Item(chance, size) for size, chance in merged.items()))
    return KnapsackInput(tuple(queries), problem.capacity, problem.names)


def coarse_lattice(
    capacity: Fraction, arrivals: Fraction, points: int
) -> tuple[Fraction, Fraction]:
    """Return the step of a lattice of about `points`, and the share of the guarantee it keeps.

    It has K·M points, where M bounds the expected number of `arrivals` (the paper takes T).
    Rounding up then adds at most 1/K to the load, and passing on only K/(K + 1) of the arrivals
    takes that back.
    """
    fineness = max(1, points // math.ceil(arrivals))
    return capacity / (fineness * math.ceil(arrivals)), Fraction(fineness, fineness + 1)


def on_lattice(problem: KnapsackInput, points: int) -> tuple[KnapsackInput, Fraction]:
    """Return the input on its own lattice or else a coarse one, and the share that this keeps."""
    points = whole_number(points, "the number of lattice points", 1, MAX_POINTS)
    if problem.lattice.points <= points:
        return problem, Fraction(1)
    arrivals = exact_sum(item.probability for query in problem.queries for item in query)
    step, share = coarse_lattice(problem.capacity, arrivals, points)
    return discretised(problem, step, share), share


class LatticeLaw:
    """The checker's `ExactLaw` in floats. Positions and the capacity stay whole numbers."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.masses = np.zeros(capacity + 1)
        self.masses[0] = 1
        # Reused, since fresh arrays of this size cost more than the arithmetic on them.
        self._sums, self._flow, self._spare = np.zeros((3, capacity + 1))

    def step(
        self, sizes: Sequence[int], chances: Sequence[float], gamma: float
    ) -> list[Cut[float]]:
        """Serve each size on the fullest paths that it fits, up to measure γ, and move on."""
        masses, sums, moved, cuts = self.masses, self._sums, self._spare, []
        masses[1:].cumsum(out=sums[1:])
        moved[:], total = masses, sums.item(-1)
        for size, chance in zip(sizes, chances, strict=True):
            top = self.capacity - size
            fitting = sums.item(top)
            x = min(int(sums.searchsorted(fitting - gamma, "right")), top)
            mass, taken = masses.item(x), gamma - (fitting - sums.item(x))
            flow = np.multiply(masses[x : top + 1], chance, out=self._flow[: top + 1 - x])
            flow[0] = chance * taken
            moved[x : top + 1] -= flow
            moved[x + size :] += flow
            tie = min(max(taken / mass, 0.0), 1.0) if mass > 0 else 0.0
            cuts.append(Cut(x, tie, gamma + total - fitting))
        np.maximum(moved[1:], 0, out=moved[1:])
        self.masses, self._spare = moved, masses
        return cuts


def float_steps(
    points: int, queries: Sequence[tuple[Sequence[int], Sequence[float]]], gammas: Sequence[float]
) -> Iterator[tuple[list[Cut[float]], LatticeLaw]]:
    """Yield each query's cuts with the law after it. A query is its sizes and their chances."""
    passes = sum(len(sizes) + 1 for sizes, _ in queries if sizes)
    whole_number(points * passes, "lattice points × (queries + sizes)", 0, MAX_LATTICE_WORK)
    law = LatticeLaw(points)
    for (sizes, chances), gamma in zip(
        tracked(queries, "best-fit on a lattice"), gammas, strict=True
    ):
        yield law.step(sizes, chances, gamma) if sizes else [], law


def lattice_steps(
    problem: KnapsackInput, gammas: Sequence[Fraction]
) -> Iterator[tuple[list[Cut[float]], LatticeLaw]]:
    """Do the same for an input that is on a small lattice."""
    chances = [[as_float(item.probability) for item in query] for query in problem.queries]
    queries = list(zip(problem.lattice.sizes, chances, strict=True))
    return float_steps(problem.lattice.points, queries, list(map(as_float, gammas)))
