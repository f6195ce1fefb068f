"""Comparing policies on an instance, from the table to the report."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor

from certify.arithmetic.errors import InputError
from certify.arithmetic.exact import Number, whole_number
from certify.policies import catalogue
from certify.policies.instance import Instance
from certify.policies.market import Market
from certify.policies.sampling import play
from certify.policies.settings import Settings
from certify.reading.instances import Capacity, Source, read_instance
from certify.reports.simulation import PolicyResult, Simulation

MAX_RUNS = 10**9
MAX_STEPS = 10**11  # runs × queries


def simulate(
    instance: Instance | Source,
    *,
    runs: int = 10_000,
    seed: int = 0,
    policies: str | Iterable[str] | None = None,
    capacity: Capacity = None,
    gamma: Number | None = None,
    points: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Run policies on common random numbers, on an instance or anything `read_instance` reads.

    By default they are the paper's policy that fits and the cheap baselines that apply. `gamma`
    is "instance" for the largest feasible ratio, or a number; `points` limits best-fit's lattice.
    The same seed gives the same result on any executor.

    >>> from certify import example_path
    >>> [result.name for result in simulate(example_path("freight"), runs=100).policies]
    ['best-fit', 'large-small', 'greedy', 'optimal']
    """
    runs, seed = whole_number(runs, "runs", 1, MAX_RUNS), whole_number(seed, "the seed", 0, 2**128)
    settings = Settings.read(gamma, points)
    if not isinstance(instance, Instance):
        instance = read_instance(instance, capacity)
    elif capacity is not None:
        raise InputError("this instance has its capacities; give others to read_instance")
    whole_number(runs * len(instance.queries), "runs × queries", 1, MAX_STEPS)
    market = Market(instance)
    asked = [policies] if isinstance(policies, str) else policies or ()
    names = catalogue.validated_names(asked, market, runs) or catalogue.default_names(market)
    built = [catalogue.BUILDERS[name](market, settings) for name in names]
    tally = play(market, [policy.player for policy in built], seed, runs, executor, progress)

    bound = market.relaxation.bound
    results = []
    for i, (name, policy) in enumerate(zip(names, built, strict=True)):
        mean = float(tally.means[i])
        earned = mean if policy.expected is None else policy.expected
        results.append(
            PolicyResult(
                name,
                policy.guarantee,
                policy.expected,
                mean,
                math.sqrt(tally.squares[i] / (runs - 1) / runs) if runs > 1 else None,
                earned / float(bound.upper) if float(bound.upper) else None,
                tuple(map(int, tally.served[i])) if policy.online else None,
            )
        )
    notices = dict.fromkeys(
        [*instance.notices, *(text for policy in built for text in policy.notices)]
    )
    return Simulation(
        bound, tuple(results), runs, seed, tuple(notices), instance, tuple(map(int, tally.arrived))
    )
