"""The derivations by name."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from itertools import pairwise
from numbers import Integral

from derivations import duality, instances, knapsack
from derivations.k_unit import k_unit
from derivations.recursions import recursions
from derivations.steps import Derivation, RequestError

MAX_K = 30
MAX_LP_K = 4
MAX_LP_HORIZON = 7

_FIXED: dict[str, Callable[[], Derivation]] = {
    "recursions": recursions,
    "lambert": knapsack.lambert_forms,
    "knapsack": knapsack.invariant,
    "unit-density": knapsack.unit_density,
    "theorem-4": instances.theorem_4,
    "proposition-1": instances.proposition_1,
    "proposition-2": instances.proposition_2,
    "proposition-3": instances.proposition_3,
    "example-1": instances.example_1,
}
TOPICS = ("k-unit", "dual", "lp", *_FIXED)


def _count(value: object, name: str, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise RequestError(f"{name} must be a whole number from {least} to the limit of {most}")
    return int(value)


def derive(
    k: int | None = None,
    *,
    topic: str = "k-unit",
    horizon: int | None = None,
    breakpoints: Sequence[int] | None = None,
) -> Derivation:
    """Return one of the `TOPICS`, by default the closed form for k = 2 units.

    `dual` and `lp` also take the number of queries, `horizon`, which is k + 2 by default. `lp`
    takes the `breakpoints` t_2 ... t_k, which are 1, 2, ... by default.

    >>> derive(2).equations[0]
    t_2*theta + theta - 1
    >>> derive(1, topic="lp", horizon=2).results["theta"]
    1/(p_1 + 1)
    """
    if topic not in TOPICS:
        (close,) = get_close_matches(str(topic)[:100], TOPICS, n=1, cutoff=0)
        raise RequestError(
            f"unknown topic; did you mean {close!r}? The topics are {', '.join(TOPICS)}"
        )
    for name, value, users in (
        ("k", k, TOPICS[:3]),
        ("horizon", horizon, ("dual", "lp")),
        ("breakpoints", breakpoints, ("lp",)),
    ):
        if value is not None and topic not in users:
            raise RequestError(f"the topic {topic} takes no {name}")
    if topic in _FIXED:
        return _FIXED[topic]()
    k = _count(
        2 if k is None else k,
        f"k for the topic {topic}",
        1,
        MAX_K if topic == "k-unit" else MAX_LP_K,
    )
    if topic == "k-unit":
        return k_unit(k)
    horizon = _count(k + 2 if horizon is None else horizon, "the horizon", k + 1, MAX_LP_HORIZON)
    if topic == "dual":
        return duality.dual(k, horizon)
    given = range(1, k) if breakpoints is None else breakpoints
    times = [_count(time, "a breakpoint", 1, horizon - 2) for time in given]
    if len(times) != k - 1 or any(a >= b for a, b in pairwise(times)):
        raise RequestError(f"k = {k} needs {k - 1} breakpoints in increasing order")
    return duality.optimum(k, horizon, times)
