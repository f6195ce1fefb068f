"""`simulate`: read a table, build the policies, play them on the same arrivals, and report."""

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

from certify.arithmetic.enclosure import places_for, round_down
from certify.arithmetic.exact import Number, whole_number
from certify.errors import InputError
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.policies.bid_price.ladders import round_number_below
from certify.policies.forecast_builder import builder_for
from certify.policies.policy import Policy
from certify.policies.settings import Settings
from certify.policies.stated import StatedPolicy
from certify.policies.tolerance import tolerance_for
from certify.reading.booking import DemandLaw, Order
from certify.reading.instances import JustRead, ReadingOptions, Source, as_instance
from certify.reading.resources import Capacity
from certify.simulation.forecasts import MAX_SIMULATED_DEMAND, Streams
from certify.simulation.lineup import IN_PAPER, lined_up
from certify.simulation.rarity import rarity_notices
from certify.simulation.report import PolicyResult, Simulation
from certify.simulation.sampling import Tally, chances_of, play

MAX_RUNS = 10**9
MAX_PLAYED_QUERIES = 10**11  # runs × queries
USUAL_RUNS = 10_000

_LEAST_RUNS, _USUAL_STEPS = 50, 10**7
_LOOSE = (
    "the solver did not find the LP's optimum: its bounds are proved but do not meet, and each "
    "share is of the upper one"
)


def _default_runs(queries: int) -> int:
    """The means of a long table vary little from run to run, so it needs fewer."""
    return min(USUAL_RUNS, round_number_below(max(_LEAST_RUNS, _USUAL_STEPS // max(queries, 1))))


def _result(name: str, policy: Policy, tally: Tally, i: int, bound: float) -> PolicyResult:
    """Read the i-th player's part of a tally."""
    mean, runs = float(tally.means[i]), tally.runs
    earned = mean if policy.expected is None else policy.expected
    served, routed = tally.counts[i].astype(int).tolist()
    open_runs, gaps = tally.doubts[i].tolist()
    floor = policy.floor and round_down(policy.floor, places_for(policy.floor, 10))
    return PolicyResult(
        name,
        policy.guarantee,
        policy.expected,
        mean,
        stderr=math.sqrt(tally.squares[i] / (runs - 1) / runs) if runs > 1 else None,
        share=earned / bound if bound else None,
        served=tuple(served) if policy.online else None,
        routed=tuple(routed) if name in IN_PAPER else None,
        floor=floor,
        open_runs=int(open_runs),
        mean_upper=mean + gaps / runs if open_runs else None,
    )


def _length(given: Instance | Forecast) -> int:
    """Return the queries, and for periods their mean arrivals too."""
    if isinstance(given, Instance):
        return len(given.queries)
    means = sum(outcome.probability for outcome in given.outline.outcomes)
    demand = math.ceil(means + 3 * sum(deviation or 0 for deviation in given.deviations))
    if demand > MAX_SIMULATED_DEMAND:
        raise InputError(
            f"the total demand is past simulate's limit of {MAX_SIMULATED_DEMAND:,}; try value"
        )
    return len(given.outline.queries) + demand * given.poisson


def simulate(
    instance: Instance | Forecast | JustRead | Source,
    *,
    runs: int | None = None,
    seed: int = 0,
    policies: str | Iterable[str] | None = None,
    capacity: Capacity = None,
    gamma: Number | None = None,
    points: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
    columns: Mapping[str, Any] | None = None,
    rescale: bool = False,
    tolerance: Number | None = None,
    demand: DemandLaw = None,
    order: Order = None,
) -> Simulation:
    """Run policies side by side on the same random arrivals.

    Args:
        instance: What `read_instance` returns, or anything that it reads.
        runs: How many times the queries are played. The default is 10,000, or for more than 1000
            queries about 10⁷ over their number, and at least 50.
        seed: The same seed gives the same result, on any executor.
        policies: Their names. By default, the paper's policy that fits, the cheap baselines that
            apply, and bid-price.
        capacity: As in `read_instance`.
        gamma: For the paper's policies: a number, or "instance" for the largest that is feasible.
            By default, the certified ratio.
        points: The most lattice points on a resource, for best-fit and bid-price.
        executor: A `concurrent.futures` executor to share the runs among.
        progress: Called with the runs that are done and their total.
        columns: As in `read_instance`.
        rescale: As in `read_instance`.
        tolerance: For a forecast, how far bid-price's floor may be under the best online value, as
            in `value`.
        demand: As in `read_instance`.
        order: As in `read_instance`.

    Returns:
        A `Simulation`.

    >>> from certify import example_path
    >>> [result.name for result in simulate(example_path("freight"), runs=100).policies]
    ['best-fit', 'large-small', 'greedy', 'optimal', 'bid-price']
    """
    given = None if runs is None else whole_number(runs, "runs", 1, MAX_RUNS)
    seed, settings = whole_number(seed, "the seed", 0, 2**128), Settings.read(gamma, points)
    if progress and given:
        progress(0, given)
    instance = as_instance(
        instance, capacity, ReadingOptions(columns, rescale, demand=demand, order=order)
    )
    relative, length = tolerance_for(instance, tolerance), _length(instance)
    runs = given or _default_runs(length)
    if progress and not given:
        progress(0, runs)
    whole_number(runs * length, "runs × queries", 1, MAX_PLAYED_QUERIES)
    asked = [policies] if isinstance(policies, str) else [] if policies is None else policies
    builder = builder_for(instance, settings, relative)
    built, table = lined_up(asked, builder, runs), builder.table
    source = Streams(instance, table) if isinstance(instance, Forecast) else chances_of(table)
    players = list(dict.fromkeys(policy.player for policy in built.values()))
    tally = play(source, len(table.capacities), players, seed, runs, executor, progress)

    bound = builder.relaxation.bound
    results = tuple(
        _result(name, policy, tally, players.index(policy.player), float(bound.upper))
        for name, policy in built.items()
    )
    notices = [
        *instance.notices,
        *(text for policy in built.values() for text in policy.notices),
        *rarity_notices(table, runs),
        *([] if builder.is_solved else [_LOOSE]),
    ]
    prices = built["bid-price"].prices if "bid-price" in built else None
    return Simulation(
        bound,
        results,
        runs,
        seed,
        tuple(dict.fromkeys(notices)),
        instance,
        tuple(map(int, tally.arrived)),
        prices,
        prices.stated() if prices else StatedPolicy(),
        not given and runs < USUAL_RUNS,
    )
