"""The ledger of the paper's claims."""

from collections.abc import Iterator

from benchmarks.measure import CERTIFY, Finding, whole_processes


def findings() -> Iterator[Finding]:
    (ours,) = whole_processes([CERTIFY, "verify"])
    yield Finding("`certify verify`", "every proof and check", ours.seconds, unit=" s")
