"""Bid prices and the optimal policy: the witness is chosen here, and the checker tabulates it."""

from fractions import Fraction

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.text import counted
from certify.check.instance.tables import MAX_STATES, Ladder
from certify.errors import quoted
from certify.policies.groundwork import Groundwork
from certify.policies.parts.ladders import DEFAULT_STATES, exact_ladder, exact_ladders
from certify.policies.parts.magician_law import DIGITS
from certify.policies.parts.price_rule import PriceRule
from certify.policies.parts.price_search import price_tables
from certify.policies.policy import Policy
from certify.policies.settings import Settings
from certify.relaxation.option_table import OptionTable


def _round_number_below(count: int) -> int:
    """Return the largest of 1, 2, 5, 10, 20, … up to `count`, so that a step is a short decimal."""
    power: int = 10 ** (len(str(count)) - 1)
    return max(digit * power for digit in (1, 2, 5) if digit * power <= count)


def price_ladders(table: OptionTable, settings: Settings) -> tuple[list[Ladder], tuple[str, ...]]:
    """Return a ladder for each resource, and a notice if one of them rounds its sizes."""
    if settings.points is None and (found := exact_ladders(table, DEFAULT_STATES)):
        return found, ()
    rows = sum(len(stream) + 1 for stream in table.offered)
    if settings.points is None:
        points = _round_number_below(max(1, DEFAULT_STATES // rows))
    else:
        points = min(settings.points, max(1, MAX_STATES // rows - 1))
    ladders, coarse = [], []
    for j, (name, capacity) in enumerate(table.instance.resources):
        ladder = exact_ladder(table, j, points + 1)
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


def _policy(table: OptionTable, rule: PriceRule, notices: tuple[str, ...] = ()) -> Policy:
    bound = table.relaxation.bound.upper
    guarantee = round_down(rule.floor / bound, DIGITS) if bound else Fraction(1)
    expected = float(rule.floor) if table.separable else None
    return Policy(rule, guarantee, expected, notices, floor=rule.floor, tables=rule.tables)


def bid_price(work: Groundwork) -> Policy:
    """Charge each option what it costs its resource's own dynamic program, and take the best."""
    if work.settings.points is None and work.short_ladders:
        return _policy(work.table, work.full_prices)
    ladders, notices = price_ladders(work.table, work.settings)
    return _policy(work.table, PriceRule(work.table, price_tables(work.table, ladders)), notices)


def optimal(work: Groundwork) -> Policy:
    """Play each resource's dynamic program: the best online policy if resources do not compete."""
    return _policy(work.table, work.full_prices)
