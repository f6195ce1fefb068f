"""An instance laid out for the policies: its options in columns, and each resource's view of them.

An option is known by its position in those columns, its id. Long tables are handled as arrays of
ids, and exact fractions are looked at only where they are needed.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from certify.arithmetic.rationals import as_float
from certify.check.instance.relaxation import Relaxation
from certify.check.instance.tables import WORD_BITS
from certify.errors import quoted
from certify.model.instance import Instance
from certify.model.validity import require_modest_rewards
from certify.policies.arrays import Floats, Integers
from certify.policies.fraction_column import FractionColumn
from certify.policies.lp_search import is_separable, relax, shortened

_MOST_BITS = 4096  # of the common denominator of a resource's sizes


class Choice(NamedTuple):
    """One option, exactly. `chance` is how often its resource is asked to serve it."""

    id: int
    query: int
    outcome: int
    resource: int
    reward: Fraction
    size: Fraction
    chance: Fraction


class Grid(NamedTuple):
    """A resource in whole steps: `points` of them fit, and `steps` gives each size's number."""

    step: Fraction
    points: int
    steps: dict[tuple[int, int], int]  # by numerator and denominator, which hash quickly
    exact: bool  # or else the sizes are rounded up

    def steps_of(self, size: Fraction) -> int:
        """Return one of the resource's sizes in steps."""
        return self.steps[size.as_integer_ratio()]


def by_query(choices: Iterable[Choice]) -> list[list[Choice]]:
    """Group a resource's choices by their query."""
    return [list(group) for _, group in groupby(choices, lambda choice: choice.query)]


