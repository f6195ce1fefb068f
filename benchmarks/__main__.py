"""`python -m benchmarks [GROUP ...]` prints each target with what was measured."""

import compileall
import importlib
import os
import platform
import sys

import certify

DEFAULT = ("ratios", "lp", "knapsack", "simulation", "bid_price", "value", "symbolic", "ledger")
GROUPS = (*DEFAULT, "forecasts", "long_log", "long_tables", "formal", "release")


def main() -> None:
    groups = sys.argv[1:] or DEFAULT
    if not set(groups) <= set(GROUPS):
        sys.exit(f"the groups are {', '.join(GROUPS)}")
    compileall.compile_dir(certify.__path__[0], quiet=1)  # as an install from a wheel does
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| case | measured | figure | target | met |\n|---|---|--:|--:|---|")
    for group in groups:
        for finding in importlib.import_module(f"benchmarks.{group}").findings():
            print(finding, flush=True)


if __name__ == "__main__":
    main()
