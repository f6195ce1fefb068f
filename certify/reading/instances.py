"""The one reader of instances, shared by `lp`, `knapsack`, `simulate` and `value`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from certify.arithmetic.sums import is_at_most_one, plain_sum
from certify.arithmetic.text import approximate_text, short_text
from certify.errors import FileError, InputError, quoted
from certify.examples import NAMES, built_in, example_path
from certify.model.forecast import Forecast, Law
from certify.model.instance import Instance, Option, Outcome, Query, Resource
from certify.model.origin import Origin
from certify.model.validity import validated
from certify.progress import tracked
from certify.reading.columns import Columns, columns_of, name_of
from certify.reading.doubts import Groups, doubts
from certify.reading.files import is_standard_input
from certify.reading.headings import HEADINGS, NUMERIC, WantedColumns
from certify.reading.repeats import repeat_counts, repeated
from certify.reading.resources import Capacity, given_capacities, resources_of
from certify.reading.sheets import NOT_AVAILABLE
from certify.reading.sources import read_sheet

Source: TypeAlias = str | os.PathLike[str] | Iterable[Mapping[str, Any]]

ROUNDING = Fraction(1, 10**9)


@dataclass(frozen=True)
class ReadingOptions:
    """What the user says about a table: its headings, whether to rescale, and which resource."""

    columns: Mapping[str, Any] | None = None
    rescale: bool = False
    resource: str | None = None
    name: str | None = None  # of a source that is not a file


@dataclass(frozen=True)
class TableNeeds:
    """What a command needs from a table."""

    required: tuple[str, ...] = ("probability", "reward")
    unused: tuple[str, ...] = ()
    default_capacity: Fraction | None = None
    one_resource: bool = False  # then an option that is too large is an error


def _settle_na(table: Columns, notices: list[str]) -> Columns:
    """NA can name an outcome, such as North America. Where its rows cannot be one, it is blank."""
    if NOT_AVAILABLE.isdisjoint(table.outcome):
        return table
    rows = [i for i, name in enumerate(table.outcome) if name in NOT_AVAILABLE]
    queries = {table.query[i] for i in rows}
    one_chance = len({(table.query[i], table.probability[i]) for i in rows}) == len(queries)
    if one_chance and len({(table.query[i], table.resource[i]) for i in rows}) == len(rows):
        if len(rows) > len(queries):
            notices.append(f"{quoted(table.outcome[rows[0]])} was read as an outcome's name")
        return table
    return table._replace(outcome=[None if o in NOT_AVAILABLE else o for o in table.outcome])


def _groups(table: Columns) -> Groups:
    """Group the rows by query and then by outcome, each in order of first appearance."""
    queries: dict[str, dict[str | int, list[int]]] = {}
    chances, word = table.probability, "demand" if table.poisson else "probability"
    for i, (query, outcome) in enumerate(zip(table.query, table.outcome, strict=True)):
        rows = queries.setdefault(query, {}).setdefault(outcome or i, [])
        if rows and chances[rows[0]] is not chances[i] and chances[rows[0]] != chances[i]:
            raise InputError(
                f"row {table.row[i]}: outcome {quoted(outcome)} of query {quoted(query)} has "
                f"{word} {short_text(chances[i])}, but row {table.row[rows[0]]} has "
                f"{short_text(chances[rows[0]])}"
            )
        rows.append(i)
    return {name: list(outcomes.values()) for name, outcomes in queries.items()}


def _scale_down(table: Columns, groups: Groups, rescale: bool) -> list[str]:
    """Bring each query's probabilities down to a sum of 1 where that is allowed, and say so."""
    scaled = []
    for name, outcomes in groups.items():
        chances = [table.probability[rows[0]] for rows in outcomes]
        if is_at_most_one(list(map(Fraction.as_integer_ratio, chances))):
            continue
        total = plain_sum(chances)
        if total > 1 + ROUNDING and not rescale:
            remedy = "if that is rounding, write fractions such as 1/6, or give --rescale"
            if total > Fraction(11, 10):
                remedy = "the outcomes of a query exclude each other, and a percentage needs its %"
            raise InputError(
                f"row {table.row[outcomes[-1][0]]}: the probabilities of query {quoted(name)} sum "
                f"to {approximate_text(total, 12)}, more than 1; {remedy}"
            )
        scaled.append(name)
        over, under = total.as_integer_ratio()
        for rows, chance in zip(outcomes, chances, strict=True):
            p, q = chance.as_integer_ratio()
            table.probability[rows[0]] = Fraction(p * under, q * over)
    if not scaled:
        return []
    which = "were" if rescale else "by at most 1e-9 were taken as rounding and"
    return [
        f"probabilities that exceed 1 {which} scaled down, in {len(scaled):,} of the queries "
        f"(the first is {quoted(scaled[0])})"
    ]


