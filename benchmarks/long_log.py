"""Bid prices on a long log: many small requests against large budgets."""

import json
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Finding, Timing, side_by_side, slowdown, speedup
from benchmarks.release import ROOT, exported
from benchmarks.tables import HEADER

EARLIER = "5b8fc6d"


def write_log(folder: str, chance: str, *, scale: int = 1, fine: bool = False) -> Path:
    """25,000 searches, each with bids from 4 of 60 advertisers. A bid is both reward and size."""
    generator, lines = random.Random(1), [HEADER]
    budgets = [scale * round(generator.randint(100, 500) * float(chance)) for _ in range(60)]
    for search in range(1, scale * 25_000 + 1):
        for j in generator.sample(range(60), 4):
            bid = f"{generator.uniform(0.1, 0.9):.6f}" if fine else generator.randint(1, 9) / 10
            lines.append(f"{search},click,{chance},advertiser-{j},{bid},{bid},{budgets[j]}")
    path = Path(folder, f"log-{chance}-{scale}-{fine}.csv")
    path.write_text("\n".join(lines) + "\n")
    return path


def _simulate(path: Path, *trees: Path) -> list[Timing]:
    command = [sys.executable, "-m", "certify", "simulate", str(path), "--format", "json"]
    return side_by_side([(command, tree) for tree in trees], 1)


def _quality(case: str, run: Timing, least: float) -> Iterator[Finding]:
    policies = {policy["name"]: policy for policy in json.loads(run.value)["policies"]}
    ours, greedy = policies["bid-price"], policies["greedy"]
    floor = float(ours["guarantee"])
    yield Finding(f"{case}: the floor", f"{floor:.5f} of the LP bound", floor, least, unit="")
    shown = f"{ours['mean']:.6g} against {greedy['mean']:.6g}"
    yield Finding("its mean against greedy's", shown, ours["mean"] / greedy["mean"], least=1)
    yield Finding("its memory", str(run), run.megabytes, most=1000, unit=" MB")


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        sure, earlier = _simulate(write_log(folder, "1"), ROOT, exported(folder, EARLIER))
        yield from _quality("the log", sure, 0.99)
        yield speedup(f"a default `simulate` against {EARLIER}", sure, earlier, 3)
        for chance, fine, least in (("0.5", False, 0.97), ("1", True, 0.95), ("0.5", True, 0.95)):
            (run,) = _simulate(write_log(folder, chance, fine=fine), ROOT)
            yield from _quality(f"chance {chance}" + ", six decimals" * fine, run, least)
        (longer,) = _simulate(write_log(folder, "1", scale=10), ROOT)
        yield next(_quality("ten times the queries and budgets", longer, 0.99))
        yield slowdown("its time", longer, sure, 15)
        shown = f"{longer.megabytes:.0f} MB against {sure.megabytes:.0f} MB"
        yield Finding("its memory", shown, longer.megabytes / sure.megabytes, most=15)
