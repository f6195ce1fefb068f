"""The search for a routing and prices, which are the witness of an instance's LP relaxation."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from flint import fmpq

from certify.arithmetic.balls import rational
from certify.arithmetic.enclosure import Enclosure, round_down
from certify.arithmetic.rationals import as_float, to_fraction
from certify.arithmetic.sums import sum_of_products
from certify.check.instance.relaxation import (
    LpWitness,
    Relaxation,
    Routing,
    loads_and_value,
)
from certify.model.instance import Instance, Option
from certify.progress import working

_PLACES = 15  # of a repaired routing
_SIMPLEX_VARIABLES = 5000  # past this the interior-point method is faster
_ZERO, _ONE = Fraction(0), Fraction(1)


def is_separable(instance: Instance) -> bool:
    """Whether no outcome has a choice of resource."""
    return all(
        len(options) < 2 or len({option.resource for option in options}) == 1
        for _, _, options in instance.outcomes
    )


def _upgrades(
    options: Sequence[Option], earned: Fraction
) -> Iterator[tuple[int, tuple[int, int], Fraction]]:
    """Walk the concave hull of an outcome's (size, reward): yield option, density, added size."""
    used = _ZERO
    while steps := [
        ((reward - earned) / (size - used), size, i)
        for i, (_, reward, size) in enumerate(options)
        if size > used and reward > earned
    ]:
        density, size, best = max(steps)
        yield best, density.as_integer_ratio(), size - used
        used, earned = size, options[best].reward


