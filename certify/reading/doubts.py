"""Tables that are valid but may not mean what their author thinks. Each doubt is one notice."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, islice
from statistics import fmean, median
from typing import TypeAlias

from certify.arithmetic.rationals import as_float
from certify.errors import quoted
from certify.reading.columns import Columns
from certify.reading.order import order_doubts
from certify.reading.sheets import NOT_AVAILABLE, Sheet

# By the name of a query, its outcomes, each as the positions of its rows.
Groups: TypeAlias = dict[str, list[list[int]]]

_NUMBER = re.compile(r"[0-9]{1,50}(\.[0-9]{0,50})?")
_ACCENTS = re.compile("[\u0300-\u036f]")
# Spaces, and punctuation unless it is the sign of a number or stands between two.
_SLIGHT = re.compile(
    r"""[\s\u200b-\u200d]|(?<!\d)[.,:;_'’"*–]|(?<=[^\W\d])-(?=\w)|[.,:;_'’"*–](?!\d)"""
)
_JOINS = re.compile(r"\s*(?:->|[+&,;/|>→]|\band\b)\s*")
_NO_NAMES = NOT_AVAILABLE | {"-", "?", '"', "ditto"}
_LAST_ROWS = 6  # among which a summary is looked for
_MOST_FACES = 1000  # rows that may be meant as one query


def _spelling(name: str) -> object:
    """Return a name without its case, spaces, accents, stops and width of letters."""
    if not name.isascii():
        name = _ACCENTS.sub("", unicodedata.normalize("NFKD", name))
    if _NUMBER.fullmatch(name):
        return Decimal(name)
    return name.casefold() if name.isalnum() else _SLIGHT.sub("", name.casefold())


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
            key = (
                table.resource[i],
                table.law[i],
                *(number.as_integer_ratio() for number in numbers),
            )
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


def _statistic(columns: list[list[float]], i: int, end: int, *, labelled: bool) -> str | None:
    """Return what row i is of the first `end` rows, in every column, allowing for rounding."""

    def agrees(of: Callable[[list[float]], float], chosen: list[list[float]]) -> bool:
        tolerance = 0.02 if labelled else 0.001
        return all(math.isclose(c[i], of(c[:end]), rel_tol=tolerance) for c in chosen)

    if end >= 3 and agrees(math.fsum, columns[:2]):
        return "sum"
    # A column that hardly varies is its own mean, and without a label one column may be by chance.
    varied = [column for column in columns if max(column[:end]) > 1.1 * min(column[:end])]
    kinds: dict[str, Callable[[list[float]], float]] = {"mean": fmean}
    if labelled:
        kinds |= {"greatest": max, "least": min, "median": median}
    if not varied or (not labelled and (end < 3 or len(varied) < 2)):
        return None
    return next((name for name, of in kinds.items() if agrees(of, varied)), None)


def _summary_row(table: Columns, groups: Groups, sheet: Sheet) -> Iterator[str]:
    """A row at the end is in doubt if its numbers sum up those above, or if its label says so."""
    count = len(table.row)
    last = range(max(1, count - _LAST_ROWS), count)
    labels = sheet.statistics | {
        # Beside other outcomes of its query, such as low and high, 'average' is just a name.
        table.row[i]: sheet.named_statistics[table.row[i]]
        for i in last
        if table.row[i] in sheet.named_statistics
        and (table.poisson or len(groups[table.query[i]]) == 1)
        and len(sheet.named_statistics) <= _LAST_ROWS
    }
    labelled = [i for i in last if table.row[i] in labels]
    try:
        numbers = [table.probability, table.reward, *[table.size] * ("size" in sheet.columns)]
        columns = [list(map(as_float, column)) for column in numbers]
        for i in labelled or last[-1:]:
            label = labels.get(table.row[i], "")
            found = _statistic(columns, i, labelled[0] if labelled else i, labelled=bool(label))
            # Max and Min are also names, and a label that many rows share describes them.
            is_lone = len(labels) == len(labelled) and len(label.strip(".:")) > 3
            if table.row[i] not in sheet.totals and (found or (label and is_lone)):
                what = f"is about the {found} of" if found else "may summarise"
                named = f" ({quoted(label)})" if label else ""
                yield f"row {table.row[i]}{named} {what} the rows above it, and was read as data"
                return
    except OverflowError:
        return  # such numbers are no spreadsheet's summary


def _merged_queries(table: Columns, groups: Groups) -> Iterator[str]:
    if sum(1 for _ in groupby(table.query)) > len(groups):
        seen: dict[str, int] = {}
        for i, name in enumerate(table.query):
            if seen.setdefault(name, i) != i and table.query[i - 1] != name:
                yield (
                    f"rows {table.row[seen[name]]} and {table.row[i]} are apart but both name the "
                    f"query {quoted(name)}, so they are one query, which arrives at the first"
                )
                return
    for name in sorted(_NO_NAMES.intersection(groups)):
        if len(groups[name]) > 1:
            yield f"{quoted(name)} was read as the name of one query, whose rows exclude each other"


def _lone_repeats(table: Columns) -> Iterator[str]:
    """A die's six rows need a query's name to be one roll, and so do the classes of one period."""
    is_short = 1 < len(table.row) <= _MOST_FACES
    if is_short and (table.poisson or sum(table.probability) <= Fraction(101, 100)):
        yield (
            "with no 'query' column each row is a query of its own, and is repeated by itself; if "
            "the rows are the outcomes of one query, add a 'query' column with one name"
        )


def journey(name: str, resources: Collection[str]) -> str | None:
    """Return the doubt about a resource whose name joins those of others, if it does."""
    legs = _JOINS.split(name[:200])
    if len(legs) < 2 or not all(leg in resources for leg in legs):
        return None
    return (
        f"{quoted(name)} joins the names of other resources, but an option uses one resource, so a "
        "journey over two legs cannot be stated"
    )


def doubts(table: Columns, groups: Groups, sheet: Sheet, *, in_order: bool) -> Iterator[str]:
    """Yield a notice for each kind of doubt. With `in_order`, the rows arrive as they stand."""
    for column in ("query", "outcome", "resource"):
        if column in sheet.columns:
            yield from _near_misses(column, getattr(table, column))
    if "query" in sheet.columns:
        yield from _merged_queries(table, groups)
        yield from order_doubts(list(groups)) if in_order else ()
    elif "repeat" in sheet.columns:
        yield from _lone_repeats(table)
    resources = dict.fromkeys(table.resource)
    for doubt in islice(filter(None, (journey(name, resources) for name in resources)), 1):
        yield f"{doubt}; it was read as a resource of its own"
    has_blank = None in table.outcome
    if has_blank and "outcome" in sheet.columns:
        yield from _blank_outcome(table, groups)
    if len(table.row) > sum(map(len, groups.values())):
        yield from _repeated_option(table, groups)
    if has_blank:
        yield from _duplicate(table, groups)
    yield from _summary_row(table, groups, sheet)
