"""What a long instance is worth."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Finding, cold, require
from benchmarks.tables import write_table
from certify import example_path, value


def valued(path: Path) -> bool:
    found = value(path, capacity=10)
    return None not in (found.online, found.relaxation, found.prophet)


def fares() -> bool:
    found = value(example_path("fares"))
    return None not in (found.online, found.relaxation, found.prophet, found.protection_levels)


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        ours = cold(valued, write_table(folder, 200_000, 1, sized=False))
    require(ours.value, "a value is out of reach")
    case = "`value`, 100,000 queries of two outcomes, ten units"
    yield Finding(case, f"{ours.megabytes:.0f} MB", ours.seconds, unit=" s")
    flight = cold(fares)
    require(flight.value, "a value of the fare classes is out of reach")
    case = "`value`, five fare classes in turn, 200 seats"
    yield Finding(case, f"{flight.megabytes:.0f} MB", flight.seconds, unit=" s")
