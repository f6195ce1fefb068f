"""Tables that are valid but may not mean what their author thinks. Each doubt is one notice."""

import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from typing import TypeAlias

from certify.arithmetic.sums import plain_sum
from certify.errors import quoted
from certify.reading.columns import Columns

# By the name of a query, its outcomes, each as the positions of its rows.
Groups: TypeAlias = dict[str, list[list[int]]]

_NUMBER = re.compile(r"[0-9]{1,50}(\.[0-9]{0,50})?")


def _spelling(name: str) -> object:
    if _NUMBER.fullmatch(name):
        return Decimal(name)
    return "".join(name.casefold().split())


def _near_misses(column: str, names: Sequence[str | None]) -> Iterator[str]:
    spellings: dict[object, str] = {}
    for name in filter(None, dict.fromkeys(names)):
        first = spellings.setdefault(_spelling(name), name)
        if first != name:
            yield f"the {column} names {quoted(first)} and {quoted(name)} count as different"
            return


def _repeated_option(table: Columns, groups: Groups) -> Iterator[str]:
    for outcomes in groups.values():
        for rows in (rows for rows in outcomes if len(rows) > 1):
            seen: dict[str, int] = {}
            for i in rows:
                if (first := seen.setdefault(table.resource[i], i)) != i:
                    yield (
                        f"rows {table.row[first]} and {table.row[i]} have the same query, outcome "
                        "and resource, so they are alternative ways to serve one arrival; if they "
                        "are separate outcomes, name them apart"
                    )
                    return


def _duplicate(table: Columns, groups: Groups) -> Iterator[str]:
    for outcomes in (outcomes for outcomes in groups.values() if len(outcomes) > 1):
        seen: dict[object, int] = {}
        for i in (rows[0] for rows in outcomes if table.outcome[rows[0]] is None):
            numbers = (table.probability[i], table.reward[i], table.size[i])
            key = (table.resource[i], *(number.as_integer_ratio() for number in numbers))
            if (first := seen.setdefault(key, i)) != i:
                yield (
                    f"row {table.row[i]} repeats row {table.row[first]}, and both count as "
                    f"outcomes of query {quoted(table.query[i])}"
                )
                return


def _blank_outcome(table: Columns, groups: Groups) -> Iterator[str]:
    for outcomes in (outcomes for outcomes in groups.values() if len(outcomes) > 1):
        for i, *_ in outcomes:
            if table.outcome[i] is None:
                yield (
                    f"row {table.row[i]} has a blank outcome; each such row is an outcome of its "
                    "own, and not another way to serve the one above"
                )
                return


def _unlabelled_total(table: Columns) -> Iterator[str]:
    if len(table.row) > 3 and table.reward[-1] > max(table.reward[0], table.reward[-2]):
        columns = (table.reward, table.probability)
        if all(plain_sum(column[:-1]) == column[-1] for column in columns):
            yield f"row {table.row[-1]} is the sum of the rows above it, and was read as data"


def doubts(table: Columns, groups: Groups, present: Collection[str]) -> Iterator[str]:
    """Yield a notice for each kind of doubt. `present` names the columns that the source has."""
    for column in ("query", "outcome", "resource"):
        if column in present:
            yield from _near_misses(column, getattr(table, column))
    has_blank = None in table.outcome
    if has_blank and "outcome" in present:
        yield from _blank_outcome(table, groups)
    if len(table.row) > sum(map(len, groups.values())):
        yield from _repeated_option(table, groups)
    if has_blank:
        yield from _duplicate(table, groups)
    yield from _unlabelled_total(table)
