"""The bid-price policy as a table that can be used by hand."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from certify.arithmetic.progress import tracked
from certify.arithmetic.text import exact_text
from certify.check.instance.tables import BidPrices, Ladder, Row, proved_floor
from certify.errors import InputError, quoted
from certify.formats.escape import for_csv
from certify.formats.report import csv_lines
from certify.instance.model import Instance

MAX_LINES = 2_000_000

_HEADER = ("query", "resource", "capacity_left", "size", "least_reward", "capacity_after")


def _offers(instance: Instance) -> Iterator[tuple[int, int, Fraction]]:
    """Yield each query, resource and size that can arrive and earn something."""
    for t, query in enumerate(instance.queries):
        options = (option for o in query.outcomes if o.probability for option in o.options)
        for j, size in sorted({(j, size) for j, reward, size in options if reward}):
            yield t, j, size


def naming_notices(instance: Instance) -> Iterator[str]:
    """Say if the file spells a name differently, and refuse two names that it would confuse."""
    changed = []
    for names in ({q.name for q in instance.queries}, {r.name for r in instance.resources}):
        if len(set(map(for_csv, names))) < len(names):
            raise InputError("two names differ only in how a control character is written")
        changed += [name for name in names if for_csv(name) != name]
    if changed:
        name = min(changed)
        yield (
            f"the price file writes {quoted(name)} as {for_csv(name)[:40]}, so that a spreadsheet "
            "keeps it as text; docs/bid-prices.md has the rule, and how to undo it"
        )


def require_few_lines(instance: Instance, ladders: Sequence[Ladder]) -> None:
    """Refuse a table that would be past the limit."""
    lines = sum(len(ladders[j].levels) for _, j, _ in _offers(instance))
    if lines > MAX_LINES:
        raise InputError(
            f"the price table would have up to {lines:,} lines, past the limit of {MAX_LINES:,}; "
            "fewer --points make it shorter"
        )


def _rows(instance: Instance, tables: BidPrices) -> Iterator[Sequence[str]]:
    kept: dict[tuple[int, int], Row] = {}
    proved_floor(instance, tables, keep=lambda j, t, table: kept.__setitem__((j, t), table))
    lefts = [
        [
            exact_text(room - ladder.step * level) if ladder.step else "any"
            for level in ladder.levels
        ]
        for room, ladder in zip(instance.capacities, tables.ladders, strict=True)
    ]
    yield _HEADER
    for t, j, size in tracked(list(_offers(instance)), "writing prices"):
        names, size_text = (instance.queries[t].name, instance.resources[j].name), exact_text(size)
        table, (_, moves) = kept[j, t].tolist(), tables.ladders[j].moves(size)
        for level, after in enumerate(np.arange(len(table))[moves].tolist()):
            price = exact_text((table[level] - table[after]) * tables.unit)
            yield (*names, lefts[j][level], size_text, price, lefts[j][after])


def price_lines(instance: Instance, tables: BidPrices) -> Iterator[str]:
    """Yield the table as lines of CSV. A size that does not fit has no line."""
    require_few_lines(instance, tables.ladders)
    return csv_lines(_rows(instance, tables))
