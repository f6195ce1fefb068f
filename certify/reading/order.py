"""Queries arrive in the table's order. Their names may suggest that another was meant."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import Any

from certify.errors import quoted

_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")
_NUMBERED = re.compile(r"(\D{0,50})([0-9]{1,30})(\D{0,50})")
_SPAN = re.compile(r"(\D{0,50})([0-9]{1,9}) ?(?:[-–]|to|\.\.) ?([0-9]{1,9})")
_DAYS = (
    *(
        "%Y/%m/%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d/%m/%y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%d.%m.%y",
        "%d-%m-%Y",
    ),
    *("%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y"),
)
_TIMES = (
    *_DAYS,
    *(f"{day} %H:%M" for day in _DAYS),
    *("%Y-%m", "%Y%m%d", "%b %Y", "%B %Y", "%b-%y", "%H:%M", "%H:%M:%S", "%I:%M %p"),
)


def _first_fall(keys: Sequence[Any]) -> int | None:
    return next((i for i, (a, b) in enumerate(pairwise(keys), 1) if b < a), None)


def _as_times(names: Sequence[str]) -> Iterator[list[datetime]]:
    """Yield each reading of all the names as dates or times."""
    with suppress(ValueError):
        yield [datetime.fromisoformat(name).replace(tzinfo=None) for name in names]
    for style in _TIMES:
        with suppress(ValueError):
            yield [datetime.strptime(name, style) for name in names]


def _first_misplaced(names: Sequence[str]) -> int | None:
    """Return the position of a name that does not follow from the one before it."""
    are_numbers = all(map(_NUMBER.fullmatch, names))
    if not are_numbers or len(names[0]) == len("20260131"):
        falls = list(map(_first_fall, _as_times(names)))
        if falls:
            return None if None in falls else falls[0]
    if are_numbers:
        numbers = list(map(Decimal, names))
        steps = [b - a for a, b in pairwise(numbers)]
        least = min(steps)
        return _first_fall(numbers) or next((i for i, s in enumerate(steps, 1) if s != least), None)
    parts = [match.groups() for match in map(_NUMBERED.fullmatch, names) if match]
    if len(parts) == len(names) and len({(before, after) for before, _, after in parts}) == 1:
        counts = [int(digits) for _, digits, _ in parts]
        # Names such as day-12, day-11 count down to a departure.
        return _first_fall(counts[::-1]) and _first_fall(counts)
    return None


def order_doubts(names: Sequence[str]) -> Iterator[str]:
    """Yield a notice if the queries' numbers or dates do not rise evenly."""
    if all(_NUMBERED.fullmatch(name) or _SPAN.fullmatch(name) for name in names):
        spans = [match for match in map(_SPAN.fullmatch, names) if match]
        if spans and all(int(span[2]) < int(span[3]) for span in spans):
            yield f"the query {quoted(spans[0][0])} counts as one query, not as a span of several"
    if len(names) > 1 and (i := _first_misplaced(names)):
        yield (
            f"the query {quoted(names[i])} comes after {quoted(names[i - 1])}; queries arrive in "
            "the table's order, once each, whatever their numbers or dates"
        )
