"""Simulation: vectorised against a loop, and how it scales with the rows and the runs."""

import random
import tempfile
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from benchmarks.measure import Finding, cold, in_turn, require, slowdown, speedup
from benchmarks.tables import KINDS, write_table
from certify import RoutedPolicy, read_instance, simulate


def looped(path: Path, runs: int) -> float:
    """Draw each run query by query, and offer it to the online object."""
    instance, generator = read_instance(path), random.Random(0)
    policy, total = RoutedPolicy(instance, seed=0), 0.0
    queries = [
        (name, [o.name for o in outcomes], list(accumulate(float(o.probability) for o in outcomes)))
        for name, outcomes in instance.queries
    ]
    for _ in range(runs):
        policy.reset()
        for name, outcomes, cumulative in queries:
            drawn = bisect_right(cumulative, generator.random())
            if drawn < len(outcomes):
                policy.offer(name, outcomes[drawn])
        total += policy.reward
    return total / runs


def vectorised(path: Path, runs: int, policies: str | None = None) -> float:
    return simulate(path, runs=runs, policies=policies).policies[0].mean


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        path = write_table(folder, 400, 1, sized=False)
        ours, theirs = cold(vectorised, path, 50_000, "magician"), cold(looped, path, 50_000)
        require(abs(ours.value / theirs.value - 1) < 0.01, "the loop earns something else")
        yield speedup(
            "simulation, 400 rows, 50,000 runs, against the online object", ours, theirs, 30
        )
        more = cold(vectorised, path, 2_000_000, "magician", repeats=1)
        shown = f"{more.megabytes:.0f} MB against {ours.megabytes:.0f} MB"
        yield Finding("peak memory with 40 times the runs", shown, more.megabytes / ours.megabytes)

        for name, shape in KINDS.items():
            lengths = (2000, 20_000, 200_000)
            calls = [(vectorised, write_table(folder, rows, *shape), 1000) for rows in lengths]
            timings = dict(zip(lengths, in_turn(calls, repeats=3), strict=True))
            for rows in (20_000, 200_000):
                case = f"{name}: {rows:,} rows against a tenth, 1000 runs"
                yield slowdown(case, timings[rows], timings[rows // 10], 15)
