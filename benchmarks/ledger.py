"""The ledger of the paper's claims."""

import sys
import tempfile
from collections.abc import Iterator

from benchmarks.measure import Finding, side_by_side, slowdown
from benchmarks.release import ROOT, exported

EARLIER = "5b8fc6d"


def findings() -> Iterator[Finding]:
    command = [sys.executable, "-m", "certify", "verify"]
    with tempfile.TemporaryDirectory() as folder:
        timings = side_by_side([(command, ROOT), (command, exported(folder, EARLIER))], 5)
    yield slowdown(f"`certify verify` against {EARLIER}", *timings, 2)
