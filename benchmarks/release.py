"""Whole commands beside those of an earlier commit, which BENCHMARK_COMMIT may name."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Finding, Timing, require, side_by_side, slowdown
from benchmarks.tables import KINDS, write_network, write_table

COMMIT = os.environ.get("BENCHMARK_COMMIT", "5b8fc6d")
ROOT = Path(__file__).parents[1]


def exported(folder: str, commit: str) -> Path:
    archive, tree = Path(folder, "earlier.tar"), Path(folder, "earlier")
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    tree.mkdir()
    subprocess.run(["tar", "-xf", archive], cwd=tree, check=True)
    compileall.compile_dir(tree, quiet=1)
    return tree


def _both(earlier: Path, *arguments: str, repeats: int) -> list[Timing]:
    """Run today's command and the earlier one. `python -m` prefers the folder that it is run in."""
    command = [sys.executable, "-m", "certify", *arguments]
    return side_by_side([(command, ROOT), (command, earlier)], repeats)


def _simulation(earlier: Path, name: str, path: Path) -> Iterator[Finding]:
    """Compare the policies that the earlier commit runs by default."""
    arguments = ["simulate", str(path), "--runs", "1000", "--format", "json"]
    (first,) = side_by_side([([sys.executable, "-m", "certify", *arguments], earlier)], 1)
    policies = ",".join(policy["name"] for policy in json.loads(first.value)["policies"])
    ours, theirs = _both(earlier, *arguments, "--policy", policies, repeats=3)
    for new, old in zip(*(json.loads(t.value)["policies"] for t in (ours, theirs)), strict=True):
        is_same = abs(new["mean"] / old["mean"] - 1) < 1e-9
        # Its tables, and so its decisions, depend on what a release can afford.
        require(is_same or new["name"] == "bid-price", f"{new['name']} makes other runs")
    yield slowdown(f"`simulate`, 100,000 rows, {name}: {policies}", ours, theirs, 1.2)
    shown = f"{ours.megabytes:.0f} MB against {theirs.megabytes:.0f} MB"
    yield Finding("its memory", shown, ours.megabytes / theirs.megabytes)


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        earlier = exported(folder, COMMIT)
        for ks in ("100000", "1-1000"):
            ours, theirs = _both(earlier, "table", ks, "--format", "csv", repeats=1)
            lines = zip(ours.value.splitlines(), theirs.value.splitlines(), strict=True)
            require(all(new.startswith(old) for new, old in lines), "the tables differ")
            yield slowdown(f"`table {ks}` against {COMMIT}", ours, theirs, 1.2)
        yield from _simulation(earlier, "an airline network", write_network(folder, 100_000))
        for name, shape in KINDS.items():
            yield from _simulation(earlier, name, write_table(folder, 100_000, *shape))