def _options(table: Columns, resources: tuple[Resource, ...]) -> tuple[list[Any], list[int]]:
    """Return each row's option, or None, and the rows whose size exceeds their resource."""
    places = {resource.name: j for j, resource in enumerate(resources)}
    limits = [resource.capacity.as_integer_ratio() for resource in resources]
    options: list[Option | None] = []
    for name, reward, size in zip(table.resource, table.reward, table.size, strict=True):
        j, (p, q) = places.get(name), size.as_integer_ratio()
        fits = j is not None and p * limits[j][1] <= limits[j][0] * q
        options.append(Option(j, reward, size) if fits and j is not None else None)
    oversized = [
        i for i, option in enumerate(options) if not option and table.resource[i] in places
    ]
    return options, oversized


def _query(name: str, outcomes: list[list[int]], table: Columns, options: list[Any]) -> Query:
    """An outcome with no name is called by its position, unless another has that name."""
    given, built = {table.outcome[rows[0]] for rows in outcomes}, []
    for position, rows in enumerate(outcomes, 1):
        first = rows[0]
        if (label := table.outcome[first]) is None:
            label = str(position)
            while label in given:
                label += "'"
        if len(rows) == 1 and options[first]:
            kept = (options[first],)
        else:
            kept = tuple([options[i] for i in rows if options[i]])
        built.append(Outcome(label, table.probability[first], kept))
    return Query(name, tuple(built))


def _require_one_size(table: Columns, groups: Groups, options: list[Any]) -> None:
    for rows in (rows for outcomes in groups.values() for rows in outcomes if len(rows) > 1):
        if len({options[i].size for i in rows if options[i]}) > 1:
            raise InputError(
                f"row {table.row[rows[-1]]}: its outcome has another size in an earlier row"
            )


def _laws(
    table: Columns, groups: Groups, options: list[Any], counts: list[int]
) -> tuple[tuple[Law | None, ...], ...]:
    """Return each outcome's law, in every query that comes, or nothing if there is none."""
    if not any(table.law):
        return ()
    laws: list[tuple[Law | None, ...]] = []
    for outcomes, count in zip(groups.values(), counts, strict=True):
        for i in (i for rows in outcomes if len(rows) > 1 for i in rows if table.law[i]):
            raise InputError(
                f"row {table.row[i]}: the reward {quoted(str(table.law[i]))} is for an outcome "
                f"with one option, but outcome {quoted(table.outcome[i])} has several rows"
            )
        laws += [tuple(table.law[i] if options[i] else None for i, *_ in outcomes)] * count
    return tuple(laws) if any(map(any, laws)) else ()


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
    sheet = read_sheet(source, wanted)
    used = [name for name in HEADINGS if name not in purpose.unused]
    stand_in = "it is 1" if purpose.default_capacity == 1 and not capacity else None
    table = _settle_na(columns_of(sheet, wanted, used, stand_in), sheet.notices)
    resources = resources_of(
        table, capacity, layout.resource, purpose.default_capacity, only_one=purpose.one_resource
    )
    groups = _groups(table)
    notices = [*sheet.notices, *doubts(table, groups, sheet)]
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
    )
    notices += [] if table.poisson else _scale_down(table, groups, layout.rescale)
    options, oversized = _options(table, resources)
    if purpose.one_resource:
        if oversized:
            raise InputError(
                f"row {table.row[oversized[0]]}: the size {short_text(table.size[oversized[0]])} "
                f"is more than the capacity {short_text(resources[0].capacity)}"
            )
        _require_one_size(table, groups, options)
    if oversized:
        notices.append(
            "options larger than their resource can never be served and were left out: "
            f"{len(oversized):,} (the first is row {table.row[oversized[0]]})"
        )
    queries = [_query(*item, table, options) for item in tracked(groups.items(), "reading queries")]
    outline = Instance(resources, repeated(queries, counts), tuple(notices), origin)
    return Forecast(outline, _laws(table, groups, options, counts), table.poisson)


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
) -> Instance | Forecast:
    """Read an instance table, exactly.

    Args:
        source: A CSV, TSV, xlsx or JSON file; rows as mappings; or a pandas or polars frame.
        capacity: A number for every resource, or a mapping from names to numbers. It overrides
            the table's own.
        columns: The table's own heading for any of our columns, as in `{"size": "weight"}`.
        rescale: Whether to scale down a query's probabilities that sum to more than 1.

    Returns:
        An `Instance`, or a `Forecast` if there is a demand or a continuous reward.

    >>> read_instance([{"probability": "50%", "reward": 3}], capacity=2)
    Instance(queries=1, outcomes=1, resources=1)
    """
    return read_table(source, capacity, ReadingOptions(columns, rescale))


def as_instance(
    source: Instance | Forecast | Source,
    capacity: Capacity,
    columns: Mapping[str, Any] | None,
    rescale: bool,
) -> Instance | Forecast:
    """Return an instance as it is, or read one."""
    if not isinstance(source, Instance | Forecast):
        return read_instance(source, capacity, columns=columns, rescale=rescale)
    if capacity is not None:
        raise InputError("this instance has its capacities; give others to read_instance")
    if columns or rescale:
        raise InputError("this instance has been read; give columns and rescale to read_instance")
    return validated(source)
