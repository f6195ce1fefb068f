"""The knapsack constants that have closed forms, and so need no witness."""

from collections.abc import Callable

from flint import arb

from certify.arithmetic.balls import enclosure, precision
from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import to_digits


def _enclose(formula: Callable[[], arb], digits: int) -> Enclosure:
    def at(bits: int) -> Enclosure:
        with precision(bits):
            return enclosure(formula())

    return to_digits(at, digits)


def knapsack_ratio(digits: int = 10) -> Enclosure:
    """Enclose 1/(3 + e⁻²), the tight knapsack guarantee (Theorems 3 and 4).

    >>> knapsack_ratio(4)
    [0.3189, 0.3190]
    """
    return _enclose(lambda: 1 / (3 + arb(-2).exp()), digits)


def unit_density_upper(digits: int = 10) -> Enclosure:
    """Enclose (1 − e⁻²)/2, which no unit-density policy can beat (Proposition 3)."""
    return _enclose(lambda: (1 - arb(-2).exp()) / 2, digits)


def unit_density_best_upper(digits: int = 10) -> Enclosure:
    """Enclose (e − 1)/(2e − 1), a sharper such bound that is not in the paper."""
    return _enclose(lambda: (arb(1).exp() - 1) / (2 * arb(1).exp() - 1), digits)
