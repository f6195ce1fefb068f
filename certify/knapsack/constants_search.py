"""The paper's constants other than γ*_k: searches for those that need a witness."""

from dataclasses import dataclass, field
from fractions import Fraction

from flint import arb, arb_series

from certify.arithmetic.balls import midpoint, precision
from certify.arithmetic.enclosure import MAX_DIGITS, Enclosure, round_down
from certify.arithmetic.exact import whole_number
from certify.arithmetic.precision import bits_for_digits, to_digits
from certify.check.kinds import check_certificate
from certify.check.knapsack.constants import (
    knapsack_ratio,
    unit_density_best_upper,
    unit_density_upper,
)
from certify.check.knapsack.unit_density import UnitDensityCertificate
from certify.check.knapsack.unit_density_arb import (
    switching_point,
    third_phase_integral,
    third_speed,
)
from certify.check.ratio.two_unit_prophet import ProphetCertificate, enclose_g
from certify.check.ratio.two_unit_ratio import TwoUnitRatioCertificate, enclose_least
from certify.errors import ProofError, UndecidedError
from certify.roots import newton


def _newton_step(b: arb, c: arb) -> tuple[arb, arb]:
    """Improve (b, c) toward τ = 1 and ∂τ/∂b = 0, where b = 1/γ₀ − 1 and c is the level."""
    end, second = c * (b + 1), 1 / (b - switching_point())
    last = 1 / third_speed(b, end)
    bend = 2 * (1 - (-2 * end).exp()) * last * last  # the slope of 1/g at the end
    one, two, three = (third_phase_integral(b, end, power) for power in (1, 2, 3))
    late = b - 2 + second.log() + one
    by_b, by_c = 1 - second - two + c * last, (b + 1) * last
    by_bb = second * second + 2 * three - 2 * c * last * last + c * c * bend
    by_bc = last - (b + 1) * last * last + end * bend
    determinant = by_b * by_bc - by_c * by_bb
    return (
        (b - (late * by_bc - by_c * by_b) / determinant).mid(),
        (c - (by_b * by_b - by_bb * late) / determinant).mid(),
    )


def _best_curve(digits: int) -> tuple[Fraction, Fraction]:
    """Estimate the maximiser γ₀ and the maximum, doubling the precision with each step."""
    ladder = [bits_for_digits(digits) + 30]
    while ladder[-1] > 64:
        ladder.append(ladder[-1] // 2 + 12)
    b, c = arb(1.5), arb(0.35)
    for bits in [64] * 5 + ladder[::-1]:
        with precision(bits):
            b, c = _newton_step(b, c)
    return 1 / (1 + midpoint(b)), midpoint(c)


def unit_density_certificate(digits: int) -> UnitDensityCertificate:
    """Return a checked certificate that settles `digits` decimals of the ratio and of γ₀."""
    for places in range(max(digits, 6), digits + 40, 3):
        # The maximum is flat: placing γ₀ to n decimals takes the level to 2n.
        fine = 2 * places + 6
        gamma, ratio = _best_curve(fine + 2)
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


def _slope_of_g(rate: arb) -> tuple[arb, arb]:
    """Return two derivatives of g where its branches meet, r_1 = r_2 = 1/(1 − e^−λ)."""
    x = arb_series([rate, 1])
    none = (-x).exp()
    reward = 1 / (1 - none)
    prophet = 3 * reward + (1 - reward) * (2 + x) * none
    _, slope, curve = ((1 + reward) / prophet).coeffs()
    return slope, 2 * curve


def _best_point(places: int) -> tuple[Fraction, Fraction]:
    """Estimate the reward and the rate at which g is least."""
    with precision(bits_for_digits(places) + 20, series_terms=3):
        rate = newton(_slope_of_g, arb(1), arb(0.5), arb(2))
        reward = 1 / (1 - (-rate).exp())
        return round_down(midpoint(reward), places), round_down(midpoint(rate), places)


def two_unit_ratio_certificate(digits: int) -> TwoUnitRatioCertificate:
    """Return a checked certificate for the best ratio against the prophet with two units."""
    places = digits + 15
    (_, rate), gap = _best_point(places + 2), Fraction(1, 10**places)
    bounds = to_digits(lambda bits: enclose_least(rate - gap, rate + gap, bits + 64), digits)
    certificate = TwoUnitRatioCertificate(bounds.lower, bounds.upper, rate - gap, rate + gap)
    check_certificate(certificate)
    return certificate


def prophet_certificate(digits: int) -> ProphetCertificate:
    """Return a checked certificate for the value of g at the best point found."""
    reward, frequency = _best_point(max(digits, 15) + 5)
    bounds = to_digits(lambda bits: enclose_g(reward, reward, frequency, bits), digits)
    certificate = ProphetCertificate(bounds.lower, bounds.upper, reward, reward, frequency)
    check_certificate(certificate)
    return certificate


@dataclass(frozen=True)
class Constants:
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
    two_unit_prophet_certificate: ProphetCertificate = field(repr=False)
    unit_density_best_upper: Enclosure
    two_unit_prophet: Enclosure
    two_unit_ratio_certificate: TwoUnitRatioCertificate = field(repr=False)


def constants(digits: int = 10) -> Constants:
    """Find the witnesses, and return every constant certified to `digits` decimals."""
    digits = whole_number(digits, "digits", 1, MAX_DIGITS)
    curve, prophet = unit_density_certificate(digits), prophet_certificate(digits)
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
