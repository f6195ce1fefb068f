"""The laws that a continuous reward can have."""

from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.text import exact_text

LAWS = {"uniform": ("a", "b"), "exponential": ("mean",)}  # with their parameters


class Law(NamedTuple):
    """uniform(a, b) with 0 <= a < b, or exponential(mean) with a positive mean."""

    name: str
    parameters: tuple[Fraction, ...]

    @property
    def mean(self) -> Fraction:
        """The mean reward."""
        return sum(self.parameters, Fraction(0)) / len(self.parameters)

    @property
    def meaning(self) -> str:
        """The law in words."""
        first, last = exact_text(self.parameters[0]), exact_text(self.parameters[-1])
        if self.name == "uniform":
            return f"{self} is spread evenly from {first} to {last}"
        return f"{self} has the mean {first}, and no upper limit"

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(exact_text, self.parameters))})"
