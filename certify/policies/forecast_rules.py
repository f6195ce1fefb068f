"""Rules for the arrivals of a forecast, which come at any time and bring their own rewards."""

import math
from abc import abstractmethod
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, cast

import numpy as np

from certify.check.forecast.finite import Discretisation
from certify.check.forecast.rounding import Rounding
from certify.model.forecast import Forecast
from certify.model.laws import Law
from certify.policies.arrays import Floats, Integers
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, Deployable, Drawn, Player, RunBlock, Served


class Request(NamedTuple):
    """One arrival: its outcome, the share of its period that has passed, and a drawn reward."""

    outcome: int
    time: Fraction
    law: Law | None
    reward: Fraction | None


class ForecastRule(Player):
    """A rule that can also decide on one request at a time. It has `slices` for each outcome."""

    slices: Integers

    @abstractmethod
    def take(self, request: Request, state: list[int], route: float, coin: float) -> int | None:
        """Return the place of the option that serves it, if any, and book that in `state`.

        `state` starts as a 0 for each resource, and one more.
        """


def slice_at(time: Floats, slices: Integers) -> Integers:
    """Return the slice, from 0, that each time falls in."""
    return np.minimum((time * slices).astype(np.int64), slices - 1)


def is_drawn(forecast: Forecast) -> Integers:
    """Return 1 for each outcome whose reward is continuous, and 0 for the others."""
    flags = [law is not None for laws in forecast.laws for law in laws]
    return np.array(flags or [False] * len(forecast.outline.outcomes), np.int64)


def first_options(table: OptionTable) -> Integers:
    """Return the id of each outcome's first option."""
    return table.outcome.searchsorted(np.arange(len(table.outcomes)))


def _mean_rewards(table: OptionTable, drawn: Integers) -> Floats:
    """Return what the table pays for each outcome that stands for a drawn reward, or else 0."""
    paid: Floats = np.append(table.reward, 0.0)[first_options(table)] * drawn
    return paid


class OutlineRule(Player):
    """A rule for the forecast's outline that looks at no reward. It is paid the drawn ones."""

    def __init__(self, rule: Player, table: OptionTable, forecast: Forecast) -> None:
        self.rule, self.paid = rule, _mean_rewards(table, is_drawn(forecast))

    def seen(self, arrivals: Arrivals, passed: Integers) -> tuple[Integers, Integers]:
        """Return the positions of the arrivals that the rule sees, and its outcome for each."""
        return np.arange(len(arrivals.runs)), arrivals.outcomes

    def start(self, runs: int) -> RunBlock:
        return _RelayBlock(self, runs)


class LowerInstanceRule(OutlineRule, ForecastRule):
    """A rule for the lower instance. It sees the first arrival of each slice, by its bin."""

    def __init__(
        self, rule: Player, lower: OptionTable, forecast: Forecast, cut: Discretisation
    ) -> None:
        drawn, counts = is_drawn(forecast), np.array(cut.slices(forecast))
        widths = [len(query.outcomes) for query in forecast.outline.queries]
        query = np.repeat(np.arange(len(widths)), widths)
        # Where each outcome's first slice is among the lower queries, and its first bin among the
        # outcomes of such a query.
        self.slices, self._query = counts[query], (counts.cumsum() - counts)[query]
        self._bins = np.where(drawn, cut.bins, 1)
        before = self._bins.cumsum() - self._bins
        self._place = before - before[np.array([0, *accumulate(widths)])[query]]
        self._drawn, self._edges = drawn, np.array(cut.shares[1:-1], float)
        self._first_outcome, self._first = np.array(lower.first_outcome), first_options(lower)
        stand_ins = np.zeros(len(lower.outcomes), np.int64)
        for n in np.flatnonzero(drawn).tolist():
            starts = self._first_outcome[self._query[n] : self._query[n] + self.slices[n]]
            stand_ins[(starts + self._place[n])[:, None] + np.arange(cut.bins)] = 1
        self.rule, self.paid = rule, _mean_rewards(lower, stand_ins)

    def _outcomes(self, outcomes: Integers, query: Integers, share: Floats) -> Integers:
        bins = self._edges.searchsorted(share, "right") * self._drawn.take(outcomes)
        found: Integers = self._first_outcome.take(query) + self._place.take(outcomes) + bins
        return found

    def seen(self, arrivals: Arrivals, passed: Integers) -> tuple[Integers, Integers]:
        drawn, outcomes = cast(Drawn, arrivals.drawn), arrivals.outcomes
        query = self._query.take(outcomes) + slice_at(drawn.time, self.slices.take(outcomes))
        first = np.flatnonzero(query >= passed.take(arrivals.runs))
        passed[arrivals.runs] = query + 1
        return first, self._outcomes(outcomes, query, drawn.share).take(first)

    def take(self, request: Request, state: list[int], route: float, coin: float) -> int | None:
        n, slices = request.outcome, self.slices.item(request.outcome)
        query = self._query.item(n) + min(math.floor(request.time * slices), slices - 1)
        if query < state[-1]:
            return None
        state[-1], share = query + 1, 0.0
        if request.law and request.reward is not None:
            share = float(Rounding(20, up=False).above(request.law, request.reward)[0])
        outcome = self._outcomes(np.array([n]), np.array([query]), np.array([share])).item()
        served = cast(Deployable, self.rule).decide(outcome, state, route, coin, request.reward)
        return None if served is None else served - self._first.item(outcome)


class _RelayBlock(RunBlock):
    def __init__(self, relay: OutlineRule, runs: int) -> None:
        self._relay, self._inner = relay, relay.rule.start(runs)
        self._passed, self._surplus = np.zeros(runs, np.int64), np.zeros(runs)

    def serve(self, arrivals: Arrivals) -> Served:
        seen, outcomes = self._relay.seen(arrivals, self._passed)
        if not len(seen):
            return Served()
        relayed = arrivals.at(seen)._replace(outcomes=outcomes)
        (served, routed), runs = self._inner.serve(relayed), relayed.runs
        rewards = cast(Drawn, arrivals.drawn).reward.take(seen.take(served))
        self._surplus[runs.take(served)] += rewards - self._relay.paid.take(outcomes.take(served))
        return Served(seen.take(served), seen.take(routed))

    def rewards(self) -> Floats:
        return self._inner.rewards() + self._surplus
