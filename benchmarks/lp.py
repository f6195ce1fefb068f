"""The exact LP: solve and check together."""

import random
import shutil
from collections.abc import Iterator
from fractions import Fraction

from benchmarks.lp_baselines import highs, qsopt
from benchmarks.measure import Finding, cold, require, speedup
from certify import estimate_lp, solve_lp


def random_p(k: int, horizon: int) -> list[Fraction]:
    """Deal 1000·k thousandths to the queries at random, so that Σp = k."""
    counts = [0] * horizon
    for t in random.Random(1).choices(range(horizon), k=1000 * k):
        counts[t] += 1
    return [Fraction(count, 1000) for count in counts]


def exact(p: list[Fraction], k: int) -> Fraction:
    return solve_lp(p, k).theta


def findings() -> Iterator[Finding]:
    require(bool(shutil.which("esolver")), "install QSopt_ex (Debian: qsopt-ex)")
    p = random_p(10, 300)
    ours, theirs = cold(exact, p, 10, repeats=5), cold(qsopt, p, 10)
    require(ours.value == theirs.value, "QSopt_ex gives another fraction")
    yield speedup("LP, k = 10, T = 300, against QSopt_ex", ours, theirs, 200)

    p = random_p(20, 1000)
    ours, theirs = cold(exact, p, 20, repeats=5), cold(highs, p, 20, repeats=1)
    stopped = theirs.value is None
    require(stopped or abs(ours.value - theirs.value) < 1e-5, "HiGHS gives another value")
    name = "HiGHS, stopped unfinished" if stopped else "HiGHS"
    yield speedup(f"LP, k = 20, T = 1000, against {name}", ours, theirs, 100)

    long = cold(estimate_lp, random_p(100, 100_000), 100, repeats=1)
    yield Finding("LP in floats, k = 100, T = 100,000", str(long), long.megabytes, unit=" MB")
