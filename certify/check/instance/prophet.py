"""The prophet's expected reward, exactly or with every chance rounded down."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.sums import sum_of_products
from certify.check.instance.parts import OutOfReachError, Part, States, common_denominator
from certify.progress import tracked

MAX_COUNTING_STEPS = 100_000_000
MAX_FRONTIER_STEPS = 5_000_000
MAX_FRONTIER_BITS = 3 * 10**9

_Frontier: TypeAlias = tuple[tuple[int, int], ...]  # states, each with the most that it has earned


def units_of(part: Part) -> int | None:
    """Return how many queries can be served, if the part is one resource with one size."""
    uses = {use for stage in part.stages for offer in stage.offers for use, _ in offer.options}
    if len(part.capacities) > 1 or len(uses) != 1:
        return None
    _, size = uses.pop()
    return min(part.capacities[0] // size, len(part.stages)) if size else len(part.stages)


def counting_steps(part: Part, k: int) -> int:
    """Return about how many steps `best_of_k` takes."""
    factors = len(part.rewards) + len(part.stages)
    return factors * k * len({r.as_integer_ratio() for r in part.rewards}).bit_length()


class _Factor(NamedTuple):
    """At levels `start` up to `end`, a query reaches the level with chance weight/total."""

    start: int
    end: int
    weight: int
    total: int


def _shortfalls(
    law: list[int], scale: int, factors: list[_Factor], start: int, end: int, exact: bool
) -> Iterator[tuple[int, int]]:
    """Yield E[(k − N)⁺] with its scale at each level, where N counts the queries that reach it.

    `law` has P(N = n) for n < k. A factor is applied as soon as it spans all the levels at hand.
    """
    pending = []
    for factor in factors:
        first, last, weight, total = factor
        if first <= start and end <= last:
            pairs = zip(law, [0, *law], strict=False)
            law = [(total - weight) * same + weight * fewer for same, fewer in pairs]
            law, scale = (law, scale * total) if exact else ([x // total for x in law], scale)
        elif first < end and start < last:
            pending.append(factor)
    if end - start == 1 or not any(law):
        short = sum((len(law) - n) * mass for n, mass in enumerate(law))
        yield from [(short, scale)] * (end - start)
        return
    middle = (start + end) // 2
    yield from _shortfalls(law, scale, pending, start, middle, exact)
    yield from _shortfalls(law, scale, pending, middle, end, exact)


def best_of_k(part: Part, k: int, unit: int | None) -> Enclosure:
    """Enclose the mean sum of the k best rewards: ∫ E[min(k, N)] dr, where N reach r."""
    if counting_steps(part, k) > MAX_COUNTING_STEPS:
        raise OutOfReachError(f"the count is past the limit of {MAX_COUNTING_STEPS:,} steps")
    distinct = {reward.as_integer_ratio(): reward for reward in part.rewards}.values()
    # The first key is a quick way to the same order.
    levels = sorted(distinct, key=lambda r: ((r.numerator << 64) // r.denominator, r), reverse=True)
    place = {reward.as_integer_ratio(): i for i, reward in enumerate(levels)}
    factors = []
    for _, total, offers in part.stages:
        arrivals = [
            (min(place[r.as_integer_ratio()] for _, r in o.options), o.weight) for o in offers
        ]
        start = reached = 0
        for level, weight in [*sorted(arrivals), (len(levels), 0)]:
            if start < level and (reached or not unit):  # an exact law keeps one scale throughout
                factors.append(_Factor(start, level, reached, total))
            start, reached = level, reached + weight
    law = [unit or 1] + [0] * (k - 1)
    found = _shortfalls(law, law[0], factors, 0, len(levels), exact=not unit)
    shorts, scales = zip(*tracked(found, "counting rewards", len(levels)), strict=True)
    # Summed by parts, each level's reward is weighed by the fall in the shortfall there.
    falls = [a - b for a, b in zip((k * scales[0], *shorts), shorts, strict=False)]
    upper = sum_of_products(zip(levels, map(Fraction, falls), strict=True), flint=False) / scales[0]
    # Each query lowers each P(N = n) by less than 1/unit, and no later one enlarges that error.
    error = levels[0] * Fraction(len(part.stages) * k * k, unit) if unit else 0
    return Enclosure(max(upper - error, Fraction(0)), upper)


def _extended(
    frontier: _Frontier, options: list[tuple[list[int], int]], states: States
) -> _Frontier:
    """Return what the prophet can reach with one more outcome."""
    best = dict(frontier)
    for moves, reward in options:
        for state, earned in frontier:
            if moves[state] >= 0 and best.get(moves[state], -1) < earned + reward:
                best[moves[state]] = earned + reward
    kept: list[tuple[int, int]] = []
    is_one_resource = len(states.rooms[0]) == 1
    for state in sorted(best, key=states.rooms.__getitem__, reverse=True):
        # With less of the only resource left, a state is of use only if it has earned more.
        if not (is_one_resource and kept and best[state] <= kept[-1][1]):
            kept.append((state, best[state]))
    return tuple(kept)


def best_packing(part: Part, states: States, unit: int | None) -> Enclosure:
    """Follow the law of the prophet's frontier: all that it could have earned, in each state."""
    money = common_denominator(part.rewards, "the rewards")
    sum_of_rewards = sum(int(reward * money) for reward in part.rewards)
    scale, steps = unit or 1, 0
    law: dict[_Frontier, int] = {((0, 0),): scale}
    for _, total, offers in tracked(part.stages, "following the prophet"):
        width = sum(map(len, law)) * sum(len(offer.options) for offer in offers)
        steps += width
        length = (scale * total * sum_of_rewards).bit_length()
        if steps > MAX_FRONTIER_STEPS or width * length > MAX_FRONTIER_BITS:
            raise OutOfReachError(
                f"its frontiers are past the limit of {MAX_FRONTIER_STEPS:,} steps, or of "
                f"{MAX_FRONTIER_BITS:,} bits at once"
            )
        absent = total - sum(offer.weight for offer in offers)
        following = defaultdict(int, {frontier: absent * mass for frontier, mass in law.items()})
        for offer in offers:
            options = [(states.moves[use], int(reward * money)) for use, reward in offer.options]
            for frontier, mass in law.items():
                following[_extended(frontier, options, states)] += offer.weight * mass
        divisor, scale = (total, scale) if unit else (1, scale * total)
        law = {frontier: mass // divisor for frontier, mass in following.items() if mass >= divisor}
    mean = sum(mass * max(earned for _, earned in frontier) for frontier, mass in law.items())
    lower = Fraction(mean, scale * money)
    # The mass that rounding has lost could have earned every reward there is.
    everything = Fraction(sum_of_rewards, money)
    return Enclosure(lower, lower + everything * Fraction(scale - sum(law.values()), scale))
