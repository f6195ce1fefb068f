"""The prophet instance that a dual solution describes: query t pays ξ_t with probability p_t."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import fraction_text
from certify.check.certificate import require
from certify.check.instance.one_resource import SimpleOutcome, online_value, relaxation_value
from certify.output.blocks import Table


class WorstCase(NamedTuple):
    """The exact values of the instance to the best online policy and to the LP relaxation."""

    online: Fraction
    relaxation: Fraction


def worst_case_values(
    p: Sequence[Fraction], xi: Sequence[Fraction], k: int, theta: Fraction
) -> WorstCase:
    """Value the instance by a dynamic program, and confirm that it attains θ*.

    The online value is θ*·Σ p·ξ. That sum is the relaxation's value as long as Σ p <= k.
    """
    pairs = list(zip(p, xi, strict=True))
    queries = [[SimpleOutcome(chance, reward, Fraction(1))] for chance, reward in pairs]
    capacity = Fraction(k)
    values = WorstCase(online_value(queries, capacity), relaxation_value(queries, capacity))
    if exact_sum(p) <= capacity:
        benchmark = values.relaxation
    else:
        benchmark = exact_sum(chance * reward for chance, reward in pairs)
    require(values.online == theta * benchmark, "the worst case does not attain θ*")
    return values


def worst_case_table(p: Sequence[Fraction], xi: Sequence[Fraction], k: int) -> Table:
    """Return the instance in the instance format."""
    pairs = enumerate(zip(map(fraction_text, p), map(fraction_text, xi), strict=True), 1)
    rows = [[str(t), chance, reward, str(k)] for t, (chance, reward) in pairs]
    return Table(["query", "probability", "reward", "capacity"], rows)
