"""Drawing from a forecast itself: Poisson arrivals in continuous time, and continuous rewards."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import cast

import numpy as np

from certify.errors import InputError, nearest
from certify.model.forecast import Forecast
from certify.policies.arrays import Floats, Integers
from certify.policies.builders import ForecastWork
from certify.policies.forecast_rules import is_drawn
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, Block, Drawn, Player, Policy, Served
from certify.progress import tracked
from certify.simulation.lineup import LINEUP
from certify.simulation.prophet import CHEAP_UNITS, MAX_UNITS
from certify.simulation.sampling import demand_of

MAX_DEMAND = 10**6  # in all the periods


class Streams:
    """All that sampling needs of a forecast, in floats."""

    def __init__(self, forecast: Forecast, table: OptionTable) -> None:
        self.first_outcome, self._cumulative = demand_of(table)
        self._poisson = forecast.poisson
        # A reward that is exceeded with the chance u is top − width·u − mean·ln u.
        self._shape = np.zeros((3, len(table.outcomes)))
        for n, law in enumerate(law for laws in forecast.laws for law in laws):
            if law:
                first, last = law.parameters[0], law.parameters[-1]
                self._shape[:, n] = (
                    (last, last - first, 0) if law.name == "uniform" else (0, 0, last)
                )

    def _times(
        self, generator: np.random.Generator, rate: float, runs: int
    ) -> Iterator[tuple[Integers, Floats]]:
        """Yield the runs that have a first arrival, with its time; then a second; and so on."""
        if not self._poisson:
            came = np.flatnonzero(generator.random(runs) < rate)
            yield from [(came, np.zeros(len(came)))] * bool(len(came))
            return
        going, clock = np.arange(runs), np.zeros(runs)
        while True:
            clock = clock + generator.standard_exponential(len(going))
            going, clock = going[clock < rate], clock[clock < rate]
            if not len(going):
                return
            yield going, clock / rate

    def waves(self, seed: int, block: int, runs: int) -> Iterator[Arrivals]:
        """Yield a block's arrivals, in order within each run."""
        generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(block,)))
        edges = tracked(
            pairwise(self.first_outcome), "playing queries", len(self.first_outcome) - 1
        )
        for t, (first, end) in enumerate(edges):
            cumulative = self._cumulative[first:end]
            for came, time in self._times(generator, cumulative[-1] if end > first else 0, runs):
                kind, route, coin, rank = generator.random((4, len(came)))
                outcomes = first + cumulative[:-1].searchsorted(kind * cumulative[-1], "right")
                (top, width, mean), share = self._shape.take(outcomes, axis=1), 1 - rank
                drawn = Drawn(time, top - width * share - mean * np.log(share), share)
                yield Arrivals(np.full(len(came), t), came, outcomes, route, coin, drawn)


def _units(table: OptionTable) -> int | None:
    """Return how many arrivals the prophet keeps, if all compete for one resource with one size."""
    uses = {(choice.resource, choice.size) for choice in table.choices(table.earning)}
    if len(uses) != 1:
        return None
    j, size = uses.pop()
    return table.capacities[j] // size if size else None


class _Keeper(Player):
    def __init__(self, forecast: Forecast, table: OptionTable, units: int) -> None:
        self.units, self.fixed = units, np.zeros(len(table.outcomes))
        np.maximum.at(self.fixed, table.outcome, table.reward)
        self.fixed *= 1 - is_drawn(forecast)

    def start(self, runs: int) -> Block:
        return _KeeperBlock(self, runs)


class _KeeperBlock(Block):
    def __init__(self, keeper: _Keeper, runs: int) -> None:
        self._fixed, self._kept = keeper.fixed, np.zeros((runs, keeper.units))

    def serve(self, arrivals: Arrivals) -> Served:
        reward = self._fixed.take(arrivals.outcomes) + cast(Drawn, arrivals.drawn).reward
        worst = arrivals.runs, self._kept[arrivals.runs].argmin(axis=1)
        self._kept[worst] = np.maximum(self._kept[worst], reward)
        return Served()

    def rewards(self) -> Floats:
        totals: Floats = self._kept.sum(axis=1)
        return totals


def lined_up(names: Iterable[str], work: ForecastWork) -> dict[str, Policy]:
    """Build the policies with these names, or with none the defaults for this forecast."""
    asked, units = list(dict.fromkeys(map(str, names))), _units(work.table)
    for name in asked:
        if name not in LINEUP:
            raise InputError(f"unknown policy {nearest(name, LINEUP)}")
    if "prophet" in asked and (units or MAX_UNITS + 1) > MAX_UNITS:
        raise InputError(
            "the policy prophet does not apply: on a forecast it needs one resource with one size, "
            f"and at most {MAX_UNITS:,} units; try certify value"
        )
    special = {"optimal": False, "prophet": bool(units and units <= CHEAP_UNITS)}
    asked = asked or [
        n for n, e in LINEUP.items() if (special[n] if n in special else e.by_default(work.lower))
    ]
    return {
        name: Policy(_Keeper(work.forecast, work.table, units or 1), None, None, online=False)
        if name == "prophet"
        else work.build(name)
        for name in asked
    }
