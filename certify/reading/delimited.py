"""Tables in text: CSV with any common delimiter, and bare lists of probabilities."""

import csv
import io
import re
from collections.abc import Iterator

from certify.arithmetic.exact import MAX_CHARACTERS, require_plain_commas
from certify.errors import InputError
from certify.reading.headings import WantedColumns
from certify.reading.laws import rejoined
from certify.reading.sheets import Row, Sheet, sheet_of, top_rows

_MARKDOWN_RULE = re.compile(r"[:\s]*+-[-:\s]*+")


def _without_padding(text: str, delimiter: str) -> str:
    """Remove spaces after a closing quote, which strict parsing would refuse."""
    ends = re.escape(delimiter) + r"\r\n"
    field = rf'(?:^|(?<=[{ends}]))( *+"(?:[^"]++|"")*+") *+(?=[{ends}]|\Z)'
    return re.sub(field, r"\1", text) if '" ' in text else text


def _records(text: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    """Yield each record with the line on which it starts."""
    csv.field_size_limit(max(csv.field_size_limit(), 2 * MAX_CHARACTERS))
    lines = io.StringIO(_without_padding(text, delimiter), newline="")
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


def _bare_list(text: str) -> list[Row]:
    """Return numbers that stand one to a line, or all on one line, under a header of their own."""
    lines = [(n, line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    if len(lines) == 1:
        number, line = lines[0]
        require_plain_commas(line)
        decimal_commas = re.fullmatch(r"(\d+(,\d+)?%?([;\s]+|$))+", line)
        cells = re.split(r"[;\s]+" if decimal_commas else r"[;,\s]+", line)
        lines = [(number, cell) for cell in cells]
    return [(0, ["probability"]), *((number, [cell]) for number, cell in lines)]


def from_text(text: str, wanted: WantedColumns) -> Sheet:
    """Read a table by the delimiter that gives it the best header."""
    if wanted == WantedColumns(("probability",)) and re.fullmatch(
        r"\s*[\d.][\d\s.,;/%eE+-]*", text
    ):
        return sheet_of(_bare_list(text), wanted)

    def score(delimiter: str) -> tuple[int, int, int]:
        top = [row for _, row in top_rows(_records(text[:100_000], delimiter, strict=False))]
        complete, found = max(map(wanted.fit, top), default=(False, 0))
        return complete, found, 0 if found else max(map(len, top[:1]), default=0)

    # A lone column has no delimiter, and the tab then leaves its decimal commas whole.
    delimiter = max("\t,;|", key=score)
    if not score(delimiter)[0] and score(" ")[0] and score(" ")[1] > 1:
        raise InputError(
            "its columns are separated by spaces, as R's write.table does, which is not read; save "
            "it as CSV"
        )
    rows = _records(text, delimiter, strict=True)
    if re.search(r"[A-Za-z] ?[(\[][-−+ .$£€]{0,4}\d", text):
        rows = ((number, rejoined(row, delimiter)) for number, row in rows)
    if delimiter == "|":
        rows = (row for row in rows if not _MARKDOWN_RULE.fullmatch("".join(row[1])))
    return sheet_of(rows, wanted, delimiter)
