"""How fare classes book: the law of each one's demand, and their order."""

from fractions import Fraction
from itertools import pairwise
from typing import Literal, TypeAlias

from certify.arithmetic.text import short_text
from certify.errors import InputError, quoted
from certify.reading.columns import Columns
from certify.reading.doubts import Groups

DemandLaw: TypeAlias = Literal["poisson"] | None
Order: TypeAlias = Literal["table", "fare"] | None


def require_known(demand: object, order: object) -> None:
    """Refuse a law of demand or an order that does not exist."""
    if demand not in (None, "poisson"):
        raise InputError(
            f"unknown demand {quoted(demand)}; give 'poisson' to ignore the column 'sd', or nothing"
        )
    if order not in (None, "table", "fare"):
        raise InputError(f"unknown order {quoted(order)}; choose table or fare")


def _fares(table: Columns, groups: Groups) -> dict[str, Fraction] | str:
    """Return each query's fare, if each is one class with a fixed one, or else why not."""
    fares = {}
    for name, (rows, *others) in groups.items():
        if others:
            return f"the query {quoted(name)} has several outcomes"
        if table.law[rows[0]]:
            return f"the reward in row {table.row[rows[0]]} is continuous"
        fares[name] = max(table.reward[i] for i in rows)
    return fares


def in_booking_order(table: Columns, groups: Groups, order: Order, notices: list[str]) -> Groups:
    """Return the queries as they arrive. Unless an order was chosen, say if it is an odd one."""
    if order == "table" or not (order or table.poisson):
        return groups
    fares = _fares(table, groups)
    if order:
        if isinstance(fares, str):
            raise InputError(
                f"--order fare needs one class with a fixed fare in each query, but {fares}"
            )
        return {name: groups[name] for name in sorted(fares, key=fares.__getitem__)}
    if not isinstance(fares, str):
        for (first, dear), (second, cheap) in pairwise(fares.items()):
            if cheap < dear:
                rows = table.row[groups[first][0][0]], table.row[groups[second][0][0]]
                notices.append(
                    "the classes book in the order of the rows, so row {} books before the cheaper "
                    "row {}; if the cheapest books first, give --order fare".format(*rows)
                )
                break
    return groups


def deviations_of(
    table: Columns, groups: Groups, counts: list[int], notices: list[str]
) -> tuple[Fraction | None, ...]:
    """Return each period's standard deviation, or nothing if all the demand is Poisson."""
    if table.sd.count(None) == len(table.sd):
        return ()
    deviations: list[Fraction | None] = []
    for (name, outcomes), count in zip(groups.items(), counts, strict=True):
        rows = [i for own in outcomes for i in own if table.sd[i] is not None]
        if len(outcomes) == 1 and len({table.sd[i] for i in rows}) > 1:
            raise InputError(
                f"row {table.row[rows[-1]]}: the class {quoted(name)} has two values of sd"
            )
        deviations += [table.sd[rows[0]] if rows else None] * count
    for row, mean, deviation in zip(table.row, table.probability, table.sd, strict=True):
        if deviation == 0 and mean.denominator > 1:
            notices.append(
                f"row {row} has an sd of 0, so its demand of {short_text(mean)} is rounded to the "
                "nearest whole number"
            )
            break
    return tuple(deviations) if deviations.count(None) < len(deviations) else ()
