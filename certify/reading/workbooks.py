"""Tables in xlsx workbooks, with their merged cells and formulas."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from certify.errors import InputError, quoted
from certify.reading.cell_numbers import Percentage, Unreadable
from certify.reading.headings import WantedColumns
from certify.reading.sheets import Row, Sheet, sheet_of, top_rows

_UNSAVED = Unreadable(
    "it is a formula with no saved value; open the workbook in a spreadsheet and save it, so that "
    "its formulas are calculated"
)
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # parts of a number format that do not scale


def _pages(data: bytes, *, values: bool) -> list[Any]:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
    pages: list[Any] = book.worksheets
    for page in pages:
        page.reset_dimensions()  # some writers misstate them
    return pages


def _table_page(pages: list[Any], wanted: WantedColumns) -> tuple[int, list[str]]:
    """Return the index of the one sheet with a table, and a notice about any hidden one."""
    tops = [top_rows(enumerate(page.iter_rows(values_only=True), 1)) for page in pages]
    fits = [max((wanted.fit(row) for _, row in top), default=(False, 0)) for top in tops]
    tables = [i for i, (rank, _) in enumerate(fits) if rank == max(1, max(fits)[0])]
    hidden = [i for i in tables if pages[i].sheet_state != "visible"]
    chosen = [i for i in tables if i not in hidden] or hidden or [fits.index(max(fits))]
    if len(chosen) > 1:
        names = " and ".join(quoted(pages[i].title) for i in chosen[:2])
        raise InputError(f"the sheets {names} both hold a table; hide one, or save one by itself")
    fate = "is the only one with a table, and was read" if hidden == chosen else "was not read"
    return chosen[0], [f"the hidden sheet {quoted(pages[i].title)} {fate}" for i in hidden[:1]]


def _unsaved(values: Any, formulas: Any, *, recalculates: bool) -> set[str]:
    """Return the coordinates of the formulas that were never calculated."""
    cells = [
        cell
        for rows in zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for cell, typed in zip(*rows, strict=True)
        if typed.data_type == "f"
    ]
    # Some writers store 0 for every formula, and leave the spreadsheet to calculate.
    if recalculates and all(cell.value == 0 for cell in cells):
        return {cell.coordinate for cell in cells}
    return {cell.coordinate for cell in cells if cell.value is None and cell.data_type != "str"}


def _as_shown(number: float, style: str) -> Any:
    """Return a number with the % sign that its format gives it, if it gives one."""
    positive = style.partition(";")[0]
    if "%" in _LITERAL.sub("", positive):
        return Percentage(number)
    # A sign in quotes does not scale the number, so 50 is shown as 50%.
    return f"{Decimal(str(number)):f}%" if re.search(r'" ?%"|\\%', positive) else number


def _rows(page: Any, unsaved: set[str]) -> Iterator[Row]:
    def value(cell: Any) -> Any:
        if unsaved and getattr(cell, "coordinate", None) in unsaved:
            return _UNSAVED
        if cell.data_type == "e":
            return Unreadable(f"it holds the spreadsheet error {cell.value}")
        if type(cell.value) in (int, float) and "%" in (style := cell.number_format):
            return _as_shown(cell.value, style)
        return cell.value

    return ((number, list(map(value, row))) for number, row in enumerate(page.iter_rows(), 1))


def _hidden(tag: bytes, markup: bytes) -> Iterator[dict[bytes, bytes]]:
    """Yield the attributes of each row, or each span of columns, that cannot be seen."""
    unseen = rb"""\s(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0*)?)["']"""
    for match in re.finditer(rb"<(?:\w+:)?" + tag + rb"(?=\s)[^>]*?" + unseen + rb"[^>]*", markup):
        yield dict(re.findall(rb"""(\w+)=["']([^"']*)""", match[0]))


def _note_unseen(sheet: Sheet, page: Any, markup: bytes, *, has_strikes: bool) -> None:
    """Point out what was read although the workbook hides it or strikes it out."""
    rows = (int(row[b"r"]) for row in _hidden(b"row", markup) if b"r" in row)
    sheet.note_set_aside(rows, "hidden or filtered out")
    for span in _hidden(b"col", markup):
        for name, place in sheet.places.items():
            if int(span[b"min"]) <= place + 1 <= int(span[b"max"]):
                sheet.notices.append(f"the column that was read as {name} is hidden")
    cells = (cell for row in page.iter_rows() for cell in row) if has_strikes else ()
    sheet.note_set_aside(
        (cell.row for cell in cells if cell.value is not None and cell.font.strike), "struck out"
    )


def _fill_merged(sheet: Sheet, markup: bytes) -> None:
    """Give a merged cell's value to each of its rows."""
    columns = {place + 1: sheet.columns[name] for name, place in sheet.places.items()}
    for match in re.finditer(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z0-9:]+)""", markup):
        left, top, _, bottom = (bound or 0 for bound in range_boundaries(match[1].decode()))
        start, end = bisect_left(sheet.rows, top), bisect_right(sheet.rows, bottom)
        if left in columns and start < end and sheet.rows[start] == top:
            columns[left][start:end] = [columns[left][start]] * (end - start)


def _read(data: bytes, wanted: WantedColumns, limit: int) -> Sheet:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise InputError(f"unpacked, it is past the limit of {limit // 10**6:,} MB")
        names = archive.namelist()
        if "content.xml" in names:
            raise InputError("it is an OpenDocument (.ods) file; save it as xlsx or CSV")
        if "[Content_Types].xml" not in names:
            raise InputError("it is a zip archive and not a workbook; unpack the table first")
        pages = _pages(data, values=True)
        index, notices = _table_page(pages, wanted)
        markup = archive.read(pages[index]._worksheet_path)
        settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in names else b""
    unsaved: set[str] = set()
    if re.search(rb"<(\w+:)?f[\s>/]", markup):
        formulas = _pages(data, values=False)[index]
        unsaved = _unsaved(pages[index], formulas, recalculates=b'fullCalcOnLoad="1"' in settings)
    sheet = sheet_of(_rows(pages[index], unsaved), wanted)
    sheet.title, sheet.notices = pages[index].title, notices + sheet.notices
    _fill_merged(sheet, markup)
    _note_unseen(sheet, pages[index], markup, has_strikes=b"strike" in styles)
    return sheet


def from_workbook(data: bytes, wanted: WantedColumns, limit: int) -> Sheet:
    """Read the one table of a workbook that unpacks to at most `limit` bytes."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part
            return _read(data, wanted, limit)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook can fail in any layer of openpyxl
        raise InputError(f"it is not a readable xlsx workbook ({quoted(str(error), 80)})") from None
