"""Finite forms of two hard instances that are not in the paper."""

from fractions import Fraction
from itertools import pairwise

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.exact import Number, exact, whole_number
from certify.check.knapsack.constants import unit_density_best_upper
from certify.check.ratio.prophet_bound import rewards
from certify.errors import InputError, nearest
from certify.kunit.prophet.upper_bound import prophet_bound

CONSTRUCTIONS = ("unit-density-upper", "prophet-upper")
MAX_QUERIES = 200_000

_ONE = Fraction(1)
_Query = tuple[Fraction, Fraction, Fraction]  # probability, reward, size


def _unit_density(epsilon: Fraction, horizon: int | None) -> list[_Query]:
    count = whole_number(101 if horizon is None else horizon, "T", 2, MAX_QUERIES) - 1
    sure = unit_density_best_upper(10).lower
    size = 1 - sure + epsilon
    return [(_ONE, sure, sure), *[(Fraction(1, count), size, size)] * count]


def _prophet(k: int, epsilon: Fraction, horizon: int | None) -> list[_Query]:
    """The queries that are neither sure nor the long shot are shared out among the phases."""
    bound = prophet_bound(k)
    least, usual = k + 1 + 2 * (k - 1), k + 1 + 100 * (k - 1)
    total = whole_number(
        usual if horizon is None else horizon, "T", least, MAX_QUERIES if k > 1 else least
    )
    rates = bound.certificate.rates
    paid = [round_down(reward, 10) for reward in rewards(rates, 96)]
    edges = [i * (total - k - 1) // max(k - 1, 1) for i in range(k)]
    phases = [
        [(rate / (end - start), reward, _ONE)] * (end - start)
        for rate, reward, (start, end) in zip(rates, paid, pairwise(edges), strict=False)
    ]
    streams = [query for phase in reversed(phases) for query in phase]
    return [*[(_ONE, paid[-1], _ONE)] * k, *streams, (epsilon, 1 / epsilon, _ONE)]


def hard_instance(
    name: str, epsilon: Number | None = None, horizon: int | None = None, *, k: int | None = None
) -> list[dict[str, Fraction]]:
    """Build a finite form of one of the two upper bounds that are not in the paper.

    Args:
        name: "unit-density-upper" or "prophet-upper".
        epsilon: By how much the rare queries fail to fit, or the chance of the long shot. The
            default is 10⁻⁶.
        horizon: The number of queries. The default gives each stream 100.
        k: The units of prophet-upper. The default is 3.

    Returns:
        The instance table's rows, as `value` and `simulate` take them.

    >>> len(hard_instance("prophet-upper", k=2))
    103
    """
    if name not in CONSTRUCTIONS:
        raise InputError(f"unknown construction {nearest(str(name), CONSTRUCTIONS)}")
    small = Fraction(1, 10**6) if epsilon is None else exact(epsilon, "ε")
    if not 0 < small <= Fraction(1, 3) or small.denominator > 10**30:
        raise InputError("ε must be above 0 and at most 1/3, with at most 30 digits")
    if name == "prophet-upper":
        capacity = 3 if k is None else k
        queries = _prophet(capacity, small, horizon)
    elif k is None:
        capacity, queries = 1, _unit_density(small, horizon)
    else:
        raise InputError(f"{name} has no k")
    return [
        {"probability": chance, "reward": reward, "size": size, "capacity": Fraction(capacity)}
        for chance, reward, size in queries
    ]
