"""Playing policies on common random numbers, in blocks of runs of a fixed size.

Block i draws from the seed's i-th child, and blocks are merged in order. So the result depends on
neither the executor nor the other policies, and memory does not grow with the number of runs.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, Protocol, cast

import numpy as np

from certify.policies.arrays import Floats, Integers
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, Player
from certify.progress import tracked, working

_BLOCK = 8192
_CELLS = 2**22  # resources × runs in one block
_IN_FLIGHT = 16
_RARE = 300  # arrivals of a query, up to which NumPy's calls cost more than their work
_TOGETHER = 1000  # queries


class QueryChances(NamedTuple):
    """All that sampling needs of an instance: each query's first outcome, and running chances."""

    first_outcome: list[int]
    cumulative: Floats

    def waves(self, seed: int, block: int, runs: int) -> Iterator[Arrivals]:
        """Yield a block's arrivals."""
        return arrivals(self, seed, block, runs)


class Source(Protocol):
    """Where arrivals come from: a `QueryChances`, or a forecast's streams."""

    @property
    def first_outcome(self) -> list[int]: ...

    def waves(self, seed: int, block: int, runs: int) -> Iterator[Arrivals]: ...


class Tally(NamedTuple):
    """For each policy, its mean reward and sum of squared deviations; and counts for each query."""

    runs: int
    means: Floats
    squares: Floats
    arrived: Floats
    counts: Floats  # by policy: how often each query was served, and how often routed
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


def chances_of(table: OptionTable) -> QueryChances:
    """Return the instance's probabilities in floats."""
    chances, edges = table.outcome_chance.tolist(), pairwise(table.first_outcome)
    running = [total for first, end in edges for total in accumulate(chances[first:end])]
    return QueryChances(table.first_outcome, np.array(running))


def _draws(source: QueryChances, seed: int, block: int, runs: int) -> Iterator[Arrivals]:
    """Yield the draws of each query that arrives in any run of a block."""
    generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(block,)))
    edges = tracked(
        pairwise(source.first_outcome), "playing queries", len(source.first_outcome) - 1
    )
    for t, (first, end) in enumerate(edges):
        if first == end:
            continue
        draws, cumulative = generator.random(runs), source.cumulative[first:end]
        came = (draws < cumulative[-1]).nonzero()[0]
        if len(came):
            outcomes = _position(cumulative, draws.take(came)) + first
            uniform = generator.random((2, len(came)))
            yield Arrivals(np.full(len(came), t), came, outcomes, uniform[0], uniform[1])


def _waves(queries: Sequence[Arrivals]) -> Iterator[Arrivals]:
    """Regroup queries as the first arrival of each run, then the second, and so on."""
    if len(queries) < 2:
        yield from queries
        return
    columns: list[Any] = list(zip(*(query[:5] for query in queries), strict=True))
    merged = Arrivals._make([*map(np.concatenate, columns), None])
    by_run = merged.runs.argsort(kind="stable")
    ordered, rank = merged.runs[by_run], np.empty_like(by_run)
    rank[by_run] = np.arange(len(ordered)) - ordered.searchsorted(ordered)
    for wave in np.split(rank.argsort(kind="stable"), np.bincount(rank).cumsum()[:-1]):
        yield merged.at(wave)


def arrivals(source: QueryChances, seed: int, block: int, runs: int) -> Iterator[Arrivals]:
    """Yield a block's arrivals, in order within each run. Rare queries are played together."""
    waiting: list[Arrivals] = []
    for query in _draws(source, seed, block, runs):
        is_rare = len(query.runs) <= min(_RARE, runs // 4)
        if not is_rare or len(waiting) == _TOGETHER:
            yield from _waves(waiting)
            waiting = []
        if is_rare:
            waiting.append(query)
        else:
            yield query
    yield from _waves(waiting)


def _count(totals: Floats, queries: Integers, positions: Integers | None = None) -> None:
    """Add one to the query of each arrival, or of each at these positions."""
    if queries[0] == queries[-1]:
        totals[queries[0]] += len(queries if positions is None else positions)
    else:
        np.add.at(totals, queries if positions is None else queries.take(positions), 1.0)


def _position(cumulative: Floats, draws: Floats) -> Integers:
    """Return how many running chances are at or below each draw."""
    if len(cumulative) > 100 or len(draws) < 100:
        return cumulative.searchsorted(draws, "right")
    # On random draws a binary search mispredicts its branches, and counting is faster.
    counts: Integers = (cumulative[:-1, None] <= draws).sum(axis=0, dtype=np.int8).astype(np.int64)
    return counts


def play_block(
    source: Source, players: Sequence[Player], seed: int, block: int, runs: int
) -> Tally:
    """Play every policy on one block of runs."""
    blocks = [player.start(runs) for player in players]
    arrived = np.zeros(len(source.first_outcome) - 1)
    counts = np.zeros((len(players), 2, len(arrived)))
    for wave in source.waves(seed, block, runs):
        _count(arrived, wave.queries)
        for playing, own in zip(blocks, counts, strict=True):
            for totals, positions in zip(own, playing.serve(wave), strict=True):
                _count(totals, wave.queries, positions)
    rewards = np.array([playing.rewards() for playing in blocks])
    # Measured from the first run, equal rewards have exactly their own mean and no variance.
    means = rewards[:, 0] + (rewards - rewards[:, :1]).mean(axis=1)
    squares = ((rewards - means[:, None]) ** 2).sum(axis=1)
    doubts = np.array([(len(gaps), sum(gaps)) for gaps in (b.doubts() for b in blocks)], float)
    return Tally(runs, means, squares, arrived, counts, doubts)


def _tallies(
    source: Source,
    resources: int,
    players: Sequence[Player],
    seed: int,
    runs: int,
    executor: Executor | None,
) -> Iterator[Tally]:
    size = max(16, min(_BLOCK, _CELLS // resources))
    blocks = ((i, min(size, runs - start)) for i, start in enumerate(range(0, runs, size)))
    pending: deque[Future[Tally]] = deque()
    for block in blocks:
        if executor is None:
            yield play_block(source, players, seed, *block)
            continue
        pending.append(executor.submit(play_block, source, players, seed, *block))
        if len(pending) == _IN_FLIGHT:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def play(
    source: Source,
    resources: int,
    players: Sequence[Player],
    seed: int,
    runs: int,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Tally:
    """Play every policy on the same `runs` runs."""
    tallies = _tallies(source, resources, players, seed, runs, executor)
    with working("simulating", runs) as task:
        total = None
        for tally in tallies:
            total = total.merged(tally) if total else tally
            task.update(total.runs, runs)
            if progress:
                progress(total.runs, runs)
    return cast(Tally, total)
