"""Small instances: a flight, a lorry, a clinic's day, three rolls of a die, and fare classes."""

from pathlib import Path

from certify.errors import InputError, nearest

NAMES = ("seats", "freight", "clinic", "die", "fares")


def example_path(name: str) -> Path:
    """Return the path of a shipped example's CSV file.

    Args:
        name: "seats", "freight", "clinic", "die" or "fares".

    >>> example_path("fares").name
    'fares.csv'
    """
    if name not in NAMES:
        raise InputError(f"unknown example {nearest(str(name), NAMES)}")
    return Path(__file__).with_name(f"{name}.csv")


def built_in(name: str) -> str:
    """Return the words by which a report names an example as its source."""
    return f"the built-in example {name}"
