"""Bid prices: their floors, their means beside greedy's, and their cost."""

import math
import os
import random
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Finding, cold, slowdown
from certify import example_path, read_instance, simulate
from certify.model.instance import Instance
from certify.policies.builders import InstanceBuilder
from certify.policies.settings import Settings

FLOORS = {"airline": 0.94, "assignment": 0.99}


def lorry(rows: int, points: int) -> Instance:
    """One resource of so many lattice points, with twice the demand that it can take."""
    generator = random.Random(1)
    sizes = [generator.randint(1, points // 10) for _ in range(rows)]
    return read_instance(
        [
            {"probability": f"40/{rows}", "reward": generator.randint(1, 999), "size": d}
            for d in sizes
        ],
        points,
    )


def built(instance: Instance, name: str, points: int | None = None) -> None:
    InstanceBuilder(instance, Settings(points=points)).build(name)


def findings() -> Iterator[Finding]:
    tables = {name: example_path(name) for name in ("seats", "freight", "clinic")}
    if folder := os.environ.get("BENCHMARK_DATA"):
        tables |= {name: Path(folder, f"{name}.csv") for name in FLOORS}
    else:
        print("set BENCHMARK_DATA to a folder with airline.csv and assignment.csv", file=sys.stderr)
    for name, path in tables.items():
        ours, greedy = simulate(path, policies=["bid-price", "greedy"]).policies
        if name in FLOORS:
            floor = float(ours.guarantee or 0)
            shown = f"{floor:.10f} of the LP bound"
            yield Finding(f"bid-price's floor on {name}", shown, floor, FLOORS[name], unit="")
        allowed = greedy.mean - 2 * math.hypot(ours.stderr or 0, greedy.stderr or 0)
        case = f"bid-price's mean on {name}, against greedy's less two standard errors"
        yield Finding(case, f"{ours.mean:.6g} against {allowed:.6g}", ours.mean / allowed, least=1)

    cases = {"2000 rows × 4000 points": lorry(2000, 4000)}
    cases |= {name: read_instance(tables[name]) for name in tables.keys() & {"airline"}}
    for name, instance in cases.items():
        ours, optimal = cold(built, instance, "bid-price"), cold(built, instance, "optimal")
        yield slowdown(f"building and proving bid-price against optimal, {name}", ours, optimal, 2)
    small = cold(built, lorry(1000, 20_000), "bid-price", 10**6)
    for what, shape in (("rows", (4000, 20_000)), ("points", (1000, 80_000))):
        large = cold(built, lorry(*shape), "bid-price", 10**6)
        case = f"bid-price with four times the {what} of 1000 × 20,000; linear is 4"
        yield slowdown(case, large, small, 5)
        shown = f"{large.megabytes:.0f} MB against {small.megabytes:.0f} MB"
        yield Finding("its memory", shown, large.megabytes / small.megabytes, most=5)
