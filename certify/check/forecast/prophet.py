"""The prophet's value for one size on one resource: ∫ E[min(k, N(r))] dr, if N(r) rewards reach r.

Between two levels the integral is the value of the rewards clipped to them. Spreading each reward
to the two levels can only raise that. A prophet who cannot tell the rewards between them apart gets
less.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import accumulate, islice, pairwise, starmap
from typing import TypeAlias

from certify.arithmetic.enclosure import Enclosure, total
from certify.check.certificate import require
from certify.check.forecast.rounding import Rounding, poisson_cutoff
from certify.check.instance.parts import OutOfReachError, Part
from certify.model.forecast import Forecast
from certify.model.laws import Law
from certify.progress import tracked

MAX_INTEGRAL_STEPS = 30_000_000

_GUARD_DIGITS = 8  # so that the bounds lie within those that version 1 was written with
_OVERHEAD = 100  # steps, for a sum of fractions
_ZERO = Fraction(0)

_Arrival: TypeAlias = tuple[Fraction | Law, Fraction]  # a reward, with its chance or its demand


class _Kind:
    """So many queries with the same outcomes, or all the Poisson streams together."""

    def __init__(self, outcomes: Iterable[_Arrival], count: int) -> None:
        weights: dict[Fraction | Law, Fraction] = defaultdict(Fraction)
        for reward, weight in outcomes:
            weights[reward] += weight
        self.count, self.mass = count, sum(weights.values(), _ZERO)
        self.laws = {law: weight for law, weight in weights.items() if isinstance(law, Law)}
        self.fixed = sorted(reward for reward in weights if not isinstance(reward, Law))
        self._below = list(accumulate((weights[reward] for reward in self.fixed), initial=_ZERO))

    def reaching(self, level: Fraction, chance: Callable[[Law], Fraction]) -> Fraction:
        """Return the mass of the fixed rewards from `level` up, and of laws at that `chance`."""
        fixed = self._below[-1] - self._below[bisect_left(self.fixed, level)]
        return min(fixed + sum(w * chance(law) for law, w in self.laws.items()), self.mass)


def _binomial(count: int, chance: Fraction, terms: int, side: Rounding) -> list[Decimal]:
    """Return P(N = 0), …, P(N = terms − 1), as far as they can be positive."""
    if chance == 1:
        return [Decimal(n == count) for n in range(min(terms, count + 1))]
    with localcontext(side.context):
        none, power = Decimal(1), side.decimal(1 - chance)
        for bit in f"{count:b}":
            none = none * none * (power if bit == "1" else 1)
        law, odds = [none], side.decimal(chance / (1 - chance))
        for n in range(min(terms - 1, count)):
            law.append(law[-1] * odds * (count - n) / (n + 1))
    return law


def has_one_size(part: Part) -> bool:
    """Whether the prophet just keeps the best rewards."""
    return len({use for d in part.stages for offer in d.offers for use, _ in offer.options}) == 1


class ProphetIntegral:
    """The integral for one part, which has one size."""

    def __init__(self, forecast: Forecast, part: Part, low: Rounding) -> None:
        require(has_one_size(part), "levels bound the prophet only for one size on one resource")
        self._low, self._poisson = Rounding(low.digits + _GUARD_DIGITS, up=False), forecast.poisson
        self._negligible = Fraction(1, low.one)
        counts, queries = forecast._stretches, Counter[tuple[_Arrival, ...]]()
        for t, whole, offers in part.stages:
            if t in counts:
                paid = (forecast._law(t, o.place) or max(r for _, r in o.options) for o in offers)
                weights = (Fraction(offer.weight, whole) for offer in offers)
                queries[tuple(zip(paid, weights, strict=True))] += counts[t]
        streams = ((paid, n * weight) for query, n in queries.items() for paid, weight in query)
        self._kinds = (
            [_Kind(streams, 1)] if forecast.poisson else list(starmap(_Kind, queries.items()))
        )
        self.laws = {law for kind in self._kinds for law in kind.laws}
        (j, size), _ = part.stages[0].offers[0].options[0]
        # Past `_terms` arrivals, the lower bound stops counting and the upper one counts them all.
        self._terms = poisson_cutoff(sum((kind.count * kind.mass for kind in self._kinds), _ZERO))
        self._binds = bool(size) and part.capacities[j] // size <= self._terms
        if self._binds:
            self._terms = part.capacities[j] // size
        kinks = (x for law in self.laws if law.name == "uniform" for x in law.parameters)
        self.kinks = {_ZERO, *kinks, *(x for kind in self._kinds for x in kind.fixed)}
        products = sum(min(self._terms, kind.count + 1) for kind in self._kinds[1:])
        sums = sum(1 + 3 * len(kind.laws) for kind in self._kinds)
        self._known: dict[tuple[Fraction, Fraction], Enclosure] = {}
        self._cost = (self._terms * (products + 10) + _OVERHEAD * sums) * low.slowdown

    def require_within_reach(self, levels: int) -> None:
        """Refuse so many levels if they would take too long."""
        if levels * self._cost > MAX_INTEGRAL_STEPS:
            raise OutOfReachError(f"the count is past the limit of {MAX_INTEGRAL_STEPS:,} steps")

    def _served(
        self, level: Fraction, chance: Callable[[Law], Fraction], side: Rounding
    ) -> Fraction:
        """Return E[min(k, N)], which rises with each chance, as k less some positive terms."""
        masses = [(kind.count, kind.reaching(level, chance)) for kind in self._kinds]
        if side.up and not self._binds:
            return sum((count * mass for count, mass in masses), _ZERO)
        k, opposite = self._terms, side.opposite
        with localcontext(opposite.context):
            if self._poisson:
                law = list(islice(opposite.poisson(masses[0][1]), k))
            else:
                law, *factors = (_binomial(count, mass, k, opposite) for count, mass in masses)
                for factor in factors:
                    product = [Decimal(0)] * min(k, len(law) + len(factor) - 1)
                    for i, x in enumerate(factor):
                        for n, y in zip(range(i, k), law, strict=False):
                            product[n] += x * y
                    law = product
            short = sum(((k - n) * mass for n, mass in enumerate(law)), Decimal(0))
        return max(k - Fraction(opposite.whole(short), side.one), _ZERO)

    def between(self, start: Fraction, end: Fraction) -> Enclosure:
        """Enclose the integral over an interval that has none of the `kinks` inside it."""
        if (start, end) not in self._known:
            self._known[start, end] = self._between(start, end)
        return self._known[start, end]

    def _between(self, start: Fraction, end: Fraction) -> Enclosure:
        low, high, width = self._low, self._low.opposite, end - start
        first_tails, last = ({law: low.above(law, x) for law in self.laws} for x in (start, end))
        average = {law: (high.above(law, start)[1] - last[law][1]) / width for law in self.laws}
        # Within the interval, a reward's mean is at least this share of the way up. A law that has
        # no chance left is ignored.
        first = {
            law: chance * (chance >= self._negligible) for law, (chance, _) in first_tails.items()
        }
        means = [law.mean for law in self.laws if law.name == "exponential" and first[law]]
        share = max(Fraction(1, 2) - max((width / (12 * m) for m in means), default=_ZERO), _ZERO)
        before = self._served(end, first.__getitem__, low)
        after = (
            self._served(end, lambda law: min(last[law][0], first[law]), low)
            if self.laws
            else before
        )
        lower = width * (share * before + (1 - share) * after)
        upper = width * self._served(end, average.__getitem__, high)
        return Enclosure(Fraction(low.decimal(lower)), Fraction(high.decimal(upper)))

    def beyond(self, level: Fraction) -> Enclosure:
        """Enclose the integral from a level on, which no kink exceeds."""
        high = self._low.opposite
        terms = (
            kind.count * weight * high.above(law, level)[1]
            for kind in self._kinds
            for law, weight in kind.laws.items()
        )
        return Enclosure(_ZERO, sum(terms, _ZERO))

    def bounds(self, levels: Iterable[Fraction]) -> Enclosure:
        """Enclose the prophet's value, with these levels besides the kinks."""
        grid = sorted(self.kinks.union(levels))
        require(grid[0] == 0, "a level is negative")
        self.require_within_reach(len(grid))
        steps = tracked(pairwise(grid), "counting rewards", len(grid) - 1)
        return total([*(self.between(*step) for step in steps), self.beyond(grid[-1])])
