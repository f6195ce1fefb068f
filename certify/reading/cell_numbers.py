"""Numbers in cells, where a comma or a point may mark decimals or thousands."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from certify.arithmetic.exact import exact
from certify.errors import InputError, quoted

_CURRENCY = (
    r"[A-Z]{0,3}[$£¥\u20a0-\u20c0฿]|USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|BRL|CAD|AUD|NZD|SEK|NOK|DKK"
    r"|PLN|CZK|HUF|MXN|ZAR|SGD|HKD|KRW|TRY|AED|(?:Rs|Fr|kr)\.?|zł|Kč|Ft|円|元"
)
_MONEY = re.compile(rf"({_CURRENCY})?\s*+(.*?)({_CURRENCY})?", re.DOTALL)
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ \u00a0\u202f'’]\d{3})+(?:[.,]\d+)?")
_INDIAN = re.compile(r"[1-9]\d?(?:,\d\d)+,\d{3}(?:\.\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}\s*%?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?\s*%?")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?\s*%?")
_OTHER = {".": ",", ",": "."}


class Percentage(float):
    """A spreadsheet's number that it shows with a % sign, so that 0.5 appears as 50%."""


@dataclass(frozen=True)
class Unreadable:
    """A cell that is an error if it is needed."""

    reason: str

    def __str__(self) -> str:
        return "?"


def _bare(text: str) -> tuple[str, str | None]:
    """Split off the currency, and remove spaces or apostrophes between thousands."""
    money = _MONEY.fullmatch(text)
    number, currency = (money[2].strip(), money[1] or money[3]) if money else (text, None)
    return re.sub(r"[^\d.,+-]", "", number) if _SPACED.fullmatch(number) else number, currency


def _decimal_mark(text: str) -> str | None:
    """Return the decimal mark that `text` shows beyond doubt, if it shows one."""
    if _EITHER.fullmatch(text):
        return None
    if _INDIAN.fullmatch(text):
        return "."
    if match := _GROUPED.fullmatch(text):
        return _OTHER[match[1]]
    match = _DECIMAL.fullmatch(text)
    return match[1] if match else None


class NumberReader:
    """Reads one table's numbers. Its other cells settle what 1,234 or 1.234 means, or it stops."""

    def __init__(self, columns: Sequence[Sequence[Any]], delimiter: str | None) -> None:
        self._columns, self._delimiter = columns, delimiter
        self._read: dict[tuple[type, Any], Fraction] = {}
        self._currencies: dict[str, None] = {}

    @cached_property
    def _marks(self) -> set[str | None]:
        texts = {cell for column in self._columns for cell in column if isinstance(cell, str)}
        return {_decimal_mark(_bare(text)[0]) for text in texts} - {None}

    def _settle(self, cell: str, sign: str) -> str:
        """Return the decimal mark of a number whose one `sign` has three digits after it."""
        text, currency = _bare(cell)
        if len(self._marks) == 1:
            return "." if "." in self._marks else ","
        usual = "," if self._delimiter == ";" else "."
        # Money seldom has three decimals.
        has_decimals = currency is None or (cell[0] in "$£" and self._delimiter == ",")
        if not self._marks and sign == usual and has_decimals:
            return sign
        is_written_so = self._delimiter in (",", ";") or (sign == "," and cell[0] in "$£")
        if not self._marks and currency and sign != usual and is_written_so:
            return _OTHER[sign]  # neither money nor this delimiter goes with such decimals
        whole, decimals = text.split(sign)
        raise InputError(
            f"{quoted(cell)} is ambiguous here, as its '{sign}' could mark decimals or thousands; "
            f"write {whole}{decimals} or {whole}{sign}{decimals[:3]}0{decimals[3:]}"
        )

    def _parse(self, cell: str) -> Fraction:
        whole, _, decimals = cell.partition(".")
        digits = whole + decimals
        # Three decimals could be thousands. Any other plain number is read at once.
        if len(decimals) != 3 and len(digits) < 60 and digits.isascii() and digits.isdigit():
            return Fraction(int(digits), 10 ** len(decimals))
        text, currency = _bare(cell)
        if currency:
            self._currencies[currency] = None
            if text in ("-", "–", "—"):  # how the accounting format shows zero
                return Fraction(0)
        either = _EITHER.fullmatch(text)
        mark = self._settle(cell, either[1]) if either else _decimal_mark(text)
        return exact(text.replace(_OTHER[mark], "").replace(mark, ".") if mark else text or cell)

    def __call__(self, cell: Any) -> Fraction:
        if isinstance(cell, str):
            return self._parse(cell)
        if type(cell) in (int, float):  # so that equal numbers are one object, as equal texts are
            key = (type(cell), cell)
            if key not in self._read:
                self._read[key] = exact(cell)
            return self._read[key]
        if isinstance(cell, datetime.date):
            raise InputError("it is a date; a spreadsheet may have made one of a fraction like 1/2")
        return exact(cell)

    def doubtful(self, cells: Iterable[Any]) -> str | None:
        """Return a cell that was read as decimals, if all its column's marks could be thousands."""
        found = None
        for cell in cells:
            if isinstance(cell, str) and ("." in cell or "," in cell):
                text = _bare(cell)[0]
                if either := _EITHER.fullmatch(text):
                    is_decimal = (
                        not text.endswith("%") and self._settle(cell, either[1]) == either[1]
                    )
                    found = found or (cell if is_decimal else None)
                elif _DECIMAL.fullmatch(text):
                    return None
        return found

    def notices(self) -> Iterator[str]:
        """Say what was in doubt among the numbers read so far."""
        if len(self._currencies) > 1:
            first, second, *_ = self._currencies
            yield f"amounts in {first} and in {second} were read as one currency"
