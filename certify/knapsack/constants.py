"""The paper's constants other than γ*_k, each checked from a point that the search gives."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certify.arithmetic.enclosure import MAX_DIGITS, Enclosure, round_down
from certify.arithmetic.exact import whole_number
from certify.arithmetic.precision import to_digits
from certify.check.kinds import check_certificate
from certify.check.knapsack.constants import (
    knapsack_ratio,
    unit_density_best_upper,
    unit_density_upper,
)
from certify.check.knapsack.unit_density import UnitDensityCertificate
from certify.check.ratio.two_unit_prophet import TwoUnitProphetCertificate, enclose_g
from certify.check.ratio.two_unit_ratio import TwoUnitRatioCertificate, enclose_least
from certify.errors import ProofError, UndecidedError
from certify.knapsack import constants_search
from certify.output.blocks import Block, Table
from certify.output.result import Result

_LABELS = {
    "knapsack": "knapsack ratio, 1/(3 + e⁻²)",
    "unit_density": "unit-density ratio",
    "unit_density_gamma0": "its maximiser γ₀",
    "unit_density_upper": "unit-density upper bound, (1 − e⁻²)/2",
    "unit_density_best_upper": "a sharper one, (e − 1)/(2e − 1)",
    "two_unit_prophet_upper": "two-unit upper bound, g",
    "two_unit_prophet": "two units against the prophet, exactly",
}


def unit_density_certificate(digits: int) -> UnitDensityCertificate:
    """Return a checked certificate that settles `digits` decimals of the ratio and of γ₀."""
    for places in range(max(digits, 6), digits + 40, 3):
        # The maximum is flat: placing γ₀ to n decimals takes the level to 2n.
        fine = 2 * places + 6
        gamma, ratio = constants_search.best_curve(fine + 2)
        bounds, near = (
            Enclosure(ratio, ratio).rounded(places),
            Enclosure(gamma, gamma).rounded(places),
        )
        level = round_down(ratio, fine) - Fraction(1, 10**fine)
        certificate = UnitDensityCertificate(
            bounds.lower, bounds.upper, near.lower, near.upper, round_down(gamma, places + 6), level
        )
        try:
            check_certificate(certificate)
        except ProofError:
            continue  # too near a decimal boundary; finer bounds round to the same ones
        return certificate
    raise UndecidedError(f"the unit-density ratio could not be settled to {digits} decimals")


def two_unit_ratio_certificate(digits: int) -> TwoUnitRatioCertificate:
    """Return a checked certificate for the best ratio against the prophet with two units."""
    places = digits + 15
    (_, rate), gap = constants_search.best_point(places + 2), Fraction(1, 10**places)
    bounds = to_digits(lambda bits: enclose_least(rate - gap, rate + gap, bits + 64), digits)
    certificate = TwoUnitRatioCertificate(bounds.lower, bounds.upper, rate - gap, rate + gap)
    check_certificate(certificate)
    return certificate


def two_unit_prophet_certificate(digits: int) -> TwoUnitProphetCertificate:
    """Return a checked certificate for the value of g at the best point found."""
    reward, frequency = constants_search.best_point(max(digits, 15) + 5)
    bounds = to_digits(lambda bits: enclose_g(reward, reward, frequency, bits), digits)
    certificate = TwoUnitProphetCertificate(bounds.lower, bounds.upper, reward, reward, frequency)
    check_certificate(certificate)
    return certificate


@dataclass(frozen=True)
class Constants(Result):
    """Certified enclosures, with the certificates of those that need a witness.

    Attributes:
        knapsack: 1/(3 + e⁻²), the tight knapsack ratio (Theorems 3 and 4).
        unit_density: The best guarantee of Section 5.2's curve.
        unit_density_gamma0: The start γ₀ at which that is attained.
        unit_density_upper: (1 − e⁻²)/2, the upper bound of Proposition 3.
        two_unit_prophet_upper: Proposition 1's g, at the best point found.
        unit_density_certificate: The proof of the second and third.
        two_unit_prophet_certificate: The proof of the value of g.
        unit_density_best_upper: (e − 1)/(2e − 1), a sharper upper bound that is not in the paper.
        two_unit_prophet: The best ratio against the prophet with two units. Not in the paper.
        two_unit_ratio_certificate: The proof of that, as a global minimum.
    """

    knapsack: Enclosure
    unit_density: Enclosure
    unit_density_gamma0: Enclosure
    unit_density_upper: Enclosure
    two_unit_prophet_upper: Enclosure
    unit_density_certificate: UnitDensityCertificate = field(repr=False)
    two_unit_prophet_certificate: TwoUnitProphetCertificate = field(repr=False)
    unit_density_best_upper: Enclosure
    two_unit_prophet: Enclosure
    two_unit_ratio_certificate: TwoUnitRatioCertificate = field(repr=False)

    def _bounds(self) -> dict[str, dict[str, str]]:
        return {key: getattr(self, key).to_json() for key in _LABELS}

    def _point(self) -> dict[str, str]:
        witness = self.two_unit_prophet_certificate.to_json()
        return {key: witness[key] for key in ("r1", "r2", "lambda")}

    def _blocks(self) -> list[Block]:
        rows = [[_LABELS[key], *bounds.values()] for key, bounds in self._bounds().items()]
        point = self._point()
        note = (
            "Certified. The unit-density ratio is proved to be the maximum over all 0 < γ₀ < 1. "
            f"Proposition 1's g is taken at r1 = r2 = {point['r1']} and λ = {point['lambda']}. "
            "The last row is the best ratio itself, a global minimum, so no g is below it. It and "
            "the sharper upper bound are not in the paper."
        )
        return [Table(["constant", "lower", "upper"], rows, labels=1), note]

    def _rows(self) -> list[list[str]]:
        rows = [[key, *bounds.values()] for key, bounds in self._bounds().items()]
        return [["constant", "lower", "upper"], *rows]

    def to_json(self) -> dict[str, Any]:
        return {
            **self._bounds(),
            "two_unit_prophet_point": self._point(),
            "two_unit_prophet_minimality_proved": self.two_unit_prophet
            == self.two_unit_prophet_upper,
        }


def constants(digits: int = 10) -> Constants:
    """Return the constants of Theorem 3, Section 5.2 and Propositions 1 and 3, certified.

    Args:
        digits: The decimals of each bound, up to 1000.

    Returns:
        The `Constants`.

    >>> constants(6).unit_density
    [0.355738, 0.355739]
    """
    digits = whole_number(digits, "digits", 1, MAX_DIGITS)
    curve, prophet = unit_density_certificate(digits), two_unit_prophet_certificate(digits)
    least = two_unit_ratio_certificate(digits)
    return Constants(
        knapsack_ratio(digits),
        Enclosure(curve.lower, curve.upper).rounded(digits),
        Enclosure(curve.gamma0_lower, curve.gamma0_upper).rounded(digits),
        unit_density_upper(digits),
        Enclosure(prophet.lower, prophet.upper, digits),
        curve,
        prophet,
        unit_density_best_upper(digits),
        Enclosure(least.lower, least.upper, digits),
        least,
    )
