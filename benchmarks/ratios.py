"""γ*_k and the ratio against the prophet: search and check together."""

import math
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise

from benchmarks.measure import (
    CERTIFY,
    Finding,
    cold,
    in_turn,
    require,
    slowdown,
    speedup,
    whole_processes,
)
from benchmarks.ratio_baselines import nested_bisection, newton_and_secant
from benchmarks.release import both, exported
from certify import check_certificate, prophet_ratio, tight_ratio


def bounds(k: int) -> tuple[str, float]:
    ratio = tight_ratio(k)
    return str(ratio.enclosure), float(1 - ratio.lower) * math.sqrt(k)


def _against_the_prophet() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = both(exported(folder, "42daf27"), "table", "1-100", "--prophet", repeats=3)
    yield slowdown("`table 1-100 --prophet` against 42daf27's upper bounds", ours, theirs, 1)
    certificate = prophet_ratio(1000, 30).certificate
    whole, check = in_turn([(prophet_ratio, 1000, 30), (check_certificate, certificate)], repeats=5)
    case = "the prophet's ratio, k = 1000, 30 digits: search and check against the check"
    yield slowdown(case, whole, check, 11)


def findings() -> Iterator[Finding]:
    for k, name, baseline, target in (
        (20, "the paper's nested bisection", nested_bisection, 200),
        (1000, "ζ, ψ with Newton and secant steps", newton_and_secant, 25),
    ):
        ours, theirs = in_turn([(tight_ratio, k, 30), (baseline, k, 30)], repeats=5)
        require(abs(theirs.value - ours.value.lower) * 10**29 < 1, f"{name} gives other digits")
        yield speedup(f"k = {k}, 30 digits, against {name}", ours, theirs, target)

    timings = {k: cold(bounds, k, repeats=n) for k, n in ((1000, 9), (10_000, 5), (100_000, 3))}
    for small, large in pairwise(timings):
        case = f"k = {large:,} against k = {small:,}, 10 digits"
        yield slowdown(case, timings[large], timings[small], 15)
    million = cold(bounds, 1_000_000, repeats=1)
    enclosure, scaled_gap = million.value
    case = "k = 1,000,000, 10 digits"
    yield Finding(case, f"{enclosure} in {million}", million.megabytes, most=1000, unit=" MB")
    yield Finding("(1 − γ*_k)·√k there", f"{scaled_gap:.6f}", scaled_gap, unit="")

    certificate = tight_ratio(1000).certificate
    second, first = (cold(check_certificate, certificate, b, repeats=5) for b in ("mpmath", "arb"))
    yield slowdown("checking k = 1000: the mpmath back end against Arb", second, first, 100)
    yield from _against_the_prophet()

    imports = [sys.executable, "-c", "import flint, numpy, typer, rich.table"]
    table, bare = whole_processes([CERTIFY, "table"], imports, repeats=21)
    yield slowdown("`certify table` against importing its libraries", table, bare, 2)
    (sweep,) = whole_processes([CERTIFY, "table", "1-1000"], repeats=1)
    yield Finding("`certify table 1-1000`", "one core", sweep.seconds, unit=" s")
