"""The areas of a partition in Python's own integers: a second opinion.

It shares no code with `areas_arb` and takes another route, one step at a time. The w_l are masses,
newest level first. Over a step of length Δ each moves up by a Poisson(Δ) number of levels, and
what passes the top is the outflow. Everything is rounded down, so some mass goes missing; the true
outflow exceeds ours by at most all that is missing so far.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from operator import mul

_LONGEST = 8  # a longer step is taken in equal pieces


def poisson_weights(mean: Fraction, bits: int) -> list[int]:
    """Return lower bounds on P(N = n) for n = 0, 1, …, in units of 2^-bits.

    Each is a term of the series for e^mean, rounded down, over that whole series, rounded up.
    """
    one = 1 << (bits + 16)
    low, high = math.floor(mean * one), math.ceil(mean * one)
    terms, ceiling, series = [one], one, one
    while len(terms) * one <= 2 * high or ceiling > 1:
        n = len(terms)
        terms.append(terms[-1] * low // (n * one))
        ceiling = -(-ceiling * high // (n * one))
        series += ceiling
    series += ceiling  # each later term is at most half of the one before it
    weights = [(term << bits) // series for term in terms]
    while not weights[-1] and len(weights) > 1:
        weights.pop()
    return weights


def areas(steps: Sequence[Fraction], bits: int) -> Iterator[tuple[int, int]]:
    """Yield a lower and an upper bound on each A_l, in units of 2^-bits."""
    w: list[int] = []
    missing = 0
    for step in steps:
        pieces, outflow = math.ceil(step / _LONGEST), 0
        weights = poisson_weights(step / (pieces or 1), bits)
        beyond = list(accumulate(reversed(weights[1:])))[::-1]  # P(N > n)
        for _ in range(pieces):
            left = sum(map(mul, w, beyond)) >> bits
            moved = [sum(map(mul, weights, w[n : n + len(weights)])) >> bits for n in range(len(w))]
            missing += sum(w) - sum(moved) - left
            w, outflow = moved, outflow + left
            while w and not w[-1]:
                w.pop()
        length = step * 2**bits
        yield math.floor(length) - outflow - missing, math.ceil(length) - outflow
        w.insert(0, 1 << bits)
