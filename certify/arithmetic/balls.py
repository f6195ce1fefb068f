"""The boundary between exact rationals and Arb's balls.

Arb answers False to a comparison that it cannot decide, so code that uses balls proves positive
statements only and never reasons from `not (a < b)`.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx, fmpq

from certify.arithmetic.enclosure import Enclosure
from certify.errors import ProofError, UndecidedError

_LOCK = threading.RLock()


@contextmanager
def precision(bits: int, series_terms: int = 10) -> Iterator[None]:
    """Work at `bits` bits. Flint's settings are global to the process, so threads take turns."""
    with _LOCK:
        saved = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, series_terms
        try:
            yield
        finally:
            ctx.prec, ctx.cap = saved


def rational(value: Fraction | int) -> fmpq:
    """Return `value` as flint's exact rational."""
    return fmpq(value.numerator, value.denominator)


def ball(value: Fraction | int) -> arb:
    """Return a ball that contains `value`."""
    return arb(rational(value))


def _dyadic(point: arb) -> Fraction:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def midpoint(value: arb) -> Fraction:
    """Return the centre of a finite ball: an estimate, not a bound."""
    if not value.is_finite():
        raise UndecidedError("a ball is not finite")
    return _dyadic(value.mid())


def enclosure(value: arb) -> Enclosure:
    """Return the exact endpoints of a finite ball."""
    centre, radius = midpoint(value), _dyadic(value.rad())
    return Enclosure(centre - radius, centre + radius)


def require_at_most(left: arb, right: arb, statement: str) -> None:
    """Prove `left <= right`, which `statement` puts in words, or raise."""
    if left <= right:
        return
    if left > right:
        raise ProofError(f"it is false that {statement}")
    raise UndecidedError(f"could not decide that {statement}")
