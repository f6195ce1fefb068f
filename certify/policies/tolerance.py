"""How close a forecast's bounds must be, relative to the value."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.exact import Number, exact
from certify.arithmetic.text import short_text
from certify.check.forecast.rounding import Rounding
from certify.check.instance.parts import OutOfReachError
from certify.errors import InputError
from certify.model.forecast import Forecast
from certify.model.instance import Instance

LEAST_TOLERANCE = Fraction(1, 10**12)
_SPARE = Fraction(9, 10)  # of a tolerance; the rest is for rounding outward


def tolerance_for(given: Instance | Forecast, asked: Number | None) -> Fraction:
    """Return the tolerance that was asked for, or the default."""
    if asked is None:
        return Fraction(1, 100 if isinstance(given, Forecast) and given.poisson else 10**5)
    if not LEAST_TOLERANCE <= (tolerance := exact(asked, "the tolerance")) < 1:
        raise InputError(
            f"the tolerance is {short_text(tolerance)}; it must be from 1e-12 to below 1"
        )
    return tolerance


def excess(bounds: Enclosure, tolerance: Fraction) -> Fraction:
    """Return how many times too wide the bounds are. At most 1 is good enough."""
    if not bounds.lower:
        return Fraction(100 if bounds.upper else 0)
    return bounds.width / (bounds.lower * tolerance * _SPARE)


@contextmanager
def naming_the_reach(best: Callable[[], Enclosure | None]) -> Iterator[None]:
    """Add to a refusal the tolerance that is within reach, if one is known."""
    try:
        yield
    except OutOfReachError as error:
        bounds = best()
        if bounds is None or bounds.width >= bounds.lower * _SPARE:
            raise
        reached = Rounding(2, up=True).decimal(bounds.width / bounds.lower / _SPARE)
        raise OutOfReachError(f"{error}; a --tolerance of {reached:g} is within reach") from None


def finer(span: Fraction, factor: Fraction) -> Fraction:
    """Divide a slice's demand by a factor, and keep two figures."""
    return Fraction(Rounding(2, up=False).decimal(span / factor))
