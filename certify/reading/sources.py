"""Telling what kind of table a file or a Python object holds, and reading it."""

import gzip
import io
import re
import zlib
from collections.abc import Iterable, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

from certify.arithmetic.exact import listed
from certify.errors import InputError, quoted
from certify.reading import sheets
from certify.reading.delimited import from_text
from certify.reading.files import decode, read_bytes, read_limited
from certify.reading.headings import WantedColumns, folded
from certify.reading.sheets import Sheet, sheet_of
from certify.reading.strict_json import parse_json

MAX_BYTES = 10**9

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    b"PAR1": "a Parquet file",
    b"ARROW1": "an Arrow or Feather file",
    b"SQLite format": "an SQLite database",
    b"%PDF": "a PDF file",
    b"BZh9": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard",
}
_INDEX = "(the index)"
_CODE_PAGE = (
    "the file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8"
)


def _blank_as_none(value: Any) -> Any:
    """NaN is how NumPy and pandas write a blank, and pandas has NA and NaT besides."""
    kind = type(value).__name__
    is_blank = kind in ("NAType", "NaTType") or (kind.startswith("float") and value != value)
    return None if is_blank else value


def _from_mappings(records: Iterable[Any], wanted: WantedColumns) -> Sheet:
    rows = list(islice(records, sheets.MAX_ROWS + 1))
    keys: dict[Any, str] = {}
    for number, record in enumerate(rows, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"row {number}: {quoted(record)} is not a mapping of column names")
        keys.update((key, folded(key)) for key in record if key not in keys)
    header: dict[str, Any] = {}
    for key, name in keys.items():
        header.setdefault(name, key)

    def cells(number: int, record: Mapping[Any, Any]) -> list[Any]:
        values = {keys[key]: value for key, value in record.items()}
        if len(values) < len(record):
            raise InputError(f"row {number}: two keys name the same column")
        return [_blank_as_none(values.get(name)) for name in header]

    body = ((number, cells(number, record)) for number, record in enumerate(rows, 1))
    return sheet_of(chain([(0, list(header.values()))], body), wanted)


def _rows_of_columns(document: Mapping[Any, Any]) -> list[Any]:
    """Return the rows of a mapping of columns, which is how pandas saves a frame by default."""
    columns = []
    for name, column in document.items():
        if isinstance(column, str) or not isinstance(column, Iterable):
            remedy = "; or leave it out, and give --capacity" * (folded(name) == "capacity")
            raise InputError(
                f"{quoted(name)} is a single value, but a table of columns needs a list for each; "
                f"repeat it for every row{remedy}"
            )
        columns.append(
            column if isinstance(column, Mapping) else dict(enumerate(listed(column, quoted(name))))
        )
    if any(isinstance(cell, Mapping) for column in columns for cell in islice(column.values(), 1)):
        raise InputError("its rows are nested under a key; give the list of rows by itself")
    if any(list(column) != list(columns[0]) for column in columns):
        raise InputError("its columns do not have the same rows, in the same order")
    # As in a frame, labels that are not positions may be a column that the user means.
    is_labelled = not all(str(label).isdecimal() for label in columns[0])
    return [
        dict(zip(document, cells, strict=True)) | ({_INDEX: label} if is_labelled else {})
        for label, *cells in zip(columns[0], *(c.values() for c in columns), strict=True)
    ]


def _from_json(text: str, wanted: WantedColumns) -> Sheet:
    # NaN is allowed, as it is a blank that is then reported with its row.
    if re.match(r"\s*\{[^\n]*\}[ \r]*\n\s*\{", text):
        records = []
        for number, line in enumerate(text.split("\n"), 1):
            try:
                records += [parse_json(line, allow_nan=True)] if line.strip() else []
            except InputError as error:
                raise InputError(f"line {number} of these JSON Lines: {error}") from None
        return _from_mappings(records, wanted)
    document = parse_json(text, allow_nan=True)
    if isinstance(document, dict) and not any(
        isinstance(v, dict | list) for v in document.values()
    ):
        document = [document]  # JSON Lines with one line
    if isinstance(document, dict):
        document = _rows_of_columns(document)
    if not isinstance(document, list):
        raise InputError("a JSON instance is a list of rows, or an object of columns")
    if wanted == WantedColumns(("probability",)) and not any(isinstance(v, dict) for v in document):
        return sheet_of([(0, ["probability"]), *_numbered(document)], wanted)
    return _from_mappings(document, wanted)


