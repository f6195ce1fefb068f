"""Drawing from a forecast itself: Poisson times, normal demand and continuous rewards."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from certify.model.forecast import Forecast
from certify.policies.arrays import Floats, Integers
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, Drawn
from certify.progress import tracked
from certify.simulation.sampling import chances_of

MAX_SIMULATED_DEMAND = 10**6  # in all the periods


class Streams:
    """All that sampling needs of a forecast, in floats."""

    def __init__(self, forecast: Forecast, table: OptionTable) -> None:
        self.first_outcome, self._cumulative = chances_of(table)
        self._poisson = forecast.poisson
        self._normal = {
            t: (float(outcome.probability), float(deviation))
            for t, deviation in enumerate(forecast.deviations)
            if deviation is not None
            for outcome in forecast.outline.queries[t].outcomes
        }
        # A reward that is exceeded with the chance u is top − width·u − mean·ln u.
        self._shape = np.zeros((3, len(table.outcomes)))
        for n, law in enumerate(law for laws in forecast.laws for law in laws):
            if law:
                first, last = law.parameters[0], law.parameters[-1]
                self._shape[:, n] = (
                    (last, last - first, 0) if law.name == "uniform" else (0, 0, last)
                )

    def _times(
        self, generator: np.random.Generator, t: int, rate: float, runs: int
    ) -> Iterator[tuple[Integers, Floats]]:
        """Yield the runs that have a first arrival, with its time; then a second; and so on."""
        if t in self._normal:  # the times of a normal demand play no part
            counts = np.floor(generator.normal(*self._normal[t], runs) + 0.5)
            for n in range(int(counts.max())):
                came = np.flatnonzero(counts > n)
                yield came, np.zeros(len(came))
            return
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
            for came, time in self._times(generator, t, cumulative[-1] if end > first else 0, runs):
                kind, route, coin, rank = generator.random((4, len(came)))
                outcomes = first + cumulative[:-1].searchsorted(kind * cumulative[-1], "right")
                (top, width, mean), share = self._shape.take(outcomes, axis=1), 1 - rank
                drawn = Drawn(time, top - width * share - mean * np.log(share), share)
                yield Arrivals(np.full(len(came), t), came, outcomes, route, coin, drawn)
