"""The Coq library: its first build, and its checker."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import CERTIFY, Finding, slowdown, whole_processes
from certify import save_certificate, tight_ratio


def findings() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        fresh = ["env", f"XDG_CACHE_HOME={folder}", CERTIFY]
        (first,) = whole_processes([*fresh, "verify", "--formal"], repeats=1)
        case = "`verify --formal` with an empty cache"
        yield Finding(case, f"{os.cpu_count()} cores", first.seconds, most=600, unit=" s")
        path = Path(folder, "ratio.json")
        save_certificate(tight_ratio(1000).certificate, path)
        checks = ([*fresh, "check", str(path), "--backend", name] for name in ("coq", "mpmath"))
        timings = whole_processes(*checks, repeats=3)
        yield slowdown("`check` at k = 1000: Coq against mpmath", *timings, 200)
