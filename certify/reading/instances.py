"""The one reader of instances, shared by `lp`, `knapsack` and `simulate`."""

import os
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from certify.arithmetic.errors import InputError, nearest, quoted
from certify.arithmetic.exact import Number, positive
from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import approximate_text, short_text
from certify.policies.instance import Instance, Option, Outcome, Query, Resource
from certify.reading.cell_numbers import NumberReader
from certify.reading.files import FileError
from certify.reading.sheets import Sheet, read_sheet

Source: TypeAlias = str | os.PathLike[str] | Iterable[Mapping[str, Any]]
Capacity: TypeAlias = Number | Mapping[str | None, Number] | None

ROUNDING = Fraction(1, 10**9)
ONLY_RESOURCE = "resource"

_NUMERIC = ("probability", "reward", "size", "capacity")


@dataclass(frozen=True)
class Purpose:
    """What a command needs from a table."""

    columns: tuple[str, ...] = ("probability", "reward")
    default_capacity: Fraction | None = None
    one_resource: bool = False  # then `resource` picks it, and an option too large is an error
    resource: str | None = None


class _Row(NamedTuple):
    number: int
    query: str
    outcome: str | None
    resource: str
    probability: Fraction
    reward: Fraction
    size: Fraction
    capacity: Fraction | None


def _name(cell: Any) -> str:
    if cell is None:
        raise InputError("it is blank")
    if isinstance(cell, float) and cell.is_integer():  # spreadsheets and pandas turn 1 into 1.0
        return str(int(cell))
    return unicodedata.normalize("NFC", str(cell))


def _rows(sheet: Sheet, purpose: Purpose) -> list[_Row]:
    for name in purpose.columns:
        if name not in sheet.columns:
            seen = ", ".join(quoted(other, 20) for other in [*sheet.columns, *sheet.others][:10])
            raise InputError(f"the column '{name}' is missing; the header has {seen or 'no names'}")
    if not sheet.rows:
        raise InputError("it has a header but no rows")
    numeric = chain.from_iterable(sheet.columns.get(name, ()) for name in _NUMERIC)
    number = NumberReader(numeric, sheet.delimiter)

    def column(name: str, default: Any) -> Iterator[Any]:
        for row, cell in zip(sheet.rows, sheet.columns.get(name) or sheet.rows, strict=True):
            if name not in sheet.columns or (cell is None and name in ("outcome", "capacity")):
                yield default
                continue
            try:
                value = number(cell) if name in _NUMERIC else _name(cell)
            except InputError as error:
                raise InputError(f"row {row}: {name}: {error}") from None
            if isinstance(value, Fraction) and value.numerator < (name in ("size", "capacity")):
                rule = "negative" if value else "0, and must be positive"
                raise InputError(f"row {row}: the {name} {quoted(str(cell))} is {rule}")
            yield value

    queries = (
        column("query", None)
        if "query" in sheet.columns
        else map(str, range(1, len(sheet.rows) + 1))
    )
    defaults = (None, ONLY_RESOURCE, None, Fraction(0), Fraction(1), None)
    return list(map(_Row, sheet.rows, queries, *map(column, _Row._fields[2:], defaults)))


def _given_capacities(capacity: Capacity, names: Iterable[str]) -> dict[str, Fraction]:
    """Return the capacities that the caller sets. The key None stands for every other resource."""
    given = dict(capacity) if isinstance(capacity, Mapping) else {None: capacity}
    known, common = list(names), given.pop(None, None)
    result = {} if common is None else dict.fromkeys(known, positive(common, "the capacity"))
    for key, value in given.items():
        name = _name(key)
        if name not in known:
            raise InputError(f"the capacity names an unknown resource {nearest(name, known)}")
        result[name] = positive(value, f"the capacity of {quoted(name)}")
    return result


def _resources(rows: list[_Row], capacity: Capacity, purpose: Purpose) -> dict[str, Fraction]:
    first: dict[str, _Row] = {}  # each resource's first row, or its first with a capacity
    for row in rows:
        earlier = first.setdefault(row.resource, row)
        if earlier.capacity is None:
            first[row.resource] = earlier if row.capacity is None else row
        elif row.capacity is not None and row.capacity != earlier.capacity:
            raise InputError(
                f"row {row.number}: the capacity of {quoted(row.resource)} is "
                f"{short_text(row.capacity)}, but row {earlier.number} has "
                f"{short_text(earlier.capacity)}"
            )
    given, capacities = _given_capacities(capacity, first), {}
    if purpose.resource is not None:
        if purpose.resource not in first:
            raise InputError(f"unknown resource {nearest(purpose.resource, first)}")
        first = {purpose.resource: first[purpose.resource]}
    elif purpose.one_resource and len(first) > 1:
        raise InputError(
            f"it has {len(first)} resources, and this analysis is of one; choose it with "
            f"--resource, such as {quoted(next(iter(first)))}"
        )
    for name, row in first.items():
        value = given.get(name) or row.capacity or purpose.default_capacity
        if value is None:
            raise InputError(
                f"row {row.number}: the resource {quoted(name)} has no capacity; add a 'capacity' "
                "column or give --capacity"
            )
        capacities[name] = value
    return capacities


