"""A certificate as a Coq theorem. A script holds digits that we print, and no user's text."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, takewhile

from certify.arithmetic.precision import bits_for_width
from certify.arithmetic.text import exact_text, integer_text
from certify.check.certificate import Certificate
from certify.check.ratio.certificate import RatioCertificate
from certify.check.ratio.prophet_ratio import ProphetRatioCertificate
from certify.errors import UnavailableError

MAX_COQ_BITS = 4000
MAX_COQ_K = 5000
MAX_COQ_WORK = 10**8  # k times the square of the bits
MAX_COQ_PROPHET_K = 200
MAX_COQ_PROPHET_WORK = 10**11  # the cube of k times the square of the bits
MAX_COQ_TIME = 1000

_PIECE = 200  # numbers in one list; Coq's parser recurses along it


@dataclass(frozen=True)
class Checker:
    """A checker of the Coq library.

    Attributes:
        module: The file that proves it sound.
        soundness: The name of that theorem.
        predicate: What the theorem concludes, from Statements.v.
        bits_scope: Coq's scope for the precisions that it takes.
        stem: How the name of an exported theorem begins.
    """

    module: str
    soundness: str
    predicate: str
    bits_scope: str
    stem: str


RATIO = Checker("Soundness", "check_with_sound", "encloses", "nat", "gamma")
PROPHET = Checker(
    "ProphetChecker", "check_prophet_sound", "encloses_prophet", "positive", "prophet"
)


def opening(*checkers: Checker) -> str:
    """Return the lines that must come before the theorems of these checkers."""
    modules = " ".join(checker.module for checker in checkers)
    return (
        "From Coq Require Import QArith Reals List.\n"
        f"From Ocrs Require Import Statements {modules}.\n"
        "Import ListNotations.\nOpen Scope R_scope.\n"
    )


def _literal(number: Fraction, bar: str) -> str:
    """Coq reads a decimal exactly. `bar` is / for a real number, and # for a rational one."""
    if re.fullmatch(r"\d+\.\d+", decimal := exact_text(number)):
        return decimal
    return f"({integer_text(number.numerator)} {bar} {integer_text(number.denominator)})"


@dataclass(frozen=True)
class Goal:
    """A certificate that is within Coq's limits, with the precisions to try in turn."""

    checker: Checker
    certificate: RatioCertificate | ProphetRatioCertificate
    witness: Sequence[Fraction]
    bits: Sequence[int]

    def theorem(self, name: str) -> str:
        """Return it as a theorem with its proof, to follow `opening`."""
        checker, certificate = self.checker, self.certificate
        numbers = [_literal(number, "#") for number in self.witness]
        starts = range(0, len(numbers) or 1, _PIECE)
        pieces = [";\n     ".join(numbers[start : start + _PIECE]) for start in starts]
        listed = " ++\n    ".join(f"[{piece}]" for piece in pieces)
        bounds = (certificate.lower, certificate.upper)
        real = " ".join(_literal(bound, "/") for bound in bounds)
        rational = " ".join(_literal(bound, "#") + "%Q" for bound in bounds)
        precisions = f"[{'; '.join(map(str, self.bits))}]%{checker.bits_scope}"
        return f"""
Theorem {name} : {checker.predicate} {certificate.k:d} {real}.
Proof.
  apply ({checker.soundness} {precisions} _ {rational} (
    {listed})%Q).
  vm_cast_no_check (eq_refl true). (* the kernel runs the checker at Qed *)
Qed.
"""


def _precisions(
    certificate: RatioCertificate | ProphetRatioCertificate,
    witness: Sequence[Fraction],
    guard_bits: int,
    most_bits: int,
) -> list[int]:
    k, lower, upper = certificate.k, certificate.lower, certificate.upper
    first = bits_for_width(upper - lower) + 2 * k.bit_length() + 20 + guard_bits
    sizes = (max(abs(x.numerator), x.denominator).bit_length() for x in (lower, upper, *witness))
    needed, most = max(first, *sizes), min(MAX_COQ_BITS, most_bits)
    if needed > most:
        raise UnavailableError(
            f"at k = {k:,} Coq works with at most {most:,} bits, and this needs {needed:,}"
        )
    return [*takewhile(lambda bits: bits < most, (first << n for n in count())), most]


def _require_k(k: int, most: int) -> None:
    if k > most:
        raise UnavailableError(f"Coq proves such certificates up to k = {most:,}, not k = {k:,}")


def as_goal(certificate: Certificate) -> Goal:
    """Refuse a certificate that is of another kind, malformed or too large."""
    if isinstance(certificate, RatioCertificate):
        guard_bits = math.ceil(max(certificate._steps()) * 3 / 2)
        _require_k(certificate.k, MAX_COQ_K)
        most, times = math.isqrt(MAX_COQ_WORK // certificate.k), certificate.breakpoints
        return Goal(RATIO, certificate, times, _precisions(certificate, times, guard_bits, most))
    if isinstance(certificate, ProphetRatioCertificate):
        certificate._require_times()
        _require_k(certificate.k, MAX_COQ_PROPHET_K)
        most, times = math.isqrt(MAX_COQ_PROPHET_WORK // certificate.k**3), certificate.times
        if max(times, default=0) > MAX_COQ_TIME:
            raise UnavailableError(f"Coq takes times up to {MAX_COQ_TIME:,}, and s_1 is larger")
        return Goal(PROPHET, certificate, times, _precisions(certificate, times, 0, most))
    raise UnavailableError(
        f"Coq proves only {RatioCertificate.FORMAT} and {ProphetRatioCertificate.FORMAT}, "
        f"not {certificate.FORMAT}"
    )
