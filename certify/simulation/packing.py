"""The best packing of one run, in integers. It ends with a proof of optimality or with a bound.

Items are decided one at a time, keeping the best reward for each use of the resources. Any prices
for capacity bound what a state can still earn, and a state that cannot beat the best packing so
far is dropped. If too many are left, the least promising go too, and their bound is remembered.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, TypeAlias

Item: TypeAlias = tuple[tuple[int, int, int], ...]  # its options, as (resource, reward, size)
_Rooms: TypeAlias = tuple[int, ...]

_WIDTHS = (32, 512, 8192, 131_072, 2_000_000)
_FEW_ITEMS = 16
_PRICE_BITS = 64


class Packing(NamedTuple):
    """The reward of a packing that fits, and a bound on every packing. They meet at the optimum."""

    reward: int
    bound: int


def _undominated(states: dict[_Rooms, int]) -> dict[_Rooms, int]:
    """With one resource, drop each state that has less room than another and earns no more."""
    kept, best = {}, -1
    for rooms in sorted(states, reverse=True):
        if states[rooms] > best:
            kept[rooms] = best = states[rooms]
    return kept


def _sweep(
    items: Sequence[Item], capacities: _Rooms, prices: Sequence[int], width: int, best: int
) -> Packing:
    """Search with at most `width` states at a time. Prices are in units of 2^-_PRICE_BITS."""

    def margins(item: Item) -> list[int]:
        nets = [(reward << _PRICE_BITS) - prices[j] * size for j, reward, size in item]
        return sorted([0, *nets], reverse=True)

    # Items whose best option is clear go first, which keeps the states few for longest.
    ranked = sorted(((margins(item), item) for item in items), key=lambda m: m[0][1] - m[0][0])
    priced = list(accumulate((nets[0] for nets, _ in reversed(ranked)), initial=0))
    free = list(accumulate((max(o[1] for o in item) for _, item in reversed(ranked)), initial=0))
    states, dropped = {capacities: 0}, 0
    for done, (_, item) in enumerate(ranked, 1):
        for rooms, earned in list(states.items()):
            for j, reward, size in item:
                if size <= rooms[j]:
                    left = (*rooms[:j], rooms[j] - size, *rooms[j + 1 :])
                    if states.get(left, -1) < earned + reward:
                        states[left] = earned + reward
        best = max(best, *states.values())
        if len(capacities) == 1:
            states = _undominated(states)
        hopes = []
        for rooms, earned in states.items():
            worth = priced[-1 - done] + sum(map(int.__mul__, prices, rooms))
            if (hope := earned + min(worth >> _PRICE_BITS, free[-1 - done])) > best:
                hopes.append((hope, (earned << _PRICE_BITS) + worth, earned, rooms))
        if len(hopes) > width:
            hopes.sort(reverse=True)
            dropped = max(dropped, hopes[width][0])
        states = {rooms: earned for _, _, earned, rooms in hopes[:width]}
        if not states:
            break
    return Packing(best, max(best, dropped))


def _critical_price(items: Sequence[Item], capacity: int) -> int:
    """Return the density at which the densest options of the items fill one resource."""
    densest = (
        max(((r << _PRICE_BITS) // (size or 1), size) for _, r, size in item) for item in items
    )
    for density, size in sorted(densest, reverse=True):
        capacity -= size
        if capacity < 0:
            return density
    return 0


def _by_highs(items: Sequence[Item], capacities: _Rooms) -> tuple[list[int], int]:
    """Return prices from the run's LP, and the reward of as much of HiGHS's packing as fits."""
    from certify.highs import LinearProgram

    options = [(n, *option) for n, item in enumerate(items) for option in item]
    scale = max(reward for _, _, reward, _ in options)
    program = LinearProgram([reward / scale for _, _, reward, _ in options])
    rows: list[dict[int, float]] = [{} for _ in range(len(capacities) + len(items))]
    for variable, (n, j, _, size) in enumerate(options):
        rows[j][variable] = size / (capacities[j] or 1)
        rows[len(capacities) + n][variable] = 1.0
    for terms in rows:
        program.add(terms, 1.0)
    prices, earned = [0] * len(capacities), 0
    if relaxed := next(program.guesses(), None):
        prices = [
            int(Fraction(max(price, 0.0)) * (scale << _PRICE_BITS) / (capacity or 1))
            for price, capacity in zip(relaxed.prices, capacities, strict=False)
        ]
    if whole := next(program.guesses(whole=True), None):
        rooms, served = list(capacities), set()
        for value, (n, j, reward, size) in zip(whole.values, options, strict=True):
            if value > 0.5 and n not in served and size <= rooms[j]:
                rooms[j] -= size
                earned += reward
                served.add(n)
    return prices, earned


def best_packing(items: Sequence[Item], capacities: _Rooms, work: int) -> Packing:
    """Pack items, each by at most one of its options, looking at about `work` states at most."""
    if not items:
        return Packing(0, 0)
    alone = len(capacities) == 1
    prices = [_critical_price(items, capacities[0])] if alone else [0] * len(capacities)
    widest = max(_WIDTHS[0], work // sum(len(item) + 1 for item in items))
    found = _sweep(items, capacities, prices, _WIDTHS[0], 0)
    if found.reward < found.bound and not alone:
        # The solver is slow to start, so a search that is still narrow comes first.
        if len(items) <= _FEW_ITEMS:
            found = _sweep(items, capacities, prices, _WIDTHS[1], found.reward)
        if found.reward < found.bound:
            prices, guess = _by_highs(items, capacities)
            found = found._replace(reward=max(found.reward, guess))
    for width in _WIDTHS[1:]:
        if found.reward < found.bound:
            wider = _sweep(items, capacities, prices, min(width, widest), found.reward)
            found = Packing(wider.reward, min(found.bound, wider.bound))
        if width >= widest:
            break
    return found
