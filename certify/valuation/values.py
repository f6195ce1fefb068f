"""Valuing an instance, from the table to the report."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from certify.arithmetic.enclosure import MAX_DIGITS, Enclosure, places_for
from certify.arithmetic.exact import Number, whole_number
from certify.check.instance.online import Watcher
from certify.check.instance.parts import Demand, Offer, OutOfReachError, Part
from certify.check.instance.value import EXACT_BITS, RATIOS, ValueCertificate, Worth, quotient
from certify.errors import InputError
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.model.validity import require_modest_rewards
from certify.reading.instances import Source, as_instance
from certify.reading.resources import Capacity
from certify.valuation.forecast_search import tolerance_for
from certify.valuation.forecast_values import ForecastWorth, repeats_policy
from certify.valuation.relaxation import Relaxation, relax, sharpened
from certify.valuation.report import Decision, Valuation
from certify.valuation.stated_policy import USUAL_LINES

MAX_DECISIONS = 200_000

_SHORT_ROUTING = 10**7  # bits of all its shares together


def _decisions(instance: Instance, worth: Worth) -> tuple[Enclosure, tuple[Decision, ...]]:
    """Return the online value, and what to do with each outcome in each state that can occur."""
    lines = sum(
        count * len(demand.offers)
        for part in worth.parts
        for demand, count in zip(part.demands, part.states.counts, strict=False)
    )
    if lines > MAX_DECISIONS:
        raise InputError(f"the {lines:,} decisions are past the limit of {MAX_DECISIONS:,}")
    found: list[tuple[int, Decision]] = []

    def watcher(part: Part) -> Watcher:
        resources, states = [instance.resources[j] for j in part.resources], part.states
        lefts = [
            {
                name: capacity - Fraction(full - room, part.steps)
                for (name, capacity), full, room in zip(
                    resources, part.capacities, rooms, strict=True
                )
            }
            for rooms in states.rooms[: states.counts[-2]]
        ]

        def watch(demand: Demand, offer: Offer, gains: list[list[int]]) -> None:
            query = instance.queries[demand.query].name
            for left, options in zip(lefts, zip(*gains, strict=True), strict=False):
                best = max(options)
                (j, steps), _ = offer.options[options.index(best)]
                resource = resources[j].name if best >= 0 else None
                size = Fraction(steps, part.steps) if best >= 0 else None
                decision = Decision(query, offer.name, left, resource, size, tie=best == 0)
                found.append((demand.query, decision))

        return watch

    online = worth.online(watcher)
    return online, tuple(decision for _, decision in sorted(found, key=lambda pair: pair[0]))


def _relaxation(instance: Instance) -> Relaxation:
    """Return the LP's bounds, with a witness that is short enough to save."""
    found = sharpened(instance, relax(instance))
    lengths = [x.denominator.bit_length() for shares in found.witness.routing for x in shares]
    is_short = max(lengths, default=0) <= EXACT_BITS and sum(lengths) <= _SHORT_ROUTING
    return found if is_short else found.shortened(instance)


def _stated(bounds: Enclosure, digits: int) -> Enclosure:
    """Keep a fraction. Round any other outward, to at most 10^-digits apart if it allows."""
    if not bounds.width and bounds.lower.denominator.bit_length() <= 3 * EXACT_BITS:
        return bounds
    places = places_for(bounds.upper, digits) if bounds.upper < Fraction(1, 1000) else digits
    return bounds.settled(places) or bounds.rounded(places + 1)


def _add_ratios(proved: dict[str, Enclosure], reasons: dict[str, str]) -> None:
    for key, benchmark in RATIOS.items():
        if absent := [name for name in ("online", benchmark) if name not in proved]:
            reasons[key] = f"the {absent[0]} value is out of reach"
        elif not proved[benchmark].lower:
            reasons[key] = f"the {benchmark} value is not known to be above 0"
        else:
            proved[key] = quotient(proved["online"], proved[benchmark])


def value(
    instance: Instance | Forecast | Source,
    *,
    capacity: Capacity = None,
    digits: int = 10,
    decisions: bool = False,
    columns: Mapping[str, Any] | None = None,
    rescale: bool = False,
    tolerance: Number | None = None,
) -> Valuation:
    """Find what an instance is worth online, to its LP relaxation and to a prophet.

    Each value is a fraction where that is affordable, and otherwise a certified enclosure. One that
    is out of reach is None, and never an estimate.

    Args:
        instance: What `read_instance` returns, or anything that it reads.
        capacity: As in `read_instance`.
        digits: The decimals of an enclosure.
        decisions: Whether to list the best policy's decisions.
        columns: As in `read_instance`.
        rescale: As in `read_instance`.
        tolerance: For a forecast, how far apart the bounds may be, relative to the value. The
            default is 1% with Poisson demand, and otherwise 10⁻⁵.

    Returns:
        A `Valuation`.

    >>> faces = [{"probability": "1/6", "reward": face} for face in range(1, 7)]
    >>> value([{"query": roll, **face} for roll in range(6) for face in faces], capacity=1).online
    Fraction(1709, 324)
    """
    digits = whole_number(digits, "digits", 1, MAX_DIGITS)
    instance = as_instance(instance, capacity, columns, rescale)
    relative = tolerance_for(instance, tolerance)
    if isinstance(instance, Forecast):
        require_modest_rewards(instance.outline)
        found = ForecastWorth(instance, relative, MAX_DECISIONS if decisions else USUAL_LINES)
        _add_ratios(found.proved, found.reasons)
        return Valuation(found.certificate(digits), found.reasons, None, found.policy, digits)
    require_modest_rewards(instance)
    worth, listed = Worth(instance, digits), None
    proved: dict[str, Enclosure] = {}
    reasons: dict[str, str] = {}
    for key, compute in (("online", worth.online), ("prophet", worth.prophet)):
        try:
            if key == "online" and decisions:
                proved[key], listed = _decisions(instance, worth)
            else:
                proved[key] = compute()
        except OutOfReachError as error:
            reasons[key] = str(error)
    relaxation = _relaxation(instance)
    proved["relaxation"] = relaxation.bound
    _add_ratios(proved, reasons)
    stated = {key: _stated(bounds, digits) for key, bounds in proved.items()}
    certificate = ValueCertificate(instance, digits, stated, relaxation.witness)
    return Valuation(certificate, reasons, listed, repeats_policy(instance), digits)
