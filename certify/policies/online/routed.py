"""Algorithms 4, 5 and 6, and bid prices, as an object for a user's own program."""

from fractions import Fraction
from functools import cached_property
from itertools import filterfalse
from typing import cast

from certify.arithmetic.exact import Number, exact, listed, probability
from certify.errors import InputError, nearest, quoted
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.model.validity import validated
from certify.policies import catalogue
from certify.policies.forecast_builder import builder_for
from certify.policies.forecast_rules import ForecastRule, Request
from certify.policies.online.magicians import coins
from certify.policies.policy import Deployable
from certify.policies.settings import Settings
from certify.policies.tolerance import tolerance_for


class RoutedPolicy:
    """Assigns the queries of an instance to its resources, one at a time and in their order.

    Args:
        instance: From `read_instance`.
        name: magician, best-fit, unit-density or bid-price. By default, the paper's policy that
            fits and has the best guarantee, or bid-price for normal demand.
        seed: For the policy's coins. With none, they differ each time.
        gamma: As in `simulate`.
        points: As in `simulate`.
        tolerance: As in `simulate`.

    Attributes:
        name: The policy that is played.
        guarantee: The share of the LP bound that it earns: a `Fraction` if that is certified.
        floor: The reward that it is proved to earn in expectation, or None.
        expected: An estimate of its mean reward, or None.
        notices: What was assumed or rounded.
        reward: What it has earned in this run.
        used: How much of each resource is in use, by name.

    >>> from certify import example_path, read_instance
    >>> policy = RoutedPolicy(read_instance(example_path("clinic")), seed=4)
    >>> policy.name, policy.offer("mon-1", "procedure")
    ('unit-density', 'Dr A')
    """

    def __init__(
        self,
        instance: Instance | Forecast,
        name: str | None = None,
        *,
        seed: int | None = None,
        gamma: Number | None = None,
        points: int | None = None,
        tolerance: Number | None = None,
    ) -> None:
        given, self._coins = validated(instance), coins(seed)
        known = [name for name, entry in catalogue.POLICIES.items() if entry.deployable]
        if name is not None and name not in known:
            raise InputError(f"unknown routed policy {nearest(str(name), known)}")
        builder = builder_for(given, Settings.read(gamma, points), tolerance_for(given, tolerance))
        self.name, self._forecast = name or builder.paper_policy(), builder.forecast
        table, policy = builder.table, builder.build(self.name)
        instance = self._forecast.outline
        self.guarantee, self.expected = policy.guarantee, policy.expected
        self.floor, self.notices = policy.floor, (*instance.notices, *policy.notices)
        self._rule = cast(Deployable | ForecastRule, policy.player)
        self._first_outcome = table.first_outcome
        self._options = tuple(option for outcome in table.outcomes for option in outcome.options)
        self._resources = [resource.name for resource in instance.resources]
        self._queries = {
            query.name: (
                t,
                {o.name: n for n, o in enumerate(query.outcomes, table.first_outcome[t])},
            )
            for t, query in enumerate(instance.queries)
        }
        self.reset()

    def reset(self) -> None:
        """Start again with every resource empty. The coins run on."""
        self.reward = Fraction(0)
        self.used = dict.fromkeys(self._resources, Fraction(0))
        self._levels = [0] * (len(self._resources) + 1)
        self._next, self._time = 0, Fraction(0)

    def _meant(self, name: str, outcome: object) -> tuple[str, object]:
        """Return the query and the outcome that a class, or a repeated query, stands for."""
        queries = self._forecast.outline.queries
        if f"{name}#1" in self._queries:
            first = self._queries[f"{name}#1"][0]
            copy = f"{name}#{max(self._next - first, 0) + 1}"
            if copy not in self._queries:
                raise InputError(f"every copy of the query {quoted(name)} has passed")
            # Only if no copy can stay away is the one that has come known to be the next.
            if self._forecast.poisson or sum(o.probability for o in queries[first].outcomes) < 1:
                raise InputError(
                    f"the query {quoted(name)} repeats; name a copy, such as {quoted(copy)}"
                )
            return copy, outcome
        owners = self._owners.get(name, []) if outcome is None else []
        if len(owners) > 1:
            raise InputError(
                f"several queries have the outcome {quoted(name)}; name the query too, as in "
                f"offer({quoted(owners[0])}, {quoted(name)})"
            )
        if not owners:
            raise InputError(f"unknown query {nearest(name, [*self._queries, *self._owners])}")
        return owners[0], name

    @cached_property
    def _owners(self) -> dict[str, list[str]]:
        """The queries that have each outcome, apart from those that are known by a number."""
        owners: dict[str, list[str]] = {}
        for query, (_, outcomes) in self._queries.items():
            for name in filterfalse(str.isdecimal, outcomes):
                owners.setdefault(name, []).append(query)
        return owners

    def _locate(self, query: object, outcome: object) -> tuple[int, int]:
        if str(query) not in self._queries:
            query, outcome = self._meant(str(query), outcome)
        t, outcomes = self._queries[str(query)]
        if t < self._next:
            raise InputError(f"query {quoted(query)} has passed; queries come once, in their order")
        if outcome is None and len(outcomes) == 1:
            return t, next(iter(outcomes.values()))
        if str(outcome) not in outcomes:
            raise InputError(
                f"query {quoted(query)} has no outcome {nearest(str(outcome), outcomes)}"
            )
        return t, outcomes[str(outcome)]

    def _draws(self, given: tuple[float, float] | None) -> tuple[float, float]:
        if given is None:
            return self._coins.random(), self._coins.random()
        draws = list(listed(given, "the draws"))
        if len(draws) != 2 or not all(0 <= exact(draw, "the draws") < 1 for draw in draws):
            raise InputError("the draws must be two numbers in [0, 1)")
        return float(exact(draws[0])), float(exact(draws[1]))

    def _request(self, t: int, n: int, time: Number | None, reward: Number | None) -> Request:
        law, rule = self._forecast._law(t, n - self._first_outcome[t]), self._rule
        if law and reward is None:
            raise InputError(f"this reward is {law}; give the one that was drawn")
        if reward is not None and not law:
            raise InputError("this outcome's reward is in the table; give none")
        paid = None if reward is None else exact(reward, "the reward")
        if paid is not None and paid < 0:
            raise InputError(f"the reward {quoted(reward)} is negative")
        if time is not None and not self._forecast.poisson:
            raise InputError("only a period of Poisson demand has a time")
        if time is None and isinstance(rule, ForecastRule) and rule.slices[n] > 1:
            raise InputError("give the time: the share of its period that has passed, from 0 to 1")
        latest = self._time if t == self._next else Fraction(0)
        now = latest if time is None else probability(time, "the time")
        if now < latest:
            raise InputError(f"the time {quoted(time)} has passed; arrivals come in their order")
        return Request(n, now, law, paid)

    def offer(
        self,
        query: str | int,
        outcome: str | int | None = None,
        *,
        draws: tuple[float, float] | None = None,
        time: Number | None = None,
        reward: Number | None = None,
    ) -> str | None:
        """Take a query that has arrived as `outcome`, and return the resource serving it, or None.

        Args:
            query: Its name. Queries that did not arrive are simply skipped. The name of a class or
                outcome will do if only one query has it. That of a repeated query which always
                comes stands for its next copy.
            outcome: Its outcome's name, unless it has only one.
            draws: Two numbers in [0, 1), to route and to break a tie, in place of its own coins.
            time: For Poisson demand, the share of the period that has passed, from 0 to 1. It may
                be left out if the policy does not change within the period.
            reward: The reward that was drawn, if it is continuous.
        """
        t, n = self._locate(query, outcome)
        request = self._request(t, n, time, reward)
        route, coin = self._draws(draws)
        self._next, self._time = t + (not self._forecast.poisson), request.time
        if isinstance(self._rule, ForecastRule):
            served = self._rule.take(request, self._levels, route, coin)
            options = self._forecast.outline.queries[t].outcomes[n - self._first_outcome[t]].options
        else:
            served, options = self._rule.decide(n, self._levels, route, coin), self._options
        if served is None:
            return None
        choice = options[served]
        self.reward += choice.reward if request.reward is None else request.reward
        self.used[self._resources[choice.resource]] += choice.size
        return self._resources[choice.resource]

    def __repr__(self) -> str:
        return f"RoutedPolicy({self.name!r}, {self._next} of {len(self._queries)} queries passed)"
