"""Choosing the witness of a floor: the unit of reward and the shares."""

import math
from collections import defaultdict
from fractions import Fraction

from certify.arithmetic.enclosure import round_down
from certify.check.instance.tables import MAX_BITS, WORD_BITS, BidPrices, Ladder
from certify.policies.parts.ladders import CHEAP_STATES
from certify.relaxation.option_table import OptionTable

_SHARE_PLACES = 18
_TINY = 1e-200
_LOSS = Fraction(1, 10**8)  # the share of the LP bound that rounding the tables may cost


def _power_of_ten_below(value: Fraction) -> Fraction:
    exponent = math.floor(math.log10(value.numerator) - math.log10(value.denominator))
    return Fraction(10) ** exponent


def _unit(table: OptionTable, ladders: list[Ladder]) -> Fraction:
    """Return the finest power of ten that suits machine words, unless that loses much."""
    ids = table.earning
    if not len(ids):
        return Fraction(1)
    # In floats, since the checker excludes overflow for itself. Tiny rewards would round to 0.
    top = Fraction(float(table.reward[ids].max()) + table.expected(ids, 1.0))
    if top < _TINY:
        top = (len(ids) + 1) * max(table.rewards.distinct(ids))
    unit = 10 * _power_of_ten_below(top / 2 ** (WORD_BITS - 1))
    states = sum(len(s) * len(d.levels) for s, d in zip(table.offered, ladders, strict=True))
    if states > CHEAP_STATES:
        return unit
    fine = _power_of_ten_below(table.relaxation.bound.upper * _LOSS / (4 * len(ids)))
    return max(min(unit, fine), _power_of_ten_below(top / 2 ** (MAX_BITS - 16)))


def _shares(table: OptionTable) -> dict[int, dict[int, Fraction]]:
    """Count each outcome where the LP routes it, scaled up to the whole of it.

    More demand can only raise a table. An outcome that the LP leaves out is counted where its
    reward falls least short of the LP's price.
    """
    if table.separable:
        return {}
    witness, shares = table.relaxation.witness, {}
    for n, (outcome, routing) in enumerate(zip(table.outcomes, witness.routing, strict=True)):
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


def price_tables(table: OptionTable, ladders: list[Ladder]) -> BidPrices:
    """Return full tables on these ladders."""
    return BidPrices(_unit(table, ladders), ladders, _shares(table))
