"""The time that the unit-density curve takes over its three phases, by Arb's quadrature."""

from fractions import Fraction

from flint import acb, arb, ctx

from certify.arithmetic.balls import ball, enclosure, precision, require_at_most
from certify.arithmetic.enclosure import Enclosure


def switching_point() -> arb:
    """Enclose u, the positive root of 1 − s = e^−2s, where the third phase begins."""
    return 1 + (-2 * arb(-2).exp()).lambertw() / 2


def third_speed(b: arb, s: arb) -> arb:
    """Enclose g(s) = b + 1 − 2s − e^−2s, which falls with s."""
    return b + 1 - 2 * s - (-2 * s).exp()


def third_phase_integral(b: arb, end: arb, power: int = 1) -> arb:
    """Enclose the integral of 1/g^power from u to `end`."""

    def integrand(s: acb, _analytic: bool) -> acb:
        # It is meromorphic, and a ball that holds a pole gives a non-finite value, as Arb needs.
        return (1 / (b + 1 - 2 * s - (-2 * s).exp())) ** power

    return acb.integral(integrand, switching_point(), end, abs_tol=arb(2) ** -ctx.prec).real


def three_phase_time(b: Fraction, end: Fraction, bits: int) -> Enclosure:
    """Enclose the time to reach s = `end`, given 0 <= b − 1 <= u <= end."""
    with precision(bits):
        room, last = ball(b), ball(end)
        require_at_most(arb(0), third_speed(room, last), "the curve ever reaches the level")
        second_phase = -(room - switching_point()).log()
        return enclosure(room - 1 + second_phase + third_phase_integral(room, last))
