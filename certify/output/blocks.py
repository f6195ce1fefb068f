"""Paragraphs and tables, and the formats that they are written in."""

import html
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from certify.errors import InputError, quoted
from certify.output.escape import for_csv, for_latex, for_markdown, printable


@dataclass(frozen=True)
class Table:
    """Rows of plain text. The first `labels` columns are set left, and the others right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 0


Block: TypeAlias = Table | str

_HEAD, _TAIL = 24, 6


def shown_rows(count: int) -> Sequence[int]:
    """Return the indices of the rows that people are shown from a table of `count` rows."""
    return range(count) if count <= _HEAD + _TAIL else [*range(_HEAD), *range(count - _TAIL, count)]


def abridged(table: Table, count: int) -> Table:
    """Mark the gap in a table that holds only the `shown_rows(count)`."""
    if len(table.rows) == count:
        return table
    rows = [*table.rows[:_HEAD], ["…"] * len(table.header), *table.rows[_HEAD:]]
    return Table(table.header, rows, table.labels)


def _text(block: Block) -> str:
    if isinstance(block, str):
        return textwrap.fill(printable(block), 80, break_long_words=False, break_on_hyphens=False)
    from rich.cells import cell_len

    # A digit is never wrapped or cut, whatever the terminal.
    columns = []
    for i, cells in enumerate(zip(block.header, *block.rows, strict=True)):
        texts = {cell: printable(cell) for cell in set(cells)}
        lengths = {cell: cell_len(text) for cell, text in texts.items()}
        width = max(lengths.values())
        for cell, text in texts.items():
            gap = " " * (width - lengths[cell])
            texts[cell] = text + gap if i < block.labels else gap + text
        columns.append(map(texts.__getitem__, cells))
    head, *body = map("  ".join, zip(*columns, strict=True))
    return "\n".join(line.rstrip() for line in (head, "─" * cell_len(head), *body))


def _markdown(block: Block) -> str:
    if isinstance(block, str):
        return for_markdown(block)
    rule = [":--" if i < block.labels else "--:" for i in range(len(block.header))]
    lines = [[for_markdown(cell) for cell in row] for row in (block.header, *block.rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in (lines[0], rule, *lines[1:]))


def _latex(block: Block) -> str:
    if isinstance(block, str):
        return textwrap.indent(_text(block), "% ")
    columns = "l" * block.labels + "r" * (len(block.header) - block.labels)
    head, *body = (" & ".join(map(for_latex, row)) + r" \\" for row in (block.header, *block.rows))
    opening = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule"]
    return "\n".join([*opening, *body, r"\bottomrule", r"\end{tabular}"])


def block_html(block: Block) -> str:
    """Return a paragraph or a table as HTML."""
    if isinstance(block, str):
        return f"<p>{html.escape(printable(block))}</p>"

    def row_html(tag: str, row: Sequence[str]) -> str:
        cells = (
            f'<{tag} style="text-align:{"left" if i < block.labels else "right"}">'
            f"{html.escape(printable(cell))}</{tag}>"
            for i, cell in enumerate(row)
        )
        return f"<tr>{''.join(cells)}</tr>"

    body = "\n".join(row_html("td", row) for row in block.rows)
    return f"<table>\n{row_html('th', block.header)}\n{body}\n</table>"


def csv_lines(rows: Iterable[Iterable[str]]) -> Iterator[str]:
    """Yield each row as a line of CSV."""
    for row in rows:
        cells = map(for_csv, row)
        yield ",".join(_quoted(c) if '"' in c or "," in c else c for c in cells) + "\n"


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def table_csv(table: Table) -> str:
    """Return a table as CSV."""
    return "".join(csv_lines([table.header, *table.rows]))


_WRITERS: dict[str, Callable[[Block], str]] = {
    "text": _text,
    "markdown": _markdown,
    "latex": _latex,
    "html": block_html,
}


def written(blocks: Iterable[Block], format: str) -> str:
    """Return paragraphs and tables as text, markdown, latex or html."""
    if format not in _WRITERS:
        raise InputError(
            f"unknown format {quoted(format)}; choose csv, json, {', '.join(_WRITERS)}"
        )
    return "\n\n".join(map(_WRITERS[format], blocks)) + "\n"
