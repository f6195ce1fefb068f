"""Numbers in cells, where a comma or a point may mark decimals or thousands."""

import datetime
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from certify.arithmetic.errors import InputError, quoted
from certify.arithmetic.exact import exact

_AROUND = re.compile(r"^[$€£¥]\s*|\s*[$€£¥]$")
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ \u00a0\u202f'’]\d{3})+(?:[.,]\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}\s*%?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?\s*%?")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?\s*%?")
_OTHER = {".": ",", ",": "."}


def _bare(text: str) -> str:
    """Remove a currency sign, and spaces or apostrophes between thousands."""
    text = _AROUND.sub("", text)
    return re.sub(r"[^\d.,+-]", "", text) if _SPACED.fullmatch(text) else text


def _decimal_mark(text: str) -> str | None:
    """Return the decimal mark that `text` shows beyond doubt, if it shows one."""
    if _EITHER.fullmatch(text):
        return None
    if match := _GROUPED.fullmatch(text):
        return _OTHER[match[1]]
    match = _DECIMAL.fullmatch(text)
    return match[1] if match else None


class NumberReader:
    """Reads one table's numbers. Its other cells settle what 1,234 or 1.234 means, or it stops."""

    def __init__(self, cells: Iterable[Any], delimiter: str | None) -> None:
        texts = {cell for cell in cells if isinstance(cell, str)}
        self._marks = {_decimal_mark(_bare(text)) for text in texts} - {None}
        self._semicolons = delimiter == ";"
        self._read: dict[str, Fraction] = {}

    def _settle(self, text: str, sign: str) -> str:
        """Return the decimal mark of a number whose one `sign` has three digits after it."""
        marks = self._marks or {"," if self._semicolons else "."}
        if marks == {sign}:
            return sign
        if self._marks == {"."}:
            return "."
        whole, decimals = text.split(sign)
        raise InputError(
            f"{quoted(text)} is ambiguous here, as its '{sign}' could mark decimals or thousands; "
            f"write {whole}{decimals} or {whole}{sign}{decimals[:3]}0{decimals[3:]}"
        )

    def __call__(self, cell: Any) -> Fraction:
        if cell is None:
            raise InputError("it is blank")
        if isinstance(cell, datetime.date):
            raise InputError("it is a date; a spreadsheet may have made one of a fraction like 1/2")
        if not isinstance(cell, str):
            return exact(cell)
        if cell not in self._read:
            text = _bare(cell)
            either = _EITHER.fullmatch(text)
            mark = self._settle(text, either[1]) if either else _decimal_mark(text)
            if mark:
                text = text.replace(_OTHER[mark], "").replace(mark, ".")
            self._read[cell] = exact(text)
        return self._read[cell]
