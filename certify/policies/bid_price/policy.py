"""Bid prices and the optimal policy: the witness is chosen here, and the checker tabulates it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.text import counted
from certify.check.instance.tables import MAX_TABLE_STATES, Ladder
from certify.errors import quoted
from certify.model.instance import Instance
from certify.policies.bid_price.band_search import Load, banded_tables
from certify.policies.bid_price.ladders import DEFAULT_STATES, exact_ladder, exact_ladders
from certify.policies.bid_price.proofs import InstancePrices
from certify.policies.bid_price.rule import PriceRule
from certify.policies.bid_price.search import full_witness
from certify.policies.bid_price.tables import PriceTables
from certify.policies.bid_price.thresholds import is_worth_stating, line_count
from certify.policies.magician_law import DIGITS
from certify.policies.option_table import OptionTable
from certify.policies.policy import Policy
from certify.policies.stated import USUAL_LINES, StatedPolicy


class FullTables:
    """The tables that round no size and have every level. `optimal` and `bid-price` share them."""

    def __init__(self, table: OptionTable) -> None:
        self.table = table

    @cached_property
    def short_ladders(self) -> list[Ladder] | None:
        """Their ladders, if the tables are small."""
        return exact_ladders(self.table, DEFAULT_STATES)

    @cached_property
    def ladders(self) -> list[Ladder] | None:
        """Their ladders, if the tables are within the checker's limit."""
        return self.short_ladders or exact_ladders(self.table, MAX_TABLE_STATES)

    @cached_property
    def rule(self) -> PriceRule:
        """The rule that plays them."""
        return PriceRule(self.table, PriceTables(full_witness(self.table, self.ladders or [])))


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
    prices = InstancePrices(table.relaxation, rule.tables, rule.floor)
    return Policy(rule, guarantee, expected, notices, floor=rule.floor, prices=prices)


def bid_price(full: FullTables, points: int | None) -> Policy:
    """Charge each option what it costs its resource's own dynamic program, and take the best."""
    table = full.table
    exact = full.short_ladders if points is None else full.ladders
    if exact and (points is None or all(len(ladder.levels) <= points + 1 for ladder in exact)):
        return _policy(table, full.rule)
    if points and (len(table.earning) + len(table.capacities)) * (points + 1) <= MAX_TABLE_STATES:
        tables, wastes = _coarse_tables(table, points)
    else:
        tables, wastes = banded_tables(table, points)
    return _policy(table, PriceRule(table, tables), _rounding_notices(table, tables, wastes))


def optimal(full: FullTables) -> Policy:
    """Play each resource's dynamic program: the best online policy if resources do not compete."""
    return _policy(full.table, full.rule)


def repeats_policy(instance: Instance) -> StatedPolicy:
    """Return the bid-price policy of a table with repeats, if it is short enough to state."""
    if not is_worth_stating(instance):
        return StatedPolicy()
    full = FullTables(OptionTable(instance))
    if not full.short_ladders or line_count(instance, full.short_ladders) > USUAL_LINES:
        return StatedPolicy(is_long=True)
    return InstancePrices(full.table.relaxation, full.rule.tables, full.rule.floor).stated()
