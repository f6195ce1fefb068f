"""What a long instance is worth."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Finding, cold, require
from benchmarks.tables import write_table
from certify import value


def valued(path: Path) -> bool:
    found = value(path, capacity=10)
    return None not in (found.online, found.relaxation, found.prophet)


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        ours = cold(valued, write_table(folder, 200_000, 1, sized=False))
    require(ours.value, "a value is out of reach")
    case = "`value`, 100,000 queries of two outcomes, ten units"
    yield Finding(case, f"{ours.megabytes:.0f} MB", ours.seconds, unit=" s")