def _grid(capacity: Fraction, sizes: set[tuple[int, int]]) -> Grid:
    """Return the coarsest grid that holds every size, unless it is too fine to compute with."""
    common = 1
    for denominator in {denominator for _, denominator in sizes}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _MOST_BITS:
            break
    exact = common.bit_length() <= _MOST_BITS
    divisor = math.gcd(*(numerator for numerator, _ in sizes)) or 1
    step = Fraction(divisor, common) if exact else capacity / 2**_MOST_BITS
    steps = {(p, q): -(-p * step.denominator // (q * step.numerator)) for p, q in sizes}
    return Grid(step, capacity // step, steps, exact)


class OptionTable:
    """What every policy needs to know about an instance, computed once.

    `query`, `outcome`, `resource`, `rewards` and `sizes` have an entry for each option. So have
    `reward` and `chance`, which are floats.
    """

    def __init__(self, instance: Instance) -> None:
        require_modest_rewards(instance)
        self.instance = instance
        self.capacities, self.outcomes = instance.capacities, instance.outcomes
        counts = [len(query.outcomes) for query in instance.queries]
        self.first_outcome: list[int] = np.cumsum([0, *counts]).tolist()
        options = [option for outcome in self.outcomes for option in outcome.options]
        widths = [len(outcome.options) for outcome in self.outcomes]
        self.outcome: Integers = np.repeat(np.arange(len(widths)), widths)
        self.query: Integers = np.repeat(np.arange(len(counts)), counts)[self.outcome]
        self.resource = np.array([option.resource for option in options], dtype=np.int64)
        self.rewards = FractionColumn([option.reward for option in options])
        self.sizes = FractionColumn([option.size for option in options])
        self.reward: Floats = self.rewards.map(as_float, float)
        self.outcome_chance: Floats = np.array([as_float(o.probability) for o in self.outcomes])
        self.chance: Floats = self.outcome_chance[self.outcome]
        self.separable = is_separable(instance)

    def _by_resource(self, ids: Integers) -> list[Integers]:
        ids = ids[self.resource[ids].argsort(kind="stable")]
        return np.split(ids, self.resource[ids].searchsorted(np.arange(1, len(self.capacities))))

    def query_starts(self, ids: Integers) -> Integers:
        """Return the positions in a rising list of ids at which a new query begins."""
        return np.flatnonzero(np.diff(self.query[ids], prepend=-1))

    @cached_property
    def relaxation(self) -> Relaxation:
        """The LP relaxation."""
        return relax(self.instance)

    @cached_property
    def _can_arrive(self) -> Any:
        # A float is no guide here, as a tiny fraction rounds to 0.
        return np.array([o.probability.numerator > 0 for o in self.outcomes])[self.outcome]

    @cached_property
    def earning(self) -> Integers:
        """The options that can arrive and that earn something."""
        return np.flatnonzero(self._can_arrive & self.rewards.map(bool, bool))

    @cached_property
    def offered(self) -> list[Integers]:
        """For each resource, its options among `earning`."""
        return self._by_resource(self.earning)

    @cached_property
    def _shares(self) -> FractionColumn:
        routing = FractionColumn([x for row in self.relaxation.witness.routing for x in row])
        return FractionColumn(routing.map(shortened, object).tolist())

    @cached_property
    def share(self) -> Floats:
        """For each option, the chance that the LP sends its outcome there once it has arrived."""
        shares: Floats = self._shares.map(as_float, float)
        return shares

    @cached_property
    def _takes_room(self) -> Any:
        return self.sizes.map(bool, bool)

    @cached_property
    def _is_routed(self) -> Any:
        return self._can_arrive & self._shares.map(bool, bool)

    @cached_property
    def sized(self) -> list[Integers]:
        """For each resource, its options among `earning` that take any room."""
        return [ids[self._takes_room[ids]] for ids in self.offered]

    @cached_property
    def routed(self) -> list[Integers]:
        """For each resource, the options that the LP sends to it and that take any room."""
        return self._by_resource(np.flatnonzero(self._is_routed & self._takes_room))

    @cached_property
    def free(self) -> Integers:
        """The options that the LP uses and that take no room."""
        return np.flatnonzero(self._is_routed & ~self._takes_room)

    def choices(self, ids: Integers, *, routed: bool = False) -> list[Choice]:
        """Return options exactly, with the chance that each arrives, or arrives and is `routed`."""
        found = []
        columns = (ids, self.query[ids], self.outcome[ids], self.resource[ids])
        for i, t, n, j in zip(*(column.tolist() for column in columns), strict=True):
            chance = self.outcomes[n].probability
            if routed and self._shares.values[i] != 1:
                chance *= self._shares.values[i]
            found.append(Choice(i, t, n, j, self.rewards.values[i], self.sizes.values[i], chance))
        return found

    @cached_property
    def grids(self) -> list[Grid]:
        """Each resource on the lattice of its own sizes."""
        return [
            _grid(capacity, {size.as_integer_ratio() for size in self.sizes.distinct(ids)})
            for capacity, ids in zip(self.capacities, self.offered, strict=True)
        ]

    @cached_property
    def steps(self) -> Any:
        """Each earning option's size in steps: machine words if they and their sums allow it."""
        largest = max(max(grid.steps.values(), default=0) for grid in self.grids)
        is_short = largest * (len(self.instance.queries) + 1) < 2**WORD_BITS
        steps = np.zeros(len(self.resource), dtype=np.int64 if is_short else object)
        for grid, ids in zip(self.grids, self.offered, strict=True):
            steps[ids] = self.sizes.map(grid.steps_of, steps.dtype, ids)
        return steps

    @cached_property
    def demand(self) -> list[int]:
        """For each resource, the most steps of its grid that could be asked for."""
        return [
            int(np.maximum.reduceat(self.steps[ids], self.query_starts(ids)).sum())
            for ids in self.offered
        ]

    @cached_property
    def reach(self) -> list[int]:
        """For each resource, the most steps of its grid that can ever be in use."""
        return [min(grid.points, most) for grid, most in zip(self.grids, self.demand, strict=True)]

    @cached_property
    def rounding(self) -> tuple[str, ...]:
        """A notice for whoever uses the grids, if one of them rounds its sizes."""
        for resource, grid in zip(self.instance.resources, self.grids, strict=True):
            if not grid.exact:
                return (
                    f"the sizes on {quoted(resource.name)} have no workable common denominator, so "
                    f"they are rounded up to multiples of 2^-{_MOST_BITS} of the capacity",
                )
        return ()

    @cached_property
    def is_k_unit(self) -> bool:
        """Whether each resource has one size, of which its capacity is a whole number."""
        return all(
            size * grid.points == capacity
            for capacity, grid, ids in zip(self.capacities, self.grids, self.sized, strict=True)
            for size in self.sizes.distinct(ids)
        )

    @cached_property
    def is_unit_density(self) -> bool:
        """Whether each resource pays one rate for every size."""
        rewards, sizes = self.rewards.values, self.sizes.values
        return all(
            reward * sizes[ids[0]] == size * rewards[ids[0]]
            for ids in self.sized
            for reward, size in self.rewards.pairs(self.sizes, ids)
        )

    def expected(self, ids: Integers, rates: Floats | float) -> float:
        """Return the reward from serving each of these options at a rate whenever it arrives."""
        return math.fsum((self.chance[ids] * self.reward[ids] * rates).tolist())
