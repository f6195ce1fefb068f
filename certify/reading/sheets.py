"""From rows of cells to named columns: finding the header, and noting what is left out."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, compress, islice, pairwise, zip_longest
from numbers import Real
from typing import Any, TypeAlias

from certify.arithmetic.text import counted
from certify.errors import InputError, quoted
from certify.progress import tracked
from certify.reading.headings import HEADINGS, NUMERIC, WantedColumns

MAX_ROWS = 1_000_000
HEADER_SEARCH = 50  # rows
NOT_AVAILABLE = frozenset({"NA", "N/A", "n/a", "na", "NaN", "nan", "NULL", "null", "<NA>", "None"})

Row: TypeAlias = tuple[int, Sequence[Any]]  # its number, and its cells

_BLANKS = NOT_AVAILABLE | {None}
_CHUNK = 10_000
_SAMPLED = 200
_TOTAL = re.compile(r"(grand |sub-?)?totals?( .*)?:?|.* total|sum:?|summe|gesamt|σ", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(average|avg|mean|median|max(imum)?|min(imum)?|std|std?\.? ?dev|count|overall)[.:]?",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+$£€]?[\d.,]*\d([eE][+-]?\d+)? ?[%€]?")
_DATA = re.compile(r"[\d.,/%\s]*\d[\d.,/%\s]*")


@dataclass
class Sheet:
    """The known columns of a table, in which a blank cell is None. `rows` has each row's number."""

    header: Sequence[Any]
    places: dict[str, int]
    delimiter: str | None
    columns: dict[str, list[Any]]
    rows: list[int] = field(default_factory=list)
    filled: set[int] = field(default_factory=set)  # the places of the columns that hold anything
    totals: dict[int, str] = field(default_factory=dict)  # rows labelled as a total, by number
    statistics: dict[int, str] = field(default_factory=dict)  # and as an average or the like
    named_statistics: dict[int, str] = field(default_factory=dict)  # the same, as a row's name
    numeric: set[int] = field(default_factory=set)  # the places of other columns with numbers
    samples: dict[int, dict[int, Any]] = field(default_factory=dict)  # their first cells, by row
    commented: list[int] = field(default_factory=list)  # rows that start as a comment does
    notices: list[str] = field(default_factory=list)
    title: str | None = None  # of a workbook's sheet

    def heading(self, place: int) -> str:
        """Return the heading of a column, or words for one that has none."""
        name = self.header[place] if place < len(self.header) else None
        return f"(column {place + 1})" if name is None else str(name)

    def others(self, used: Iterable[str] = HEADINGS) -> list[int]:
        """Return the places of the columns that hold something and stand for none of these."""
        return sorted(self.filled - {self.places.get(name) for name in used})

    def note_set_aside(self, rows: Iterable[int], how: str) -> None:
        """Give a notice if any of these rows was read, though its author may not mean it to be."""
        if found := sorted(set(rows).intersection(self.rows)):
            self.notices.append(
                f"row {found[0]} is {how}, and was read as data "
                f"({counted(len(found), 'such row')}); delete a row to leave it out"
            )

    def keep(self, wanted: Sequence[bool]) -> None:
        """Keep only these rows."""
        self.rows = list(compress(self.rows, wanted))
        self.columns = {name: list(compress(c, wanted)) for name, c in self.columns.items()}


def cleaned(value: Any) -> Any:
    """Return a cell without the spaces around it, or None if it is blank."""
    if isinstance(value, str):
        if value.isascii():
            return value.strip() or None
        return value.replace("\xa0", " ").strip().strip("\ufeff\u200b") or None
    return value


def top_rows(rows: Iterable[Row]) -> list[Row]:
    """Return the rows that could be the header."""
    top = ((number, list(map(cleaned, row))) for number, row in islice(rows, HEADER_SEARCH))
    return [(number, row) for number, row in top if any(cell is not None for cell in row)]


def is_text(cells: Iterable[Any]) -> bool:
    """Whether each cell is text or blank, so that equal cells surely mean the same."""
    return set(map(type, cells)) <= {str, type(None)}


def _cleaned_column(cells: Sequence[Any], known: dict[Any, Any]) -> tuple[list[Any], list[str]]:
    """Return the cells cleaned, with equal texts as one object, and the distinct texts."""
    all_text = is_text(cells)
    texts = set(cells) if all_text else {cell for cell in cells if isinstance(cell, str)}
    new = texts.difference(known)
    known.update(zip(new, map(cleaned, new), strict=True))
    distinct = list(filter(None, map(known.__getitem__, texts)))
    if all_text:
        return list(map(known.__getitem__, cells)), distinct
    return [known[cell] if isinstance(cell, str) else cell for cell in cells], distinct


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell in NOT_AVAILABLE)


def shown(cells: Iterable[Any]) -> str:
    """Quote a row for an error message."""
    return quoted(" | ".join(str(cell)[:100] for cell in cells if cell is not None), 80)


def _holds_numbers(cells: list[Any]) -> bool:
    """Whether a column has numbers that do more than count its rows."""
    texts = (str(cell)[:100] for cell in cells if isinstance(cell, str | Real | Decimal))
    numbers = list(filter(_NUMBER.fullmatch, texts))
    if len(numbers) == len(cells) and all(map(str.isdecimal, numbers)):
        return any(int(b) - int(a) != 1 for a, b in pairwise(numbers))
    return bool(numbers)


