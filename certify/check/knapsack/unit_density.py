"""The certificate for the unit-density ratio M = max over 0 < γ < 1 of H_γ(1) (Section 5.2).

H_γ′ = f(γ, H) = min{γ, 1 − γ − H, 1 − 2H − γ·e^(−2H/γ)}, so H_γ reaches the level c at the time
τ(γ, c) = ∫_0^c dH/f. As f is concave in γ, τ is convex in γ over all of (0, 1), and its values at
three points bound it everywhere. docs/mathematics/unit-density.md has the argument.
"""

from dataclasses import dataclass
from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import bits_for_width, with_rising_precision
from certify.check import certificate as base
from certify.errors import UndecidedError

MAX_QUADRATURE_BITS = 1 << 13


def time_to_level(
    gamma: Fraction, level: Fraction, bits: int, backend: base.Backend = "arb"
) -> Enclosure:
    """Enclose τ(γ, level), for a curve that has passed through all three phases by then."""
    base.require(Fraction(9, 25) <= gamma <= Fraction(1, 2), "each γ₀ must lie in [0.36, 0.5]")
    base.require(Fraction(4, 5) * gamma <= level <= gamma, "level/γ₀ must lie in [0.8, 1]")
    # With s = H/γ and b = 1/γ − 1, the speed of s is min{1, b − s, b + 1 − 2s − e^−2s}. The last
    # two cross at u = 0.7968..., and the ranges above put b − 1 in [0, u] and the end past u.
    if backend == "arb":
        from certify.check.knapsack.unit_density_arb import three_phase_time
    else:
        from certify.check.knapsack.unit_density_mpmath import three_phase_time
    return three_phase_time(1 / gamma - 1, level / gamma, bits)


def _require_less(left: Enclosure, right: Enclosure, statement: str) -> None:
    base.require(left.lower < right.upper, f"it is false that {statement}")
    if not left.upper < right.lower:
        raise UndecidedError(f"could not decide that {statement}")


@dataclass(frozen=True)
class UnitDensityCertificate(base.NumbersCertificate):
    """The statement lower <= M <= upper, with each maximiser in [gamma0_lower, gamma0_upper]."""

    FORMAT = "ocrs-certify/unit-density"
    KEYS = ("lower", "upper", "gamma0_lower", "gamma0_upper", "point", "level")

    lower: Fraction
    upper: Fraction
    gamma0_lower: Fraction
    gamma0_upper: Fraction
    point: Fraction
    level: Fraction

    def _prove_at(self, bits: int, backend: base.Backend) -> None:
        points = (self.gamma0_lower, self.point, self.gamma0_upper)
        left, middle, right = (time_to_level(gamma, self.level, bits, backend) for gamma in points)
        one = Enclosure(Fraction(1), Fraction(1))
        # The middle curve passes the level in time. By convexity no curve outside the ends does.
        _require_less(middle, one, "τ(point, level) < 1")
        _require_less(one, left, "τ(gamma0_lower, level) > 1")
        _require_less(one, right, "τ(gamma0_upper, level) > 1")
        # On each side of the middle, τ lies above the chord from the other side, continued.
        spans = (self.gamma0_upper - self.point) / (self.point - self.gamma0_lower)

        def floor(at_middle: Fraction, at_left: Fraction, at_right: Fraction) -> Fraction:
            least = at_middle - max((at_left - at_middle) * spans, (at_right - at_middle) / spans)
            return least + 2 * (self.upper - self.level)  # f <= 1/2 from the level to `upper`

        soonest = Enclosure(
            floor(middle.lower, left.upper, right.upper),
            floor(middle.upper, left.lower, right.lower),
        )
        _require_less(one, soonest, "the bound on τ(γ₀, upper) from convexity exceeds 1")

    def _prove(self, backend: base.Backend) -> str:
        base.require_exact(vars(self).values())
        base.require(self.lower <= self.level <= self.upper, "the level is not between the bounds")
        base.require(
            self.gamma0_lower < self.point < self.gamma0_upper,
            "the point is not strictly between the bounds on γ₀",
        )
        start = 2 * bits_for_width(self.gamma0_upper - self.gamma0_lower) + 40
        with_rising_precision(
            lambda bits: self._prove_at(bits, backend), start, MAX_QUADRATURE_BITS
        )
        return (
            f"the unit-density ratio lies in {Enclosure(self.lower, self.upper)}, and is attained "
            f"only for γ₀ in {Enclosure(self.gamma0_lower, self.gamma0_upper)}"
        )
