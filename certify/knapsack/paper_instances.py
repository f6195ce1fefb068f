"""The instances that the paper constructs, for any finite ε and T, with their exact values."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from certify.arithmetic.exact import Number, exact, whole_number
from certify.arithmetic.text import fraction_text
from certify.check.instance.one_resource import (
    SimpleOutcome,
    online_value,
    prophet_value,
    relaxation_value,
)
from certify.errors import InputError, nearest
from certify.output.result import Result

MAX_QUERIES = 2000

# The point in the proof of Proposition 1: r_1 = r_2, and λ.
PRINTED_REWARD, PRINTED_RATE = Fraction("1.4119"), Fraction("1.2319")

_ONE, _HALF = Fraction(1), Fraction(1, 2)


@dataclass(frozen=True)
class PaperInstance(Result):
    """One resource, and queries that each have one outcome (probability, reward, size).

    Attributes:
        name: Which of the paper's instances it is.
        capacity: The resource's capacity.
    """

    name: str
    capacity: Fraction
    offers: tuple[SimpleOutcome, ...] = field(repr=False)

    @property
    def queries(self) -> list[tuple[Fraction, Fraction]]:
        """Each query's probability and share of the capacity, as `best_fit` takes them."""
        return [(chance, size / self.capacity) for chance, _, size in self.offers]

    @property
    def rows(self) -> list[dict[str, Fraction]]:
        """The instance table, as `read_instance` and `simulate` take it."""
        return [{**offer._asdict(), "capacity": self.capacity} for offer in self.offers]

    def to_json(self) -> dict[str, Any]:
        values = {key: fraction_text(value) for key, value in self.values.items()}
        return {"name": self.name, **values}

    @cached_property
    def values(self) -> dict[str, Fraction]:
        """What the instance is worth, exactly, and the `ratio` that the paper takes from it."""
        queries, capacity = [[offer] for offer in self.offers], self.capacity
        values = {
            "online": online_value(queries, capacity),
            "relaxation": relaxation_value(queries, capacity),
        }
        if self.name == "proposition-1":
            values["prophet"] = prophet_value(queries, int(capacity))
        if self.name == "proposition-2":
            values["large_or_small"] = max(
                online_value([q for q in queries if (2 * q[0].size > capacity) == large], capacity)
                for large in (True, False)
            )
        earned = values.get("large_or_small", values["online"])
        return values | {"ratio": earned / values.get("prophet", values["relaxation"])}


def _example_1(epsilon: Fraction, _: int) -> list[SimpleOutcome]:
    pairs = [(Fraction(2, 3), _HALF)] * 2 + [(1 - epsilon, Fraction(1, 3)), (epsilon / 3, _ONE)]
    return [SimpleOutcome(chance, size, size) for chance, size in pairs]


def _theorem_4(epsilon: Fraction, horizon: int) -> list[SimpleOutcome]:
    """The paper gives no rewards. With these, every way to play is worth at most 1."""
    chance = (1 - 2 * epsilon) / ((horizon - 2) * (_HALF + epsilon))
    first = SimpleOutcome(_ONE, (1 - chance) ** (horizon - 2), epsilon)
    return [
        first,
        *[SimpleOutcome(chance, _ONE, _HALF + epsilon)] * (horizon - 2),
        SimpleOutcome(epsilon, 1 / epsilon, _ONE),
    ]


def _proposition_1(epsilon: Fraction, horizon: int) -> list[SimpleOutcome]:
    """The Poisson process becomes T − 3 queries."""
    reward, rate = PRINTED_REWARD, PRINTED_RATE
    middle = [SimpleOutcome(rate / (horizon - 3), reward, _ONE)] * (horizon - 3)
    return [
        *[SimpleOutcome(_ONE, _ONE, _ONE)] * 2,
        *middle,
        SimpleOutcome(epsilon, reward / epsilon, _ONE),
    ]


def _proposition_2(epsilon: Fraction, _: int) -> list[SimpleOutcome]:
    large = SimpleOutcome((1 - 2 * epsilon) / (1 + 2 * epsilon), _ONE, _HALF + epsilon)
    return [
        SimpleOutcome(_ONE, _ONE, epsilon),
        large,
        large,
        SimpleOutcome(epsilon, 1 / epsilon, _ONE),
    ]


def _proposition_3(_: Fraction, horizon: int) -> list[SimpleOutcome]:
    size = _HALF + Fraction(1, horizon)
    return [SimpleOutcome(Fraction(2, horizon), size, size)] * horizon


# Each generator with its capacity, and its least T if it has a T to choose.
GENERATORS: dict[str, tuple[Callable[[Fraction, int], list[SimpleOutcome]], int, int | None]] = {
    "example-1": (_example_1, 1, None),
    "theorem-4": (_theorem_4, 1, 4),
    "proposition-1": (_proposition_1, 2, 5),
    "proposition-2": (_proposition_2, 1, None),
    "proposition-3": (_proposition_3, 1, 2),
}


def paper_instance(
    name: str, epsilon: Number | None = None, horizon: int | None = None
) -> PaperInstance:
    """Build one of the paper's instances.

    Args:
        name: "example-1", "theorem-4", or "proposition-1" to "proposition-3".
        epsilon: Its ε, if it has one. The default is 1/100.
        horizon: Its number of queries T, if that can be chosen. The default is 20.

    Returns:
        A `PaperInstance`.

    >>> paper_instance("theorem-4", "1/10", 4).values["ratio"]
    Fraction(9, 22)
    """
    if name not in GENERATORS:
        raise InputError(f"unknown example {nearest(str(name), GENERATORS)}")
    generate, capacity, least = GENERATORS[name]
    if horizon is not None and least is None:
        raise InputError(f"{name} always has four queries")
    if epsilon is not None and generate is _proposition_3:
        raise InputError(f"{name} has no ε")
    small = Fraction(1, 100) if epsilon is None else exact(epsilon, "ε")
    if not 0 < small < _HALF or small.denominator > 10**30:
        raise InputError("ε must lie strictly between 0 and 1/2, with at most 30 digits")
    count = whole_number(20 if horizon is None else horizon, "T", least or 1, MAX_QUERIES)
    return PaperInstance(name, Fraction(capacity), tuple(generate(small, count)))
