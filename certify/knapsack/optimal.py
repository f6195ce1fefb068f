"""The best contention resolution scheme for one input: found by HiGHS, bounded exactly."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.exact import Number
from certify.check.knapsack.ocrs_bounds import best_average_service, least_service
from certify.check.knapsack.problem import KnapsackInput
from certify.errors import InputError
from certify.knapsack.inputs import Queries, knapsack_input

MAX_VARIABLES = 20_000
MAX_REPLAY_WORK = 5 * 10**13

_POLICY_BITS = 50
_CLOSE = Fraction(1, 10**6)  # bounds further apart are worth another try

# Small denominators often recover the optimum itself; a fine grid always comes close to it.
_ROUNDINGS: tuple[Callable[[float], Fraction], ...] = (
    lambda value: Fraction(value).limit_denominator(10**5),
    lambda value: Fraction(round(value * 2**50), 2**50),
)


class _Estimate(NamedTuple):
    acceptance: list[list[dict[int, float]]]
    weights: list[list[float]]


def _reachable(sizes: Sequence[Sequence[int]], capacity: int) -> list[list[int]]:
    """Return the utilisations that some policy can have before each query and after the last."""
    states, variables = [[0]], 0
    for options in sizes:
        variables += len(states[-1]) * (len(options) + 1)
        if variables > MAX_VARIABLES:
            raise InputError(
                f"the best scheme's LP is past the limit of {MAX_VARIABLES:,} variables"
            )
        added = {used + size for used in states[-1] for size in options if used + size <= capacity}
        states.append(sorted(added.union(states[-1])))
    return states


def require_small(problem: KnapsackInput) -> None:
    """Refuse an input whose LP, or the exact replay of its solution, is past the limit."""
    _, points, sizes = problem.lattice
    states = sum(map(len, _reachable(sizes, points)))
    # A replay's fractions grow at each query, by its own denominators and those of the policy.
    chances = (item.probability for query in problem.queries for item in query)
    bits = sum(chance.denominator.bit_length() + _POLICY_BITS for chance in chances)
    if states * bits**2 > MAX_REPLAY_WORK:
        raise InputError(
            f"replaying the best scheme is past the limit of {MAX_REPLAY_WORK:,} for states × bits²"
        )


def _estimates(problem: KnapsackInput) -> Iterator[_Estimate]:
    """Solve the LP in the chance of each utilisation, and of serving each size at it."""
    from certify.highs import LinearProgram

    _, points, sizes = problem.lattice
    states = _reachable(sizes, points)
    index = count(1)  # variable 0 is γ
    mass = [{used: next(index) for used in here} for here in states[:-1]]
    serve = [
        [{used: next(index) for used in here if used + size <= points} for size in row]
        for here, row in zip(mass, sizes, strict=True)
    ]
    program = LinearProgram([1.0] + [0.0] * (next(index) - 1))
    program.add({mass[0][0]: 1}, 1, equal=True)
    promises = [
        [program.add({0: 1, **dict.fromkeys(v.values(), -1)}, 0) for v in row] for row in serve
    ]
    for t, query in enumerate(problem.queries):
        balance = {used: {variable: 1.0} for used, variable in mass[t].items()}
        for item, size, variables in zip(query, sizes[t], serve[t], strict=True):
            for used, variable in variables.items():
                program.add({variable: 1, mass[t][used]: -1}, 0)
                balance[used][variable] = -float(item.probability)
                balance.setdefault(used + size, {})[variable] = float(item.probability)
        for used, terms in balance.items() if t + 1 < len(mass) else ():
            program.add({**terms, mass[t + 1][used]: -1}, 0, equal=True)
    for values, prices in program.guesses(method="ipm"):  # several times faster than simplex here
        yield _Estimate(
            [
                [{x: _chance(values[v], values[here[x]]) for x, v in rule.items()} for rule in row]
                for here, row in zip(mass, serve, strict=True)
            ],
            [[max(prices[promise], 0) for promise in row] for row in promises],
        )


def _chance(served: float, present: float) -> float:
    return min(max(served / present, 0), 1) if present > 0 else 0


def best_ocrs(queries: Queries, *, capacity: Number = 1) -> Enclosure:
    """Enclose the largest γ that any scheme can give to this input. The bounds often meet.

    The lower bound replays HiGHS's policy in fractions. The upper bound is a dynamic program on
    its dual weights. Bounds that do not meet are rounded outward to twelve decimals.

    Args:
        queries: As in `best_fit`.
        capacity: The knapsack's capacity.

    Returns:
        An `Enclosure`.

    >>> best_ocrs([(1, "1/2"), (1, "1/3"), ("1/4", "1/2")])
    [2/3, 2/3]
    """
    problem = knapsack_input(queries, capacity)
    require_small(problem)
    lower, upper = Fraction(0 if any(problem.queries) else 1), Fraction(1)
    for acceptance, weights in _estimates(problem):
        for rounded in _ROUNDINGS:
            if lower == upper:
                break
            policy = [
                [{used: rounded(a) for used, a in rule.items()} for rule in row]
                for row in acceptance
            ]
            lower = max(lower, least_service(problem, policy))
            prices = [[rounded(weight) for weight in row] for row in weights]
            if any(map(any, prices)):
                upper = min(upper, best_average_service(problem, prices))
        if upper - lower < _CLOSE:
            break
    bounds = Enclosure(lower, upper)
    return bounds if lower == upper else bounds.rounded(12)
