"""The baseline that serves every arrival by its best-paid option that still fits."""

from itertools import groupby

import numpy as np

from certify.arithmetic.progress import tracked
from certify.check.instance.tables import MAX_STATES, WORD_BITS, Ladder
from certify.policies.ladders import exact_ladders
from certify.policies.market import Choice, Market, by_query
from certify.policies.menu import Menu
from certify.policies.policy import Arrivals, Block, Count, Floats, Player, Policy
from certify.policies.settings import Settings


def _best_first(choices: list[Choice]) -> list[Choice]:
    """Order one outcome's options by reward. Of equal ones, the table's first stays first."""
    return sorted(choices, key=lambda choice: choice.reward, reverse=True)


def _outcomes(choices: list[Choice]) -> list[list[Choice]]:
    return [_best_first(list(group)) for _, group in groupby(choices, lambda c: c.outcome)]


class _Greedy(Player):
    def __init__(self, market: Market) -> None:
        offered = sorted(choice for stream in market.offered for choice in stream)
        choices = [choice for options in _outcomes(offered) for choice in options]
        self.menu = Menu(market, choices)
        # Sizes on a very fine grid are kept as Python's integers, so none is ever rounded.
        dtype = np.int64 if max(market.reach) < 2**WORD_BITS else object
        self.size = np.array([market.grids[c.resource].of(c.size) for c in choices], dtype=dtype)
        self.room = np.array(market.reach, dtype=dtype)[self.menu.resource] - self.size

    def start(self, runs: int) -> Block:
        return _GreedyBlock(self, runs)


class _GreedyBlock(Block):
    def __init__(self, player: _Greedy, runs: int) -> None:
        self._player = player
        self._offset = player.menu.resource * runs
        self.used = np.zeros(player.menu.resources * runs, dtype=player.size.dtype)
        self._rewards = np.zeros(runs)

    def serve(self, arrivals: Arrivals) -> Count:
        player, best = self._player, np.full(len(arrivals.runs), -1)
        for slot, exists in player.menu.ranks(arrivals):
            level = self.used.take(self._offset.take(slot) + arrivals.runs)
            best = np.where(exists & (best < 0) & (level <= player.room.take(slot)), slot, best)
        taken = (best >= 0).nonzero()[0]
        slot, runs = best.take(taken), arrivals.runs.take(taken)
        self.used[self._offset.take(slot) + runs] += player.size.take(slot)
        self._rewards[runs] += player.menu.reward.take(slot)
        return Count(len(taken))

    def rewards(self) -> Floats:
        return self._rewards


def _expected(stream: list[Choice], ladder: Ladder) -> float:
    """Estimate greedy's mean reward on a resource that competes with no other."""
    later = np.zeros(len(ladder.levels))
    for choices in tracked(by_query(stream)[::-1], "valuing greedy"):
        value = later.copy()
        for options in _outcomes(choices):
            done = 0  # the levels below this have taken a better option
            for choice in options:
                count, after = ladder.moves(choice.size)
                if count > done:
                    gain = later[after][done:] - later[done:count] + float(choice.reward)
                    value[done:count] += float(choice.chance) * gain
                    done = count
        later = value
    return float(later[0])


def greedy(market: Market, _: Settings) -> Policy:
    """Serve every arrival by its best-paid option that still fits. It guarantees nothing."""
    ladders = exact_ladders(market, MAX_STATES) if market.separable else None
    expected = None if ladders is None else sum(map(_expected, market.offered, ladders))
    return Policy(_Greedy(market), None, expected, market.rounding)
