"""The LP relaxation: a routing and prices are found here, and the checker values them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, groupby, pairwise
from operator import itemgetter

from flint import fmpq

from certify.arithmetic.balls import rational
from certify.arithmetic.enclosure import Enclosure, round_down
from certify.arithmetic.rationals import exact_sum, to_fraction
from certify.check.instance.relaxation import (
    Outcomes,
    Routing,
    loads_and_value,
    price_bound,
    routing_value,
)

_PLACES = 15  # of a repaired routing
_SIMPLEX_VARIABLES = 5000  # past this the interior-point method is faster
_ZERO, _ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Relaxation:
    """Proved bounds on UP, and a feasible routing that is worth the lower one."""

    bound: Enclosure
    routing: Routing = field(repr=False)


def is_separable(outcomes: Outcomes) -> bool:
    """Whether no outcome has a choice of resource."""
    return all(len({option[0] for option in options}) <= 1 for _, options in outcomes)


def _upgrades(
    options: Sequence[tuple[int, Fraction, Fraction]],
) -> Iterator[tuple[int, fmpq, fmpq]]:
    """Walk the concave hull of an outcome's (size, reward): yield option, density, added size."""
    points = [(rational(size), rational(reward)) for _, reward, size in options]
    used = earned = fmpq(0)
    while steps := [
        ((reward - earned) / (size - used), size, i)
        for i, (size, reward) in enumerate(points)
        if size > used and reward > earned
    ]:
        density, size, best = max(steps)
        yield best, density, size - used
        used, earned = points[best]


def _by_density(
    outcomes: Outcomes, capacities: Sequence[Fraction]
) -> tuple[Routing, list[Fraction]]:
    """Fill each resource with its densest upgrades; equally dense ones share what room is left."""
    routing = [[_ZERO] * len(options) for _, options in outcomes]
    prices = [_ZERO] * len(capacities)
    upgrades: dict[int, list[tuple[fmpq, int, int, int | None, fmpq]]] = defaultdict(list)
    for n, (chance, options) in enumerate(outcomes):
        previous = None
        for option, density, added in _upgrades(options) if chance else ():
            upgrades[options[0][0]].append((density, n, option, previous, added * rational(chance)))
            previous = option
    for resource, steps in upgrades.items():
        room = capacities[resource]
        steps.sort(key=itemgetter(0), reverse=True)
        for density, equals in groupby(steps, itemgetter(0)):
            group = list(equals)
            load = exact_sum(step[-1] for step in group)
            share = min(_ONE, room / load)
            rest = 1 - share
            for _, n, option, previous, _ in group:
                routing[n][option] = share
                if previous is not None:
                    routing[n][previous] = rest
            room -= load
            if room <= 0:
                prices[resource] = to_fraction(density)
                break
    return routing, prices


def _by_highs(outcomes: Outcomes, capacities: Sequence[Fraction]) -> tuple[Routing, list[Fraction]]:
    """Solve in floats, with the rewards and each capacity scaled to about 1."""
    from certify.solvers.highs import Program

    gains: list[float] = []
    uses: list[dict[int, float]] = [{} for _ in capacities]
    for chance, options in outcomes:
        for resource, reward, size in options:
            uses[resource][len(gains)] = float(chance) * float(size / capacities[resource])
            gains.append(float(chance) * float(reward))
    scale = max(gains) or 1.0
    program = Program([gain / scale for gain in gains])
    rows = []
    for terms in uses:
        largest = max(terms.values(), default=0.0) or 1.0
        rows.append(
            (program.add({j: use / largest for j, use in terms.items()}, 1 / largest), largest)
        )
    spans = list(pairwise(accumulate((len(options) for _, options in outcomes), initial=0)))
    for start, end in spans:
        if end - start > 1:
            program.add(dict.fromkeys(range(start, end), 1.0), 1)
    values, prices = program.solve(method="simplex" if len(gains) <= _SIMPLEX_VARIABLES else "ipm")
    routing = [
        [_share(values[j]) if gains[j] else _ZERO for j in range(start, end)]
        for start, end in spans
    ]
    return routing, [
        Fraction(max(prices[row], 0.0) * scale) / (Fraction(largest) * capacity)
        for (row, largest), capacity in zip(rows, capacities, strict=True)
    ]


def _share(value: float) -> Fraction:
    if value <= 0 or value >= 1:
        return _ZERO if value <= 0 else _ONE
    return round_down(Fraction(value), _PLACES)


def shortened(share: Fraction) -> Fraction:
    """Round a long share down, by less than one part in 10^30. The routing stays feasible."""
    spare = min(share.numerator.bit_length(), share.denominator.bit_length()) - 102
    return (
        share
        if spare <= 0
        else Fraction(share.numerator >> spare, (share.denominator >> spare) + 1)
    )


def _repaired(outcomes: Outcomes, capacities: Sequence[Fraction], routing: Routing) -> Routing:
    """Scale down whatever the solver's tolerances left too large."""
    within = []
    for shares in routing:
        total = sum(filter(None, shares))
        within.append([round_down(x / total, _PLACES) for x in shares] if total > 1 else shares)
    loads, _ = loads_and_value(outcomes, within, len(capacities))
    factors = {
        resource: round_down(capacity / load, _PLACES)
        for resource, (load, capacity) in enumerate(zip(loads, capacities, strict=True))
        if load > capacity
    }
    return [
        [
            x * factors[j] if x and j in factors else x
            for (j, _, _), x in zip(options, shares, strict=True)
        ]
        for (_, options), shares in zip(outcomes, within, strict=True)
    ]


def relax(outcomes: Outcomes, capacities: Sequence[Fraction]) -> Relaxation:
    """Enclose UP. The bounds meet, and no solver runs, if no outcome has a choice of resource."""
    if is_separable(outcomes):
        routing, prices = _by_density(outcomes, capacities)
    else:
        routing, prices = _by_highs(outcomes, capacities)
        routing = _repaired(outcomes, capacities, routing)
    lower = routing_value(outcomes, capacities, routing)
    return Relaxation(Enclosure(lower, price_bound(outcomes, capacities, prices)), routing)
