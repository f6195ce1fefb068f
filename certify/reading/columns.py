"""From a sheet's cells to names and exact numbers, with a notice for each choice that is made."""

import re
import unicodedata
from collections.abc import Callable, Collection
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from certify.errors import InputError, quoted
from certify.model.laws import Law
from certify.progress import tracked
from certify.reading.cell_numbers import NumberReader, Percentage, Unreadable
from certify.reading.chosen_columns import note_ignored, settle_headings, unit_of
from certify.reading.headings import (
    NUMERIC,
    SUMMED,
    WantedColumns,
)
from certify.reading.laws import law_in, parameters_in, poisson_mean
from certify.reading.sheets import NOT_AVAILABLE, Sheet, is_text, shown

ONLY_RESOURCE = "resource"

_NEGATIVE = re.compile(r"[-−][$£€¥] ?[\d.,]+|[$£€¥]? ?\([$£€¥]?[\d.,]+\)")  # as accounts write it


class Columns(NamedTuple):
    """A table with every column filled in. `row` has the rows' numbers in their source.

    `probability` holds the demands of a `poisson` table, and `reward` the mean of a `law`.
    """

    row: list[int]
    query: list[str]
    outcome: list[str | None]
    resource: list[str]
    probability: list[Fraction]
    reward: list[Fraction]
    size: list[Fraction]
    capacity: list[Fraction | None]
    repeat: list[Fraction | None]
    law: list[Law | None]
    sd: list[Fraction | None]
    poisson: bool


def name_of(cell: Any) -> str:
    """Return a cell as the name of a query, an outcome or a resource."""
    if isinstance(cell, float) and cell.is_integer():  # spreadsheets and pandas turn 1 into 1.0
        return str(int(cell))
    return unicodedata.normalize("NFC", str(cell))


def _drop_totals(sheet: Sheet, number: NumberReader) -> None:
    """Leave out rows that are labelled as totals and hold the sums of the rows above them."""
    if not sheet.totals:
        return

    def value(cell: Any) -> Fraction | None:
        with suppress(InputError):
            return number(cell)
        return None

    labelled = [i for i, row in enumerate(sheet.rows) if row in sheet.totals]
    summed = [sheet.columns[name] for name in SUMMED if name in sheet.columns]
    values = [list(map(value, cells)) for cells in summed]
    sums: list[list[Fraction]] = []
    for column in values:
        terms = (
            Fraction(0 if n in sheet.totals else v or 0)
            for n, v in zip(sheet.rows, column, strict=True)
        )
        sums.append(list(accumulate(terms, initial=Fraction(0))))

    def is_sum(i: int, start: int) -> bool:
        pairs = [(v[i], s[i] - s[start]) for v, s in zip(values, sums, strict=True)]
        return start < i and all(v is None or abs(v - s) * 10**9 <= abs(s) for v, s in pairs)

    starts = [0, *(i + 1 for i in labelled)]
    totals = {i for i, at in zip(labelled, starts, strict=False) if is_sum(i, at) or is_sum(i, 0)}
    for found, what in (
        (totals, "sums the rows above it, and was left out with any others like it"),
        (set(labelled) - totals, "looks like a total but is not their sum, and was read as data"),
    ):
        if found:
            row = sheet.rows[min(found)]
            sheet.notices.append(f"row {row} ({quoted(sheet.totals[row])}) {what}")
    sheet.keep([i not in totals for i in range(len(sheet.rows))])


def _converted(sheet: Sheet, name: str, convert: Callable[[Any], Any]) -> list[Any]:
    """Convert a column. Equal texts are converted once, to one object. An error names the row."""
    cells, blanks = sheet.columns[name], NOT_AVAILABLE if name in NUMERIC else ()
    all_text = is_text(cells)
    distinct, results = list(dict.fromkeys(cells)) if all_text else cells, []
    try:
        for cell in tracked(distinct, f"reading {name}"):
            if isinstance(cell, Unreadable):
                raise InputError(f"{name}: {cell.reason}")
            is_blank = cell is None or (isinstance(cell, str) and cell in blanks)
            results.append(_blank(name) if is_blank else convert(cell))
    except InputError as error:
        position = cells.index(distinct[len(results)]) if all_text else len(results)
        row = shown(
            sheet.columns[n][position] for n in sorted(sheet.places, key=sheet.places.__getitem__)
        )
        raise InputError(f"row {sheet.rows[position]}: {error}; the row reads {row}") from None
    if len(distinct) == len(cells):
        return results
    return list(map(dict(zip(distinct, results, strict=True)).__getitem__, cells))


