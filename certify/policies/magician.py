"""Algorithm 4: LP routing, then the γ-Conservative Magician on each k-unit resource."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from certify.arithmetic.rationals import exact_sum
from certify.check.ratio.earlier_bounds import alaei
from certify.kunit.lp.floats import solve_in_floats
from certify.policies.magician_law import DIGITS, UnitLaw, safe_theta
from certify.policies.option_table import OptionTable, by_query
from certify.policies.policy import Policy
from certify.policies.routing import RoutedRule, Routes
from certify.policies.shared_work import SharedWork


def _conservative(table: OptionTable, theta_of: Callable[[int], Fraction | float]) -> Policy:
    """Run Algorithm 1 on each resource j that is sent anything, at theta_of(j)."""
    routes, thetas, expected = [], [], 0.0
    for j, ids in enumerate(table.routed):
        if not len(ids):
            continue
        thetas.append(theta_of(j))
        starts, share = table.query_starts(ids), table.share[ids]
        law, rules = UnitLaw(table.grids[j].points, float(thetas[-1])), []
        for chance in np.add.reduceat(table.chance[ids] * share, starts).tolist():
            rules.append((law.level, law.tie))
            law.advance(chance)
        level, tie = np.repeat(rules, np.diff(starts, append=len(ids)), axis=0).T
        points = min(table.grids[j].points, len(starts) + 1)
        routes.append(
            Routes(ids, share, points, size=1, low=0, high=level - 1, edge=level, tie=tie)
        )
        expected += table.expected(ids, share * float(thetas[-1]))
    rule = RoutedRule(table, routes)
    return Policy(rule, min(thetas, default=Fraction(1)), expected + rule.free_reward)


def magician(work: SharedWork) -> Policy:
    """Serve each routed query with probability γ*_k, or the γ of the settings."""
    table, settings = work.table, work.settings

    def theta_of(j: int) -> Fraction | float:
        k = table.grids[j].points
        if settings.gamma is None:
            return safe_theta(k)
        queries = by_query(table.choices(table.routed[j], routed=True))
        p = [exact_sum(choice.chance for choice in choices) for choices in queries]
        largest = solve_in_floats(p, min(k, len(p))).theta
        return settings.chosen(largest, table.instance.resources[j].name)

    return _conservative(table, theta_of)


def alaeis_magician(work: SharedWork) -> Policy:
    """The same policy at the earlier guarantee, 1 − 1/√(k + 3)."""
    table = work.table
    return _conservative(table, lambda j: alaei(table.grids[j].points, DIGITS).lower)
