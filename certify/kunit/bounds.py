"""What the results about k units share: certified bounds with so many decimals."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Generic, NamedTuple, Self, TypeVar

from certify.arithmetic.enclosure import Enclosure
from certify.check.kinds import check_certificate
from certify.check.ratio.units import UnitsCertificate
from certify.output.result import Result

Kind = TypeVar("Kind", bound=UnitsCertificate)


class Estimate(NamedTuple):
    """An estimate of a ratio with its witness, both thought to be good to `accuracy` decimals."""

    ratio: Fraction
    witness: tuple[Fraction, ...]
    accuracy: int


@dataclass(frozen=True, repr=False)
class UnitsBounds(Result, Generic[Kind]):
    """Bounds on a number that depends on k alone, with the certificate that proves them."""

    k: int
    lower: Fraction
    upper: Fraction
    digits: int
    certificate: Kind = field(compare=False)

    @classmethod
    def _proved(cls, certificate: Kind, digits: int) -> Self:
        """Have the checker pass a certificate, and round its bounds outward."""
        check_certificate(certificate)
        bounds = Enclosure(certificate.lower, certificate.upper).rounded(digits)
        return cls(certificate.k, bounds.lower, bounds.upper, digits, certificate)

    @property
    def enclosure(self) -> Enclosure:
        """The two bounds as one value."""
        return Enclosure(self.lower, self.upper, self.digits)

    def to_json(self) -> dict[str, Any]:
        return {"k": self.k, **self.enclosure.to_json()}
