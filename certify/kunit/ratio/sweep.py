"""Partitions for many neighbouring k from a few passes. It proves nothing.

The steps depend on their common area alone, not on k, and smoothly. So they are found at a few
Chebyshev nodes, and each k reads its own off the interpolating polynomials.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from certify.kunit.ratio.floats import Floats, first_guess, steps_with_area

LEAST_ROWS = 8  # in one band, for the passes to pay

_NODES = 13


def band(k: int) -> int:
    """Return the power of two that ends k's band, from half of it up."""
    return 1 << (k - 1).bit_length()


@lru_cache(maxsize=2)
def _interpolants(end: int) -> tuple[float, float, Floats]:
    """Return the centre and radius of log(area), and the coefficients of each step less 1."""
    low, high = (np.log(1 / first_guess(k) - 1) for k in (end, end // 2))
    centre, radius = (low + high) / 2, (high - low) / 2 + 0.01
    nodes = chebyshev.chebpts1(_NODES)
    passes: list[Floats] = []
    for area in np.exp(centre + radius * nodes).tolist():
        passes.append(steps_with_area(area, end, passes[-1] if passes else None))
    basis = chebyshev.chebvander(nodes, _NODES - 1)
    return centre, radius, np.linalg.solve(basis, np.array(passes) - 1).astype(float)


def interpolated_steps(k: int) -> tuple[float, Floats]:
    """Estimate the common area and the k steps that fill [0, k]."""
    centre, radius, coefficients = _interpolants(band(k))
    miss = coefficients[:, :k].sum(axis=1)
    slope, x = chebyshev.chebder(miss), 0.0
    for _ in range(6):  # of Newton's method
        x -= float(chebyshev.chebval(x, miss) / chebyshev.chebval(x, slope))
    return float(np.exp(centre + radius * x)), 1 + chebyshev.chebval(x, coefficients[:, :k])
