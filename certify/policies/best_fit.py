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
from certify.policies.magician_law import DIGITS
from certify.policies.option_table import by_query
from certify.policies.policy import Policy
from certify.policies.rounded_resource import BestFitRun, RoundedResource
from certify.policies.routing import RoutedRule
from certify.policies.shared_work import SharedWork


class _Service(NamedTuple):
    """A resource at `scale` times a run's γ_t, and the share of its LP value that is sure."""

    resource: RoundedResource
    run: BestFitRun
    scale: float
    guarantee: Fraction | float

    def expected(self) -> float:
        """Return the expected reward."""
        return self.resource.expected(self.run, self.scale)


def _rounding_notice(services: Sequence[_Service]) -> tuple[str, ...]:
    """Report the resource that loses most to its lattice, if any does."""
    resource = min(
        (service.resource for service in services),
        key=lambda resource: resource.share,
        default=None,
    )
    if resource is None or resource.share == 1:
        return ()
    return (
        f"on {quoted(resource.name)} sizes are rounded up to a lattice, which keeps K/(K+1) = "
        f"{short_text(resource.share)} of the guarantee; more --points keep more",
    )


def _policy(work: SharedWork, serve: Callable[[RoundedResource], _Service]) -> Policy:
    """Run best-fit on each resource that is sent anything, at the γ_t that `serve` picks."""
    services = list(map(serve, work.rounded))
    rule = RoutedRule(
        work.table, [resource.routes(run, scale) for resource, run, scale, _ in services]
    )
    guarantee = min((service.guarantee for service in services), default=Fraction(1))
    if isinstance(guarantee, Fraction):
        guarantee = round_down(guarantee, DIGITS)
    expected = rule.free_reward + math.fsum(service.expected() for service in services)
    return Policy(rule, guarantee, expected, _rounding_notice(services))


def worst_case(*, unit_density: bool) -> Fraction:
    """Return a certified lower bound on the paper's ratio for a knapsack."""
    return (unit_density_certificate(DIGITS) if unit_density else knapsack_ratio(DIGITS)).lower


def best_fit(work: SharedWork) -> Policy:
    """Serve each routed query with probability 1/(3 + e⁻²), or the γ of the settings."""
    settings, safe = work.settings, worst_case(unit_density=False)

    def serve(resource: RoundedResource) -> _Service:
        run = resource.uniform
        gamma = safe if settings.gamma is None else settings.chosen(run.largest, resource.name)
        return _Service(resource, run, float(gamma), gamma * resource.share)

    return _policy(work, serve)


def unit_density(work: SharedWork) -> Policy:
    """Serve query t with probability γ̂_t, scaled up as far as is feasible for "instance"."""
    table, settings = work.table, work.settings
    if isinstance(settings.gamma, Fraction):
        raise InputError("unit-density has a sequence in place of one γ; use best-fit for a number")
    safe = worst_case(unit_density=True)

    def serve(resource: RoundedResource) -> _Service:
        ids = resource.ids
        queries = by_query(table.choices(ids, routed=True))
        steps = dict(zip(ids.tolist(), resource.sizes.tolist(), strict=True))
        weight = resource.share * resource.step / resource.capacity
        gammas = unit_density_sequence(
            [weight * exact_sum(c.chance * steps[c.id] for c in row) for row in queries]
        )
        values = [exact_sum(c.chance * c.reward for c in row) for row in queries]
        earned = exact_sum(gamma * value for gamma, value in zip(gammas, values, strict=True))
        ratio, run = earned / exact_sum(values), resource.run(gammas)
        if settings.gamma is None:
            # Rounded sizes are not quite of unit density, so the ratio itself has the last word.
            return _Service(resource, run, 1.0, min(safe, ratio) * resource.share)
        return _Service(resource, run, run.largest, run.largest * float(ratio * resource.share))

    return _policy(work, serve)


def large_small(work: SharedWork) -> Policy:
    """Serve only the sizes above half the capacity, or only the others, whichever earns more.

    If the large ones have load a, then γ = 1/(1 + 2a) is feasible for them and 1/(3 − 2a) for the
    small ones, by Markov's inequality. So the better class earns 1/4, which Proposition 2 shows
    to be the most. Each class runs at its largest feasible γ.
    """

    def serve(resource: RoundedResource) -> _Service:
        table, ids, classes = work.table, resource.ids, [resource]
        large = table.sizes.map(lambda size: 2 * size > resource.capacity, bool, ids)
        if large.any() and not large.all():
            points = work.settings.points
            classes = [RoundedResource(table, kind, points) for kind in (ids[large], ids[~large])]
        services = [_Service(one, one.uniform, one.uniform.largest, 0.0) for one in classes]
        best = max(services, key=_Service.expected)
        # Rounding can carry a small size past a half, so the ratio itself has the last word.
        ratio = best.expected() / (table.expected(ids, table.share[ids]) or 1.0)
        return best._replace(guarantee=min(0.25, ratio))

    return _policy(work, serve)
