"""Writing exact numbers of any length."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction


def integer_text(number: int) -> str:
    """Return `str(number)`, which Python itself refuses past 4300 digits."""
    if number.bit_length() <= 2000:
        return str(number)
    half = number.bit_length() * 3 // 20
    high, low = divmod(abs(number), 10**half)
    return ("-" if number < 0 else "") + integer_text(high) + integer_text(low).zfill(half)


def fraction_text(value: Fraction) -> str:
    """Return `p/q` in lowest terms, or `p` for an integer."""
    numerator = integer_text(value.numerator)
    return numerator if value.denominator == 1 else f"{numerator}/{integer_text(value.denominator)}"


def decimal_text(value: Fraction, places: int) -> str:
    """Return `value` with exactly `places` decimals. It never rounds: that would be an error."""
    scaled, remainder = divmod(abs(value.numerator) * 10**places, value.denominator)
    if remainder:
        raise ValueError(f"the value needs more than {places} decimals")
    digits = integer_text(scaled).rjust(places + 1, "0")
    point = len(digits) - places
    return ("-" if value < 0 else "") + digits[:point] + ("." if places else "") + digits[point:]


def exact_text(value: Fraction) -> str:
    """Return `value` as a decimal where that is exact, and as `p/q` otherwise.

    >>> exact_text(Fraction(5, 8)), exact_text(Fraction(2, 3)), exact_text(Fraction(30))
    ('0.625', '2/3', '30')
    """
    places = value.denominator.bit_length()
    if pow(10, places, value.denominator):
        return fraction_text(value)
    return decimal_text(value, places).rstrip("0").removesuffix(".")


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
