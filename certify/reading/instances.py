"""The one reader of instances, shared by `lp`, `knapsack`, `simulate` and `value`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from certify.arithmetic.text import short_text
from certify.errors import FileError, InputError
from certify.examples import NAMES, built_in, example_path
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.model.origin import Origin
from certify.model.validity import deviation_fault, validated
from certify.progress import tracked
from certify.reading.booking import DemandLaw, Order, deviations_of, in_booking_order, require_known
from certify.reading.columns import columns_of, name_of
from certify.reading.doubts import doubts
from certify.reading.files import is_standard_input
from certify.reading.grouping import (
    grouped,
    laws_of,
    options_of,
    query_of,
    require_one_size,
    scale_down,
    settle_na,
)
from certify.reading.headings import HEADINGS, NUMERIC, WantedColumns
from certify.reading.other_models import other_models
from certify.reading.repeats import repeat_counts, repeated
from certify.reading.resources import Capacity, given_capacities, resources_of
from certify.reading.sources import read_sheet

Source: TypeAlias = str | os.PathLike[str] | Iterable[Mapping[str, Any]] | Mapping[str, Any]


@dataclass(frozen=True)
class ReadingOptions:
    """What the user says about a table: its headings, and how to take its numbers."""

    columns: Mapping[str, Any] | None = None
    rescale: bool = False
    resource: str | None = None
    name: str | None = None  # of a source that is not a file
    demand: DemandLaw = None
    order: Order = None


@dataclass(frozen=True)
class TableNeeds:
    """What a command needs from a table."""

    required: tuple[str, ...] = ("probability", "reward")
    unused: tuple[str, ...] = ()
    default_capacity: Fraction | None = None
    one_resource: bool = False  # then an option that is too large is an error


def _range(column: list[Fraction]) -> tuple[Fraction, Fraction]:
    pairs = set(map(Fraction.as_integer_ratio, column))
    # Scaled to whole numbers, all but the nearest are ruled out far sooner than as fractions.
    keyed = [((p << 64) // q, p, q) for p, q in pairs]
    low, high = min(keyed)[0], max(keyed)[0]
    ends = [Fraction(p, q) for key, p, q in keyed if key in (low, high)]
    return min(ends), max(ends)


def _described(source: Any) -> str:
    if not isinstance(source, Path):
        return "a frame" if hasattr(source, "columns") else "rows from Python"
    if source.parent == example_path(NAMES[0]).parent:
        return built_in(source.stem)
    return "standard input" if is_standard_input(source) else str(source)


def _read(source: Any, purpose: TableNeeds, capacity: Capacity, layout: ReadingOptions) -> Forecast:
    wanted = WantedColumns.read(purpose.required, layout.columns)
    require_known(layout.demand, layout.order)
    sheet = read_sheet(source, wanted)
    unused = {*purpose.unused, *(["sd"] if layout.demand or "demand" in purpose.unused else [])}
    used = [name for name in HEADINGS if name not in unused]
    stand_in = "it is 1" if purpose.default_capacity == 1 and not capacity else None
    table = settle_na(columns_of(sheet, wanted, used, stand_in), sheet.notices)
    resources = resources_of(
        table, capacity, layout.resource, purpose.default_capacity, only_one=purpose.one_resource
    )
    groups = grouped(table)
    notices = [*sheet.notices, *doubts(table, groups, sheet, in_order=layout.order != "fare")]
    notices += other_models(table, sheet) if "reward" in used else ()
    groups = in_booking_order(table, groups, layout.order, notices)
    counts = repeat_counts(table, groups, notices)
    if "size" not in used and {name_of(c) for c in sheet.columns.get("size", ())} - {"1", "1.0"}:
        notices.append(
            "the sizes are ignored, as each query takes one unit here; see certify knapsack"
        )
    if len(given_capacities(capacity, set(table.resource))) >= len(set(table.resource)):
        used.remove("capacity")  # the caller has set them all
    read = [name for name in used if name in sheet.places]
    stated = [room for _, room in resources if room != purpose.default_capacity or room == 1]
    numbers = table._asdict() | {
        "capacity": stated,
        "demand": table.probability,
        "reward": table.reward + [x for law in set(table.law) if law for x in law.parameters],
        "sd": [deviation for deviation in table.sd if deviation is not None],
        "repeat": [count for count in table.repeat if count is not None],
    }
    ranges = {name: _range(numbers[name]) for name in read if name in NUMERIC and numbers[name]}
    origin = Origin(
        layout.name or _described(source),
        sheet.title,
        len(table.row),
        sum(counts),
        len(resources),
        {name: sheet.heading(sheet.places[name]) for name in read},
        tuple(map(sheet.heading, sheet.others(used))),
        ranges,
        tuple(filter(None, dict.fromkeys(table.law))),
    )
    notices += [] if table.poisson else scale_down(table, groups, layout.rescale)
    options, oversized = options_of(table, resources)
    if purpose.one_resource:
        if oversized:
            raise InputError(
                f"row {table.row[oversized[0]]}: the size {short_text(table.size[oversized[0]])} "
                f"is more than the capacity {short_text(resources[0].capacity)}"
            )
        require_one_size(table, groups, options)
    if oversized:
        notices.append(
            "options larger than their resource can never be served and were left out: "
            f"{len(oversized):,} (the first is row {table.row[oversized[0]]})"
        )
    queries = [
        query_of(*item, table, options) for item in tracked(groups.items(), "reading queries")
    ]
    deviations = deviations_of(table, groups, counts, notices)
    outline = Instance(resources, repeated(queries, counts), tuple(notices), origin)
    forecast = Forecast(outline, laws_of(table, groups, options, counts), table.poisson, deviations)
    if deviations and (fault := deviation_fault(forecast)):
        raise InputError(f"{fault}; to ignore the column 'sd', give --demand poisson")
    return forecast


def read_for(
    purpose: TableNeeds, source: Source, capacity: Capacity, layout: ReadingOptions
) -> Forecast:
    """Read a table; a finite one is just the `outline`. An error names the file, row and cause."""
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    try:
        return _read(path or source, purpose, capacity, layout)
    except InputError as error:
        if path is None or isinstance(error, FileError):
            raise
        raise InputError(f"{path}: {error}") from None


def read_table(source: Source, capacity: Capacity, layout: ReadingOptions) -> Instance | Forecast:
    """Read a table for `value` or `simulate`. It is an instance if it is finite."""
    forecast = read_for(TableNeeds(), source, capacity, layout)
    return forecast if forecast.poisson or forecast.laws else forecast.outline


def read_instance(
    source: Source,
    capacity: Capacity = None,
    *,
    columns: Mapping[str, Any] | None = None,
    rescale: bool = False,
    demand: DemandLaw = None,
    order: Order = None,
) -> Instance | Forecast:
    """Read an instance table, exactly.

    Args:
        source: A CSV, TSV, xlsx or JSON file; rows as mappings; a mapping of columns; or a pandas
            or polars frame.
        capacity: A number for every resource, or a mapping from names to numbers. It overrides
            the table's own.
        columns: The table's own heading for any of our columns, as in `{"size": "weight"}`.
        rescale: Whether to scale down a query's probabilities that sum to more than 1.
        demand: "poisson" ignores a column `sd`, which otherwise makes a class's demand normal.
        order: "fare" has the classes book from the cheapest to the dearest. By default, and with
            "table", they book in the order of the rows.

    Returns:
        An `Instance`, or a `Forecast` if there is a demand or a continuous reward.

    >>> read_instance([{"probability": "50%", "reward": 3}], capacity=2)
    Instance(queries=1, outcomes=1, resources=1)
    """
    return read_table(
        source, capacity, ReadingOptions(columns, rescale, demand=demand, order=order)
    )


class JustRead(NamedTuple):
    """What `read_table` has just returned, which need not be validated a second time."""

    model: Instance | Forecast


def as_instance(
    source: Instance | Forecast | JustRead | Source, capacity: Capacity, layout: ReadingOptions
) -> Instance | Forecast:
    """Return an instance as it is, or read one."""
    if isinstance(source, JustRead):
        return source.model
    if not isinstance(source, Instance | Forecast):
        return read_table(source, capacity, layout)
    if capacity is not None:
        raise InputError("this instance has its capacities; give others to read_instance")
    if layout.columns or layout.rescale or layout.demand or layout.order:
        raise InputError(
            "this instance has been read; give columns, rescale, demand and order to read_instance"
        )
    return validated(source)
