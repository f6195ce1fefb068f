"""Algorithm 4: LP routing, then the γ-Conservative Magician on each k-unit resource."""

from collections.abc import Callable
from fractions import Fraction

from certify.arithmetic.rationals import exact_sum
from certify.check.ratio.earlier_bounds import alaei
from certify.kunit.lp_floats import solve_in_floats
from certify.policies.market import Market, by_query, expected_reward
from certify.policies.plan import Gate, Plan, Routes
from certify.policies.policy import Policy
from certify.policies.settings import Settings
from certify.policies.unit_law import DIGITS, UnitLaw, safe_theta


def _conservative(market: Market, theta_of: Callable[[int], Fraction | float]) -> Policy:
    """Run Algorithm 1 on each resource j that is sent anything, at theta_of(j)."""
    routes: Routes = {}
    thetas, expected = [], 0.0
    for j, stream in enumerate(market.routed):
        if not stream:
            continue
        thetas.append(theta_of(j))
        law = UnitLaw(market.grids[j].points, float(thetas[-1]))
        for choices in by_query(stream):
            gate = Gate(1, 0, law.level - 1, law.level, law.tie)
            routes.update((choice.id, (market.share(choice), gate)) for choice in choices)
            law.advance(sum(float(choice.chance) for choice in choices))
        expected += expected_reward(stream, [float(thetas[-1])] * len(stream))
    plan = Plan(market, routes, [grid.points for grid in market.grids])
    return Policy(plan, min(thetas, default=Fraction(1)), expected)


def magician(market: Market, settings: Settings) -> Policy:
    """Serve each routed query with probability γ*_k, or the γ of the settings."""

    def theta_of(j: int) -> Fraction | float:
        k = market.grids[j].points
        if settings.gamma is None:
            return safe_theta(k)
        p = [
            exact_sum(choice.chance for choice in choices) for choices in by_query(market.routed[j])
        ]
        largest = solve_in_floats(p, min(k, len(p))).theta
        return settings.chosen(largest, market.instance.resources[j].name)

    return _conservative(market, theta_of)


def alaeis_magician(market: Market, _: Settings) -> Policy:
    """The same policy at the earlier guarantee, 1 − 1/√(k + 3)."""
    return _conservative(market, lambda j: alaei(market.grids[j].points, DIGITS).lower)
