"""An instance laid out for the policies: numbered options, and each resource's view of them."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from certify.arithmetic.errors import InputError, quoted
from certify.check.instance.model import Instance
from certify.policies.relaxation import Relaxation, is_separable, relax, shortened

MAX_REWARD = 10**100  # sums of squares must stay within a float

_MOST_BITS = 4096  # of the common denominator of a resource's sizes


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

    step: Fraction
    points: int
    steps: dict[tuple[int, int], int]  # by numerator and denominator, which hash quickly
    exact: bool  # or else the sizes are rounded up

    def of(self, size: Fraction) -> int:
        """Return a size in steps."""
        return self.steps[size.numerator, size.denominator]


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


def require_modest_rewards(instance: Instance) -> None:
    """Refuse a reward that floats could not work with."""
    for name, outcomes in instance.queries:
        for _, _, options in outcomes:
            for _, reward, _ in options:
                if reward.numerator > MAX_REWARD and reward > MAX_REWARD:
                    raise InputError(f"query {quoted(name)}: a reward is past the limit of 1e100")


class Market:
    """What every policy needs to know about an instance, computed once."""

    def __init__(self, instance: Instance) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"{quoted(instance)} is not an instance; make one with read_instance")
        require_modest_rewards(instance)
        self.instance = instance
        self.capacities, self.outcomes = instance.capacities, instance.outcomes
        counts = [len(query.outcomes) for query in instance.queries]
        self.first_outcome = list(accumulate(counts, initial=0))
        self.choices: list[Choice] = []
        for t, query in enumerate(instance.queries):
            for n, (_, chance, options) in enumerate(query.outcomes, self.first_outcome[t]):
                for option in options:
                    self.choices.append(Choice(len(self.choices), t, n, *option, chance))
        self.separable = is_separable(instance)
        self.shared: dict[object, Any] = {}  # work that one policy leaves for another

    def _by_resource(self, choices: Iterable[Choice]) -> list[list[Choice]]:
        streams: list[list[Choice]] = [[] for _ in self.capacities]
        for choice in choices:
            streams[choice.resource].append(choice)
        return streams

    @cached_property
    def relaxation(self) -> Relaxation:
        """The LP relaxation."""
        return relax(self.instance)

    @cached_property
    def offered(self) -> list[list[Choice]]:
        """For each resource, the options that can arrive and that earn something."""
        return self._by_resource(
            choice for choice in self.choices if choice.chance.numerator and choice.reward.numerator
        )

    @cached_property
    def routed(self) -> list[list[Choice]]:
        """For each resource, the options that the LP sends to it, with the chance that it does."""
        shares = (share for row in self.relaxation.witness.routing for share in row)
        return self._by_resource(
            choice
            if share.numerator == share.denominator
            else Choice(*choice[:-1], choice.chance * shortened(share))
            for choice, share in zip(self.choices, shares, strict=True)
            if share.numerator and choice.chance.numerator
        )

    @cached_property
    def grids(self) -> list[Grid]:
        """Each resource on the lattice of its own sizes."""
        pairs = zip(self.capacities, self.offered, strict=True)
        return [
            _grid(capacity, {choice.size.as_integer_ratio() for choice in stream})
            for capacity, stream in pairs
        ]

    @cached_property
    def demand(self) -> list[int]:
        """For each resource, the most steps of its grid that could be asked for."""
        return [
            len({choice.query for choice in stream}) * max(grid.steps.values())
            if len(grid.steps) == 1
            else sum(max(grid.of(choice.size) for choice in row) for row in by_query(stream))
            for grid, stream in zip(self.grids, self.offered, strict=True)
        ]

    @cached_property
    def reach(self) -> list[int]:
        """For each resource, the most steps of its grid that can ever be in use."""
        return [min(grid.points, most) for grid, most in zip(self.grids, self.demand, strict=True)]

    @cached_property
    def rounding(self) -> tuple[str, ...]:
        """A notice for whoever uses the grids, if one of them rounds its sizes."""
        pairs = zip(self.instance.resources, self.grids, strict=True)
        return tuple(
            f"the sizes on {quoted(resource.name)} have no workable common denominator, so they "
            f"are rounded up to multiples of 2^-{_MOST_BITS} of the capacity"
            for resource, grid in pairs
            if not grid.exact
        )[:1]

    @cached_property
    def is_k_unit(self) -> bool:
        """Whether each resource has one size, of which its capacity is a whole number."""
        return all(
            len(grid.steps) <= 1
            and all(Fraction(*size) * grid.points == capacity for size in grid.steps)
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