def _note_labels(sheet: Sheet, place: int, cells: dict[int, Any], texts: list[str]) -> None:
    """Note the rows whose cell in this column makes them something else than data."""

    def rows(chosen: Iterable[str]) -> dict[int, str]:
        labels = set(chosen)
        pairs = cells.items() if labels else ()
        return {n: cell for n, cell in pairs if isinstance(cell, str) and cell in labels}

    words = [text for text in texts if len(text) < 60 and not text[-1].isdigit()]
    sheet.totals |= rows(filter(_TOTAL.fullmatch, words))
    statistics = rows(filter(_STATISTIC.fullmatch, words))
    if place in (sheet.places.get("outcome"), sheet.places.get("resource")):
        sheet.named_statistics |= statistics
    else:
        sheet.statistics |= statistics
    if place == 0:
        sheet.commented += rows(text for text in texts if text.startswith(("#", "//")))
    if delimiter := sheet.delimiter:
        least = 1 if place in sheet.places.values() else len(sheet.header) - 1
        broken = (text for text in texts if "\n" in text or "\r" in text)
        swallowing = rows(text for text in broken if text.count(delimiter) >= least)
        sheet.notices += [
            f"a cell in row {row} holds a line break and delimiters, {quoted(text)}; if its quotes "
            "are stray, they have swallowed a row"
            for row, text in islice(swallowing.items(), 1)
        ]


def _add(sheet: Sheet, chunk: Sequence[Row], known: dict[str, str | None]) -> list[int]:
    """Add rows to a sheet, and return the numbers of those whose only content is ignored."""
    numbers = [number for number, _ in chunk]
    grid: list[list[Any]] = []
    for place, raw in enumerate(zip_longest(*[row for _, row in chunk])):
        cells, texts = _cleaned_column(raw, known if place in sheet.places.values() else {})
        grid.append(cells)
        first = next((i for i, cell in enumerate(cells) if cell is not None), None)
        if first is None:
            continue
        sheet.filled.add(place)
        if sheet.delimiter and place >= len(sheet.header):
            raise InputError(
                f"row {numbers[first]}: it has more cells than the header; put quotes around a "
                f"value that contains {sheet.delimiter!r}, or give each column a heading; the row "
                f"reads {shown(chunk[first][1])}"
            )
        if place not in sheet.places.values() and _holds_numbers(cells):
            sheet.numeric.add(place)
            sheet.samples.setdefault(place, dict(zip(numbers[:_SAMPLED], cells, strict=False)))
        _note_labels(sheet, place, dict(zip(numbers, cells, strict=True)), texts)
    grid += [[None] * len(chunk)] * (len(sheet.header) - len(grid))
    ours = [grid[place] for place in sheet.places.values()]
    wanted = [True] * len(chunk)
    if not is_text(ours[0]) or not _BLANKS.isdisjoint(ours[0]):
        wanted = [not all(map(_is_blank, cells)) for cells in zip(*ours, strict=True)]
    sheet.rows += compress(numbers, wanted)
    for column, cells in zip(sheet.columns.values(), ours, strict=True):
        column += compress(cells, wanted)
    blank = [i for i, keep in enumerate(wanted) if not keep]
    return [numbers[i] for i in blank if not all(_is_blank(cells[i]) for cells in grid)]


def _chunks(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while chunk := list(islice(rows, _CHUNK)):
        yield chunk


def _looks_like_data(row: Sequence[Any], places: dict[str, int]) -> bool:
    cells = [row[p] if p < len(row) else None for name, p in places.items() if name in NUMERIC]
    return all(_DATA.fullmatch(str(cell)[:100]) for cell in cells[:2])


def sheet_of(rows: Iterable[Row], wanted: WantedColumns, delimiter: str | None = None) -> Sheet:
    """Find the header, which may have a title above it, and collect the columns below it."""
    rows = iter(tracked(rows, "reading rows"))
    top = top_rows(rows)
    if not top:
        raise InputError("it is empty")
    # Rows from Python or JSON bring their header as row 0.
    best = 0 if top[0][0] == 0 else max(range(len(top)), key=lambda i: wanted.fit(top[i][1]))
    number, header = top[best]
    if not wanted.fit(header)[0] and len(top) > 1 and wanted.fit([row[0] for _, row in top])[0]:
        raise InputError(
            "its headings run down the first column; transpose it, so that they stand in the first "
            "row and each class or outcome has a row of its own"
        )
    places = wanted.places(header, number)
    sheet = Sheet(header, places, delimiter, {name: [] for name in places})
    skipped = [number for number, row in top[:best] if _looks_like_data(row, places)]
    if skipped:
        sheet.notices.append(f"row {skipped[0]} has numbers, but is above the header and not read")
    known: dict[str, str | None] = {}
    skipped = []
    for chunk in _chunks(row for row in chain(top[best + 1 :], rows) if len(row[1])):
        skipped += _add(sheet, chunk, known)
        if len(sheet.rows) > MAX_ROWS:
            raise InputError(f"it is past the limit of {MAX_ROWS:,} rows")
    if len(sheet.commented) < len(sheet.rows):  # or else that is how the rows are named
        sheet.note_set_aside(sheet.commented, "marked as a comment")
    if skipped:
        sheet.notices.append(
            f"skipped {counted(len(skipped), 'row')} with nothing in the columns that are read "
            f"(the first is row {skipped[0]})"
        )
    return sheet
