"""The prophet, who sees the whole run before choosing. It is a benchmark, not a policy."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cached_property

import numpy as np

from certify.policies.arrays import Floats, Integers
from certify.policies.builders import Builder
from certify.policies.forecast_rules import is_drawn
from certify.policies.option_table import Choice, OptionTable
from certify.policies.policy import Arrivals, Player, Policy, RunBlock, Served
from certify.progress import tracked
from certify.simulation.packing import Item, Packing, best_packing

CHEAP_UNITS = 100
MAX_UNITS = 2000  # over all resources
MAX_SOLVED_CELLS = 10**7  # runs × rows, when each run has to be packed

_FACTORS = 64  # so many cannot overflow or underflow; logarithms join their products
_MOST_BITS = 4096  # of the rewards' common denominator
_RUN_WORK, _BLOCK_WORK = 10**5, 10**7  # states that a search may look at


def _is_finite(builder: Builder) -> bool:
    return not (builder.forecast.poisson or builder.forecast.laws)


def _units(builder: Builder) -> list[int] | None:
    """Return how many arrivals each resource can serve, if the prophet just keeps the best ones."""
    table = builder.table
    if not _is_finite(builder):
        uses = {(choice.resource, choice.size) for choice in table.choices(table.earning)}
        if len(uses) != 1 or not all(size for _, size in uses):
            return None
        ((used, size),) = uses
        return [room // size if j == used else 0 for j, room in enumerate(table.capacities)]
    if not (table.separable and table.is_k_unit and table.steps[table.earning].all()):
        return None
    pairs = zip(table.grids, table.offered, strict=True)
    return [min(grid.points, len(stream)) for grid, stream in pairs]


def _best_options(table: OptionTable, ids: Integers) -> Integers:
    """Keep each outcome's best-paid option, and put the best paid first."""
    ids = ids[(-table.reward[ids]).argsort(kind="stable")]
    _, firsts = np.unique(table.outcome[ids], return_index=True)
    return ids[np.sort(firsts)]


def _expected_best(table: OptionTable, ids: Integers, k: int) -> float:
    """Return the mean sum of the k best rewards: ∫ E[min(k, N(r))] dr, N(r) counting those above r.

    As r falls, one factor of N's generating function changes at a time. It is followed at an odd
    number of roots of unity, where no factor vanishes. Half of them are conjugates of the others.
    """
    chances, so_far, earlier = table.chance[ids], defaultdict[int, float](float), []
    for query, chance in zip(table.query[ids].tolist(), chances.tolist(), strict=True):
        earlier.append(so_far[query])
        so_far[query] += chance
    before = np.array(earlier)[:, None]
    after = before + chances[:, None]
    # Once N has this mean, it is below k with a chance too small for a float to show.
    ample = k + 9 * math.sqrt(k) + 40
    count = min(len(so_far) + 1, int(ample + 9 * math.sqrt(ample) + 40)) | 1
    weights = np.fft.rfft(np.minimum(np.arange(count), k)) / count
    weights[1:] *= 2
    shifts = np.exp(2j * np.pi * np.arange(len(weights)) / count) - 1
    served, logs = np.full(len(ids), float(k)), np.zeros(len(weights), dtype=complex)
    means = chances.cumsum()
    for start in range(0, int(means.searchsorted(ample)), _FACTORS):
        rows = slice(start, start + _FACTORS)
        path = ((1 + after[rows] * shifts) / (1 + before[rows] * shifts)).cumprod(axis=0)
        served[rows] = (path @ (np.exp(logs) * weights)).real
        logs += np.log(path[-1])
    # A rare, huge reward would magnify the rounding above, and there N is hardly ever past 1.
    served = np.where(means < 1e-8, means, np.where(means < ample, served, k))
    return float(served @ -np.diff(table.reward[ids], append=0.0))


class _Keeper(Player):
    """Keeps each resource's k best rewards."""

    def __init__(self, builder: Builder, ids: Integers, counts: list[int]) -> None:
        table, self.counts = builder.table, counts
        self.resource = np.zeros(len(table.outcomes), dtype=np.int64)
        self.reward = np.zeros(len(table.outcomes))
        self.resource[table.outcome[ids]] = table.resource[ids]
        self.reward[table.outcome[ids]] = table.reward[ids]
        self.reward *= 1 - is_drawn(builder.forecast)  # such a reward comes with its arrival

    def start(self, runs: int) -> RunBlock:
        return _KeeperBlock(self, runs)


class _KeeperBlock(RunBlock):
    def __init__(self, keeper: _Keeper, runs: int) -> None:
        self._keeper = keeper
        self._kept = [np.zeros((runs, max(count, 1))) for count in keeper.counts]
        self._least = np.zeros((len(keeper.counts), runs))

    def serve(self, arrivals: Arrivals) -> Served:
        resource, reward = (
            self._keeper.resource[arrivals.outcomes],
            self._keeper.reward[arrivals.outcomes],
        )
        if arrivals.drawn:
            reward = reward + arrivals.drawn.reward
        better = reward > self._least[resource, arrivals.runs]
        for j in set(resource[better].tolist()):
            here = better & (resource == j)
            runs, kept = arrivals.runs[here], self._kept[j]
            kept[runs, kept[runs].argmin(axis=1)] = reward[here]
            self._least[j, runs] = kept[runs].min(axis=1)
        return Served()

    def rewards(self) -> Floats:
        totals: Floats = np.sum([kept.sum(axis=1) for kept in self._kept], axis=0)
        return totals


