"""Algorithms 5 and 6: LP routing, then the Best-fit Magician on each resource."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import short_text
from certify.check.knapsack.constants import knapsack_ratio
from certify.errors import InputError, quoted
from certify.knapsack.constants import unit_density_certificate
from certify.knapsack.curve import unit_density_sequence
from certify.policies.parts.magician_law import DIGITS
from certify.policies.parts.rounded_resource import Lane, Run, lane_of
from certify.policies.parts.routed_rule import Plan
from certify.policies.policy import Integers, Policy
from certify.policies.settings import Settings
from certify.relaxation.option_table import Market, by_query


class _Service(NamedTuple):
    """A lane at `scale` times a run's γ_t, and the share of its LP value that this guarantees."""

    lane: Lane
    run: Run
    scale: float
    guarantee: Fraction | float

    def expected(self) -> float:
        """Return the expected reward."""
        return self.lane.expected(self.run, self.scale)


def _rounding_notice(services: Sequence[_Service]) -> tuple[str, ...]:
    """Report the resource that loses most to its lattice, if any does."""
    lane = min((service.lane for service in services), key=lambda lane: lane.share, default=None)
    if lane is None or lane.share == 1:
        return ()
    return (
        f"on {quoted(lane.name)} sizes are rounded up to a lattice, which keeps K/(K+1) = "
        f"{short_text(lane.share)} of the guarantee; more --points keep more",
    )


def _policy(market: Market, serve: Callable[[Integers], _Service]) -> Policy:
    """Run best-fit on each resource that is sent anything, at the γ_t that `serve` picks."""
    services = [serve(ids) for ids in market.routed if len(ids)]
    plan = Plan(market, [lane.routes(run, scale) for lane, run, scale, _ in services])
    guarantee = min((service.guarantee for service in services), default=Fraction(1))
    if isinstance(guarantee, Fraction):
        guarantee = round_down(guarantee, DIGITS)
    expected = math.fsum(service.expected() for service in services)
    return Policy(plan, guarantee, expected, _rounding_notice(services))


def worst_case(*, unit_density: bool) -> Fraction:
    """Return a certified lower bound on the paper's ratio for a knapsack."""
    return (unit_density_certificate(DIGITS) if unit_density else knapsack_ratio(DIGITS)).lower


def best_fit(market: Market, settings: Settings) -> Policy:
    """Serve each routed query with probability 1/(3 + e⁻²), or the γ of the settings."""
    safe = worst_case(unit_density=False)

    def serve(ids: Integers) -> _Service:
        lane = lane_of(market, ids, settings)
        run = lane.uniform
        gamma = safe if settings.gamma is None else settings.chosen(run.largest, lane.name)
        return _Service(lane, run, float(gamma), gamma * lane.share)

    return _policy(market, serve)


def unit_density(market: Market, settings: Settings) -> Policy:
    """Serve query t with probability γ̂_t, scaled up as far as is feasible for "instance"."""
    if isinstance(settings.gamma, Fraction):
        raise InputError("unit-density has a sequence in place of one γ; use best-fit for a number")
    safe = worst_case(unit_density=True)

    def serve(ids: Integers) -> _Service:
        lane, queries = lane_of(market, ids, settings), by_query(market.choices(ids, routed=True))
        steps = dict(zip(ids.tolist(), lane.sizes.tolist(), strict=True))
        weight = lane.share * lane.step / lane.capacity
        gammas = unit_density_sequence(
            [weight * exact_sum(c.chance * steps[c.id] for c in row) for row in queries]
        )
        values = [exact_sum(c.chance * c.reward for c in row) for row in queries]
        earned = exact_sum(gamma * value for gamma, value in zip(gammas, values, strict=True))
        ratio, run = earned / exact_sum(values), lane.run(gammas)
        if settings.gamma is None:
            # Rounded sizes are not quite of unit density, so the ratio itself has the last word.
            return _Service(lane, run, 1.0, min(safe, ratio) * lane.share)
        return _Service(lane, run, run.largest, run.largest * float(ratio * lane.share))

    return _policy(market, serve)


def large_small(market: Market, settings: Settings) -> Policy:
    """Serve only the sizes above half the capacity, or only the others, whichever earns more.

    If the large ones have load a, then γ = 1/(1 + 2a) is feasible for them and 1/(3 − 2a) for the
    small ones, by Markov's inequality. So the better class earns 1/4, which Proposition 2 shows
    to be the most. Each class runs at its largest feasible γ.
    """

    def serve(ids: Integers) -> _Service:
        half = market.capacities[market.resource[ids[0]]] / 2
        large = market.sizes.map(lambda size: size > half, bool, ids)
        lanes = [lane_of(market, kind, settings) for kind in (ids[large], ids[~large]) if len(kind)]
        services = [_Service(lane, lane.uniform, lane.uniform.largest, 0.0) for lane in lanes]
        best = max(services, key=_Service.expected)
        # Rounding can carry a small size past a half, so the ratio itself has the last word.
        ratio = best.expected() / (market.expected(ids, market.share[ids]) or 1.0)
        return best._replace(guarantee=min(0.25, ratio))

    return _policy(market, serve)
