"""The choices that a user can make about the paper's policies."""

from dataclasses import dataclass
from fractions import Fraction

from certify.arithmetic.exact import Number, probability, whole_number
from certify.arithmetic.text import short_text
from certify.errors import InputError, ProofError, quoted
from certify.knapsack.lattice import MAX_POINTS, TOLERANCE


@dataclass(frozen=True)
class Settings:
    """`gamma` is None for the certified ratio, "instance" for the largest feasible, or a number."""

    gamma: Fraction | str | None = None
    points: int | None = None

    @classmethod
    def read(cls, gamma: Number | None, points: int | None) -> "Settings":
        """Validate a user's values."""
        if points is not None:
            points = whole_number(points, "the number of lattice points", 1, MAX_POINTS)
        if gamma is None or (isinstance(gamma, str) and gamma == "instance"):
            return cls(None if gamma is None else "instance", points)
        try:
            return cls(probability(gamma, "γ"), points)
        except InputError as error:
            raise InputError(f"{error}; give a probability or 'instance'") from None

    def chosen(self, largest: float, resource: str) -> float:
        """Return the γ to use on a resource where `largest` is the most that is feasible."""
        if not isinstance(self.gamma, Fraction):
            return largest
        if self.gamma > largest + TOLERANCE:
            raise ProofError(
                f"γ = {short_text(self.gamma)} is infeasible on {quoted(resource)}, where the "
                f"largest is about {largest:.10g}"
            )
        return float(self.gamma)
