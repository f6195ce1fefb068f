"""Every derivation, declared once. The help and the manual's table follow from this."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

from derivations import against_prophet, duality, growth_in_k, instances, knapsack
from derivations.k_unit import k_unit
from derivations.recursions import recursions
from derivations.steps import Derivation, RequestError
from derivations.unit_density_upper import unit_density_upper

DEFAULT_K = 2
MAX_HORIZON = 7


class Topic(NamedTuple):
    """`build` takes the `parameters`. `constant` names the number that the command certifies."""

    build: Callable[..., Derivation]
    summary: str
    constant: str | None = None
    parameters: tuple[str, ...] = ()
    largest_k: int = 4


CATALOGUE = {
    "k-unit": Topic(
        k_unit, "the closed form of Definition 3, and the equations for γ*_k", "gamma", ("k",), 30
    ),
    "dual": Topic(duality.dual, "the dual LP, from the Lagrangian", None, ("k", "horizon")),
    "lp": Topic(
        duality.optimum,
        "θ*(p) and its prices, for given breakpoints",
        None,
        ("k", "horizon", "breakpoints"),
    ),
    "recursions": Topic(recursions, "the ζ, ψ recursions for a general index"),
    "lambert": Topic(
        knapsack.lambert_forms, "γ*_2, and the crossing of Theorem 5's bounds", "gamma"
    ),
    "knapsack": Topic(knapsack.invariant, "from the invariant to 1/(3 + e⁻²)", "knapsack"),
    "unit-density": Topic(knapsack.unit_density, "the three phases of the curve h", "unit_density"),
    "theorem-4": Topic(instances.theorem_4, "the hard knapsack instance", "knapsack"),
    "proposition-1": Topic(
        instances.proposition_1, "two units against the prophet", "two_unit_prophet_upper"
    ),
    "proposition-2": Topic(instances.proposition_2, "why large-or-small policies stop at 1/4"),
    "proposition-3": Topic(
        instances.proposition_3, "the paper's upper bound for unit density", "unit_density_upper"
    ),
    "example-1": Topic(instances.example_1, "best-fit's laws on four queries: 9/22 and 7/12"),
    "unit-density-upper": Topic(
        unit_density_upper,
        "a sharper upper bound for unit density",
        "unit_density_best_upper",
    ),
    "prophet-upper": Topic(
        against_prophet.prophet_upper, "k units against the prophet", "prophet_upper", ("k",)
    ),
    "prophet-ratio": Topic(
        against_prophet.prophet_ratio,
        "the certificate for the best ratio against the prophet",
        "prophet_ratio",
        ("k",),
    ),
    "every-k": Topic(growth_in_k.every_k, "the guarantee 1 − 1/√(2k)"),
    "never-falls": Topic(growth_in_k.never_falls, "why γ*_k never falls as k grows"),
    "two-units": Topic(
        against_prophet.two_units,
        "the best ratio against the prophet, for two units",
        "two_unit_prophet",
    ),
}
TOPICS = tuple(CATALOGUE)


def _count(value: object, name: str, least: int, most: int) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    raise RequestError(f"{name} must be a whole number from {least} to the limit of {most}")


def _breakpoints(given: Sequence[int] | None, k: int, horizon: int) -> list[int]:
    listed = range(1, k) if given is None else given
    times = [_count(time, "a breakpoint", 1, horizon - 2) for time in listed]
    if len(times) != k - 1 or any(a >= b for a, b in pairwise(times)):
        raise RequestError(f"k = {k} needs {k - 1} breakpoints in increasing order")
    return times


def derive(
    k: int | None = None,
    *,
    topic: str = "k-unit",
    horizon: int | None = None,
    breakpoints: Sequence[int] | None = None,
) -> Derivation:
    """Derive one of the `TOPICS` step by step.

    Args:
        k: The number of units, for k-unit, dual, lp and the two prophet topics. The default is 2.
        topic: What to derive. The default is the closed form for k units.
        horizon: The number of queries, for dual and lp. The default is k + 2.
        breakpoints: t_2 … t_k, for lp. The default is 1, 2, ….

    Returns:
        A `Derivation`.

    >>> derive(2).equations[0]
    t_2*theta + theta - 1
    >>> derive(1, topic="lp", horizon=2).results["theta"]
    1/(p_1 + 1)
    """
    if topic not in TOPICS:
        (close,) = get_close_matches(str(topic)[:100], TOPICS, n=1, cutoff=0)
        known = ", ".join(TOPICS)
        raise RequestError(f"unknown topic; did you mean {close!r}? The topics are {known}")
    chosen = CATALOGUE[topic]
    for name, value in {"k": k, "horizon": horizon, "breakpoints": breakpoints}.items():
        if value is not None and name not in chosen.parameters:
            raise RequestError(f"the topic {topic} takes no {name}")
    k = _count(DEFAULT_K if k is None else k, f"k for the topic {topic}", 1, chosen.largest_k)
    values: dict[str, Any] = {"k": k}
    if "horizon" in chosen.parameters:
        count = k + 2 if horizon is None else horizon
        values["horizon"] = _count(count, "the horizon", k + 1, MAX_HORIZON)
    if "breakpoints" in chosen.parameters:
        values["breakpoints"] = _breakpoints(breakpoints, k, values["horizon"])
    return chosen.build(*(values[name] for name in chosen.parameters))
