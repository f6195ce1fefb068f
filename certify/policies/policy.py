"""What a simulation asks of a policy, and what a policy says about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from certify.check.forecast.certificates import ForecastFloorCertificate
from certify.check.instance.floor import FloorCertificate
from certify.policies.arrays import Floats, Integers
from certify.policies.stated import StatedPolicy


class Drawn(NamedTuple):
    """What a forecast adds to its arrivals."""

    time: Floats  # the share of the period that has passed
    reward: Floats  # if it is continuous, and otherwise 0
    share: Floats  # the chance of a reward at least so high


class Arrivals(NamedTuple):
    """The next arrival in each of some `runs`: its query and outcome, and two uniform draws."""

    queries: Integers  # in rising order
    runs: Integers
    outcomes: Integers
    route: Floats
    coin: Floats
    drawn: Drawn | None = None

    def at(self, positions: Integers) -> "Arrivals":
        """Return some of them."""
        columns: tuple[Any, ...] = self[:5]
        drawn = self.drawn and Drawn(*(column.take(positions) for column in self.drawn))
        return Arrivals._make([*(column.take(positions) for column in columns), drawn])


class Served(NamedTuple):
    """The positions of the arrivals that were served, and of those routed to a resource."""

    served: Integers = np.zeros(0, np.int64)
    routed: Integers = np.zeros(0, np.int64)


class RunBlock(ABC):
    """One policy playing a block of runs side by side."""

    @abstractmethod
    def serve(self, arrivals: Arrivals) -> Served:
        """Decide on these arrivals."""

    @abstractmethod
    def rewards(self) -> Floats:
        """Return each run's total reward."""

    def doubts(self) -> list[float]:
        """Return how much more each run might earn, for those whose best choice is open."""
        return []


class BookedRuns(RunBlock):
    """Runs that keep a whole number for each resource, and their rewards so far.

    The number for a slot's resource in a run is `used[offset[slot] + run]`.
    """

    def __init__(
        self, resource: Integers, resources: int, runs: int, dtype: Any = np.int64
    ) -> None:
        self.offset = resource * runs
        self.used = np.zeros(resources * runs, dtype)
        self.earned = np.zeros(runs)

    def rewards(self) -> Floats:
        return self.earned


class Player(ABC):
    """A policy's decision rule, in arrays. It pickles, and no run changes it."""

    @abstractmethod
    def start(self, runs: int) -> RunBlock:
        """Begin so many runs with every resource empty."""


class Deployable(Player):
    """A rule that can also decide on one arrival at a time."""

    @abstractmethod
    def decide(
        self,
        outcome: int,
        used: list[int],
        route: float,
        coin: float,
        drawn: Fraction | None = None,
    ) -> int | None:
        """Return the id of the choice that serves an arrival, if any, and book it in `used`.

        A rule that compares rewards with prices takes a `drawn` reward in place of the table's.
        """


class Prices(ABC):
    """What a policy that plays prices leaves behind."""

    @abstractmethod
    def certificate(
        self, floor: Fraction, guarantee: Fraction
    ) -> FloorCertificate | ForecastFloorCertificate:
        """Return the certificate of its floor, not yet checked."""

    @abstractmethod
    def lines(self) -> Iterator[str]:
        """Yield the lines of its price file."""

    @abstractmethod
    def stated(self) -> StatedPolicy:
        """Return it as a report states it."""


@dataclass(frozen=True)
class Policy:
    """A player with its share of the LP bound in the worst case, and its expected reward.

    A guarantee is a Fraction if it is certified, and a float if it is an estimate.
    """

    player: Player
    guarantee: Fraction | float | None
    expected: float | None
    notices: tuple[str, ...] = ()
    online: bool = True  # False if it decides only at the end, and so has no service rates
    floor: Fraction | None = None  # what it is proved to earn in expectation
    prices: Prices | None = None  # the witness of that floor, if it has its own
