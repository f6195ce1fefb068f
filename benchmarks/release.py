"""Whole commands beside those of an earlier commit, which BENCHMARK_COMMIT may name."""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Finding, Timing, require, side_by_side, slowdown

COMMIT = os.environ.get("BENCHMARK_COMMIT", "5b8fc6d")
ROOT = Path(__file__).parents[1]


def exported(folder: str, commit: str) -> Path:
    archive, tree = Path(folder, "earlier.tar"), Path(folder, "earlier")
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    tree.mkdir()
    subprocess.run(["tar", "-xf", archive], cwd=tree, check=True)
    compileall.compile_dir(tree, quiet=1)
    return tree


def both(earlier: Path, *arguments: str, repeats: int) -> list[Timing]:
    """Run today's command and the earlier one. `python -m` prefers the folder that it is run in."""
    command = [sys.executable, "-m", "certify", *arguments]
    return side_by_side([(command, ROOT), (command, earlier)], repeats)


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        earlier = exported(folder, COMMIT)
        for ks in ("100000", "1-1000"):
            ours, theirs = both(earlier, "table", ks, "--format", "csv", repeats=1)
            lines = zip(ours.value.splitlines(), theirs.value.splitlines(), strict=True)
            require(all(new.startswith(old) for new, old in lines), "the tables differ")
            yield slowdown(f"`table {ks}` against {COMMIT}", ours, theirs, 1.2)
