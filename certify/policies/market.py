"""An instance laid out for the policies: numbered options, and each resource's view of them."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple

from certify.arithmetic.errors import InputError, quoted
from certify.arithmetic.rationals import common_step
from certify.policies.instance import Instance
from certify.policies.relaxation import Relaxation, is_separable, relax, shortened

MAX_REWARD = 10**100  # sums of squares must stay within a float

_MOST_POINTS = 2**61  # a utilisation plus a size must stay within 64 bits


class Choice(NamedTuple):
    """One option of one outcome. `chance` is how often the resource is asked to serve it."""

    id: int
    query: int
    outcome: int
    resource: int
    reward: Fraction
    size: Fraction
    chance: Fraction


class Grid(NamedTuple):
    """A resource in whole steps: `points` of them fit, and `steps` gives each size's number."""

    points: int
    steps: dict[Fraction, int]


def by_query(choices: Iterable[Choice]) -> list[list[Choice]]:
    """Group a resource's choices by their query."""
    return [list(group) for _, group in groupby(choices, lambda choice: choice.query)]


def _grid(capacity: Fraction, sizes: set[Fraction]) -> Grid:
    # Past the finest lattice that integers can hold, sizes are rounded up.
    step = max(common_step(sizes), capacity / _MOST_POINTS)
    return Grid(capacity // step, {size: math.ceil(size / step) for size in sizes})


class Market:
    """What every policy needs to know about an instance, computed once."""

    def __init__(self, instance: Instance) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"{quoted(instance)} is not an instance; make one with read_instance")
        self.instance = instance
        self.capacities = [resource.capacity for resource in instance.resources]
        self.outcomes = [(o.probability, o.options) for q in instance.queries for o in q.outcomes]
        counts = [len(query.outcomes) for query in instance.queries]
        self.first_outcome = list(accumulate(counts, initial=0))
        self.choices: list[Choice] = []
        for t, query in enumerate(instance.queries):
            for n, (_, chance, options) in enumerate(query.outcomes, self.first_outcome[t]):
                for option in options:
                    if option.reward > MAX_REWARD:
                        raise InputError(
                            f"query {quoted(query.name)}: a reward is past the limit of 1e100"
                        )
                    self.choices.append(Choice(len(self.choices), t, n, *option, chance))
        self.separable = is_separable(self.outcomes)

    def _by_resource(self, choices: Iterable[Choice]) -> list[list[Choice]]:
        streams: list[list[Choice]] = [[] for _ in self.capacities]
        for choice in choices:
            streams[choice.resource].append(choice)
        return streams

    @cached_property
    def relaxation(self) -> Relaxation:
        """The LP relaxation."""
        return relax(self.outcomes, self.capacities)

    @cached_property
    def offered(self) -> list[list[Choice]]:
        """For each resource, the options that can arrive and that earn something."""
        return self._by_resource(
            choice for choice in self.choices if choice.chance and choice.reward
        )

    @cached_property
    def routed(self) -> list[list[Choice]]:
        """For each resource, the options that the LP sends to it, with the chance that it does."""
        shares = (shortened(share) for row in self.relaxation.routing for share in row)
        return self._by_resource(
            choice if share == 1 else choice._replace(chance=choice.chance * share)
            for choice, share in zip(self.choices, shares, strict=True)
            if share and choice.chance
        )

    @cached_property
    def grids(self) -> list[Grid]:
        """Each resource on the lattice of its own sizes."""
        pairs = zip(self.capacities, self.offered, strict=True)
        return [_grid(capacity, {choice.size for choice in stream}) for capacity, stream in pairs]

    @cached_property
    def reach(self) -> list[int]:
        """For each resource, the most steps of its grid that can ever be in use."""
        return [
            min(points, sum(max(steps[c.size] for c in row) for row in by_query(stream)))
            for (points, steps), stream in zip(self.grids, self.offered, strict=True)
        ]

    @cached_property
    def is_k_unit(self) -> bool:
        """Whether each resource has one size, of which its capacity is a whole number."""
        return all(
            len(grid.steps) <= 1 and all(size * grid.points == capacity for size in grid.steps)
            for capacity, grid in zip(self.capacities, self.grids, strict=True)
        )

    @cached_property
    def is_unit_density(self) -> bool:
        """Whether each resource pays one rate for every size."""
        return all(
            choice.reward * stream[0].size == choice.size * stream[0].reward
            for stream in self.offered
            for choice in stream
        )

    def share(self, choice: Choice) -> float:
        """Return the chance that an outcome, once it has arrived, is sent to this choice."""
        arrives = self.choices[choice.id].chance
        return 1.0 if choice.chance is arrives else float(choice.chance / arrives)


def expected_reward(choices: Sequence[Choice], rates: Iterable[float]) -> float:
    """Return the reward from serving each choice at its rate whenever it is asked for."""
    return math.fsum(
        float(c.chance) * float(c.reward) * rate for c, rate in zip(choices, rates, strict=True)
    )
