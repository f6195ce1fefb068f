"""Algorithms 4, 5 and 6, and bid prices, as an object for a user's own program."""

from fractions import Fraction
from typing import cast

from certify.arithmetic.exact import Number, exact, listed
from certify.errors import InputError, nearest, quoted
from certify.instance.model import Instance
from certify.instance.validity import validated
from certify.policies import catalogue
from certify.policies.groundwork import Groundwork
from certify.policies.online.magicians import coins
from certify.policies.policy import Deployable
from certify.policies.settings import Settings
from certify.relaxation.option_table import OptionTable


class RoutedPolicy:
    """Assigns the queries of an instance to its resources, one at a time and in their order.

    Args:
        instance: From `read_instance`.
        name: magician, best-fit, unit-density or bid-price. By default, the paper's policy that
            fits and has the best guarantee.
        seed: For the policy's coins. With none, they differ each time.
        gamma: As in `simulate`.
        points: As in `simulate`.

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
        instance: Instance,
        name: str | None = None,
        *,
        seed: int | None = None,
        gamma: Number | None = None,
        points: int | None = None,
    ) -> None:
        table, self._coins = OptionTable(validated(instance)), coins(seed)
        known = [name for name, entry in catalogue.POLICIES.items() if entry.deployable]
        if name is not None and name not in known:
            raise InputError(f"unknown routed policy {nearest(str(name), known)}")
        work = Groundwork(table, Settings.read(gamma, points))
        self.name = name or catalogue.paper_policy(work)
        catalogue.require_applicable(self.name, catalogue.POLICIES[self.name], work)
        policy = catalogue.build(self.name, catalogue.POLICIES[self.name], work)
        self.guarantee, self.expected = policy.guarantee, policy.expected
        self.floor, self.notices = policy.floor, (*instance.notices, *policy.notices)
        self._rule = cast(Deployable, policy.player)
        self._options = [option for outcome in table.outcomes for option in outcome.options]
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
        self._levels = [0] * len(self._resources)
        self._next = 0

    def _locate(self, query: object, outcome: object) -> tuple[int, int]:
        if str(query) not in self._queries:
            raise InputError(f"unknown query {nearest(str(query), self._queries)}")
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

    def offer(
        self,
        query: str | int,
        outcome: str | int | None = None,
        *,
        draws: tuple[float, float] | None = None,
    ) -> str | None:
        """Take a query that has arrived as `outcome`, and return the resource serving it, or None.

        Args:
            query: Its name. Queries that did not arrive are simply skipped.
            outcome: Its outcome's name, unless it has only one.
            draws: Two numbers in [0, 1), to route and to break a tie, in place of its own coins.
        """
        t, n = self._locate(query, outcome)
        route, coin = self._draws(draws)
        self._next = t + 1
        served = self._rule.decide(n, self._levels, route, coin)
        if served is None:
            return None
        choice = self._options[served]
        self.reward += choice.reward
        self.used[self._resources[choice.resource]] += choice.size
        return self._resources[choice.resource]

    def __repr__(self) -> str:
        return f"RoutedPolicy({self.name!r}, {self._next} of {len(self._queries)} queries passed)"
