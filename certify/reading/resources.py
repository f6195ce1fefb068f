"""A table's resources, and their capacities from the table or from the caller."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import TypeAlias

from certify.arithmetic.exact import Number, exact
from certify.arithmetic.text import short_text
from certify.errors import InputError, nearest, quoted
from certify.model.instance import Resource
from certify.reading.columns import Columns, name_of
from certify.reading.doubts import journey

Capacity: TypeAlias = Number | Mapping[str | None, Number] | None


def given_capacities(capacity: Capacity, names: Collection[str]) -> dict[str, Fraction]:
    """Return the capacities that the caller sets. The key None stands for every other resource."""

    def amount(value: object, label: str) -> Fraction:
        if (number := exact(value, label)) < 0:
            raise InputError(f"{label} is {short_text(number)}, and must not be negative")
        return number

    given = dict(capacity) if isinstance(capacity, Mapping) else {None: capacity}
    common = given.pop(None, None)
    result = {} if common is None else dict.fromkeys(names, amount(common, "the capacity"))
    for key, value in given.items():
        name = name_of(key)
        if name not in names:
            raise InputError(f"the capacity names an unknown resource {nearest(name, names)}")
        result[name] = amount(value, f"the capacity of {quoted(name)}")
    return result


def _stating_rows(table: Columns) -> dict[str, int]:
    """Return each resource's first row with a capacity, or else its first row."""
    first: dict[str, int] = {}
    for i, (name, capacity) in enumerate(zip(table.resource, table.capacity, strict=True)):
        stated = table.capacity[first.setdefault(name, i)]
        if capacity is None or capacity is stated:
            continue
        if stated is None:
            first[name] = i
        elif capacity != stated:
            raise InputError(
                f"row {table.row[i]}: the capacity of {quoted(name)} is {short_text(capacity)}, "
                f"but row {table.row[first[name]]} has {short_text(stated)}"
            )
    return first


def resources_of(
    table: Columns,
    capacity: Capacity,
    chosen: str | None,
    default: Fraction | None,
    *,
    only_one: bool,
) -> tuple[Resource, ...]:
    """Return every resource, or the `chosen` one. The caller's capacities override the table's."""
    first = _stating_rows(table)
    given = given_capacities(capacity, first)
    if chosen is not None:
        if chosen not in first:
            raise InputError(f"unknown resource {nearest(chosen, first)}")
        first = {chosen: first[chosen]}
    elif only_one and len(first) > 1:
        raise InputError(
            f"it has {len(first)} resources, and this analysis is of one; choose it with "
            f"--resource, such as {quoted(next(iter(first)))}"
        )
    resources = []
    for name, i in first.items():
        value = given.get(name, table.capacity[i])
        if value is None:
            value = default
        if value is None and (doubt := journey(name, first)):
            raise InputError(f"row {table.row[i]}: {doubt}")
        if value is None:
            raise InputError(
                f"row {table.row[i]}: the resource {quoted(name)} has no capacity; add a "
                "'capacity' column or give --capacity"
            )
        resources.append(Resource(name, value))
    return tuple(resources)
