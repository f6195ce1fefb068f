"""The ledger of the paper's claims."""

import sys
from collections.abc import Iterator

from benchmarks.measure import CERTIFY, Finding, Timing, slowdown, whole_processes


def findings() -> Iterator[Finding]:
    ours, table, sympy = whole_processes(
        [CERTIFY, "verify"],
        [CERTIFY, "table", "1-100", "--digits", "30"],
        [sys.executable, "-c", "import sympy"],
    )
    budget = Timing(2 * table.seconds + sympy.seconds, 0, None)
    yield slowdown(
        "`verify` against twice `table 1-100 --digits 30` plus importing SymPy", ours, budget, 1
    )
