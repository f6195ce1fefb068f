"""`simulate` on 100,000 rows, beside the earlier commit."""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Finding, require, side_by_side, slowdown
from benchmarks.release import COMMIT, both, exported
from benchmarks.tables import KINDS, write_network, write_table


def _simulation(earlier: Path, name: str, path: Path) -> Iterator[Finding]:
    """Compare the policies that the earlier commit runs by default."""
    arguments = ["simulate", str(path), "--runs", "1000", "--format", "json"]
    (first,) = side_by_side([([sys.executable, "-m", "certify", *arguments], earlier)], 1)
    policies = ",".join(policy["name"] for policy in json.loads(first.value)["policies"])
    ours, theirs = both(earlier, *arguments, "--policy", policies, repeats=3)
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
        yield from _simulation(earlier, "an airline network", write_network(folder, 100_000))
        for name, shape in KINDS.items():
            yield from _simulation(earlier, name, write_table(folder, 100_000, *shape))
