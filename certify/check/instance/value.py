"""What an instance is worth online, to its LP and to a prophet, and the certificate of that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from certify.arithmetic.enclosure import MAX_DIGITS, Enclosure, total
from certify.arithmetic.exact import whole_number
from certify.arithmetic.precision import bits_for_digits
from certify.arithmetic.text import fraction_text, stated_text
from certify.check.certificate import Backend, Certificate, Document, field, require
from certify.check.instance import prophet
from certify.check.instance.document import (
    described,
    instance_from_json,
    instance_to_json,
    read_bounds,
    require_instance,
    require_within,
)
from certify.check.instance.online import Watcher, online_value
from certify.check.instance.parts import OutOfReachError, Part, parts_of
from certify.check.instance.relaxation import LpWitness
from certify.model.instance import Instance

VALUES = ("online", "relaxation", "prophet")
RATIOS = {"online_over_relaxation": "relaxation", "online_over_prophet": "prophet"}

# A value is a fraction while it takes so few bits, and so few steps times bits.
EXACT_BITS = 200_000
EXACT_WORK = 10**10
ROUNDED_WORK = 10**11
MAX_HELD_BITS = 6 * 10**9  # in all the numbers that are kept at once


class InstanceValues:
    """Computes the values of a valid instance. Each is exact, or good to about `digits` figures."""

    def __init__(self, instance: Instance, digits: int) -> None:
        self._instance, self._digits = instance, digits

    @cached_property
    def parts(self) -> list[Part]:
        """The parts that can earn anything."""
        return [part for part in parts_of(self._instance) if part.stages]

    @cached_property
    def _bits(self) -> int:
        denominators = {reward.denominator for part in self.parts for reward in part.rewards}
        reward_bits = sum(denominator.bit_length() for denominator in denominators)
        return reward_bits + sum(part.exact_bits for part in self.parts)

    def _unit(self, part: Part, steps: int, held: int = 0) -> int | None:
        """Return None if fractions are affordable, or else how finely to round. Any is sound."""
        spread = max(max(r.numerator, r.denominator) for r in part.rewards).bit_length()
        is_short = self._bits <= EXACT_BITS and steps * self._bits <= EXACT_WORK
        if is_short and held * (self._bits + spread) <= MAX_HELD_BITS:
            return None
        rarest = max(stage.total for stage in part.stages).bit_length()
        bits = bits_for_digits(self._digits) + rarest + 2 * spread + 80
        if steps * bits > ROUNDED_WORK:
            raise OutOfReachError(f"its steps × bits are past the limit of {ROUNDED_WORK:,}")
        if held * bits > MAX_HELD_BITS:
            raise OutOfReachError(f"its states × bits are past the limit of {MAX_HELD_BITS:,}")
        return 1 << bits

    def online(self, watcher: Callable[[Part], Watcher] | None = None) -> Enclosure:
        """Return the best online policy's expected reward."""

        def of(part: Part) -> Enclosure:
            states = part.states
            unit = self._unit(part, states.steps, states.held(part))
            return online_value(part, states, unit, watch=watcher(part) if watcher else None)

        return total(map(of, self.parts))

    def prophet(self) -> Enclosure:
        """Return the prophet's expected reward."""

        def of(part: Part) -> Enclosure:
            if k := prophet.units_of(part):
                return prophet.best_of_k(part, k, self._unit(part, prophet.counting_steps(part, k)))
            states = part.states
            return prophet.best_packing(part, states, self._unit(part, states.steps))

        return total(map(of, self.parts))


def quotient(over: Enclosure, under: Enclosure) -> Enclosure:
    """Enclose the ratio of a non-negative value to a positive one."""
    require(under.lower > 0, "a ratio's denominator is not proved to be positive")
    return Enclosure(over.lower / under.upper, over.upper / under.lower)


def value_json(value: Enclosure | None) -> Any:
    """Return an exact value as a string, and any other as its bounds."""
    if value is None:
        return None
    return value.to_json() if value.width else fraction_text(value.lower)


def stated_values(document: Document) -> dict[str, Enclosure]:
    """Read the values and ratios that are not null."""
    stated = {key: field(document, key) for key in (*VALUES, *RATIOS)}
    return {key: read_bounds(value, key) for key, value in stated.items() if value is not None}


def statement_of(values: Mapping[str, Enclosure], stated: Mapping[str, Enclosure]) -> str:
    """Prove the stated bounds from those on the three values, and return them in words."""
    require(bool(stated), "it states no value")
    proved, statements = dict(values), []
    for key, benchmark in RATIOS.items():
        if "online" in proved and benchmark in proved and key in stated:
            proved[key] = quotient(proved["online"], proved[benchmark])
    for key, bounds in stated.items():
        require(key in proved, f"{key} is stated without the values that it is made of")
        require_within(proved[key], bounds, key)
        low, high = stated_text(bounds.lower), stated_text(bounds.upper)
        statements.append(f"{key} is in [{low}, {high}]" if bounds.width else f"{key} = {low}")
    return "; ".join(statements)


@dataclass(frozen=True, repr=False)
class ValueCertificate(Certificate):
    """The statement that each of the `values` of an instance lies within its bounds."""

    FORMAT = "ocrs-certify/value"

    instance: Instance
    digits: int
    values: Mapping[str, Enclosure]
    relaxation: LpWitness

    @classmethod
    def _from_fields(cls, document: Document) -> Self:
        return cls(
            instance_from_json(document),
            field(document, "digits"),
            stated_values(document),
            LpWitness.from_json(document),
        )

    def _fields(self) -> dict[str, Any]:
        plain = {key: Enclosure(v.lower, v.upper) for key, v in self.values.items()}
        return {
            **{key: value_json(plain.get(key)) for key in (*VALUES, *RATIOS)},
            "digits": self.digits,
            **self.relaxation.to_json(),
            **instance_to_json(self.instance),
        }

    def _prove(self, backend: Backend) -> str:
        require_instance(self.instance)
        values = InstanceValues(self.instance, whole_number(self.digits, "digits", 1, MAX_DIGITS))
        methods: dict[str, Callable[[], Enclosure]] = {
            "online": values.online,
            "relaxation": lambda: self.relaxation.bound(self.instance, flint=backend == "arb"),
            "prophet": values.prophet,
        }
        proved = {key: methods[key]() for key in VALUES if key in self.values}
        return (
            f"on this instance of {described(self.instance)}, {statement_of(proved, self.values)}"
        )

    def __repr__(self) -> str:
        return f"ValueCertificate({', '.join(self.values)}, {self.instance!r})"
