"""An instance cut into parts that do not compete, each with its sizes as whole numbers."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from certify.errors import InputError
from certify.model.instance import Instance, Query

MAX_STATES = 1_000_000
MAX_INDUCTION_STEPS = 40_000_000  # options × the states before their query
MAX_WORDS = 30_000_000  # states × the words of all their capacities
MAX_DENOMINATOR_BITS = 1_000_000  # of a common denominator

Use: TypeAlias = tuple[int, int]  # a resource's place in its part, and a size in whole steps


class OutOfReachError(InputError):
    """A value would cost more than its limit allows."""


class Offer(NamedTuple):
    """An outcome that can arrive and earn. `weight` over its query's `total` is its chance."""

    name: str
    weight: int
    options: list[tuple[Use, Fraction]]
    place: int  # among its query's outcomes


class Stage(NamedTuple):
    """A query as one part sees it, which is one step of that part's dynamic program."""

    query: int
    total: int
    offers: list[Offer]


def common_denominator(values: Iterable[Fraction], what: str) -> int:
    """Return the least common denominator, unless it is past the limit."""
    common = 1
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common.bit_length() > MAX_DENOMINATOR_BITS:
            raise OutOfReachError(
                f"{what} have a common denominator past {MAX_DENOMINATOR_BITS:,} bits"
            )
    return common


@dataclass(frozen=True)
class Part:
    """Some resources, with `steps` to a unit of size and their `capacities` in steps."""

    resources: list[int]
    steps: int
    capacities: tuple[int, ...]
    stages: list[Stage]

    @property
    def rewards(self) -> list[Fraction]:
        """The reward of every option."""
        return [reward for d in self.stages for offer in d.offers for _, reward in offer.options]

    @cached_property
    def _search(self) -> "States | str":
        try:
            return States(self)
        except OutOfReachError as error:
            return str(error)

    @property
    def states(self) -> "States":
        """The capacities that can be left. They are looked for once, even in vain."""
        if isinstance(self._search, str):
            raise OutOfReachError(self._search)
        return self._search

    @property
    def exact_bits(self) -> int:
        """The length of the product of the queries' denominators, at most."""
        return sum((stage.total - 1).bit_length() for stage in self.stages)


def _offers(query: Query, steps: int, *, alone: bool) -> Iterator[tuple[int, int, list[Offer]]]:
    """Yield each part that a query can earn from, with the total weight and the offers there."""
    by_group: dict[int, list[tuple[str, Fraction, list[tuple[Use, Fraction]], int]]] = {}
    for place, (name, chance, options) in enumerate(query.outcomes):
        earning = [
            ((0 if alone else j, size.numerator * steps // size.denominator), reward)
            for j, reward, size in options
            if reward.numerator
        ]
        if chance.numerator and earning:
            group = options[0].resource if alone else 0
            by_group.setdefault(group, []).append((name, chance, earning, place))
    for group, found in by_group.items():
        total = math.lcm(*(chance.denominator for _, chance, _, _ in found))
        offers = [
            Offer(name, p.numerator * total // p.denominator, o, i) for name, p, o, i in found
        ]
        yield group, total, offers


def parts_of(instance: Instance) -> list[Part]:
    """Return each resource alone if no outcome has a choice, and otherwise all at once."""
    outcomes, count = instance.outcomes, len(instance.resources)
    alone = all(len({option.resource for option in o.options}) <= 1 for o in outcomes)
    groups = [[j] for j in range(count)] if alone else [list(range(count))]
    steps = common_denominator((size for o in outcomes for _, _, size in o.options), "the sizes")
    stages: list[list[Stage]] = [[] for _ in groups]
    for t, query in enumerate(instance.queries):
        if not t or query.outcomes is not instance.queries[t - 1].outcomes:  # or it is a repeat
            found = list(_offers(query, steps, alone=alone))
        for group, total, offers in found:
            stages[group].append(Stage(t, total, offers))
    rooms = [math.floor(capacity * steps) for capacity in instance.capacities]
    return [
        Part(group, steps, tuple(rooms[j] for j in group), rows)
        for group, rows in zip(groups, stages, strict=True)
    ]


class States:
    """The capacities that can be left, numbered in the order in which they become reachable.

    The first `counts[t]` can occur before the part's t-th stage. `moves[use][i]` is the state that
    a use leads to from state i, or −1 if it does not fit.
    """

    def __init__(self, part: Part) -> None:
        self.rooms, self.counts, self.steps = [part.capacities], [1], 0
        self.moves: dict[Use, list[int]] = {}
        numbers, options_left = {part.capacities: 0}, len(part.rewards)
        words = sum(1 + room.bit_length() // 64 for room in part.capacities)
        for stage in part.stages:
            before = self.counts[-1]
            uses = [use for offer in stage.offers for use, _ in offer.options]
            self.steps, options_left = self.steps + before * len(uses), options_left - len(uses)
            for j, size in uses:
                found = len(self.rooms)
                is_late = self.steps + options_left * found > MAX_INDUCTION_STEPS
                if is_late or (found if options_left else before) > MAX_STATES:
                    raise OutOfReachError(
                        f"the dynamic program is past the limit of {MAX_STATES:,} states or "
                        f"{MAX_INDUCTION_STEPS:,} steps"
                    )
                if found * words > MAX_WORDS:
                    raise OutOfReachError(f"its states are past the limit of {MAX_WORDS:,} words")
                moves = self.moves.setdefault((j, size), [])
                for rooms in self.rooms[len(moves) : before]:
                    left = (*rooms[:j], rooms[j] - size, *rooms[j + 1 :])
                    number = numbers.setdefault(left, len(self.rooms)) if left[j] >= 0 else -1
                    if number == len(self.rooms):
                        self.rooms.append(left)
                    moves.append(number)
            self.counts.append(len(self.rooms))

    def held(self, part: Part) -> int:
        """Return about how many numbers the induction holds at once."""
        widest = max(len(offer.options) for stage in part.stages for offer in stage.offers)
        return (widest + 3) * self.counts[-2]
