"""The paper's ζ, ψ recursion (Section 3.3) in balls.

For a fixed θ in (0, 1), level l of Definition 3 is

    y_l(t) = ζ_l + θ·t + e^−t·Σ_q ζ_{l,q}·t^q    from t_l to t_{l+1}, where it reaches 1 − θ,
    y_l(t) = 1 + e^−t·Σ_q ψ_{l,q}·t^q            afterwards.

The coefficients cancel badly, so this needs about k·log k bits more than the answer has.
"""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb, arb_poly, ctx

from certify.arithmetic.balls import ball, precision, require_at_most
from certify.arithmetic.precision import bits_for_width, with_rising_precision
from certify.check.certificate import require
from certify.errors import UndecidedError
from certify.roots import newton

MAX_RECURSION_K = 200
MAX_RECURSION_BITS = 1 << 15


@dataclass(frozen=True)
class _RisingPiece:
    """y_l from t_l on, as if it never switched: increasing, with slope θ − 1 + y_{l−1}."""

    theta: arb
    constant: arb
    zeta: arb_poly
    psi_below: arb_poly

    def excess(self, t: arb) -> arb:
        return self.constant + self.theta * t + self.zeta(t) * (-t).exp() - (1 - self.theta)

    def slope(self, t: arb) -> arb:
        return self.theta + self.psi_below(t) * (-t).exp()


def _rising_piece(theta: arb, start: arb, psi_below: list[arb]) -> _RisingPiece:
    zeta = [arb(0)] * (len(psi_below) + 1)
    for q in reversed(range(len(psi_below))):
        zeta[q] = (q + 1) * zeta[q + 1] - psi_below[q]
    polynomial = arb_poly(zeta)
    constant = -theta * start - polynomial(start) * (-start).exp()
    return _RisingPiece(theta, constant, polynomial, arb_poly(psi_below))


def _switching_time(piece: _RisingPiece, start: arb) -> arb:
    """Enclose the time at which the piece reaches 1 − θ."""
    guess = newton(lambda t: (piece.excess(t), piece.slope(t)), start + 1, start)
    radius = 2 * abs(piece.excess(guess) / piece.slope(guess)).upper() + guess / 2 ** (ctx.prec - 4)
    left: arb = guess - radius.upper()
    right: arb = guess + radius.upper()
    # The guess is not trusted. The piece increases after `start`, so a change of sign there
    # encloses its only root.
    if start < left and piece.excess(left) < 0 and piece.excess(right) > 0:
        return left.union(right)
    raise UndecidedError("a switching time could not be enclosed")


def _levels(k: int, theta: Fraction) -> tuple[list[_RisingPiece], list[arb]]:
    """Enclose each level's rising piece, and the times t_1 ... t_k at which they start."""
    require(0 < theta < 1, "θ must lie strictly between 0 and 1")
    value, times = ball(theta), [arb(0)]
    psi: list[arb] = []
    pieces = [_rising_piece(value, times[-1], psi)]
    for _ in range(1, k):
        time = _switching_time(pieces[-1], times[-1])
        psi = [arb(0), *(coefficient / q for q, coefficient in enumerate(psi, 1))]
        psi[0] = -value * time.exp() - arb_poly(psi)(time)
        pieces.append(_rising_piece(value, time, psi))
        times.append(time)
    return pieces, times


def final_excess(k: int, theta: Fraction) -> tuple[arb, list[arb]]:
    """Enclose y_k(k) − (1 − θ), and the switching times t_2 ... t_k, at the current precision."""
    pieces, times = _levels(k, theta)
    # y_k is 0 until t_k, which is also the value of its rising piece there.
    return pieces[-1].excess(times[-1].max(arb(k))), times[1:]


def working_bits(k: int, resolution: int) -> int:
    """Return a precision that usually leaves `resolution` bits after the cancellation."""
    return resolution + 64 + 2 * k * k.bit_length()


def prove_bracket(k: int, lower: Fraction, upper: Fraction) -> None:
    """Prove lower <= γ*_k <= upper from the signs of y_k(k) − (1 − θ), or raise.

    That difference increases with θ and vanishes at γ*_k (Theorem 2).
    """

    def attempt(bits: int) -> None:
        with precision(bits):
            if lower > 0:
                excess = final_excess(k, lower)[0]
                require_at_most(excess, arb(0), "y_k(k) <= 1 − θ at the lower bound")
            if upper < 1:
                excess = final_excess(k, upper)[0]
                require_at_most(arb(0), excess, "y_k(k) >= 1 − θ at the upper bound")

    with_rising_precision(
        attempt, working_bits(k, bits_for_width(upper - lower)), MAX_RECURSION_BITS
    )
