"""The prophet instance that a dual solution describes: query t pays ξ_t with probability p_t."""

from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.rationals import exact_sum
from certify.check.certificate import require
from certify.check.instance.one_resource import Offer, online_value, relaxation_value
from certify.kunit.lp.solve import LpSolution


class WorstCase(NamedTuple):
    """The exact values of the instance to the best online policy and to the LP relaxation."""

    online: Fraction
    relaxation: Fraction


def worst_case(solution: LpSolution) -> WorstCase:
    """Value the instance by a dynamic program, and confirm that it attains θ*.

    The online value is θ*·Σ p·ξ. That sum is the relaxation's value as long as Σ p <= k.
    """
    pairs = list(zip(solution.p, solution.xi, strict=True))
    queries = [[Offer(chance, reward, Fraction(1))] for chance, reward in pairs]
    capacity = Fraction(solution.k)
    values = WorstCase(online_value(queries, capacity), relaxation_value(queries, capacity))
    if exact_sum(solution.p) <= capacity:
        benchmark = values.relaxation
    else:
        benchmark = exact_sum(chance * reward for chance, reward in pairs)
    require(values.online == solution.theta * benchmark, "the worst case does not attain θ*")
    return values
