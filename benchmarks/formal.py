"""The Coq library: its first build, and its checkers."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import CERTIFY, Finding, side_by_side, slowdown, whole_processes
from benchmarks.release import ROOT, exported
from certify import prophet_ratio, save_certificate, tight_ratio


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        fresh = ["env", f"XDG_CACHE_HOME={folder}"]  # each commit builds in a folder of its own
        command = [*fresh, sys.executable, "-m", "certify", "verify", "--formal"]
        builds = side_by_side([(command, ROOT), (command, exported(folder, "42daf27"))], 1)
        yield slowdown("`verify --formal` with an empty cache, against 42daf27", *builds, 2)

        path = Path(folder, "certificate.json")
        check = [*fresh, CERTIFY, "check", str(path), "--backend"]
        save_certificate(tight_ratio(1000).certificate, path)
        timings = whole_processes([*check, "coq"], [*check, "mpmath"], repeats=3)
        yield slowdown("`check` at k = 1000: Coq against mpmath", *timings, 200)
        for k, digits in ((100, 10), (200, 20), (8, 1000)):
            save_certificate(prophet_ratio(k, digits).certificate, path)
            (timing,) = whole_processes([*check, "coq"], repeats=1)
            case = f"the prophet's ratio in Coq, k = {k}"
            yield Finding(case, f"{digits} digits", timing.seconds, unit=" s")
