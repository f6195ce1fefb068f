"""γ*_k: search and check together."""

import sys
from collections.abc import Iterator

from benchmarks.measure import CERTIFY, Finding, cold, require, slowdown, speedup, whole_processes
from benchmarks.ratio_baselines import nested_bisection, newton_and_secant
from certify import tight_ratio


def findings() -> Iterator[Finding]:
    for k, name, baseline, target in (
        (20, "the paper's nested bisection", nested_bisection, 200),
        (1000, "ζ, ψ with Newton and secant steps", newton_and_secant, 15),
    ):
        ours, theirs = cold(tight_ratio, k, 30), cold(baseline, k, 30)
        require(abs(theirs.value - ours.value.lower) * 10**29 < 1, f"{name} gives other digits")
        yield speedup(f"k = {k}, 30 digits, against {name}", ours, theirs, target)

    small, large = cold(tight_ratio, 1000, repeats=5), cold(tight_ratio, 10_000)
    yield slowdown("k = 10,000 against k = 1000, 10 digits", large, small, 40)
    yield Finding("k = 10,000, peak memory", "whole process", large.megabytes, most=300, unit=" MB")
    imports = [sys.executable, "-c", "import flint, numpy, typer, rich.table"]
    table, bare = whole_processes([CERTIFY, "table"], imports, repeats=21)
    yield slowdown("`certify table` against importing its libraries", table, bare, 2)
    largest = cold(tight_ratio, 100_000, repeats=1)
    shown = f"{largest.value.enclosure}, {largest.megabytes:.0f} MB"
    yield Finding("k = 100,000, 10 digits", shown, largest.seconds, unit=" s")
