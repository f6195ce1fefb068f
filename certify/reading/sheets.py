"""The rows of an instance table, from CSV, TSV, xlsx, JSON, mappings or a pandas frame."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from certify.arithmetic.errors import InputError, quoted
from certify.arithmetic.exact import MAX_CHARACTERS
from certify.reading.files import decode, read_bytes
from certify.reading.strict_json import parse_json

COLUMNS = ("query", "outcome", "probability", "resource", "reward", "size", "capacity")
MAX_ROWS = 1_000_000
MAX_BYTES = 10**9

_HEADER_SEARCH = 50  # rows
_CODE_PAGE = (
    "the file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8"
)
_Rows: TypeAlias = Iterable[tuple[int, Sequence[Any]]]


class Sheet(NamedTuple):
    """The known columns of a table. A blank cell is None; `rows` has each row's number."""

    columns: dict[str, list[Any]]
    rows: list[int]
    delimiter: str | None
    others: list[str]  # the headings of the columns that were ignored
    notices: tuple[str, ...] = ()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return value.replace("\xa0", " ").strip().strip("\ufeff\u200b") or None
    return value


def _heading(value: Any) -> str:
    return re.sub(r"[\s\ufeff\u200b]", "", str(value)).casefold()


def _known(cells: Iterable[Any]) -> int:
    """Return how many of the known column names stand in a row."""
    return len({_heading(cell) for cell in cells if isinstance(cell, str)}.intersection(COLUMNS))


def _sheet(rows: _Rows, delimiter: str | None = None) -> Sheet:
    """Find the header, which may have a title above it, and collect the columns below it."""
    rows = iter(rows)
    top = [row for row in islice(rows, _HEADER_SEARCH) if any(_cell(c) is not None for c in row[1])]
    if not top:
        raise InputError("it is empty")
    best = max(range(len(top)), key=lambda i: _known(top[i][1]))
    number, header = top[best]
    places: dict[str, int] = {}
    for place, name in enumerate(map(_heading, header)):
        if name in COLUMNS and places.setdefault(name, place) != place:
            raise InputError(f"row {number}: the column '{name}' appears twice")
    others = [str(name) for name in header if _cell(name) and _heading(name) not in COLUMNS]
    sheet = Sheet({name: [] for name in places}, [], delimiter, others)
    for number, row in chain(top[best + 1 :], rows):
        if delimiter and any(map(_cell, row[len(header) :])):
            raise InputError(
                f"row {number}: it has more cells than the header; put quotes around a value "
                f"that contains {delimiter!r}"
            )
        cells = [_cell(row[place]) if place < len(row) else None for place in places.values()]
        if all(cell is None for cell in cells):
            continue
        if len(sheet.rows) == MAX_ROWS:
            raise InputError(f"it is past the limit of {MAX_ROWS:,} rows")
        sheet.rows.append(number)
        for column, cell in zip(sheet.columns.values(), cells, strict=True):
            column.append(cell)
    return sheet


def _text_rows(text: str, delimiter: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Yield each record with the line on which it starts."""
    csv.field_size_limit(max(csv.field_size_limit(), 2 * MAX_CHARACTERS))
    # Strict parsing catches a quote that never closes, but must not mind a space after one.
    text = re.sub(r'" +(?=[,;\t|]|\r|$)', '"', text, flags=re.MULTILINE) if '" ' in text else text
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    start = 1
    try:
        for row in reader:
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(
                f"row {start}: a quote is not closed, or a cell is too long ({error})"
            ) from None


def _from_text(text: str) -> Sheet:
    def score(delimiter: str) -> int:
        top = islice(_text_rows(text[:100_000], delimiter, strict=False), _HEADER_SEARCH)
        return max((_known(row) for _, row in top), default=0)

    # A lone column has no delimiter, and the tab then leaves its decimal commas whole.
    delimiter = max("\t,;|", key=score)
    return _sheet(_text_rows(text, delimiter, strict=True), delimiter)


def _from_workbook(data: bytes) -> Sheet:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise InputError(f"unpacked, it is past the limit of {MAX_BYTES // 10**6:,} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            tables = []
            for page in book.worksheets:
                page.reset_dimensions()  # some writers misstate them
                top = islice(page.iter_rows(values_only=True), _HEADER_SEARCH)
                if any("probability" in map(_heading, row) for row in top):
                    tables.append(page)
            if len(tables) > 1:
                names = " and ".join(quoted(page.title) for page in tables[:2])
                raise InputError(f"the sheets {names} both hold a table; save one by itself")
            page = (tables or book.worksheets)[0]
            return _sheet(enumerate(page.iter_rows(values_only=True), 1))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in any layer of openpyxl
        raise InputError(f"it is not a readable xlsx workbook ({quoted(str(error), 80)})") from None


def _from_mappings(records: Iterable[Any]) -> Sheet:
    rows = list(islice(records, MAX_ROWS + 1))
    keys: dict[Any, str] = {}
    for number, record in enumerate(rows, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"row {number}: {quoted(record)} is not a mapping of column names")
        keys.update((key, _heading(key)) for key in record if key not in keys)
    header = list(dict.fromkeys(keys.values()))

    def cells(number: int, record: Mapping[Any, Any]) -> list[Any]:
        values = {keys[key]: value for key, value in record.items()}
        if len(values) < len(record):
            raise InputError(f"row {number}: two keys name the same column")
        # NaN is how pandas and NumPy write a blank.
        return [None if isinstance(v, float) and v != v else v for v in map(values.get, header)]

    body = ((number, cells(number, record)) for number, record in enumerate(rows, 1))
    return _sheet(chain([(0, header)], body))


def _from_json(text: str) -> Sheet:
    document = parse_json(text, allow_nan=True)  # NaN is then a blank, reported with its row
    if not isinstance(document, list):
        raise InputError("a JSON instance is a list of rows")
    return _from_mappings(document)


def _from_frame(frame: Any) -> Sheet:
    # Column by column, so that each keeps its own type: a float32 is read as it prints.
    series = (frame.iloc[:, place] for place in range(frame.shape[1]))
    columns = [
        [None if blank else value for value, blank in zip(s.array, s.isna(), strict=True)]
        for s in series
    ]
    return _sheet(chain([(0, list(frame.columns))], enumerate(zip(*columns, strict=True), 1)))


def read_sheet(source: Any) -> Sheet:
    """Return the table in a file, which is known by its contents, or in a Python object."""
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return _from_frame(source)
    if not isinstance(source, Path):
        if isinstance(source, Mapping) or not isinstance(source, Iterable):
            raise InputError("an instance is a file name, a list of rows or a pandas frame")
        return _from_mappings(source)
    data = read_bytes(source, MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        return _from_workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or encrypted Excel file; save it as xlsx or CSV")
    text = decode(data)
    is_json = source.suffix.lower() == ".json" or re.match(r'\s*(\[\s*[{\]]|\{\s*")', text)
    sheet = _from_json(text) if is_json else _from_text(text.rstrip("\x1a"))
    # Western text seldom has runs of accented letters; other code pages and damaged UTF-8 do.
    if text.encode("cp1252", "replace") == data and re.search(
        rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]", data
    ):
        return sheet._replace(notices=(_CODE_PAGE,))
    return sheet
