"""The two magicians as objects for a user's own program. They learn each query as it arrives.

Their guarantee holds for any order of queries that does not depend on earlier outcomes. An order
that reacts to what arrived or was served can starve a query (docs/guides/policies.md).
"""

import math
import random
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from certify.arithmetic.exact import Number, exact, positive, whole_number
from certify.arithmetic.exact import probability as _probability
from certify.arithmetic.text import approximate_text, short_text
from certify.check.knapsack.best_fit import Cut, ExactLaw, SupportError
from certify.check.knapsack.constants import knapsack_ratio
from certify.check.knapsack.problem import Item
from certify.errors import InputError, LoadError, quoted
from certify.knapsack.inputs import Pair, items
from certify.knapsack.lattice import MAX_POINTS, LatticeLaw, round_up
from certify.policies.magician_law import DIGITS, UnitLaw, safe_theta

MAX_K = 10**15

# Floats such as 1/7 print a little too large, so a load that is meant to be full can overshoot.
_FLOAT_ROUNDING = Fraction(1, 10**15)


def coins(seed: int | None) -> random.Random:
    """Return a generator that pickles with its state. With no seed, it differs each time."""
    return random.Random(None if seed is None else whole_number(seed, "the seed", 0, 2**128))


def _require_promise(load: Fraction, promised: Fraction | int) -> None:
    if load > promised * (1 + _FLOAT_ROUNDING):
        raise LoadError(
            f"this query would bring the load to {approximate_text(load, 17)}, past the promised "
            f"{short_text(Fraction(promised))}"
        )


class Magician:
    """Serves at most k queries, each with probability `gamma` when it is active (Algorithm 1).

    Args:
        k: The number of units. The probabilities that are offered must sum to at most k.
        seed: For its coins. With none, they differ each time.

    Attributes:
        k: The number of units.
        gamma: A certified lower bound on γ*_k.
        used: The units that are gone.
        load: The sum of the probabilities so far.

    >>> magician = Magician(2, seed=1)
    >>> [magician.offer(0.5, active=True) for _ in range(4)], magician.used
    ([True, False, False, True], 2)
    """

    def __init__(self, k: int, *, seed: int | None = None) -> None:
        self.k = whole_number(k, "k", 1, MAX_K)
        self._coins = coins(seed)
        self.gamma = safe_theta(self.k)
        self.load = Fraction(0)
        self.used = 0
        self._law = UnitLaw(self.k, float(self.gamma))

    def offer(self, probability: Number, active: bool) -> bool:
        """Take the next query, active or not, and return whether it is served.

        Every query must be offered. One that breaks the promised load raises `LoadError`, and
        leaves the magician as it was.

        Args:
            probability: The chance that it had of being active.
            active: Whether it is.
        """
        chance = _probability(probability, "the probability")
        if active not in (True, False):
            raise InputError(f"active must be True or False, not {quoted(active)}")
        if active and not chance:
            raise InputError("a query of probability 0 cannot be active")
        _require_promise(self.load + chance, self.k)
        coin, law = self._coins.random(), self._law
        served = bool(active) and (
            self.used < law.level or (self.used == law.level and coin < law.tie)
        )
        law.advance(float(chance))
        self.load += chance
        self.used += served
        return served

    def __repr__(self) -> str:
        return f"Magician(k={self.k}, used={self.used}, load={short_text(self.load)})"


class BestFitMagician:
    """Packs one resource, serving each size with probability `gamma` (Algorithm 2).

    Args:
        capacity: The expected sizes that are offered must sum to at most this.
        step: With none, the law is kept exactly, which suits short streams. With one it is kept in
            floats; sizes are rounded up to its multiples, and the promise is about those.
        seed: For its coins. With none, they differ each time.

    Attributes:
        capacity: The resource's capacity.
        gamma: A certified lower bound on 1/(3 + e⁻²).
        used: The capacity that is gone.
        load: The sum of the expected sizes so far.

    >>> magician = BestFitMagician(capacity=60, seed=1)
    >>> magician.offer([("1/2", 20), ("1/4", 45)], size=20), magician.used
    (True, Fraction(20, 1))
    """

    def __init__(
        self, capacity: Number = 1, *, step: Number | None = None, seed: int | None = None
    ) -> None:
        self.capacity = positive(capacity, "the capacity")
        self._coins = coins(seed)
        self.gamma = knapsack_ratio(DIGITS).lower
        self.load = self.used = Fraction(0)
        self._taken = Fraction(0)  # `used`, in rounded sizes
        self._step = self.capacity if step is None else positive(step, "the step")
        points = whole_number(self.capacity // self._step, "capacity/step", 1, MAX_POINTS)
        self._law = ExactLaw(points) if step is None else LatticeLaw(points)

    def _rounded(self, size: Fraction) -> Fraction:
        return size if isinstance(self._law, ExactLaw) else round_up(size, self._step)

    def _cuts(self, query: tuple[Item, ...]) -> list[Cut[Any]]:
        law = self._law
        if isinstance(law, LatticeLaw):
            sizes = [int(size / self._step) for _, size in query]
            return law.step(sizes, [float(chance) for chance, _ in query], float(self.gamma))
        finer = math.lcm(*((size / self._step).denominator for _, size in query))
        law.refine(finer)
        self._step /= finer
        try:
            return law.step(
                [int(size / self._step) for _, size in query], [c for c, _ in query], self.gamma
            )
        except SupportError as error:
            raise SupportError(f"{error}; give the magician a step") from None

    def offer(self, sizes: Pair | Iterable[Pair], size: Number | None) -> bool:
        """Take the next query, and return whether it is served.

        Every query must be offered. One that breaks the promised load raises `LoadError`, and
        leaves the magician as it was.

        Args:
            sizes: Its pairs (probability, size).
            size: The size that it took, or None if it did not come.
        """
        stated = items(sizes, self.capacity, "the query")
        actual = None if size is None else exact(size, "the size")
        if actual is not None and actual not in [item.size for item in stated]:
            raise InputError(f"the size {short_text(actual)} has no probability in this query")
        room = self._law.capacity * self._step
        query = items([(c, self._rounded(s)) for c, s in stated], room, "the rounded query")
        load = self.load + sum(chance * rounded for chance, rounded in query)
        _require_promise(load, room)
        cuts = dict(zip((item.size for item in query), self._cuts(query), strict=True))
        self.load, coin = load, self._coins.random()
        if actual is None:
            return False
        rounded = self._rounded(actual)
        edge, tie = cuts[rounded].threshold * self._step, cuts[rounded].tie
        if (
            self._taken + rounded > room
            or self._taken < edge
            or (self._taken == edge and coin >= tie)
        ):
            return False
        self._taken, self.used = self._taken + rounded, self.used + actual
        return True

    def __repr__(self) -> str:
        capacity, used, load = map(short_text, (self.capacity, self.used, self.load))
        return f"BestFitMagician(capacity={capacity}, used={used}, load={load})"
