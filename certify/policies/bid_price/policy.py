"""Bid prices and the optimal policy: the witness is chosen here, and the checker tabulates it."""

from collections.abc import Mapping
from fractions import Fraction

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.text import counted
from certify.check.instance.tables import MAX_STATES, Ladder
from certify.errors import quoted
from certify.policies.bid_price.band_search import Load, banded_tables
from certify.policies.bid_price.ladders import exact_ladder
from certify.policies.bid_price.rule import PriceRule
from certify.policies.bid_price.search import full_witness
from certify.policies.bid_price.tables import PriceTables
from certify.policies.magician_law import DIGITS
from certify.policies.option_table import OptionTable
from certify.policies.policy import Policy
from certify.policies.shared_work import Groundwork


def _rounding_notices(
    table: OptionTable, tables: PriceTables, wastes: Mapping[int, float]
) -> tuple[str, ...]:
    if not wastes:
        return ()
    j = max(wastes, key=wastes.__getitem__)
    others = f", and likewise on {counted(len(wastes) - 1, 'other resource')}" * (len(wastes) > 1)
    return (
        f"to keep its tables small, bid-price rounds sizes up to multiples of "
        f"1/{tables.witness.ladders[j].levels[-1]} of the capacity on "
        f"{quoted(table.instance.resources[j].name)}{others}; that can waste about "
        f"{max(wastes[j], 0.0001):.2%} of a capacity, and its floor still holds",
    )


def _coarse_tables(table: OptionTable, points: int) -> tuple[PriceTables, dict[int, float]]:
    """Return full tables on at most so many points, and the waste where that rounds the sizes."""
    ladders, wastes = [], {}
    for j, capacity in enumerate(table.capacities):
        ladder = exact_ladder(table, j, points + 1)
        ladders.append(ladder or Ladder(capacity / points, range(points + 1)))
        if ladder is None:
            wastes[j] = Load.of(table, j).waste(points)
    return PriceTables(full_witness(table, ladders)), wastes


def _policy(table: OptionTable, rule: PriceRule, notices: tuple[str, ...] = ()) -> Policy:
    bound = table.relaxation.bound.upper
    guarantee = round_down(rule.floor / bound, DIGITS) if bound else Fraction(1)
    # A full table is its own policy's value if resources do not compete. A band is only below it.
    expected = float(rule.floor) if table.separable and not rule.tables.bands else None
    return Policy(rule, guarantee, expected, notices, floor=rule.floor, tables=rule.tables)


def bid_price(work: Groundwork) -> Policy:
    """Charge each option what it costs its resource's own dynamic program, and take the best."""
    table, points = work.table, work.settings.points
    exact = work.short_ladders if points is None else work.ladders
    if exact and (points is None or all(len(ladder.levels) <= points + 1 for ladder in exact)):
        return _policy(table, work.full_prices)
    if points and (len(table.earning) + len(table.capacities)) * (points + 1) <= MAX_STATES:
        tables, wastes = _coarse_tables(table, points)
    else:
        tables, wastes = banded_tables(table, points)
    return _policy(table, PriceRule(table, tables), _rounding_notices(table, tables, wastes))


def optimal(work: Groundwork) -> Policy:
    """Play each resource's dynamic program: the best online policy if resources do not compete."""
    return _policy(work.table, work.full_prices)
