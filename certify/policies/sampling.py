"""Playing policies on common random numbers, in blocks of runs of a fixed size.

Block i draws from the seed's i-th child, and blocks are merged in order. So the result depends on
neither the executor nor the other policies, and memory does not grow with the number of runs.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from itertools import accumulate, pairwise
from typing import NamedTuple, cast

import numpy as np

from certify.arithmetic.progress import tracked, working
from certify.policies.market import Market
from certify.policies.policy import Arrivals, Floats, Integers, Player

_BLOCK = 8192
_CELLS = 2**22  # resources × runs in one block
_IN_FLIGHT = 16


class Demand(NamedTuple):
    """All that sampling needs of an instance: each query's first outcome, and running chances."""

    first_outcome: list[int]
    cumulative: Floats


class Tally(NamedTuple):
    """For each policy, its mean reward and sum of squared deviations; and counts for each query."""

    runs: int
    means: Floats
    squares: Floats
    arrived: Floats
    counts: Floats  # by policy and query, as in `Count`
    doubts: Floats  # by policy: the runs whose optimum is open, and how much more they might earn

    def merged(self, other: "Tally") -> "Tally":
        """Return the tally of both sets of runs."""
        runs, gap = self.runs + other.runs, other.means - self.means
        return Tally(
            runs,
            self.means + gap * (other.runs / runs),
            self.squares + other.squares + gap**2 * (self.runs * other.runs / runs),
            self.arrived + other.arrived,
            self.counts + other.counts,
            self.doubts + other.doubts,
        )


def demand_of(market: Market) -> Demand:
    """Return the instance's probabilities in floats."""
    chances, edges = market.outcome_chance.tolist(), pairwise(market.first_outcome)
    running = [total for first, end in edges for total in accumulate(chances[first:end])]
    return Demand(market.first_outcome, np.array(running))


def arrivals(demand: Demand, seed: int, block: int, runs: int) -> Iterator[Arrivals]:
    """Yield the draws of each query that arrives in any run of a block."""
    generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(block,)))
    for t, (first, end) in enumerate(pairwise(demand.first_outcome)):
        draws, cumulative = generator.random(runs), demand.cumulative[first:end]
        came = (draws < cumulative[-1]).nonzero()[0]
        if len(came):
            outcomes = _position(cumulative, draws.take(came)) + first
            route, coin = generator.random((2, len(came)))
            yield Arrivals(t, came, outcomes, route, coin)


def _position(cumulative: Floats, draws: Floats) -> Integers:
    """Return how many running chances are at or below each draw."""
    if len(cumulative) > 100:
        return cumulative.searchsorted(draws, "right")
    # On random draws a binary search mispredicts its branches, and counting is faster.
    counts: Integers = (cumulative[:-1, None] <= draws).sum(axis=0, dtype=np.int8).astype(np.int64)
    return counts


def play_block(
    demand: Demand, players: Sequence[Player], seed: int, block: int, runs: int
) -> Tally:
    """Play every policy on one block of runs."""
    blocks = [player.start(runs) for player in players]
    arrived = np.zeros(len(demand.first_outcome) - 1)
    counts = np.zeros((len(players), len(arrived), 2))
    for query in tracked(arrivals(demand, seed, block, runs), "playing queries", len(arrived)):
        arrived[query.query] = len(query.runs)
        counts[:, query.query] = [playing.serve(query) for playing in blocks]
    rewards = np.array([playing.rewards() for playing in blocks])
    # Measured from the first run, equal rewards have exactly their own mean and no variance.
    means = rewards[:, 0] + (rewards - rewards[:, :1]).mean(axis=1)
    squares = ((rewards - means[:, None]) ** 2).sum(axis=1)
    doubts = np.array([(len(gaps), sum(gaps)) for gaps in (b.doubts() for b in blocks)], float)
    return Tally(runs, means, squares, arrived, counts, doubts)


def _tallies(
    market: Market, players: Sequence[Player], seed: int, runs: int, executor: Executor | None
) -> Iterator[Tally]:
    demand, size = demand_of(market), max(16, min(_BLOCK, _CELLS // len(market.capacities)))
    blocks = ((i, min(size, runs - start)) for i, start in enumerate(range(0, runs, size)))
    pending: deque[Future[Tally]] = deque()
    for block in blocks:
        if executor is None:
            yield play_block(demand, players, seed, *block)
            continue
        pending.append(executor.submit(play_block, demand, players, seed, *block))
        if len(pending) == _IN_FLIGHT:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def play(
    market: Market,
    players: Sequence[Player],
    seed: int,
    runs: int,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Tally:
    """Play every policy on the same `runs` runs."""
    tallies = _tallies(market, players, seed, runs, executor)
    with working("simulating", runs) as task:
        total = None
        for tally in tallies:
            total = total.merged(tally) if total else tally
            task.update(total.runs, runs)
            if progress:
                progress(total.runs, runs)
    return cast(Tally, total)