def _outcomes(rows: list[_Row]) -> dict[str, list[list[_Row]]]:
    """Group the rows by query and then by outcome, each in order of first appearance."""
    queries: dict[str, dict[str | int, list[_Row]]] = {}
    for row in rows:
        group = queries.setdefault(row.query, {}).setdefault(row.outcome or row.number, [])
        if group and group[0].probability != row.probability:
            raise InputError(
                f"row {row.number}: outcome {quoted(row.outcome)} of query {quoted(row.query)} has "
                f"probability {short_text(row.probability)}, but row {group[0].number} has "
                f"{short_text(group[0].probability)}"
            )
        group.append(row)
    return {name: list(groups.values()) for name, groups in queries.items()}


def _total(name: str, groups: list[list[_Row]]) -> Fraction:
    chances = [group[0].probability for group in groups]
    total = chances[0] if len(chances) == 1 else exact_sum(chances)
    if total.numerator > total.denominator and total > 1 + ROUNDING:
        raise InputError(
            f"row {groups[-1][0].number}: the probabilities of query {quoted(name)} sum to "
            f"{approximate_text(total, 12)}, more than 1"
        )
    return total


def _build(rows: list[_Row], capacities: dict[str, Fraction], purpose: Purpose) -> Instance:
    index = {name: i for i, name in enumerate(capacities)}
    queries, rescaled, oversized = [], [], []

    def options(group: list[_Row]) -> Iterator[Option]:
        kept = [row for row in group if row.resource in index]
        if purpose.one_resource and len({row.size for row in kept}) > 1:
            raise InputError(
                f"row {kept[-1].number}: its outcome has another size in an earlier row"
            )
        for row in kept:
            if row.size <= capacities[row.resource]:
                yield Option(index[row.resource], row.reward, row.size)
            elif purpose.one_resource:
                raise InputError(
                    f"row {row.number}: the size {short_text(row.size)} is more than the capacity "
                    f"{short_text(capacities[row.resource])}"
                )
            else:
                oversized.append(row.number)

    for name, groups in _outcomes(rows).items():
        total = _total(name, groups)
        if excess := total.numerator > total.denominator:
            rescaled.append(name)
        outcomes = (
            Outcome(
                group[0].outcome or str(position),
                group[0].probability / total if excess else group[0].probability,
                tuple(options(group)),
            )
            for position, group in enumerate(groups, 1)
        )
        queries.append(Query(name, tuple(outcomes)))

    notices = []
    if rescaled:
        notices.append(
            f"probabilities that exceed 1 by at most 1e-9 were taken as rounding and scaled down, "
            f"in {len(rescaled):,} of the queries (the first is {quoted(rescaled[0])})"
        )
    if oversized:
        notices.append(
            f"options larger than their resource can never be served and were left out: "
            f"{len(oversized):,} (the first is row {min(oversized)})"
        )
    resources = tuple(Resource(*item) for item in capacities.items())
    return Instance(resources, tuple(queries), tuple(notices))


def _near_misses(rows: list[_Row]) -> Iterator[str]:
    """Point out names that are kept apart though they differ only in case or spacing."""
    for column in ("query", "resource"):
        spellings: dict[str, str] = {}
        for name in dict.fromkeys(getattr(row, column) for row in rows):
            first = spellings.setdefault("".join(name.casefold().split()), name)
            if first != name:
                yield f"the {column} names {quoted(first)} and {quoted(name)} count as different"
                break


def read_for(purpose: Purpose, source: Source, capacity: Capacity = None) -> Instance:
    """Read an instance. An error names the file, the row and the cause."""
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    try:
        sheet = read_sheet(path or source)
        rows = _rows(sheet, purpose)
        instance = _build(rows, _resources(rows, capacity, purpose), purpose)
        return replace(instance, notices=(*sheet.notices, *_near_misses(rows), *instance.notices))
    except InputError as error:
        if path is None or isinstance(error, FileError):
            raise
        raise InputError(f"{path}: {error}") from None


def read_instance(source: Source, capacity: Capacity = None) -> Instance:
    """Read an instance from a CSV, TSV, xlsx or JSON file, rows as mappings, or a pandas frame.

    `capacity` is a number for every resource, or a mapping from names to numbers. It overrides
    the table's own. The result's `notices` say what was scaled or left out.

    >>> read_instance([{"probability": "50%", "reward": 3}], capacity=2)
    Instance(queries=1, outcomes=1, resources=1)
    """
    return read_for(Purpose(), source, capacity)
