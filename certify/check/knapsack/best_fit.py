"""Algorithms 2 and 3 in exact arithmetic: the law of utilisation under the Best-fit Magician."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from certify.arithmetic.rationals import reduced
from certify.check.knapsack.problem import KnapsackInput
from certify.errors import InputError
from certify.progress import tracked

MAX_ATOMS = 50_000
MAX_LAW_WORK = 4 * 10**10  # bit operations, roughly

Real = TypeVar("Real", Fraction, float)


class Cut(NamedTuple, Generic[Real]):
    """Serve a size that fits if the utilisation exceeds `threshold`; at it, with chance `tie`.

    `need` is γ plus the chance that the size does not fit. The cut exists only if that is <= 1.
    """

    threshold: int
    tie: Real
    need: Real


class SupportError(InputError):
    """The exact law has outgrown its limits."""


class ExactLaw:
    """Utilisation is x, a whole number of lattice steps, with probability masses[x]/unit.

    The mass at 0 is allowed to go negative. That never feeds back into the other masses, so one
    run at γ = 1 shows how much each cut needs at any scale.
    """

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.masses = {0: 1}
        self.unit = 1

    def refine(self, factor: int) -> None:
        """Move to a lattice that is `factor` times finer."""
        self.masses = {factor * x: mass for x, mass in self.masses.items()}
        self.capacity *= factor

    def step(
        self, sizes: Sequence[int], chances: Sequence[Fraction], gamma: Fraction
    ) -> list[Cut[Fraction]]:
        """Serve each size on the fullest paths that it fits, up to measure γ, and move on."""
        if len(self.masses) > MAX_ATOMS:
            raise SupportError(f"the exact law is past the limit of {MAX_ATOMS:,} atoms")
        finer = gamma.denominator // math.gcd(gamma.denominator, self.unit)
        unit = self.unit * finer
        masses = self.masses if finer == 1 else {x: m * finer for x, m in self.masses.items()}
        wanted = unit // gamma.denominator * gamma.numerator
        parts = math.lcm(*(chance.denominator for chance in chances))
        moved = {x: mass * parts for x, mass in masses.items()}
        atoms, cuts = sorted(masses), []
        for size, chance in zip(sizes, chances, strict=True):
            weight = parts // chance.denominator * chance.numerator
            fitting = bisect_right(atoms, self.capacity - size)
            left = wanted
            for x in reversed(atoms[:fitting]):
                taken = min(masses[x], left) if x else left
                flow = weight * taken
                moved[x] -= flow
                moved[x + size] = moved.get(x + size, 0) + flow
                left -= taken
                if not left:
                    break
            blocked = sum(masses[x] for x in atoms[fitting:])
            tie = reduced(taken, masses[x]) if masses[x] > 0 else Fraction(0)
            cuts.append(Cut(x, tie, reduced(wanted + blocked, unit)))
        self.masses = {x: mass for x, mass in moved.items() if mass or not x}
        self.unit = unit * parts
        return cuts


def exact_steps(
    problem: KnapsackInput, gammas: Sequence[Fraction]
) -> Iterator[tuple[list[Cut[Fraction]], ExactLaw]]:
    """Yield each query's cuts with the law after it. The same law object moves on each time."""
    law, work = ExactLaw(problem.lattice.points), 0
    passes = sum(len(query) + 1 for query in problem.queries)
    queries = tracked(problem.queries, "best-fit in fractions")
    for query, sizes, gamma in zip(queries, problem.lattice.sizes, gammas, strict=True):
        # The law hardly ever shrinks, so the work that is still to come is known to be no less.
        each = len(law.masses) * (law.unit.bit_length() + 2000)
        if work + passes * each > MAX_LAW_WORK:
            raise SupportError("the exact law has too many atoms, or too long fractions, to finish")
        work, passes = work + (len(query) + 1) * each, passes - len(query) - 1
        yield law.step(sizes, [item.probability for item in query], gamma), law


def largest_scale(steps: Iterable[tuple[list[Cut[Real]], object]]) -> Fraction:
    """Return the largest factor by which the γ_t of a run can be multiplied and stay feasible.

    Off 0 the law is proportional to that factor, and so is each need.
    """
    needs = (Fraction(cut.need) for cuts, _ in steps for cut in cuts)
    return 1 / max(needs, default=Fraction(1))
