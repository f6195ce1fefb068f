"""Timing in fresh processes, so that every cache is cold."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any

CERTIFY = str(Path(sys.executable).with_name("certify"))


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    value: Any

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" if self.seconds >= 1 else f"{1000 * self.seconds:.3g} ms"


@dataclass(frozen=True)
class Finding:
    """A figure and its target: at least `least`, at most `most`, or neither."""

    case: str
    measured: str
    figure: float
    least: float | None = None
    most: float | None = None
    unit: str = "×"

    def __str__(self) -> str:
        target, met = "", ""
        if self.least is not None:
            target, met = (
                f"≥ {self.least:g}{self.unit}",
                "yes" if self.figure >= self.least else "NO",
            )
        if self.most is not None:
            target, met = f"≤ {self.most:g}{self.unit}", "yes" if self.figure <= self.most else "NO"
        figure = f"{self.figure:.0f}" if self.figure >= 100 else f"{self.figure:.3g}"
        return f"| {self.case} | {self.measured} | {figure}{self.unit} | {target} | {met} |"


def _peak_megabytes() -> float:
    # On Linux `ru_maxrss` starts from the parent's peak, which would hide a smaller one.
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _run(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Timing:
    start = time.perf_counter()
    value = function(*arguments)
    seconds = time.perf_counter() - start
    return Timing(seconds, _peak_megabytes(), value)


def _median(timings: Sequence[Timing]) -> Timing:
    return sorted(timings, key=lambda timing: timing.seconds)[len(timings) // 2]


def cold(function: Callable[..., Any], *arguments: Any, repeats: int = 3) -> Timing:
    """Return the median of first calls, each in a new process. Imports are not timed."""
    timings = []
    for _ in range(repeats):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            timings.append(pool.submit(_run, function, arguments).result())
    return _median(timings)


def in_turn(calls: Sequence[tuple[Any, ...]], repeats: int) -> list[Timing]:
    """Return the median of each (function, *arguments). Taking turns evens out a slow spell."""
    rounds = [[cold(*call, repeats=1) for call in calls] for _ in range(repeats)]
    return [_median(timings) for timings in zip(*rounds, strict=True)]


def _command(command: list[str], folder: Path | None) -> Timing:
    start = time.perf_counter()
    output = subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    return Timing(seconds, peak.ru_maxrss / (1e3 if sys.platform == "linux" else 1e6), output)


def side_by_side(commands: list[tuple[list[str], Path | None]], repeats: int) -> list[Timing]:
    """Return the median run of each command in its folder, running them in turn."""
    return [timing.value for timing in in_turn([(_command, *each) for each in commands], repeats)]


def whole_processes(*commands: list[str], repeats: int = 5) -> list[Timing]:
    """The same, in the current folder."""
    return side_by_side([(command, None) for command in commands], repeats)


def speedup(case: str, ours: Timing, baseline: Timing, least: float) -> Finding:
    """Compare with a baseline that must be at least `least` times slower."""
    return Finding(case, f"{ours} against {baseline}", baseline.seconds / ours.seconds, least=least)


def slowdown(case: str, ours: Timing, baseline: Timing, most: float) -> Finding:
    """Compare with a baseline that may be at most `most` times faster."""
    return Finding(case, f"{ours} against {baseline}", ours.seconds / baseline.seconds, most=most)


def require(condition: bool, failure: str) -> None:
    """Stop if the two sides of a comparison did not compute the same thing."""
    if not condition:
        sys.exit(failure)
