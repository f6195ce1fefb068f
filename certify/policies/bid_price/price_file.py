"""The bid-price policy as a table that can be used by hand."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby

import numpy as np

from certify.arithmetic.text import exact_text, integer_text
from certify.errors import InputError, quoted
from certify.model.forecast import Forecast, as_forecast
from certify.model.instance import Instance
from certify.output.blocks import csv_lines
from certify.output.escape import for_csv
from certify.policies.bid_price.tables import PriceTables
from certify.progress import tracked

MAX_LINES = 2_000_000  # of the plain layout

_BY_STATE = ("query", "resource", "capacity_left", "size", "least_reward", "capacity_after")
_BY_TABLE = ("resource", "until", "until_query", "step", "top", "unit", "levels", "prices")
_PRICES_A_LINE = 1000


def priced_sizes(instance: Instance) -> Iterator[tuple[int, int, Fraction]]:
    """Yield each query, resource and size that can arrive and earn something."""
    for t, query in enumerate(instance.queries):
        options = (option for o in query.outcomes if o.probability for option in o.options)
        for j, size in sorted({(j, size) for j, reward, size in options if reward}):
            yield t, j, size


def naming_notices(given: Instance | Forecast) -> Iterator[str]:
    """Say if the file spells a name differently, and refuse two names that it would confuse."""
    instance, changed = as_forecast(given).outline, []
    for names in ({q.name for q in instance.queries}, {r.name for r in instance.resources}):
        if len(set(map(for_csv, names))) < len(names):
            raise InputError("two names differ only in how a control character is written")
        changed += [name for name in names if for_csv(name) != name]
    if changed:
        name = min(changed)
        yield (
            f"the price file writes {quoted(name)} as {for_csv(name)[:40]}, so that a spreadsheet "
            "keeps it as text; docs/reference/price-files.md has the rule, and how to undo it"
        )


def state_prices(
    instance: Instance, tables: PriceTables
) -> Iterator[tuple[int, int, Fraction, int, Fraction, int]]:
    """Yield each query, resource, size and level with room, with its price and next level."""
    (_, played), witness = tables.proved(instance), tables.witness
    kept = {(band.resource, band.query - 1): played.of(band) for band in played.bands}
    for t, j, size in tracked(list(priced_sizes(instance)), "writing prices"):
        table, (_, moves) = kept[j, t].tolist(), witness.ladders[j].moves(size)
        for level, after in enumerate(np.arange(len(table))[moves].tolist()):
            yield t, j, size, level, (table[level] - table[after]) * witness.unit, after


def _by_state(instance: Instance, tables: PriceTables) -> Iterator[Sequence[str]]:
    """Yield a line for each query, resource, size and capacity left. What does not fit has none."""
    lefts = [
        [
            exact_text(room - ladder.step * level) if ladder.step else "any"
            for level in ladder.levels
        ]
        for room, ladder in zip(instance.capacities, tables.witness.ladders, strict=True)
    ]
    yield _BY_STATE
    for t, j, size, level, price, after in state_prices(instance, tables):
        names = instance.queries[t].name, instance.resources[j].name
        yield (*names, lefts[j][level], exact_text(size), exact_text(price), lefts[j][after])


def _listed(numbers: Iterable[int]) -> str:
    return f"[{' '.join(map(integer_text, numbers))}]"


def _by_table(instance: Instance, tables: PriceTables) -> Iterator[Sequence[str]]:
    """Yield each table as the prices of its single steps, in lines that a spreadsheet can hold."""
    _, played = tables.proved(instance)
    unit, last = exact_text(tables.witness.unit), len(instance.queries)
    bands = {j: list(own) for j, own in groupby(played.bands, lambda band: band.resource)}
    yield _BY_TABLE
    for j, ladder in enumerate(tracked(tables.witness.ladders, "writing prices")):
        name, step, top = instance.resources[j].name, exact_text(ladder.step), ladder.levels[-1]
        falls = [(b.query, b.low, played.of(b)) for b in bands.get(j, ()) if b.query]
        if not falls or falls[-1][0] < last:
            falls.append((last, 0, np.zeros(1, np.int64)))
        for until, low, entries in falls:
            start = (
                name,
                str(until),
                instance.queries[until - 1].name,
                step,
                integer_text(top),
                unit,
            )
            prices = (entries[:-1] - entries[1:]).tolist()
            for i in range(0, len(prices) or 1, _PRICES_A_LINE):
                piece = prices[i : i + _PRICES_A_LINE]
                shown = 1 if isinstance(ladder.levels, range) else len(piece)
                if not i or any(piece):
                    yield (
                        *start,
                        _listed(ladder.levels[low + i : low + i + shown]),
                        _listed(piece),
                    )


def price_lines(instance: Instance, tables: PriceTables) -> Iterator[str]:
    """Yield the lines of the price file, in the compact layout if the plain one would be long."""
    ladders = tables.witness.ladders
    is_long = (
        tables.bands
        or sum(len(ladders[j].levels) for _, j, _ in priced_sizes(instance)) > MAX_LINES
    )
    return csv_lines((_by_table if is_long else _by_state)(instance, tables))
