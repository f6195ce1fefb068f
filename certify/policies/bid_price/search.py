"""Choosing the witness of a floor: the unit of reward and the shares."""

import math
from fractions import Fraction

from flint import fmpq

from certify.arithmetic.balls import rational
from certify.arithmetic.enclosure import round_down
from certify.check.instance.tables import (
    MAX_ENTRY_BITS,
    MAX_ROW_BITS,
    MAX_TABLE_WORK,
    WORD_BITS,
    BidPrices,
    Ladder,
)
from certify.model.instance import Option
from certify.policies.bid_price.ladders import CHEAP_STATES
from certify.policies.option_table import OptionTable

_SHARE_PLACES = 18
_WHOLE = Fraction(1)
_TINY = 1e-200
# The shares of the LP bound that rounding the entries may cost. Bands are saved, so must be short.
_FULL_LOSS, _BANDED_LOSS = Fraction(1, 10**8), Fraction(1, 10**4)


def _power_of_ten_below(value: Fraction) -> Fraction:
    exponent = math.floor(math.log10(value.numerator) - math.log10(value.denominator))
    return Fraction(10) ** exponent


def _largest_entry(table: OptionTable) -> Fraction:
    """Estimate it in floats, since the checker excludes overflow for itself."""
    ids = table.earning
    top = Fraction(float(table.reward[ids].max()) + table.expected(ids, 1.0))
    return top if top >= _TINY else (len(ids) + 1) * max(table.rewards.distinct(ids))


def _unit(table: OptionTable, loss: Fraction) -> tuple[Fraction, Fraction]:
    """Return the finest power of ten that suits machine words, and one that loses this share."""
    word = 10 * _power_of_ten_below(_largest_entry(table) / 2 ** (WORD_BITS - 1))
    return word, _power_of_ten_below(table.relaxation.bound.upper * loss / (4 * len(table.earning)))


def _shares(table: OptionTable) -> dict[int, dict[int, Fraction]]:
    """Count each outcome where the LP routes it, scaled up to the whole of it.

    More demand can only raise a table. An outcome that the LP leaves out is counted where its
    reward falls least short of the LP's price.
    """
    if table.separable:
        return {}
    witness, shares = table.relaxation.witness, {}
    prices = list(map(rational, witness.prices))

    def margin(option: Option) -> fmpq:
        return rational(option.reward) - prices[option.resource] * rational(option.size)

    for n, (outcome, routing) in enumerate(zip(table.outcomes, witness.routing, strict=True)):
        sent: dict[int, Fraction] = {}
        for (j, _, _), x in zip(outcome.options, routing, strict=True):
            if x.numerator:
                sent[j] = sent[j] + x if j in sent else x
        if not sent and outcome.options:
            sent[max(outcome.options, key=margin).resource] = _WHOLE
        if len(sent) == 1 and outcome.options[0].resource not in sent:
            shares[n] = dict.fromkeys(sent, _WHOLE)
        elif len(sent) > 1:
            total = sum(sent.values())
            shares[n] = {j: round_down(x / total, _SHARE_PLACES) for j, x in sent.items()}
    return shares


def full_witness(table: OptionTable, ladders: list[Ladder]) -> BidPrices:
    """Return the witness of full tables: in machine words, unless that loses much."""
    if not len(table.earning):
        return BidPrices(Fraction(1), ladders, {})
    unit, fine = _unit(table, _FULL_LOSS)
    pairs = list(zip(table.offered, ladders, strict=True))
    if sum(len(ids) * len(ladder.levels) for ids, ladder in pairs) <= CHEAP_STATES:
        states = sum((len(ids) + 1) * len(ladder.levels) for ids, ladder in pairs)
        longest = max(len(ladder.levels) for ladder in ladders)
        bits = min(MAX_ENTRY_BITS, MAX_TABLE_WORK // states, MAX_ROW_BITS // longest - 64)
        unit = min(unit, max(fine, _power_of_ten_below(_largest_entry(table) / 2 ** (bits - 16))))
    return BidPrices(unit, ladders, _shares(table))


def banded_witness(table: OptionTable, ladders: list[Ladder]) -> BidPrices:
    """Return the witness for bands, whose entries are always machine words."""
    return BidPrices(max(_unit(table, _BANDED_LOSS)), ladders, _shares(table))
