"""The utilisations at which a resource's dynamic program is tabulated."""

from itertools import pairwise

from certify.check.instance.tables import NEVER_FULL, Ladder
from certify.relaxation.option_table import Market

_DENSE = 10**6  # states so few that looking for the reachable ones would not pay
_MOST_LISTED = 2 * 10**6  # levels of a ladder that lists them


def _reachable(market: Market, j: int, most: int) -> tuple[int, ...] | None:
    """Return every utilisation that some policy can reach, unless there are more than `most`."""
    grid, levels = market.grids[j], {0}
    ids = market.offered[j]
    sizes = market.steps[ids].tolist()
    for start, end in pairwise([*market.query_starts(ids).tolist(), len(ids)]):
        before = list(levels)
        for size in set(sizes[start:end]):
            levels.update(used + size for used in before if used + size <= grid.points)
            if len(levels) > most:
                return None
    return tuple(sorted(levels))


def exact_ladder(market: Market, j: int, most: int) -> Ladder | None:
    """Return a ladder of at most `most` levels that rounds no size, if there is one."""
    grid = market.grids[j]
    if market.demand[j] <= grid.points:
        return NEVER_FULL
    if not grid.exact:
        return None
    dense = grid.points + 1
    if len(grid.steps) > 1 and dense > min(most, _DENSE // (len(market.offered[j]) + 1)):
        # Listed levels are slower to use, so they must be far fewer.
        listed = _reachable(
            market, j, min(most, _MOST_LISTED, dense // 8 if dense <= most else most)
        )
        if listed:
            return Ladder(grid.step, listed)
    return Ladder(grid.step, range(dense)) if dense <= most else None


def exact_ladders(market: Market, states: int) -> list[Ladder] | None:
    """Return exact ladders with at most so many states in all, counted as rows × levels."""
    key = ("ladders", states)
    if key not in market.shared:
        market.shared[key] = ladders = []
        for j, stream in enumerate(market.offered):
            ladder = exact_ladder(market, j, states // (len(stream) + 1))
            if ladder is None:
                market.shared[key] = None
                break
            states -= (len(stream) + 1) * len(ladder.levels)
            ladders.append(ladder)
    found: list[Ladder] | None = market.shared[key]
    return found
