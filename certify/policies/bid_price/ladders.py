"""The utilisations at which a resource's dynamic program is tabulated."""

from itertools import pairwise

from certify.check.instance.tables import NEVER_FULL, Ladder
from certify.policies.option_table import OptionTable

CHEAP_STATES = 10**7
DEFAULT_STATES = 3 * 10**7

_DENSE = 10**6  # states so few that looking for the reachable ones would not pay
_MOST_LISTED = 2 * 10**6  # levels of a ladder that lists them


def round_number_below(count: int) -> int:
    """Return the largest of 1, 2, 5, 10, 20, … up to `count`, so that a step is a short decimal."""
    power: int = 10 ** (len(str(count)) - 1)
    return max(digit * power for digit in (1, 2, 5) if digit * power <= count)


def _reachable(table: OptionTable, j: int, most: int) -> tuple[int, ...] | None:
    """Return every utilisation that some policy can reach, unless there are more than `most`."""
    grid, levels = table.grids[j], {0}
    ids = table.offered[j]
    sizes = table.steps[ids].tolist()
    for start, end in pairwise([*table.query_starts(ids).tolist(), len(ids)]):
        before = list(levels)
        for size in set(sizes[start:end]):
            levels.update(used + size for used in before if used + size <= grid.points)
            if len(levels) > most:
                return None
    return tuple(sorted(levels))


def exact_ladder(table: OptionTable, j: int, most: int) -> Ladder | None:
    """Return a ladder of at most `most` levels that rounds no size, if there is one."""
    grid = table.grids[j]
    if table.demand[j] <= grid.points:
        return NEVER_FULL
    if not grid.exact:
        return None
    dense = grid.points + 1
    if len(grid.steps) > 1 and dense > min(most, _DENSE // (len(table.offered[j]) + 1)):
        # Listed levels are slower to use, so they must be far fewer.
        listed = _reachable(
            table, j, min(most, _MOST_LISTED, dense // 8 if dense <= most else most)
        )
        if listed:
            return Ladder(grid.step, listed)
    return Ladder(grid.step, range(dense)) if dense <= most else None


def exact_ladders(table: OptionTable, states: int) -> list[Ladder] | None:
    """Return exact ladders with at most so many states in all, counted as rows × levels."""
    ladders = []
    for j, stream in enumerate(table.offered):
        ladder = exact_ladder(table, j, states // (len(stream) + 1))
        if ladder is None:
            return None
        states -= (len(stream) + 1) * len(ladder.levels)
        ladders.append(ladder)
    return ladders
