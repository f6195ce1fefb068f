"""From a table's rows to its queries, their outcomes and their options."""

from fractions import Fraction
from typing import Any

from certify.arithmetic.sums import is_at_most_one, plain_sum
from certify.arithmetic.text import approximate_text, short_text
from certify.errors import InputError, quoted
from certify.model.instance import Option, Outcome, Query, Resource
from certify.model.laws import Law
from certify.reading.columns import Columns
from certify.reading.doubts import Groups
from certify.reading.sheets import NOT_AVAILABLE

ROUNDING = Fraction(1, 10**9)


def settle_na(table: Columns, notices: list[str]) -> Columns:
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


def grouped(table: Columns) -> Groups:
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


def scale_down(table: Columns, groups: Groups, rescale: bool) -> list[str]:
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


def options_of(table: Columns, resources: tuple[Resource, ...]) -> tuple[list[Any], list[int]]:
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


def query_of(name: str, outcomes: list[list[int]], table: Columns, options: list[Any]) -> Query:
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


def require_one_size(table: Columns, groups: Groups, options: list[Any]) -> None:
    """Refuse an outcome whose options have different sizes."""
    for rows in (rows for outcomes in groups.values() for rows in outcomes if len(rows) > 1):
        if len({options[i].size for i in rows if options[i]}) > 1:
            raise InputError(
                f"row {table.row[rows[-1]]}: its outcome has another size in an earlier row"
            )


def laws_of(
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