def _by_density(instance: Instance) -> LpWitness:
    """Fill each resource with its densest upgrades; equally dense ones share what room is left.

    This is optimal if no outcome has a choice. Otherwise only each one's best resource is tried.
    """
    outcomes = instance.outcomes
    routing = [[_ZERO] * len(outcome.options) for outcome in outcomes]
    prices = [_ZERO] * len(instance.resources)
    # By resource and density: the outcome, its option, the option that it replaces, the added size.
    upgrades: dict[int, dict[tuple[int, int], list[tuple[int, int, int | None, Fraction]]]]
    upgrades = defaultdict(lambda: defaultdict(list))
    for n, (_, chance, options) in enumerate(outcomes):
        if not (chance.numerator and options):
            continue
        if len(options) == 1 and options[0].size.numerator:
            j, reward, size = options[0]
            (a, b), (c, d) = reward.as_integer_ratio(), size.as_integer_ratio()
            if a:
                common = math.gcd(a * d, b * c)
                upgrades[j][a * d // common, b * c // common].append((n, 0, None, size))
            continue
        j, previous = max(options, key=lambda option: option.reward).resource, None
        here = [o if o.resource == j else o._replace(reward=_ZERO) for o in options]
        free, best = max(
            ((o.reward, i) for i, o in enumerate(here) if not o.size), default=(_ZERO, 0)
        )
        if free:  # what takes no room is served, until a larger option pays more
            routing[n][best], previous = _ONE, best
        for option, density, added in _upgrades(here, free):
            upgrades[j][density].append((n, option, previous, added))
            previous = option
    for j, groups in upgrades.items():
        room = rational(instance.resources[j].capacity)
        for density in sorted(groups, key=lambda pair: fmpq(*pair), reverse=True):
            group = groups[density]
            load = rational(sum_of_products((outcomes[n].probability, d) for n, _, _, d in group))
            share, rest = _ONE, _ZERO
            if load > room:
                share = to_fraction(room / load)
                rest = 1 - share
            for n, option, previous, _ in group:
                routing[n][option] = share
                if previous is not None:
                    routing[n][previous] = rest
            room -= load
            if room <= 0:
                prices[j] = Fraction(*density)
                break
    return LpWitness(routing, prices)


def _by_highs(instance: Instance) -> Iterator[LpWitness]:
    """Yield guesses from floats, with the rewards and each capacity scaled to about 1."""
    from certify.highs import LinearProgram

    outcomes, capacities = instance.outcomes, instance.capacities
    gains: list[float] = []
    uses: list[dict[int, float]] = [{} for _ in capacities]
    for _, chance, options in outcomes:
        p = as_float(chance)
        for resource, reward, size in options:
            (a, b), (c, d) = size.as_integer_ratio(), capacities[resource].as_integer_ratio()
            uses[resource][len(gains)] = p * (a * d / (b * c)) if a else 0.0
            gains.append(p * as_float(reward))
    scale = max(gains) or 1.0
    program = LinearProgram([gain / scale for gain in gains])
    rows = []
    for terms in uses:
        largest = max(terms.values(), default=0.0) or 1.0
        row = program.add({j: use / largest for j, use in terms.items()}, 1 / largest)
        rows.append((row, largest))
    spans = list(pairwise(accumulate((len(outcome.options) for outcome in outcomes), initial=0)))
    for start, end in spans:
        if end - start > 1:
            program.add(dict.fromkeys(range(start, end), 1.0), 1)
    method = "simplex" if len(gains) <= _SIMPLEX_VARIABLES else "ipm"
    for values, duals in program.guesses(method=method):
        routing = [
            [_share(values[j]) if gains[j] else _ZERO for j in range(start, end)]
            for start, end in spans
        ]
        prices = [
            Fraction(max(duals[row], 0.0)) * Fraction(scale) / (Fraction(largest) * (room or 1))
            for (row, largest), room in zip(rows, capacities, strict=True)
        ]
        yield LpWitness(routing, prices)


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


def _repaired(instance: Instance, routing: Routing) -> Routing:
    """Scale down whatever the solver's tolerances left too large."""
    within = []
    for shares in routing:
        sent = [x for x in shares if x.numerator]
        total = sent[0] if len(sent) == 1 else sum(sent)
        within.append([round_down(x / total, _PLACES) for x in shares] if total > 1 else shares)
    loads, _ = loads_and_value(instance, within)
    factors = {
        resource: round_down(capacity / load, _PLACES)
        for resource, (load, capacity) in enumerate(zip(loads, instance.capacities, strict=True))
        if load > capacity
    }
    return [
        [
            x * factors[j] if x and j in factors else x
            for (j, _, _), x in zip(options, shares, strict=True)
        ]
        for (_, _, options), shares in zip(instance.outcomes, within, strict=True)
    ]


def _better(best: Relaxation, guess: LpWitness) -> Relaxation:
    """Have the checker value a guess, and keep the better routing and the better prices."""
    found = _guessed(best.instance, guess)
    routed = found if found.bound.lower > best.bound.lower else best
    priced = found if found.bound.upper < best.bound.upper else best
    if routed is priced:
        return routed
    return Relaxation(best.instance, LpWitness(routed.witness.routing, priced.witness.prices))


def _guessed(instance: Instance, guess: LpWitness) -> Relaxation:
    return Relaxation(instance, LpWitness(_repaired(instance, guess.routing), guess.prices))


def is_close(bound: Enclosure) -> bool:
    """Whether the bounds agree to nine figures, which is good enough."""
    return bound.width * 10**9 <= bound.upper


def relax(instance: Instance) -> Relaxation:
    """Find a witness. It is optimal, and no solver runs, if no outcome has a choice of resource."""
    with working("solving the LP"):
        if is_separable(instance):
            return Relaxation(instance, _by_density(instance))
        best = None
        for guess in _by_highs(instance):
            best = _better(best, guess) if best else _guessed(instance, guess)
            if is_close(best.bound):
                return best
        fallback = _by_density(instance)
        return _better(best, fallback) if best else _guessed(instance, fallback)


def sharpened(relaxation: Relaxation) -> Relaxation:
    """Try the simple fractions near a solver's numbers, which often make the bounds meet."""
    for digits in (3, 6, 8):
        if not relaxation.bound.width:
            break
        routing, prices = relaxation.witness.routing, relaxation.witness.prices
        guess = LpWitness(
            [[x.limit_denominator(10**digits) for x in shares] for shares in routing],
            [price.limit_denominator(10**digits) for price in prices],
        )
        relaxation = _better(relaxation, guess)
    return relaxation


def with_short_shares(relaxation: Relaxation) -> Relaxation:
    """Return the same with no long shares, for a file. The lower bound may fall by a hair."""
    routing = [list(map(shortened, shares)) for shares in relaxation.witness.routing]
    return Relaxation(relaxation.instance, LpWitness(routing, relaxation.witness.prices))
