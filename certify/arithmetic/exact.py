"""Reading numbers exactly as they were typed."""

import numbers
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from certify.arithmetic.text import short_text
from certify.errors import InputError, quoted

Number: TypeAlias = Fraction | int | float | Decimal | str

MAX_CHARACTERS = 400_000
MAX_EXPONENT = 10_000

_RATIO = re.compile(r"([+-]?)(\d+) */ *(\d+)", re.ASCII)
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?)0*(\d+))?", re.ASCII)


def _integer(digits: str) -> int:
    # int() refuses long strings; halving also keeps the conversion subquadratic.
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    return _integer(digits[:-half]) * int(10**half) + _integer(digits[-half:])


def parse_pair(text: str) -> tuple[int, int]:
    """Return a numerator and a positive denominator of `p/q` or a decimal, not reduced."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"a number has more than {MAX_CHARACTERS:,} characters")
    if match := _RATIO.fullmatch(text):
        sign, numerator, denominator = match[1], _integer(match[2]), _integer(match[3])
        if denominator == 0:
            raise InputError(f"{quoted(text)} divides by zero")
    elif match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent_sign, exponent = match.groups("")
        if len(exponent) > 9 or int(exponent or 0) > MAX_EXPONENT:
            raise InputError(f"the exponent of {quoted(text)} is beyond ±{MAX_EXPONENT:,}")
        shift = int(exponent_sign + exponent or 0) - len(decimals)
        numerator = _integer(whole + decimals) * 10 ** max(shift, 0)
        denominator = 10 ** max(-shift, 0)
    else:
        raise InputError(f"{quoted(text)} is not a number")
    return (-numerator if sign == "-" else numerator), denominator


def _is_flint(value: object) -> bool:
    return type(value).__name__ in ("fmpz", "fmpq")


def exact(value: object, name: str | None = None) -> Fraction:
    """Return the rational that a person means by `value`. Errors start with `name`.

    A float stands for its shortest decimal form, not for its binary value.

    >>> {exact(v) for v in ("0.1", "1/10", "10%", "1E-1", 0.1)}
    {Fraction(1, 10)}
    """
    # A Fraction can be built from NumPy's integers, and would then overflow as they do.
    if isinstance(value, Fraction) and type(value.numerator) is type(value.denominator) is int:
        return value
    try:
        rational: Any = value
        if (isinstance(value, numbers.Rational) and not isinstance(value, bool)) or _is_flint(
            value
        ):
            return Fraction(int(rational.numerator), int(rational.denominator))
        if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
            raise InputError(f"{quoted(value)} is not a number")
        text = str(value).strip().replace("−", "-")
        numerator, denominator = parse_pair(text.removesuffix("%").rstrip())
        return Fraction(numerator, denominator * 100 if text.endswith("%") else denominator)
    except InputError as error:
        raise InputError(f"{name}: {error}" if name else str(error)) from None


def probability(value: object, name: str) -> Fraction:
    """Return `value` as a rational in [0, 1], or raise an error that names it."""
    number = exact(value, name)
    if not 0 <= number.numerator <= number.denominator:
        raise InputError(f"{name} is {short_text(number)}, outside [0, 1]")
    return number


def positive(value: object, name: str) -> Fraction:
    """Return `value` as a positive rational, or raise an error that names it."""
    number = exact(value, name)
    if number.numerator <= 0:
        raise InputError(f"{name} is {short_text(number)}, and must be positive")
    return number


def whole_number(value: object, name: str, least: int, most: int) -> int:
    """Return `value` as an int in [least, most], or raise an error that names it."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or hasattr(value, "__len__"):
        raise InputError(f"{name} must be a whole number, not {quoted(value)}")
    number: int = value.__index__()
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {quoted(number)}")
    if number > most:
        raise InputError(f"{name} is {quoted(number)}, past the limit of {most:,}")
    return number


def listed(values: Any, name: str) -> Iterable[Any]:
    """Return the entries of a list, an array, a pandas series or a frame of one column.

    Whatever would yield its keys, its labels or a random order in their place is refused.
    """
    if hasattr(values, "columns"):
        if values.shape[1] != 1 or not hasattr(values, "iloc"):
            raise InputError(f"{name} must be a list, not a frame; give one of its columns")
        values = values.iloc[:, 0]
    if hasattr(values, "iloc"):
        values = values.array  # a series would widen a float32 as it yields it
    is_scalar = not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0
    if is_scalar or isinstance(values, Mapping | set | frozenset | str | bytes):
        raise InputError(f"{name} must be a list, not {quoted(values)}")
    entries: Iterable[Any] = values
    return entries


def require_plain_commas(line: str) -> None:
    """Refuse a list such as `0,1, 0,1`, where some commas may be decimal marks."""
    if re.search(r"\d,\d", line) and re.search(r",\s+\d", line) and not re.search("[./]", line):
        raise InputError(
            f"{quoted(line)} is ambiguous, as its commas could mark decimals or separate numbers; "
            "write decimals with a point"
        )
