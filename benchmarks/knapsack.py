"""The constants, and best-fit on a lattice."""

import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from benchmarks.measure import CERTIFY, Finding, cold, require, slowdown, speedup, whole_processes
from certify import estimate_best_fit
from certify.check.knapsack.best_fit import exact_steps
from certify.check.knapsack.constants import knapsack_ratio
from certify.check.knapsack.problem import KnapsackInput
from certify.knapsack.inputs import knapsack_input
from certify.knapsack.lattice import lattice_steps


def random_input(horizon: int, points: int) -> KnapsackInput:
    """Five sizes a query, from a few points up to the capacity, with a load just under 1."""
    generator = random.Random(1)
    sizes = [
        [1 + int((points - 1) * generator.random() ** 3) for _ in range(5)] for _ in range(horizon)
    ]
    weights = [[generator.randint(1, 9) for _ in row] for row in sizes]
    rows = [list(zip(*pair, strict=True)) for pair in zip(weights, sizes, strict=True)]
    load = sum(weight * size for row in rows for weight, size in row)
    queries = [
        [(Fraction(w * points * 10**6 // load, 10**6), size) for w, size in row] for row in rows
    ]
    problem = knapsack_input(queries, points)
    require(problem.lattice.points == points, "the sizes have a coarser lattice")
    return problem


def run(steps: Callable[..., Any], problem: KnapsackInput) -> Any:
    """Run Algorithm 2 once, and return the last law."""
    *_, (_, law) = steps(problem, [knapsack_ratio().lower] * len(problem.queries))
    return law


def analyse(problem: KnapsackInput) -> float:
    return estimate_best_fit(problem, points=problem.lattice.points).gamma_max


def findings() -> Iterator[Finding]:
    ours, table = whole_processes(
        [CERTIFY, "constants", "--digits", "50"], [CERTIFY, "table", "1-100", "--digits", "30"]
    )
    yield slowdown("constants at 50 digits against `table 1-100 --digits 30`", ours, table, 1)

    problem = random_input(200, 2000)
    floats, exact = cold(run, lattice_steps, problem, repeats=5), cold(run, exact_steps, problem)
    yield speedup("best-fit, T = 200, 2000 points: NumPy against exact", floats, exact, 50)
    masses, unit = exact.value.masses, exact.value.unit
    gap = max(abs(mass - masses.get(x, 0) / unit) for x, mass in enumerate(floats.value.masses))
    yield Finding("their final laws", "largest difference", gap, most=1e-12, unit="")

    large = cold(analyse, random_input(1000, 100_000))
    yield Finding(
        "best-fit, T = 1000, 100,000 points", str(large), large.megabytes, most=300, unit=" MB"
    )
    for name, shape in (("T", (250, 100_000)), ("points", (1000, 25_000))):
        quarter = cold(analyse, random_input(*shape))
        yield Finding(
            f"against a quarter of {name}; linear is 4",
            str(quarter),
            large.seconds / quarter.seconds,
        )
