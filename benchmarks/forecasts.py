"""Five fare classes that arrive together, beside the release that worked in Python's integers."""

import json
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from benchmarks.measure import Finding, Timing, require, side_by_side, speedup
from benchmarks.release import ROOT, exported

CLASSES = ((15, 600), (35, 275), (40, 250), (60, 200), (100, 75))  # fare, and demand for 1000 seats


def _command(folder: str, seats: int) -> list[str]:
    rows = [f"June,{fare},{demand * seats // 1000},{seats}" for fare, demand in CLASSES]
    path = Path(folder, f"{seats}.csv")
    path.write_text("\n".join(["query,reward,demand,capacity", *rows]))
    return [sys.executable, "-m", "certify", "value", str(path), "--format", "json"]


def _online(timing: Timing) -> tuple[Fraction, Fraction]:
    lower, upper = map(Fraction, json.loads(timing.value)["online"].values())
    require(upper - lower <= lower / 100, "the bounds are not within the default tolerance")
    return lower, upper


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        command = _command(folder, 1000)
        ours, theirs = side_by_side([(command, ROOT), (command, exported(folder, "42daf27"))], 3)
        lowers, uppers = zip(_online(ours), _online(theirs), strict=True)
        require(max(lowers) <= min(uppers), "the two enclosures do not meet")
        yield speedup(
            "`value`, five mingled classes, 1000 seats, against 42daf27", ours, theirs, 10
        )
        (large,) = side_by_side([(_command(folder, 10_000), ROOT)], 1)
        _online(large)
        yield Finding(
            "the same with 10,000 seats", str(large), large.megabytes, most=2000, unit=" MB"
        )