def _whole_rewards(choices: list[Choice]) -> tuple[Fraction, list[int]]:
    """Return a unit of reward and each reward in units: exactly, or far finer than a float."""
    common = 1
    for denominator in {choice.reward.denominator for choice in choices}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _MOST_BITS:
            common = 2**_MOST_BITS
            break
    rewards = [max(1, c.reward.numerator * common // c.reward.denominator) for c in choices]
    divisor = math.gcd(*rewards) or 1
    return Fraction(divisor, common), [reward // divisor for reward in rewards]


class _Packer(Player):
    """Packs each run. Resources that do not compete are packed one at a time."""

    def __init__(self, table: OptionTable) -> None:
        choices = table.choices(table.earning)
        self.unit, rewards = _whole_rewards(choices)
        reach = table.reach
        self.groups = [(room,) for room in reach] if table.separable else [tuple(reach)]
        options: dict[tuple[int, int], list[tuple[int, int, int]]] = {}
        for choice, reward in zip(choices, rewards, strict=True):
            group, j = (choice.resource, 0) if table.separable else (0, choice.resource)
            size = int(table.steps[choice.id])
            options.setdefault((choice.outcome, group), []).append((j, reward, size))
        # Outcomes with the same options are of one kind, so that equal runs are packed once.
        kinds: dict[tuple[int, Item], int] = {}
        self.kind = np.full(len(table.outcomes), -1)
        for (outcome, group), item in options.items():
            self.kind[outcome] = kinds.setdefault((group, tuple(sorted(item))), len(kinds))
        self.kinds = list(kinds)

    def pack(self, kinds: tuple[int, ...], work: int) -> Packing:
        """Return the best that outcomes of these kinds can earn together."""
        items: dict[int, list[Item]] = {}
        for group, item in (self.kinds[kind] for kind in kinds):
            items.setdefault(group, []).append(item)
        parts = [best_packing(items[group], self.groups[group], work) for group in items]
        return Packing(sum(part.reward for part in parts), sum(part.bound for part in parts))

    def start(self, runs: int) -> RunBlock:
        return _PackerBlock(self, runs)


class _PackerBlock(RunBlock):
    def __init__(self, packer: _Packer, runs: int) -> None:
        self._packer = packer
        self._histories: list[list[int]] = [[] for _ in range(runs)]

    def serve(self, arrivals: Arrivals) -> Served:
        kinds = self._packer.kind.take(arrivals.outcomes)
        for run, kind in zip(arrivals.runs.tolist(), kinds.tolist(), strict=True):
            if kind >= 0:
                self._histories[run].append(kind)
        return Served()

    @cached_property
    def _packings(self) -> list[Packing]:
        histories = [tuple(sorted(history)) for history in self._histories]
        distinct = set(histories)
        work = max(_RUN_WORK, _BLOCK_WORK // len(distinct))
        known = {h: self._packer.pack(h, work) for h in tracked(distinct, "packing each run")}
        return [known[history] for history in histories]

    def rewards(self) -> Floats:
        return np.array([float(packing.reward * self._packer.unit) for packing in self._packings])

    def doubts(self) -> list[float]:
        unit = self._packer.unit
        return [float((bound - got) * unit) for got, bound in self._packings if got < bound]


def by_default(builder: Builder) -> bool:
    """Whether the prophet is cheap enough to play unasked."""
    units = _units(builder)
    is_alone = units is not None and (len(units) == 1 or not _is_finite(builder))
    return is_alone and sum(units or ()) <= CHEAP_UNITS


def obstacle(builder: Builder, runs: int) -> str | None:
    """Return why the prophet cannot play so many runs, or None if it can."""
    units = _units(builder)
    if not _is_finite(builder) and (units is None or sum(units) > MAX_UNITS):
        return (
            f"on a forecast it needs one resource with one size, and at most {MAX_UNITS:,} units; "
            "try certify value"
        )
    if units is not None and sum(units) > MAX_UNITS:
        return f"the resources are past its limit of {MAX_UNITS:,} units"
    if units is None and runs * len(builder.table.resource) > MAX_SOLVED_CELLS:
        return f"runs × rows is past its limit of {MAX_SOLVED_CELLS:,}; use fewer runs"
    return None


def build(builder: Builder) -> Policy:
    """Earn the most that each run allows. The mean is computed for a finite k-unit instance."""
    table, counts, expected = builder.table, _units(builder), None
    if counts is None:
        return Policy(_Packer(table), None, None, table.rounding, online=False)
    best = [_best_options(table, ids) for ids in table.offered]
    if _is_finite(builder):
        pairs = zip(best, counts, strict=True)
        expected = float(sum(_expected_best(table, ids, k) for ids, k in pairs if k))
    return Policy(_Keeper(builder, np.concatenate(best), counts), None, expected, online=False)