def _blank(name: str) -> Any:
    if name not in ("outcome", "capacity", "sd", "repeat"):
        raise InputError(f"{name}: it is blank")
    return None


def has_percent_sign(cell: Any) -> bool:
    """Whether a cell is shown as a percentage."""
    return isinstance(cell, Percentage) or (isinstance(cell, str) and cell.endswith("%"))


def _note_percentages(sheet: Sheet, values: list[Fraction]) -> None:
    pairs = zip(sheet.columns["probability"], values, strict=True)
    if divided := [value for cell, value in pairs if not has_percent_sign(cell)]:
        notice = "the probabilities were read as percentages, as their heading says"
        if 0 < max(divided) * 100 <= 1:
            notice += (
                ", but no percentage exceeds 1; if they are fractions of 1 already, take the % out "
                "of the heading"
            )
        sheet.notices.append(notice)


def _written(sheet: Sheet, name: str, values: list[Any]) -> list[Any]:
    """Return a column's numbers as they are written, with each law's parameters apart."""
    cells = sheet.columns[name]
    if name != "demand" and Law not in map(type, values):
        return cells
    return [piece for cell in cells for piece in parameters_in(cell, sheet.delimiter)]


def _numbers(sheet: Sheet, name: str, number: NumberReader) -> list[Any]:
    in_percent = name == "probability" and unit_of(sheet, name) == "%"

    def convert(cell: Any) -> Fraction | Law:
        try:
            value = number((name == "demand" and poisson_mean(cell)) or cell)
        except InputError as error:
            law = law_in(cell, number, sheet.delimiter) if name == "reward" else None
            if isinstance(law, Law) and min(law.parameters) >= 0:
                return law
            if law is None and not (isinstance(cell, str) and _NEGATIVE.fullmatch(cell)):
                raise InputError(f"{name}: {error}") from None
            value = law if isinstance(law, Fraction) else Fraction(-1)
        if value.numerator < 0:
            why = "; only rewards are maximised, so a cost cannot be stated" * (name == "reward")
            raise InputError(f"the {name} {quoted(str(cell))} is negative{why}")
        if name == "repeat" and value.denominator != 1:
            raise InputError(f"the repeat {quoted(str(cell))} is not a whole number")
        return value / 100 if in_percent and not has_percent_sign(cell) else value

    values = _converted(sheet, name, convert)
    if in_percent:
        _note_percentages(sheet, values)
    elif name != "probability" and (cell := number.doubtful(_written(sheet, name, values))):
        sheet.notices.append(
            f"the {name} {quoted(cell)} was read with a decimal mark, but every mark in its column "
            "has three digits after it; if they mark thousands, take them out"
        )
    return values


def columns_of(
    sheet: Sheet, wanted: WantedColumns, used: Collection[str], capacity: str | None
) -> Columns:
    """Read the `used` columns. `capacity` describes the default that stands in for that one."""
    settle_headings(sheet, wanted, used)
    note_ignored(sheet, used, capacity)
    numeric = [sheet.columns[name] for name in NUMERIC if name in sheet.columns]
    number = NumberReader(numeric, sheet.delimiter)
    _drop_totals(sheet, number)
    if not sheet.rows:
        raise InputError("it has a header but no rows")

    def column(name: str, default: Any) -> list[Any]:
        if name not in sheet.columns or name not in used:
            return [default] * len(sheet.rows)
        return (
            _numbers(sheet, name, number) if name in NUMERIC else _converted(sheet, name, name_of)
        )

    positions = range(1, len(sheet.rows) + 1)
    poisson = "demand" in sheet.columns
    if poisson and "demand" not in used:
        raise InputError(
            "the column 'probability' is missing, and only value and simulate take a 'demand' in "
            "its place; if that holds probabilities, give --column probability=HEADING"
        )
    chances, paid = (
        column("demand" if poisson else "probability", None),
        column("reward", Fraction(0)),
    )
    columns = Columns(
        row=sheet.rows,
        query=column("query", None) if "query" in sheet.columns else list(map(str, positions)),
        outcome=column("outcome", None),
        resource=column("resource", ONLY_RESOURCE),
        probability=chances,
        reward=[r.mean if type(r) is Law else r for r in paid],
        size=column("size", Fraction(1)),
        capacity=column("capacity", None),
        repeat=column("repeat", None),
        law=[r if type(r) is Law else None for r in paid],
        sd=column("sd", None),
        poisson=poisson,
    )
    sheet.notices += number.notices()
    return columns
