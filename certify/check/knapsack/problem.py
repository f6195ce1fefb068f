"""The input of a knapsack contention resolution scheme (Definition 2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from certify.arithmetic.rationals import common_step, exact_sum


class Item(NamedTuple):
    """One size that a query may take, with its probability."""

    probability: Fraction
    size: Fraction


class Lattice(NamedTuple):
    """Sizes as whole numbers of `step`, of which `points` fit in the capacity."""

    step: Fraction
    points: int
    sizes: Sequence[Sequence[int]]


@dataclass(frozen=True)
class KnapsackInput:
    """Each query's distinct sizes in (0, capacity], with positive probabilities of sum <= 1."""

    queries: tuple[tuple[Item, ...], ...]
    capacity: Fraction
    names: tuple[str, ...]

    @cached_property
    def loads(self) -> tuple[Fraction, ...]:
        """ψ_t, the expected share of the capacity that each query asks for."""
        return tuple(
            sum((chance * size for chance, size in query), Fraction(0)) / self.capacity
            for query in self.queries
        )

    @cached_property
    def load(self) -> Fraction:
        """Σ ψ_t. The paper's guarantees need it to be at most 1."""
        return exact_sum(self.loads)

    @cached_property
    def lattice(self) -> Lattice:
        """The coarsest lattice that holds every size. Nothing is lost on it."""
        sizes = {item.size for query in self.queries for item in query} or {self.capacity}
        step = common_step(sizes)
        whole = {size: int(size / step) for size in sizes}
        queries = [[whole[item.size] for item in query] for query in self.queries]
        return Lattice(step, self.capacity // step, queries)
