"""What the certificates about k units share: two bounds, and k − 1 numbers as the witness."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, Self

from certify.arithmetic.exact import whole_number
from certify.arithmetic.text import exact_text
from certify.check import certificate as base


@dataclass(frozen=True)
class UnitsCertificate(base.Certificate):
    """A subclass adds one field, which is named `WITNESS` here and in the file."""

    WITNESS: ClassVar[str]
    MAX_K: ClassVar[int]

    k: int
    lower: Fraction
    upper: Fraction

    @classmethod
    def _from_fields(cls, document: base.Document) -> Self:
        k = whole_number(base.field(document, "k"), "k", 1, cls.MAX_K)
        lower, upper = base.number(document, "lower"), base.number(document, "upper")
        return cls(k, lower, upper, **{cls.WITNESS: base.numbers(document, cls.WITNESS)})

    def _fields(self) -> dict[str, Any]:
        bounds = {"lower": exact_text(self.lower), "upper": exact_text(self.upper)}
        witness = list(map(exact_text, getattr(self, self.WITNESS)))
        return {"k": self.k, **bounds, self.WITNESS: witness}

    def _require_shape(self) -> None:
        """Raise unless k is within its limit, and the witness has k − 1 exact numbers."""
        k, witness = whole_number(self.k, "k", 1, self.MAX_K), getattr(self, self.WITNESS)
        base.require_exact([self.lower, self.upper, *witness])
        needed = f"k = {k} needs {k - 1} {self.WITNESS}, not {len(witness)}"
        base.require(len(witness) == k - 1, needed)
        base.require(self.lower <= self.upper, "the lower bound exceeds the upper bound")
