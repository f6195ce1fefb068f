"""Algorithm 2 in floats, on what one resource is sent."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from certify.arithmetic.rationals import common_step, exact_sum
from certify.knapsack.lattice import DEFAULT_POINTS, coarse_lattice, float_steps
from certify.policies.arrays import Floats, Integers
from certify.policies.option_table import OptionTable
from certify.policies.routing import Routes

_DEFAULT_WORK = 10**9  # lattice points × rows
_LEAST_POINTS = 5000


class BestFitRun(NamedTuple):
    """Each option's γ_t and `Cut`, and the mass off 0 that its query finds.

    Off 0 the law is proportional to γ. So one run gives the cuts for every multiple of its γ_t.
    """

    gamma: Floats
    threshold: Floats
    tie: Floats
    need: Floats
    started: Floats

    @property
    def largest(self) -> float:
        """An estimate of the largest multiple that is feasible."""
        return 1 / float(self.need.max())

    def ties(self, scale: float) -> Floats:
        """Return the chance of serving at each threshold, with every γ_t times `scale`."""
        empty, taken = 1 - scale * self.started, scale * (self.need - self.started)
        at_zero = np.divide(taken, empty, out=np.zeros(len(empty)), where=empty > 0)
        return np.where(self.threshold > 0, self.tie, at_zero.clip(0, 1))


class RoundedResource:
    """The routed options `ids` of one resource, on a lattice that keeps `share` of each arrival.

    Their `sizes` are whole numbers of `step`, of which `points` fit in the capacity.
    """

    def __init__(self, table: OptionTable, ids: Integers, points: int | None) -> None:
        affordable = min(DEFAULT_POINTS, _DEFAULT_WORK // len(table.resource))
        most_points = points or max(_LEAST_POINTS, affordable)
        self._table, self.ids = table, ids
        self.name, self.capacity = table.instance.resources[table.resource[ids[0]]]
        step, self.share = common_step(table.sizes.distinct(ids)), Fraction(1)
        if self.capacity // step > most_points:
            arrivals = exact_sum(choice.chance for choice in table.choices(ids, routed=True))
            step, self.share = coarse_lattice(self.capacity, arrivals, most_points)
        steps = table.sizes.map(lambda size: math.ceil(size / step), np.int64, ids)
        divisor = int(np.gcd.reduce(steps))
        self.sizes, self.step = steps // divisor, step * divisor
        self.points = self.capacity // self.step
        self._sent = table.share[ids] * float(self.share)

    def run(self, gammas: Sequence[Fraction] | None = None) -> BestFitRun:
        """Run Algorithm 2 with one γ_t for each query, or with all of them 1."""
        _, query = np.unique(self._table.query[self.ids], return_inverse=True)
        # A query's options of one size are one item to the algorithm.
        keys, item = np.unique(query * (self.points + 1) + self.sizes, return_inverse=True)
        owners, sizes = np.divmod(keys, self.points + 1)
        edges = owners.searchsorted(np.arange(query[-1] + 2)).tolist()
        chances = np.bincount(item, self._table.chance[self.ids] * self._sent).tolist()
        steps = sizes.tolist()
        queries = [(steps[start:end], chances[start:end]) for start, end in pairwise(edges)]
        rates = np.array(gammas, dtype=float) if gammas else np.ones(len(queries))
        found, started = [], [0.0]
        for cuts, law in float_steps(self.points, queries, rates.tolist()):
            found += cuts
            started.append(1 - law.masses.item(0))
        threshold, tie, need = np.array(found)[item].T
        return BestFitRun(rates[query], threshold, tie, need, np.array(started)[query])

    @cached_property
    def uniform(self) -> BestFitRun:
        """The run with one γ for all."""
        return self.run()

    def routes(self, run: BestFitRun, scale: float) -> Routes:
        """Return the rule that serves each option with the chance `scale`·γ_t."""
        edge, sizes = run.threshold.astype(np.int64), self.sizes
        high, ties = self.points - sizes, run.ties(scale)
        return Routes(self.ids, self._sent, self.points, sizes, edge + 1, high, edge, ties)

    def expected(self, run: BestFitRun, scale: float) -> float:
        """Return that rule's mean reward."""
        return self._table.expected(self.ids, self._sent * run.gamma * scale)
