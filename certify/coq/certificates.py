"""A ratio certificate as a Coq theorem. A script holds digits that we print, and no user's text."""

import math
import re
from fractions import Fraction
from itertools import count, takewhile

from certify.arithmetic.precision import bits_for_width
from certify.arithmetic.text import exact_text, integer_text
from certify.check.certificate import Certificate
from certify.check.kinds import check_certificate
from certify.check.ratio.certificate import RatioCertificate
from certify.coq.audit import assumptions
from certify.coq.library import Library
from certify.errors import ProofError, UnavailableError
from certify.progress import working

MAX_COQ_K = 5000
MAX_COQ_BITS = 4000
MAX_COQ_WORK = 10**8  # k times the square of the bits

OPENING = """From Coq Require Import QArith Reals List.
From Ocrs Require Import Statements Soundness.
Import ListNotations.
Open Scope R_scope.
"""

_PIECE = 200  # breakpoints in one list; Coq's parser recurses along it


def as_ratio(certificate: Certificate) -> RatioCertificate:
    """Refuse a certificate of another kind."""
    if not isinstance(certificate, RatioCertificate):
        raise UnavailableError(
            f"Coq proves only {RatioCertificate.FORMAT}, not {certificate.FORMAT}"
        )
    return certificate


def precisions(certificate: RatioCertificate) -> list[int]:
    """Return the bits to try, in order. It refuses a certificate that is malformed or too large."""
    k, lower, upper = certificate.k, certificate.lower, certificate.upper
    longest_step = max(certificate._steps())
    if k > MAX_COQ_K:
        raise UnavailableError(f"Coq proves certificates up to k = {MAX_COQ_K:,}, not k = {k:,}")
    first = (
        bits_for_width(upper - lower) + 2 * k.bit_length() + 20 + math.ceil(longest_step * 3 / 2)
    )
    numbers = (lower, upper, *certificate.breakpoints)
    needed = max(first, *(max(abs(x.numerator), x.denominator).bit_length() for x in numbers))
    most = min(MAX_COQ_BITS, math.isqrt(MAX_COQ_WORK // k))
    if needed > most:
        raise UnavailableError(
            f"at k = {k:,} Coq works with at most {most:,} bits, and this needs {needed:,}"
        )
    return [*takewhile(lambda bits: bits < most, (first << n for n in count())), most]


def _literal(number: Fraction, bar: str) -> str:
    """Coq reads a decimal exactly. `bar` is / for a real number, and # for a rational one."""
    if re.fullmatch(r"\d+\.\d+", decimal := exact_text(number)):
        return decimal
    return f"({integer_text(number.numerator)} {bar} {integer_text(number.denominator)})"


def theorem(name: str, certificate: RatioCertificate, bits: list[int]) -> str:
    """Return the certificate as a theorem with its proof, to follow `OPENING`."""
    times = [_literal(time, "#") for time in certificate.breakpoints]
    pieces = [";\n     ".join(times[i : i + _PIECE]) for i in range(0, len(times) or 1, _PIECE)]
    real, rational = (
        " ".join(_literal(bound, bar) + scope for bound in (certificate.lower, certificate.upper))
        for bar, scope in (("/", ""), ("#", "%Q"))
    )
    listed = " ++\n    ".join(f"[{piece}]" for piece in pieces)
    return f"""
Theorem {name} : encloses {certificate.k:d} {real}.
Proof.
  apply (check_with_sound [{"; ".join(map(str, bits))}]%nat _ {rational} (
    {listed})%Q).
  vm_cast_no_check (eq_refl true). (* the kernel runs the checker at Qed *)
Qed.
"""


class Prover:
    """Proves ratio certificates in Coq. The first one builds and audits the checker."""

    def __init__(self) -> None:
        self._library, self._audited = Library(), False

    def prove(self, certificate: Certificate) -> str:
        """Return the statement in words if Coq accepts `encloses k lower upper`, or raise."""
        ratio = as_ratio(certificate)
        bits, doubt = precisions(ratio), ""
        try:
            check_certificate(ratio)
        except ProofError as error:  # Coq still decides, but more bits would be wasted
            bits, doubt = bits[:1], f"; by Arb, {error}"
        if not self._audited:
            self._library.build("Soundness.v")
            assumptions(self._library, "Soundness", "Ocrs.Soundness.check_with_sound")
            self._audited = True
        try:
            with working("checking in Coq"):
                self._library.run(OPENING + theorem("certified", ratio, bits))
        except ProofError as error:
            if '"true = true"' not in str(error):
                raise ProofError(f"Coq did not finish: {error}") from None
            raise ProofError(f"Coq's checker refused it at {bits[-1]:,} bits{doubt}") from None
        return ratio._statement()
