"""Three small, invented instances: seats on a flight, freight on a lorry, and a clinic's day."""

from pathlib import Path

from certify.errors import InputError, nearest

NAMES = ("seats", "freight", "clinic")


def example_path(name: str) -> Path:
    """Return the path of a shipped example's CSV file.

    Args:
        name: "seats", "freight" or "clinic".
    """
    if name not in NAMES:
        raise InputError(f"unknown example {nearest(str(name), NAMES)}")
    return Path(__file__).with_name(f"{name}.csv")


def built_in(name: str) -> str:
    """Return the words by which a report names an example as its source."""
    return f"the built-in example {name}"
