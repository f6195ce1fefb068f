"""Tables of γ*_k: rows computed on any executor, with their certificates kept in a folder."""

import re
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, as_completed
from contextlib import closing
from itertools import islice
from pathlib import Path

from certify.arithmetic.exact import listed
from certify.errors import InputError, quoted
from certify.kunit.prophet.result import validate_request as validate_prophet_request
from certify.kunit.ratio.result import Method, validate_request
from certify.kunit.ratio.sweep import LEAST_ROWS, band
from certify.kunit.table.folder import RatioFolder
from certify.kunit.table.report import RatioRow, RatioTable
from certify.kunit.table.rows import RowRequest, kinds_in_row, table_row

MAX_TABLE_ROWS = 10_000

_RANGE = re.compile(r"(-?\d{1,30})(?:[-–](\d{1,30}))?", re.ASCII)


def _parse_ranges(text: str) -> Iterator[int]:
    for part in re.sub(r"\s+([-–])\s+", r"\1", text).replace(",", " ").split():
        match = _RANGE.fullmatch(part)
        if not match:
            raise InputError(f"{quoted(part)} is not a k or a range; write 8, 1-50 or 1-8,20")
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise InputError(f"the range {part} is reversed; write {last}-{first}")
        yield from range(first, last + 1)


def requested_ks(ks: int | str | Iterable[int], digits: int, method: Method) -> list[int]:
    """Return the distinct k of a request in order, or refuse it before any work starts."""
    if isinstance(ks, str):
        ks = _parse_ranges(ks)
    elif not isinstance(ks, Iterable):
        ks = [ks]
    elif hasattr(ks, "columns"):
        ks = listed(ks, "k")
    given = list(islice(ks, MAX_TABLE_ROWS + 1))
    if len(given) > MAX_TABLE_ROWS:
        raise InputError(f"the table is past the limit of {MAX_TABLE_ROWS:,} rows")
    if not given:
        raise InputError("no k was given")
    return sorted({validate_request(k, digits, method)[0] for k in given})


def _finished_rows(
    tasks: Iterable[RowRequest], executor: Executor | None
) -> Generator[tuple[RatioRow, dict[str, str]], None, None]:
    if executor is None:
        yield from map(table_row, tasks)
        return
    futures = [executor.submit(table_row, task) for task in tasks]
    try:
        yield from (future.result() for future in as_completed(futures))
    finally:
        for future in futures:
            future.cancel()


def ratio_table(
    ks: int | str | Iterable[int] = "1-8",
    digits: int = 10,
    *,
    method: Method = "partition",
    executor: Executor | None = None,
    certificates: str | Path | None = None,
    progress: Callable[[int, int], None] | None = None,
    notice: Callable[[str], None] | None = None,
    prophet: bool = False,
) -> RatioTable:
    """Certify the paper's Table 1, for any k.

    Args:
        ks: An int, several ints, or text such as "1-8,20".
        digits: The decimals of each bound.
        method: As in `tight_ratio`.
        executor: A `concurrent.futures` executor to share the rows among.
        certificates: A folder in which each certificate is saved as soon as it is proved. One
            found there is checked and reused, and an invalid one is set aside.
        progress: Called with the rows that are done and their total.
        notice: Told why a certificate was set aside.
        prophet: Whether to add the best ratio against the prophet, for k up to 10,000.

    Returns:
        A `RatioTable`.

    >>> ratio_table("1-3", digits=4).rows[2].gamma
    γ*_3 ∈ [0.6740, 0.6741] (certified)
    """
    wanted = requested_ks(ks, digits, method)
    if prophet:
        validate_prophet_request(wanted[-1], digits)
    kinds = {k: kinds_in_row(k, int(digits), prophet=prophet) for k in wanted}
    folders = {
        kind: RatioFolder(Path(certificates), kind, notice, [k for k in wanted if kind in kinds[k]])
        for kind in kinds[wanted[0]]
        if certificates is not None
    }
    neighbours = Counter(map(band, wanted))
    tasks = (
        RowRequest(
            k,
            int(digits),
            method,
            sweep=neighbours[band(k)] >= LEAST_ROWS,
            prophet=prophet,
            saved={kind.FORMAT: folders[kind].saved(k) for kind in kinds[k] if folders},
        )
        for k in wanted
    )
    rows: dict[int, RatioRow] = {}
    if progress:
        progress(0, len(wanted))
    with closing(_finished_rows(tasks, executor)) as finished:
        for row, rejections in finished:
            for found in (row.gamma, row.prophet, row.prophet_upper):
                if found and folders:
                    folders[type(found.certificate)].keep(found.certificate, rejections)
            rows[row.k] = row
            if progress:
                progress(len(rows), len(wanted))
    return RatioTable(tuple(rows[k] for k in wanted), int(digits))
