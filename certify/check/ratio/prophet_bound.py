"""The certificate for an upper bound against the prophet (docs/mathematics/prophet-ratio.md).

Its witness is the rates λ_1 … λ_{k−1} of the instance's phases. Any positive rates give a bound.
A walk takes a Poisson(λ_i) number of steps in phase i, and dies if it has then taken fewer than i
in all. The reward r_i is the chance that it lives to begin phase i. With N_i its steps by the end
of phase i if it could not die,

    online = Σ r_i,        prophet = 1 + k·r_k + Σ_{i<k} (r_i − r_{i+1})·E[min(k, N_i)].

Every mass is rounded down, so what is missing from a total of 1 bounds all the errors.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import mul

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import bits_for_width, with_rising_precision
from certify.check import certificate as base
from certify.check.ratio.units import UnitsCertificate
from certify.progress import tracked

MAX_PROPHET_K = 1000
MAX_RATE = 100
MAX_K_TIMES_BITS = 300_000  # k·bits
MAX_MASS_BITS = 8192

_Masses = list[int]
_Phase = Callable[[_Masses, Fraction, int], _Masses]


def _phase_in_flint(law: _Masses, rate: Fraction, bits: int) -> _Masses:
    from flint import fmpz_poly

    from certify.check.ratio.areas_arb import poisson_weights

    product = fmpz_poly(law) * fmpz_poly(poisson_weights(rate, bits))
    return [int(mass) >> bits for mass in product.coeffs()]


def _phase_in_python(law: _Masses, rate: Fraction, bits: int) -> _Masses:
    from certify.check.ratio.areas_python import poisson_weights

    weights = poisson_weights(rate, bits)[::-1]
    padded = [0] * (len(weights) - 1) + law
    windows = (padded[n : n + len(weights)] for n in range(len(padded)))
    return [sum(map(mul, weights, window)) >> bits for window in windows]


def _capped(law: _Masses, most: int) -> _Masses:
    """Count all that lies past `most` as lying at it."""
    return [*law[:most], sum(law[most:])] if len(law) > most else law


def _walk(
    rates: Sequence[Fraction], bits: int, phase: _Phase
) -> Iterator[tuple[int, int, _Masses]]:
    """After each phase, yield the mass that died in it, the living mass and min(k, N)'s law."""
    k = len(rates) + 1
    lead = free = [1 << bits]  # the laws of the living walk's steps to spare, and of N
    for done, rate in enumerate(tracked(rates, "checking phases"), 1):
        # A walk with as many steps to spare as there are phases left never dies.
        died, *lead = _capped(phase(lead, rate, bits), k - done) or [0]
        free = _capped(phase(free, rate, bits), k)
        yield died, sum(lead), free


def rewards(rates: Sequence[Fraction], bits: int) -> list[Fraction]:
    """Return lower bounds on r_1 … r_k."""
    living = (lives for _, lives, _ in _walk(rates, bits, _phase_in_flint))
    return [Fraction(1), *(Fraction(mass, 1 << bits) for mass in living)]


def enclose_ratio(rates: Sequence[Fraction], bits: int, backend: base.Backend = "arb") -> Enclosure:
    """Enclose online/prophet for the instance with these rates."""
    k, one = len(rates) + 1, 1 << bits
    lives = online = one
    dead = layers = 0
    free = [one]
    for died, lives, free in _walk(
        rates, bits, _phase_in_flint if backend == "arb" else _phase_in_python
    ):
        dead, online = dead + died, online + lives
        layers += died * sum(map(mul, range(k + 1), free))
    prophet = one + k * lives + Fraction(layers, one)
    # Missing mass only grows. It could have lived through every phase, or been served k times.
    missing, missing_free = one - dead - lives, one - sum(free)
    return Enclosure(
        online / (prophet + k * (missing + missing_free)), (online + k * missing) / prophet
    )


@dataclass(frozen=True)
class ProphetBoundCertificate(UnitsCertificate):
    """The statement that the instance with these rates has a ratio from `lower` to `upper`."""

    FORMAT = "ocrs-certify/prophet-upper"
    WITNESS, MAX_K = "rates", MAX_PROPHET_K

    rates: tuple[Fraction, ...] = field(repr=False)

    def _prove(self, backend: base.Backend) -> str:
        self._require_shape()
        in_range = all(0 < rate <= MAX_RATE for rate in self.rates)
        base.require(in_range, f"each rate must lie in (0, {MAX_RATE}]")

        def attempt(bits: int) -> None:
            ratio = enclose_ratio(self.rates, bits, backend)
            base.require_between(self.lower, ratio, self.upper, "the ratio")

        start = bits_for_width(self.upper - self.lower) + 48
        with_rising_precision(attempt, start, min(MAX_MASS_BITS, MAX_K_TIMES_BITS // self.k))
        return (
            f"for k = {self.k}, no policy guarantees more of the prophet's reward than a ratio "
            f"that lies in {Enclosure(self.lower, self.upper)}"
        )
