"""e^−x, ln x and the area under the bell curve, in integers that count multiples of 2^-bits.

Each series runs until its terms vanish, and each operation on it errs by at most one unit. No
step enlarges an earlier error. So a result is within `ERROR` units of the true value, for any
precision up to `MAX_FIXED_BITS`, and callers keep `GUARD_BITS` more than they need.
"""

from collections.abc import Iterable
from functools import lru_cache

ERROR = 1 << 40
GUARD_BITS = 80
MAX_FIXED_BITS = 4096
BELL_REACH = 63  # the bell curve is followed for at most so many standard deviations
MAX_BELL_POINTS = 1 << 22


def _decay_series(x: int, bits: int) -> int:
    """Sum Taylor's series of e^−x, for 0 <= x <= 1."""
    total = term = 1 << bits
    n = 0
    while term:
        n += 1
        term = (term * x >> bits) // n
        total += -term if n % 2 else term
    return total


@lru_cache(maxsize=8192)
def _decay_of_digit(digit: int, place: int, bits: int) -> int:
    """Return e^−x for x = digit/256^place. Only a whole x may be above 1."""
    if place or digit < 2:
        return _decay_series(digit << bits >> 8 * place, bits)
    half = digit // 2
    return _decay_of_digit(half, 0, bits) * _decay_of_digit(digit - half, 0, bits) >> bits


def decay(over: int, under: int, bits: int) -> int:
    """Return e^(−over/under), for a ratio that is not negative."""
    if over > bits * under:
        return 0
    head, rest = divmod((over << bits) // under, 1 << bits - 16)
    total = _decay_series(rest, bits)
    for place, digit in enumerate((head >> 16, head >> 8 & 255, head & 255)):
        total = total * _decay_of_digit(digit, place, bits) >> bits
    return total


def _log_series(over: int, under: int, bits: int) -> int:
    """Sum ln x = 2·(u + u³/3 + …) with u = (x − 1)/(x + 1), for 1 <= x <= 2."""
    power = (over - under << bits) // (over + under)
    square, total, n = power * power >> bits, 0, 1
    while power:
        total += power // n
        power, n = power * square >> bits, n + 2
    return 2 * total


_log_of_digit = lru_cache(maxsize=1024)(_log_series)


def log(over: int, under: int, bits: int) -> int:
    """Return ln(over/under), for a ratio from 1 to 2^(2^24)."""
    twos = (over // under).bit_length() - 1
    digit = (over << 8) // (under << twos)  # from 256 to 511
    known = twos * _log_of_digit(2, 1, bits) + _log_of_digit(digit, 256, bits)
    return known + _log_series(over << 8, digit * under << twos, bits)


def bell_areas(ends: Iterable[int], bits: int) -> dict[int, int]:
    """Return the integral of e^(−z²/2) from 0 to each of the `ends`.

    There may be `MAX_BELL_POINTS` of them, from 0 to `BELL_REACH`. From a point a, the curve at
    a + u·w is its height at a times Σ b_n·uⁿ, where (n + 1)·b_{n+1} = −a·w·b_n − w²·b_{n−1}. The
    steps w are at most 1/64, so the b_n never grow.
    """
    wanted = set(ends)
    stops = sorted(wanted.union(range(0, max(wanted), 1 << bits - 6)))
    areas, start, area, height = {}, 0, 0, 1 << bits
    for stop in stops:
        width = stop - start
        slope, bend = start * width >> bits, width * width >> bits
        before, term, mean, n = 0, height, 0, 1
        height = 0
        while abs(term) > 1 or abs(before) > 1:
            height, mean = height + term, mean + term // n
            before, term, n = term, -((slope * term + bend * before) >> bits) // n, n + 1
        start, area = stop, area + (mean * width >> bits)
        areas[stop] = area
    return areas
