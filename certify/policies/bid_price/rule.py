"""The policy that plays the checker's tables. It decides in integers."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from certify.check.instance.tables import Ladder, in_units
from certify.policies.arrays import Integers
from certify.policies.bid_price.tables import PriceTables
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, BookedRuns, Deployable, RunBlock, Served
from certify.policies.slots import Slots, best_slots, ordered_by


def _moves(table: OptionTable, ladders: Sequence[Ladder]) -> tuple[Integers, Integers | None]:
    """Return each option's `fits`, `step` and `jump`, and the `jumps` if any ladder is listed."""
    moves, jumps, length = np.zeros((len(table.resource), 3), np.int64), [], 0

    def move(ladder: Ladder, size: Fraction) -> tuple[int, int, int]:
        nonlocal length
        count, after = ladder.moves(size)
        if isinstance(after, slice):
            return count, after.start if count else 0, -1
        jumps.append(after.astype(np.int32))
        length += count
        return count, 0, length - count

    for own, ladder in zip(table.offered, ladders, strict=True):
        if len(own):
            moves[own] = table.sizes.map(partial(move, ladder), np.int64, own)
    return moves, np.concatenate(jumps) if jumps else None


def _by_remainder(table: OptionTable, unit: Fraction) -> Integers:
    """Order each outcome's options by what rounding their rewards down to the unit leaves out.

    The first option of largest gain in whole units is then the first of largest exact gain.
    """
    (p, q), rewards = unit.as_integer_ratio(), table.rewards
    if not any(r.numerator * q % (r.denominator * p) for r in rewards.distinct(table.earning)):
        return table.earning
    return ordered_by(table, table.earning, lambda i: rewards.values[i] % unit)


class PriceRule(Deployable):
    """Takes the first option of largest gain among those that fit, unless the gain is negative.

    A resource's state is the index i of its level. The option in slot s fits if i < `fits[s]`. It
    moves the state on by `step[s]`, or on a ladder that lists its levels to `jumps[jump[s] + i]`.
    Its table is `values[origin[s] + i]`, with that place held between `first[s]` and `last[s]`.
    """

    def __init__(self, table: OptionTable, tables: PriceTables) -> None:
        self.tables, self.choice = tables, (ids := _by_remainder(table, tables.witness.unit))
        self.slots = Slots(table, ids)
        self.floor, played = tables.proved(table.instance)
        self.values = played.entries if played.bands else np.zeros(1, np.int64)
        unit, span = tables.witness.unit, len(table.instance.queries) + 1
        self.units = table.rewards.map(lambda r: in_units(r, unit), self.values.dtype, ids)

        # After a resource's last table every price is 0, as it is in any table of one entry.
        ending = (len(table.capacities), 0, 0, 0, 1)
        resource, query, low, start, end = np.array([*played.bands, ending]).T
        wanted = self.slots.resource * span + table.query[ids]
        band = (resource * span + query).searchsorted(wanted, "right")
        self.first, self.origin = start[band], (start - low)[band]
        self.last = np.where(resource[band] == self.slots.resource, end[band] - 1, self.first)

        moves, self.jumps = _moves(table, tables.witness.ladders)
        self.fits, self.step, self.jump = moves[ids].T.copy()

    def after(self, slot: Any, level: Any) -> Any:
        """Return the states that these slots lead to from these, where they fit."""
        moved = level + self.step.take(slot)
        if self.jumps is None:
            return moved
        jump = self.jump.take(slot)
        return np.where(jump < 0, moved, self.jumps.take(jump + level, mode="clip"))

    def gains(self, slot: Integers, level: Integers, paid: Any) -> Any:
        """Return the units `paid` less each slot's price, or −1 if it does not fit."""
        origin, first, last = self.origin.take(slot), self.first.take(slot), self.last.take(slot)
        now, then = (
            self.values.take(np.minimum(np.maximum(origin + i, first), last))
            for i in (level, self.after(slot, level))
        )
        return np.where(level < self.fits.take(slot), paid - now + then, -1)

    def decide(
        self,
        outcome: int,
        used: list[int],
        route: float,
        coin: float,
        drawn: Fraction | None = None,
    ) -> int | None:
        slots = self.slots.first.item(outcome) + np.arange(self.slots.count.item(outcome))
        resources = self.slots.resource.take(slots).tolist()
        paid = self.units.take(slots)
        if drawn is not None:
            paid = np.array([in_units(drawn, self.tables.witness.unit)], object)
        gains = self.gains(slots, np.array([used[j] for j in resources], np.int64), paid).tolist()
        if max(gains, default=-1) < 0 or drawn == 0:
            return None
        best = gains.index(max(gains))
        used[resources[best]] = int(self.after(slots[best], used[resources[best]]))
        return int(self.choice[slots[best]])

    def start(self, runs: int) -> RunBlock:
        return _PriceBlock(self, runs)


class _PriceBlock(BookedRuns):
    """`PriceRule.decide` for many runs at once."""

    def __init__(self, rule: PriceRule, runs: int) -> None:
        super().__init__(rule.slots.resource, rule.slots.resources, runs)
        self._rule = rule

    def serve(self, arrivals: Arrivals) -> Served:
        rule = self._rule
        slots, exists = rule.slots.ranks(arrivals)
        if not len(slots):
            return Served()
        level = self.used.take(self.offset.take(slots) + arrivals.runs)
        gains = rule.gains(slots, level, rule.units.take(slots))
        if arrivals.drawn and (varies := arrivals.drawn.reward > 0).any():
            units = arrivals.drawn.reward / float(rule.tables.witness.unit)
            gains = np.where(varies, (rule.gains(slots, level, units) >= 0) - 1, gains)
        taken, slot = best_slots(slots, np.where(exists, gains, -1))
        runs = arrivals.runs.take(taken)
        cell = self.offset.take(slot) + runs
        self.used[cell] = rule.after(slot, self.used.take(cell))
        self.earned[runs] += rule.slots.reward.take(slot)
        return Served(taken)
