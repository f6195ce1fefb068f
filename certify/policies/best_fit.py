"""Algorithms 5 and 6: LP routing, then the Best-fit Magician on each resource."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.errors import InputError, quoted
from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import short_text
from certify.check.knapsack.best_fit import largest_scale
from certify.check.knapsack.constants import knapsack_ratio
from certify.check.knapsack.problem import KnapsackInput
from certify.knapsack.constants import unit_density_certificate
from certify.knapsack.curve import unit_density_sequence
from certify.knapsack.inputs import knapsack_input
from certify.knapsack.lattice import DEFAULT_POINTS, lattice_steps, on_lattice
from certify.policies.market import Choice, Market, by_query
from certify.policies.plan import Plan, Routes
from certify.policies.policy import Policy
from certify.policies.settings import Settings
from certify.policies.unit_law import DIGITS

_DEFAULT_WORK = 10**9  # lattice points × rows
_LEAST_POINTS = 5000


def _reward(choices: Sequence[Choice]) -> float:
    """Return the reward from serving each choice whenever it is asked for."""
    return math.fsum(float(choice.chance) * float(choice.reward) for choice in choices)


class _Lane(NamedTuple):
    """What one resource is sent, on a lattice that keeps `share` of each arrival."""

    name: str
    queries: list[list[Choice]]
    problem: KnapsackInput
    share: Fraction

    def largest(self, gammas: Sequence[Fraction] | None = None) -> float:
        """Estimate the largest feasible multiple of `gammas`, or the largest uniform γ."""
        shape = gammas or [Fraction(1)] * len(self.queries)
        return float(largest_scale(lattice_steps(self.problem, shape)))


class _Service(NamedTuple):
    """The γ_t of a lane, and the share of the resource's LP value that they guarantee."""

    lane: _Lane
    gammas: Sequence[Fraction]
    guarantee: Fraction | float

    def expected(self) -> float:
        """Return the expected reward."""
        rows = zip(self.lane.queries, self.gammas, strict=True)
        total = sum(float(gamma) * _reward(row) for row, gamma in rows)
        return total * float(self.lane.share)


def _lane(market: Market, stream: Sequence[Choice], settings: Settings) -> _Lane:
    name, capacity = market.instance.resources[stream[0].resource]
    queries = by_query(stream)
    problem = knapsack_input([[(c.chance, c.size) for c in row] for row in queries], capacity)
    affordable = max(_LEAST_POINTS, min(DEFAULT_POINTS, _DEFAULT_WORK // len(market.sizes)))
    return _Lane(name, queries, *on_lattice(problem, settings.points or affordable))


def _rounding_notice(services: Sequence[_Service]) -> tuple[str, ...]:
    """Report the resource that loses most to its lattice, if any does."""
    lane = min((service.lane for service in services), key=lambda lane: lane.share, default=None)
    if lane is None or lane.share == 1:
        return ()
    return (
        f"on {quoted(lane.name)} sizes are rounded up to a lattice, which keeps K/(K+1) = "
        f"{short_text(lane.share)} of the guarantee; more --points keep more",
    )


def _routes(market: Market, lane: _Lane, gammas: Sequence[Fraction]) -> Routes:
    step, points, sizes = lane.problem.lattice
    ids, gates, ties = [], [], []
    steps = lattice_steps(lane.problem, gammas)
    for choices, row, (cuts, _) in zip(lane.queries, sizes, steps, strict=True):
        rules = sorted(zip(row, cuts, strict=True))
        for choice in choices:
            # Its rounded size is the least of this query's sizes that can hold it.
            size, cut = rules[bisect_left(rules, (choice.size / step,))]
            ids.append(choice.id)
            gates.append((size, cut.threshold))
            ties.append(cut.tie)
    size, edge = np.array(gates, dtype=np.int64).T
    share = market.share[ids] * float(lane.share)
    return Routes(np.array(ids), share, points, size, edge + 1, points - size, edge, np.array(ties))


def _policy(market: Market, serve: Callable[[list[Choice]], _Service]) -> Policy:
    """Run best-fit on each resource that is sent anything, at the γ_t that `serve` picks."""
    services = [serve(market.choices(ids, routed=True)) for ids in market.routed if len(ids)]
    plan = Plan(market, [_routes(market, lane, gammas) for lane, gammas, _ in services])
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

    def serve(stream: list[Choice]) -> _Service:
        lane = _lane(market, stream, settings)
        gamma = safe if settings.gamma is None else settings.chosen(lane.largest(), lane.name)
        return _Service(lane, [Fraction(gamma)] * len(lane.queries), gamma * lane.share)

    return _policy(market, serve)


def unit_density(market: Market, settings: Settings) -> Policy:
    """Serve query t with probability γ̂_t, scaled up as far as is feasible for "instance"."""
    if isinstance(settings.gamma, Fraction):
        raise InputError("unit-density has a sequence in place of one γ; use best-fit for a number")
    safe = worst_case(unit_density=True)

    def serve(stream: list[Choice]) -> _Service:
        lane = _lane(market, stream, settings)
        gammas = unit_density_sequence(lane.problem.loads)
        values = [exact_sum(c.chance * c.reward for c in row) for row in lane.queries]
        earned = exact_sum(gamma * value for gamma, value in zip(gammas, values, strict=True))
        ratio = earned / exact_sum(values)
        if settings.gamma is None:
            # Rounded sizes are not quite of unit density, so the ratio itself has the last word.
            return _Service(lane, gammas, min(safe, ratio) * lane.share)
        scale = lane.largest(gammas)
        return _Service(
            lane, [Fraction(scale) * gamma for gamma in gammas], scale * float(ratio * lane.share)
        )

    return _policy(market, serve)


def large_small(market: Market, settings: Settings) -> Policy:
    """Serve only the sizes above half the capacity, or only the others, whichever earns more.

    If the large ones have load a, then γ = 1/(1 + 2a) is feasible for them and 1/(3 − 2a) for the
    small ones, by Markov's inequality. So the better class earns 1/4, which Proposition 2 shows
    to be the most. Each class runs at its largest feasible γ.
    """

    def serve(stream: list[Choice]) -> _Service:
        half, services = market.capacities[stream[0].resource] / 2, []
        for kind in ([c for c in stream if c.size > half], [c for c in stream if c.size <= half]):
            if kind:
                lane = _lane(market, kind, settings)
                services.append(_Service(lane, [Fraction(lane.largest())] * len(lane.queries), 0.0))
        best = max(services, key=_Service.expected)
        # Rounding can carry a small size past a half, so the ratio itself has the last word.
        ratio = best.expected() / (_reward(stream) or 1.0)
        return best._replace(guarantee=min(0.25, ratio))

    return _policy(market, serve)
