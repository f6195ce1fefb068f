"""Algorithm 1 one query at a time, in floats, and the certified θ to run it at."""

from fractions import Fraction
from functools import cache

import numpy as np

from certify.check.ratio.earlier_bounds import simple_bound
from certify.kunit.ratio.result import tight_ratio

DIGITS = 10
LARGEST_TIGHT_K = 10_000

_NEGLIGIBLE = 1e-30


@cache
def safe_theta(k: int) -> Fraction:
    """Return a certified lower bound on γ*_k.

    Past k = 10,000 it is 1 − 1/√(2k), which beats Alaei's there and takes no time.
    """
    return tight_ratio(k, DIGITS).lower if k <= LARGEST_TIGHT_K else simple_bound(k, DIGITS).lower


class UnitLaw:
    """The chances that at most n units are used, for the last few n up to `level`."""

    def __init__(self, k: int, theta: float) -> None:
        self._k, self._theta = k, theta
        self._at_most = np.ones(1)
        self.level = 0

    @property
    def tie(self) -> float:
        """The chance of serving when `level` units are used. With fewer, a query is served."""
        below = self._at_most.item(-2) if len(self._at_most) > 1 else 0.0
        mass = self._at_most.item(-1) - below
        return float(min(1.0, (self._theta - below) / mass)) if mass > 0 else 1.0

    def advance(self, chance: float) -> None:
        """Pass a query that is active with this probability."""
        flow = chance * np.minimum(self._at_most, self._theta)
        self._at_most -= flow
        self._at_most[1:] += flow[:-1]
        if self._at_most[-1] < self._theta and self.level + 1 < self._k:
            self.level += 1
            # The level before the last is always kept, as `tie` needs it.
            spent = min(int(self._at_most.searchsorted(_NEGLIGIBLE)), len(flow) - 1)
            self._at_most = np.append(self._at_most[spent:], 1.0)
