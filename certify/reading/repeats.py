"""The `repeat` column: a query that comes several times in a row becomes that many queries."""

from collections.abc import Sequence

from certify.arithmetic.text import short_text
from certify.errors import InputError, quoted
from certify.model.instance import Query
from certify.reading.columns import Columns
from certify.reading.doubts import Groups
from certify.reading.sheets import MAX_ROWS


def repeat_counts(table: Columns, groups: Groups, notices: list[str]) -> list[int]:
    """Return how often each query comes. One row is enough to state it, and the default is 1."""
    if table.repeat.count(None) == len(table.repeat):
        return [1] * len(groups)
    counts, total = [], 0
    for name, outcomes in groups.items():
        rows = sorted(i for rows in outcomes for i in rows)
        stated = [(i, count) for i in rows if (count := table.repeat[i]) is not None]
        first, count = stated[0] if stated else (rows[0], None)
        for i, other in stated:
            if count is not None and other != count:
                raise InputError(
                    f"row {table.row[i]}: the repeat of query {quoted(name)} is "
                    f"{short_text(other)}, but row {table.row[first]} has {short_text(count)}"
                )
        counts.append(1 if count is None else int(count))
        total += counts[-1] * len(rows)
        if total > MAX_ROWS:
            raise InputError(
                f"row {table.row[first]}: with the repeat {quoted(counts[-1])} of query "
                f"{quoted(name)}, the table is past the limit of {MAX_ROWS:,} rows"
            )
    if not total:
        raise InputError("every repeat is 0, so no query comes")
    if never := [name for name, count in zip(groups, counts, strict=True) if not count]:
        notices.append(
            f"queries with a repeat of 0 never come, and were left out: {len(never):,} (the first "
            f"is {quoted(never[0])})"
        )
    return counts


def repeated(queries: Sequence[Query], counts: Sequence[int]) -> tuple[Query, ...]:
    """Return the queries in order of arrival. The copies of `roll` are `roll#1`, `roll#2`, …"""
    if max(counts) == min(counts) == 1:
        return tuple(queries)
    copies = tuple(
        Query(f"{name}#{n}" if count > 1 else name, outcomes)
        for (name, outcomes), count in zip(queries, counts, strict=True)
        for n in range(1, count + 1)
    )
    single = {query.name for query, count in zip(queries, counts, strict=True) if count == 1}
    for (name, _), count in zip(queries, counts, strict=True):
        if count > 1 and (taken := single.intersection(f"{name}#{n + 1}" for n in range(count))):
            raise InputError(
                f"a repeat of query {quoted(name)} would be called {quoted(min(taken))}, as "
                "another query is; rename one"
            )
    return copies
