"""Bid prices and the optimal policy: the witness is chosen here, and the checker tabulates it."""

import math
from collections import defaultdict
from fractions import Fraction

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.text import counted
from certify.check.instance.tables import MAX_BITS, MAX_STATES, WORD_BITS, BidPrices, Ladder
from certify.errors import quoted
from certify.policies.parts.ladders import exact_ladder, exact_ladders
from certify.policies.parts.magician_law import DIGITS
from certify.policies.parts.price_rule import PricePlayer
from certify.policies.policy import Policy
from certify.policies.settings import Settings
from certify.relaxation.option_table import Market

CHEAP_STATES = 10**7
DEFAULT_STATES = 3 * 10**7

_SHARE_PLACES = 18
_TINY = 1e-200
_LOSS = Fraction(1, 10**8)  # the share of the LP bound that rounding the tables may cost


def _power_of_ten_below(value: Fraction) -> Fraction:
    exponent = math.floor(math.log10(value.numerator) - math.log10(value.denominator))
    return Fraction(10) ** exponent


def _unit(market: Market, ladders: list[Ladder]) -> Fraction:
    """Return the finest power of ten that suits machine words, unless that loses much."""
    ids = market.earning
    if not len(ids):
        return Fraction(1)
    # In floats, since the checker excludes overflow for itself. Tiny rewards would round to 0.
    top = Fraction(float(market.reward[ids].max()) + market.expected(ids, 1.0))
    if top < _TINY:
        top = (len(ids) + 1) * max(market.rewards.distinct(ids))
    unit = 10 * _power_of_ten_below(top / 2 ** (WORD_BITS - 1))
    states = sum(len(s) * len(d.levels) for s, d in zip(market.offered, ladders, strict=True))
    if states > CHEAP_STATES:
        return unit
    fine = _power_of_ten_below(market.relaxation.bound.upper * _LOSS / (4 * len(ids)))
    return max(min(unit, fine), _power_of_ten_below(top / 2 ** (MAX_BITS - 16)))


def _shares(market: Market) -> dict[int, dict[int, Fraction]]:
    """Count each outcome where the LP routes it, scaled up to the whole of it.

    More demand can only raise a table. An outcome that the LP leaves out is counted where its
    reward falls least short of the LP's price.
    """
    if market.separable:
        return {}
    witness, shares = market.relaxation.witness, {}
    for n, (outcome, routing) in enumerate(zip(market.outcomes, witness.routing, strict=True)):
        sent: dict[int, Fraction] = defaultdict(Fraction)
        for option, x in zip(outcome.options, routing, strict=True):
            if x:
                sent[option.resource] += x
        if not sent and outcome.options:
            best = max(
                outcome.options, key=lambda o: o.reward - witness.prices[o.resource] * o.size
            )
            sent[best.resource] = Fraction(1)
        if sent and sent.keys() != {outcome.options[0].resource}:
            total = sum(sent.values())
            shares[n] = {j: round_down(x / total, _SHARE_PLACES) for j, x in sent.items()}
    return shares


def _round_number_below(count: int) -> int:
    """Return the largest of 1, 2, 5, 10, 20, … up to `count`, so that a step is a short decimal."""
    power: int = 10 ** (len(str(count)) - 1)
    return max(digit * power for digit in (1, 2, 5) if digit * power <= count)


def price_ladders(market: Market, settings: Settings) -> tuple[list[Ladder], tuple[str, ...]]:
    """Return a ladder for each resource, and a notice if one of them rounds its sizes."""
    if settings.points is None and (found := exact_ladders(market, DEFAULT_STATES)):
        return found, ()
    rows = sum(len(stream) + 1 for stream in market.offered)
    if settings.points is None:
        points = _round_number_below(max(1, DEFAULT_STATES // rows))
    else:
        points = min(settings.points, max(1, MAX_STATES // rows - 1))
    ladders, coarse = [], []
    for j, (name, capacity) in enumerate(market.instance.resources):
        ladder = exact_ladder(market, j, points + 1)
        ladders.append(ladder or Ladder(capacity / points, range(points + 1)))
        if ladder is None:
            coarse.append(name)
    if not coarse:
        return ladders, ()
    others = f" and {counted(len(coarse) - 1, 'other resource')}" if len(coarse) > 1 else ""
    return ladders, (
        f"bid-price rounds sizes up to multiples of 1/{points} of the capacity on "
        f"{quoted(coarse[0])}{others} to keep its tables small; its floor still holds",
    )


def _policy(market: Market, ladders: list[Ladder], notices: tuple[str, ...] = ()) -> Policy:
    # Where resources do not compete, bid prices on exact ladders are the optimal policy.
    key = ("prices", *ladders)
    if key not in market.shared:
        tables = BidPrices(_unit(market, ladders), ladders, _shares(market))
        market.shared[key] = tables, PricePlayer(market, tables)
    tables, player = market.shared[key]
    bound = market.relaxation.bound.upper
    guarantee = round_down(player.floor / bound, DIGITS) if bound else Fraction(1)
    expected = float(player.floor) if market.separable else None
    return Policy(player, guarantee, expected, notices, floor=player.floor, tables=tables)


def bid_price(market: Market, settings: Settings) -> Policy:
    """Charge each option what it costs its resource's own dynamic program, and take the best."""
    return _policy(market, *price_ladders(market, settings))


def optimal(market: Market, _: Settings) -> Policy:
    """Play each resource's dynamic program: the best online policy if resources do not compete."""
    ladders = exact_ladders(market, DEFAULT_STATES) or exact_ladders(market, MAX_STATES)
    return _policy(market, ladders or [])
