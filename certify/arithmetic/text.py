"""Writing exact numbers of any length."""

import math
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction

_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX)


def _as_decimal(number: int) -> Decimal:
    """Convert by halves. Decimal multiplies long numbers in nearly linear time; int does not."""
    if number.bit_length() <= 2000:
        return Decimal(number)
    half = number.bit_length() // 2
    high, low = _as_decimal(number >> half), _as_decimal(number & ((1 << half) - 1))
    return _EXACT.fma(high, _EXACT.power(2, half), low)


def integer_text(number: int) -> str:
    """Return `str(number)`, which Python itself refuses past 4300 digits."""
    return str(number if number.bit_length() <= 2000 else _as_decimal(number))


def fraction_text(value: Fraction) -> str:
    """Return `p/q` in lowest terms, or `p` for an integer."""
    numerator = integer_text(value.numerator)
    return numerator if value.denominator == 1 else f"{numerator}/{integer_text(value.denominator)}"


def _with_point(scaled: int, places: int) -> str:
    digits = integer_text(abs(scaled)).rjust(places + 1, "0")
    point = len(digits) - places
    return ("-" if scaled < 0 else "") + digits[:point] + ("." if places else "") + digits[point:]


def decimal_text(value: Fraction, places: int) -> str:
    """Return `value` with exactly `places` decimals. It never rounds: that would be an error."""
    scaled, remainder = divmod(value.numerator * 10**places, value.denominator)
    if remainder:
        raise ValueError(f"the value needs more than {places} decimals")
    return _with_point(scaled, places)


def exact_text(value: Fraction) -> str:
    """Return `value` as a decimal where that is exact, and as `p/q` otherwise.

    >>> exact_text(Fraction(5, 8)), exact_text(Fraction(2, 3)), exact_text(Fraction(30))
    ('0.625', '2/3', '30')
    """
    twos = (value.denominator & -value.denominator).bit_length() - 1
    fives = round(math.log(value.denominator >> twos, 5))
    if 5**fives << twos != value.denominator:
        return fraction_text(value)
    places = max(twos, fives)
    return _with_point(value.numerator * 5 ** (places - fives) << (places - twos), places)


def approximate_text(value: Fraction, figures: int = 10) -> str:
    """Return `value` to about `figures` significant figures, at any magnitude."""
    context = Context(prec=figures, Emax=MAX_EMAX, Emin=MIN_EMIN)
    # Only the leading bits matter, and converting the others would take quadratic time.
    spare = max(
        0, min(value.numerator.bit_length(), value.denominator.bit_length()) - 4 * figures - 64
    )
    return f"{context.divide(value.numerator >> spare, value.denominator >> spare):g}"


def short_text(value: Fraction, *, decimal: bool = False) -> str:
    """Return `value` exactly if that is short, and otherwise an approximation marked as one.

    With `decimal`, a short fraction is followed by its value in decimals.

    >>> [short_text(Fraction(v)) for v in ("14/19", "0.3189", Fraction(2**99, 3**63))]
    ['14/19', '0.3189', '≈0.5537714012']
    """
    if max(abs(value.numerator), value.denominator) > 10**12:
        return f"≈{approximate_text(value)}"
    terminates = 10**12 % value.denominator == 0
    if value.denominator == 1 or (terminates and value.denominator > 100):
        return exact_text(value)
    digits = f" = {exact_text(value)}" if terminates else f" ≈ {approximate_text(value)}"
    return fraction_text(value) + (digits if decimal else "")


def brief_text(value: Fraction) -> str:
    """Return a simple fraction or a short decimal as it is, and any other to six figures.

    >>> [brief_text(Fraction(v)) for v in ("14/19", "0.3189", "123456789/987654329")]
    ['14/19', '0.3189', '≈0.125000']
    """
    is_brief = value.denominator <= 100 or 10**6 % value.denominator == 0
    return short_text(value) if is_brief else f"≈{approximate_text(value, 6)}"


def exactly_text(value: Fraction) -> str:
    """Return a value that is known exactly, without calling its rounded form exact.

    >>> exactly_text(Fraction(2, 3)), exactly_text(Fraction(2**99, 3**63))
    ('exactly 2/3 ≈ 0.6666666667', '≈0.5537714012 (rounded from a long fraction)')
    """
    text = short_text(value, decimal=True)
    return f"{text} (rounded from a long fraction)" if text.startswith("≈") else f"exactly {text}"


def stated_text(value: Fraction) -> str:
    """Return `value` exactly, unless that would take more than a line."""
    is_long = max(abs(value.numerator), value.denominator) > 10**40
    return f"≈{approximate_text(value, 15)}" if is_long else exact_text(value)


def counted(count: int, one: str, many: str | None = None) -> str:
    """Return a count with its noun.

    >>> counted(1, "query", "queries"), counted(2000, "run")
    ('1 query', '2,000 runs')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"
