"""The prophet, who sees the whole run before choosing. It is a benchmark, not a policy."""

import math

import numpy as np

from certify.policies.market import Choice, Market
from certify.policies.policy import Arrivals, Block, Floats, Player, Policy
from certify.policies.settings import Settings

CHEAP_UNITS = 100
MAX_UNITS = 2000  # over all resources
MAX_SOLVED_CELLS = 10**7  # runs × rows, when each run needs an integer program


def units(market: Market) -> list[int] | None:
    """Return how many queries each resource can serve, if the prophet just keeps the best ones."""
    if not (market.separable and market.is_k_unit):
        return None
    pairs = zip(market.grids, market.offered, strict=True)
    return [min(grid.points, len(stream)) for grid, stream in pairs]


def _best_options(stream: list[Choice]) -> list[Choice]:
    """Keep each outcome's best-paid option, and put the best paid first."""
    best: dict[int, Choice] = {}
    for choice in sorted(stream, key=lambda choice: -float(choice.reward)):
        best.setdefault(choice.outcome, choice)
    return list(best.values())


def _expected_best(choices: list[Choice], k: int) -> float:
    """Return the mean sum of the k best rewards: ∫ E[min(k, N(r))] dr, N(r) counting those above r.

    As r falls, one factor of N's generating function changes at a time. It is followed at an odd
    number of roots of unity, where no factor vanishes.
    """
    rewards = np.array([float(choice.reward) for choice in choices])
    chances = np.array([float(choice.chance) for choice in choices])
    so_far: dict[int, float] = {}
    before = np.empty(len(choices))
    for i, choice in enumerate(choices):
        before[i] = so_far.get(choice.query, 0.0)
        so_far[choice.query] = before[i] + chances[i]
    # Once N has this mean, it is below k with a chance too small for a float to show.
    plenty = k + 9 * math.sqrt(k) + 40
    count = min(len(so_far) + 1, int(plenty + 9 * math.sqrt(plenty) + 40)) | 1
    shifts = np.exp(2j * np.pi * np.arange(count) / count) - 1
    weights = np.fft.fft(np.minimum(np.arange(count), k)) / count
    served, logs = np.full(len(choices), float(k)), np.zeros(count, dtype=complex)
    means = chances.cumsum()
    needed, chunk = int(means.searchsorted(plenty)), 1 + 10**6 // count
    for start in range(0, needed, chunk):
        rows = slice(start, min(start + chunk, needed))
        old, added = before[rows, None], chances[rows, None]
        path = logs + np.log((1 + (old + added) * shifts) / (1 + old * shifts)).cumsum(axis=0)
        served[rows], logs = (np.exp(path) @ weights).real, path[-1]
    # A rare, huge reward would magnify the rounding above, and there N is hardly ever past 1.
    served = np.where(means < 1e-8, means, served)
    return float(served @ -np.diff(rewards, append=0.0))


class _Keeper(Player):
    """Keeps each resource's k best rewards."""

    def __init__(self, market: Market, streams: list[list[Choice]], counts: list[int]) -> None:
        self.counts = counts
        self.resource = np.zeros(len(market.outcomes), dtype=np.int64)
        self.reward = np.zeros(len(market.outcomes))
        for choice in (choice for stream in streams for choice in stream):
            self.resource[choice.outcome], self.reward[choice.outcome] = (
                choice.resource,
                choice.reward,
            )

    def start(self, runs: int) -> Block:
        return _KeeperBlock(self, runs)


class _KeeperBlock(Block):
    def __init__(self, keeper: _Keeper, runs: int) -> None:
        self._keeper = keeper
        self._kept = [np.zeros((runs, max(count, 1))) for count in keeper.counts]
        self._least = np.zeros((len(keeper.counts), runs))

    def serve(self, arrivals: Arrivals) -> None:
        resource, reward = (
            self._keeper.resource[arrivals.outcomes],
            self._keeper.reward[arrivals.outcomes],
        )
        better = reward > self._least[resource, arrivals.runs]
        for j in set(resource[better].tolist()):
            here = better & (resource == j)
            runs, kept = arrivals.runs[here], self._kept[j]
            kept[runs, kept[runs].argmin(axis=1)] = reward[here]
            self._least[j, runs] = kept[runs].min(axis=1)

    def rewards(self) -> Floats:
        totals: Floats = np.sum([kept.sum(axis=1) for kept in self._kept], axis=0)
        return totals


class _Solver(Player):
    """Solves each run's assignment by HiGHS."""

    def __init__(self, market: Market) -> None:
        self._points = [grid.points for grid in market.grids]
        self._options: dict[int, list[tuple[int, float, int]]] = {}
        for grid, stream in zip(market.grids, market.offered, strict=True):
            for choice in stream:
                option = (choice.resource, float(choice.reward), grid.steps[choice.size])
                self._options.setdefault(choice.outcome, []).append(option)

    def value(self, outcomes: tuple[int, ...]) -> float:
        """Return the most that these outcomes can earn together."""
        from certify.solvers.highs import Program

        options = [(n, *option) for n in outcomes for option in self._options.get(n, ())]
        if not options:
            return 0.0
        rewards = np.array([reward for _, _, reward, _ in options])
        program = Program((rewards / (rewards.max() or 1.0)).tolist())
        once: dict[int, dict[int, float]] = {}
        room: dict[int, dict[int, float]] = {}
        for variable, (outcome, j, _, size) in enumerate(options):
            once.setdefault(outcome, {})[variable] = 1.0
            room.setdefault(j, {})[variable] = size / self._points[j]
        for terms in (*once.values(), *room.values()):
            program.add(terms, 1.0)
        return float(rewards @ np.round(program.solve(whole=True).values))

    def start(self, runs: int) -> Block:
        return _SolverBlock(self, runs)


class _SolverBlock(Block):
    def __init__(self, solver: _Solver, runs: int) -> None:
        self._solver = solver
        self._histories: list[list[int]] = [[] for _ in range(runs)]

    def serve(self, arrivals: Arrivals) -> None:
        for run, outcome in zip(arrivals.runs.tolist(), arrivals.outcomes.tolist(), strict=True):
            self._histories[run].append(outcome)

    def rewards(self) -> Floats:
        histories = [tuple(history) for history in self._histories]
        values = {history: self._solver.value(history) for history in set(histories)}
        return np.array([values[history] for history in histories])


def prophet(market: Market, _: Settings) -> Policy:
    """Earn the most that each run allows. The mean is computed for k-unit resources."""
    counts = units(market)
    if counts is None:
        return Policy(_Solver(market), None, None, online=False)
    streams = [_best_options(stream) for stream in market.offered]
    expected = sum(
        _expected_best(stream, k) for stream, k in zip(streams, counts, strict=True) if k
    )
    return Policy(_Keeper(market, streams, counts), None, float(expected), online=False)