def _numbered(values: list[Any]) -> Iterable[sheets.Row]:
    for number, value in enumerate(values, 1):
        if _blank_as_none(value) is None:
            raise InputError(f"row {number}: probability: it is blank")
        yield number, [value]


def _from_frame(frame: Any, wanted: WantedColumns) -> Sheet:
    """Read column by column, so that each keeps its own type: a float32 is read as it prints."""
    header = list(frame.columns)
    series = [frame.iloc[:, place] for place in range(len(header))]
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        is_position = name is None and labels.dtype.kind in "iu" and frame.index.nlevels == 1
        if not is_position and (name is None or folded(name) not in map(folded, header)):
            header.append(_INDEX if name is None else name)
            series.append(labels)
    columns = [
        [None if blank else value for value, blank in zip(s.array, s.isna(), strict=True)]
        for s in series
    ]
    return sheet_of(chain([(0, header)], enumerate(zip(*columns, strict=True), 1)), wanted)


def _from_polars(frame: Any, wanted: WantedColumns) -> Sheet:
    series = [s.to_numpy() if str(s.dtype) == "Float32" else s for s in frame.get_columns()]
    rows = enumerate(zip(*(map(_blank_as_none, s) for s in series), strict=True), 1)
    return sheet_of(chain([(0, list(frame.columns))], rows), wanted)


def _unzipped(data: bytes) -> bytes:
    try:
        whole = read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)), MAX_BYTES)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"it is a damaged gzip file ({error})") from None
    if whole is None:
        raise InputError(f"unpacked, it is past the limit of {MAX_BYTES // 10**6:,} MB")
    return whole


def _from_file(path: Path, wanted: WantedColumns) -> Sheet:
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"\x1f\x8b"):
        data = _unzipped(data)
    if data.startswith(b"PK\x03\x04"):
        from certify.reading.workbooks import from_workbook

        return from_workbook(data, wanted, MAX_BYTES)
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"it is {kind}, which is not read; save the table as CSV or xlsx")
    text = decode(data)
    if re.match(
        r"\s*<(\?xml|!doctype|!--|html|head|meta|table|body|div|style)", text, re.IGNORECASE
    ):
        raise InputError(
            "it is HTML or XML, whatever its name, which is not read; save the table as CSV or xlsx"
        )
    starts_as_json = re.match(r'\s*(\[\s*[{\]]|\{\s*"|\[[^\[\]a-df-z]*\]\s*\Z)', text)
    if path.suffix.lower() == ".json" or starts_as_json:
        sheet = _from_json(text, wanted)
    else:
        sheet = from_text(text.rstrip("\x1a"), wanted)
    # Western text seldom has runs of accented letters; other code pages and damaged UTF-8 do.
    is_western = not data.isascii() and text.encode("cp1252", "replace") == data
    if is_western and re.search(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]", data):
        sheet.notices.insert(0, _CODE_PAGE)
    return sheet


def read_sheet(source: Any, wanted: WantedColumns) -> Sheet:
    """Return the table in a file, which is known by its contents, or in a Python object."""
    if isinstance(source, Path):
        return _from_file(source, wanted)
    for library, method in (("Dask", "compute"), ("lazy", "collect")):
        if hasattr(type(source), method):
            raise InputError(f"a {library} frame is not read; give the result of its {method}()")
    if hasattr(type(source), "get_columns"):
        return _from_polars(source, wanted)
    if hasattr(source, "iloc") and (source.ndim == 2 or source.dtype != object):
        return _from_frame(source if source.ndim == 2 else source.to_frame(), wanted)
    if not isinstance(source, Iterable) or (isinstance(source, Mapping) and not source):
        raise InputError(
            "an instance is a file name, a list of rows, a mapping of columns or a frame"
        )
    return _from_mappings(
        _rows_of_columns(source) if isinstance(source, Mapping) else source, wanted
    )
