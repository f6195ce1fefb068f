"""A period of one fare on a resource with one size, in closed form. A state is the units sold.

Let G(j) be j fares plus the later table at j. From the state s, a policy that sells until
`stop` earns E[G(min(s + N, stop))] less s fares. Nobody earns more than the largest G within reach.
"""

from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from fractions import Fraction
from itertools import accumulate

from certify.arithmetic.text import integer_text
from certify.check.forecast.rounding import Rounding


def _weighted_sums(values: list[int], weights: list[int]) -> list[int]:
    """Return Σ weights[n]·values[s + n] for each s where all of those exist. None is negative.

    Each list is written as one long number, with so much room that no sum carries into the next.
    """
    width = len(integer_text((max(values) + 1) * (sum(weights) + 1)))
    first, second = (
        Decimal("".join(integer_text(x).zfill(width) for x in numbers))
        for numbers in (values, weights[::-1])
    )
    product = f"{Context(MAX_PREC, Emax=MAX_EMAX).multiply(first, second):f}"
    digits = product.zfill(width * (len(values) + len(weights) - 1))
    places = range(len(weights) - 1, len(values))
    return [int(Decimal(digits[width * i : width * (i + 1)])) for i in places]


def _over_period(held: list[int], mean: Fraction, terms: int, side: Rounding) -> list[int]:
    """Return E[held[s + N]] for each s. The last entry holds on, and for `up` is the largest."""
    terms = min(terms, len(held))
    weights, rest = side.poisson_cut(mean, terms)
    beyond = rest * held[-1] if side.up or terms == len(held) else 0
    sums = _weighted_sums(held + held[-1:] * (terms - 1), weights)
    return [side.divide(s + beyond, side.one) for s in sums]


def sold_until(
    stop: int, later: list[int], fare: int, mean: Fraction, terms: int, low: Rounding
) -> list[int]:
    """Return a lower bound on the table of the policy that sells in the states before `stop`."""
    held = [fare * j + value for j, value in enumerate(later[: stop + 1])]
    means = _over_period(held, mean, terms, low)[:stop]
    return [max(value - fare * s, 0) for s, value in enumerate(means)] + later[stop:]


def best_sales(
    later: list[int], fare: int, mean: Fraction, terms: int, high: Rounding
) -> list[int]:
    """Return an upper bound on the table of any policy, even one that knows the demand."""
    held = [fare * j + value for j, value in enumerate(later)]
    so_far = _over_period(list(accumulate(held, max)), mean, terms, high)
    from_here = list(accumulate(reversed(held), max))[::-1]
    return [min(pair) - fare * s for s, pair in enumerate(zip(so_far, from_here, strict=True))]
