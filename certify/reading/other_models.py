"""Tables that may mean another model than the one that was read. Each notice names that model."""

import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from certify.arithmetic.text import counted
from certify.errors import InputError, quoted
from certify.reading.cell_numbers import NumberReader
from certify.reading.chosen_columns import unit_of
from certify.reading.columns import Columns, has_percent_sign
from certify.reading.headings import SYNONYMS, folded, stem_and_unit
from certify.reading.sheets import Sheet

_REPEATS = re.compile(
    r"(n|no\.?|num(ber)?|#)?_?(of)?_?"
    r"(repeat\w*|repetitions?|reps?|count|times|copies|periods|draws|rounds|trials|horizon)|n"
)
_SPREADS = re.compile(r"(demand\W?|demand_)?(var(iance)?|cv|coefficientofvariation)\W?")
_COUNTS = ("demand", *SYNONYMS["demand"], "bookings", "requests", "passengers")


def _ignored(table: Columns, sheet: Sheet) -> Iterator[str]:
    """Name what an ignored column would do if it were used."""
    for place in sheet.others():
        heading, stem = sheet.heading(place), stem_and_unit(sheet.heading(place))[0]
        if stem == "n" and place not in sheet.numeric:  # it only counts the rows
            continue
        if _REPEATS.fullmatch(stem) and "repeat" not in sheet.columns:
            yield (
                f"each query comes once; if {quoted(heading)} says how many times it comes in a "
                f"row, give --column repeat={quoted(heading, 100)}"
            )
        elif table.poisson and "sd" not in sheet.columns and _SPREADS.fullmatch(folded(heading)):
            yield (
                f"the demand is Poisson, and {quoted(heading)} is not used; for normal demand, add "
                "a column 'sd' with the standard deviation"
            )
        elif not table.poisson and stem in _COUNTS:
            yield (
                f"{quoted(heading)} is ignored beside a probability, so each row is one request; a "
                "histogram of demand cannot be stated, but its mean and standard deviation can, as "
                "the columns 'demand' and 'sd' with no probability"
            )


def _totals(table: Columns, sheet: Sheet) -> Iterator[str]:
    """A reward that is another column times the demand is the revenue of a whole class."""
    weight = "demand" if table.poisson else "probability"
    for place, cells in sheet.samples.items():
        number = NumberReader([list(cells.values())], sheet.delimiter)
        rows = [(i, cells[n]) for i, n in enumerate(table.row[: len(cells)]) if n in cells]
        with suppress(InputError):
            products = [(table.reward[i], number(cell) * table.probability[i]) for i, cell in rows]
            is_product = all(abs(paid - product) * 200 <= paid for paid, product in products)
            if is_product and any(table.reward[i] and table.probability[i] != 1 for i, _ in rows):
                other = sheet.heading(place)
                yield (
                    f"the reward is {quoted(other)} times the {weight}, to within 0.5% in the "
                    f"{counted(len(rows), 'row')} compared, but it is read as what one request "
                    f"pays; if {quoted(other)} is that, give --column reward={quoted(other, 100)}"
                )
                return


def _shares(table: Columns, sheet: Sheet) -> Iterator[str]:
    is_percent = unit_of(sheet, "demand") == "%" or any(
        map(has_percent_sign, sheet.columns["demand"])
    )
    total = sum(table.probability, Fraction(0)) if 1 < len(table.row) < 1000 else 0
    if is_percent:
        seen = "a demand is a percentage"
    elif 0.99 <= total <= 1.01:
        seen = "the demands sum to 1" if total == 1 else "the demands sum to about 1"
    else:
        return
    yield (
        f"{seen}, but a share is not a count, and each was read as a mean number of requests; "
        "multiply shares by the total demand, or give --column probability=HEADING if each is the "
        "chance of one request"
    )


def _rates(table: Columns, sheet: Sheet) -> Iterator[str]:
    for law, cell in zip(table.law, sheet.columns["reward"], strict=True):
        if law and law.name == "exponential" and "/" in cell and law.mean.numerator == 1:
            yield (
                f"the reward {quoted(cell)} has the mean {law.mean}; if that is a rate, write "
                f"exponential({law.mean.denominator})"
            )
            return


def other_models(table: Columns, sheet: Sheet) -> Iterator[str]:
    """Yield a notice for each other model that a table with rewards may mean."""
    yield from _ignored(table, sheet)
    yield from _totals(table, sheet)
    if table.poisson:
        yield from _shares(table, sheet)
    if any(table.law):
        yield from _rates(table, sheet)
