"""Valuing a finite instance. The checker computes each value, the LP's from a witness."""

from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure, places_for
from certify.check.instance.online import Watcher
from certify.check.instance.parts import Offer, OutOfReachError, Part, Stage
from certify.check.instance.relaxation import Relaxation
from certify.check.instance.value import EXACT_BITS, InstanceValues, ValueCertificate
from certify.errors import InputError
from certify.model.instance import Instance
from certify.policies.bid_price.policy import repeats_policy
from certify.policies.lp_search import relax, sharpened, with_short_shares
from certify.valuation.ratios import with_ratios
from certify.valuation.report import Decision, Valuation

MAX_DECISIONS = 200_000
_SHORT_ROUTING = 10**7  # bits of all its shares together


def _decisions(
    instance: Instance, values: InstanceValues
) -> tuple[Enclosure, tuple[Decision, ...]]:
    """Return the online value, and what to do with each outcome in each state that can occur."""
    lines = sum(
        count * len(stage.offers)
        for part in values.parts
        for stage, count in zip(part.stages, part.states.counts, strict=False)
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

        def watch(stage: Stage, offer: Offer, gains: list[list[int]]) -> None:
            query = instance.queries[stage.query].name
            for left, options in zip(lefts, zip(*gains, strict=True), strict=False):
                best = max(options)
                (j, steps), _ = offer.options[options.index(best)]
                resource = resources[j].name if best >= 0 else None
                size = Fraction(steps, part.steps) if best >= 0 else None
                decision = Decision(query, offer.name, left, resource, size, tie=best == 0)
                found.append((stage.query, decision))

        return watch

    online = values.online(watcher)
    return online, tuple(decision for _, decision in sorted(found, key=lambda pair: pair[0]))


def _relaxation(instance: Instance) -> Relaxation:
    """Return the LP's bounds, with a witness that is short enough to save."""
    found = sharpened(relax(instance))
    lengths = [x.denominator.bit_length() for shares in found.witness.routing for x in shares]
    is_short = max(lengths, default=0) <= EXACT_BITS and sum(lengths) <= _SHORT_ROUTING
    return found if is_short else with_short_shares(found)


def _stated(bounds: Enclosure, digits: int) -> Enclosure:
    """Keep a fraction. Round any other outward, to at most 10^-digits apart if it allows."""
    if not bounds.width and bounds.lower.denominator.bit_length() <= 3 * EXACT_BITS:
        return bounds
    places = places_for(bounds.upper, digits) if bounds.upper < Fraction(1, 1000) else digits
    return bounds.settled(places) or bounds.rounded(places + 1)


def value_instance(instance: Instance, digits: int, *, decisions: bool) -> Valuation:
    """Return the values that are within reach, and the best policy's `decisions` if asked."""
    values, listed = InstanceValues(instance, digits), None
    proved: dict[str, Enclosure] = {}
    reasons: dict[str, str] = {}
    for key, compute in (("online", values.online), ("prophet", values.prophet)):
        try:
            if key == "online" and decisions:
                proved[key], listed = _decisions(instance, values)
            else:
                proved[key] = compute()
        except OutOfReachError as error:
            reasons[key] = str(error)
    relaxation = _relaxation(instance)
    proved["relaxation"] = relaxation.bound
    proved, reasons = with_ratios(proved, reasons)
    stated = {key: _stated(bounds, digits) for key, bounds in proved.items()}
    certificate = ValueCertificate(instance, digits, stated, relaxation.witness)
    return Valuation(certificate, reasons, listed, repeats_policy(instance), digits)
