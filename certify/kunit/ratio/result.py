"""Certified bounds on the tight k-unit ratio γ*_k (Theorem 2)."""

from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from certify.arithmetic.enclosure import MAX_DIGITS, Enclosure
from certify.arithmetic.exact import whole_number
from certify.check.ratio.certificate import MAX_K, RatioCertificate
from certify.errors import InputError, ProofError, UndecidedError, quoted
from certify.kunit.bounds import UnitsBounds
from certify.kunit.ratio import closed_form, recursion, search

Method: TypeAlias = Literal["partition", "closed-form"]

MAX_RATIO_WORK = 10**8  # k·digits²
MAX_EXTRA_DIGITS = 60


class TightRatio(UnitsBounds[RatioCertificate]):
    """Proved bounds on γ*_k.

    Attributes:
        k: The number of units.
        lower: A lower bound, which is safe to use as a policy's θ.
        upper: An upper bound.
        digits: The decimals of each bound.
        certificate: What `check_certificate` proves again.
    """

    def __repr__(self) -> str:
        return f"γ*_{self.k} ∈ {self.enclosure} (certified)"

    def _repr_latex_(self) -> str:
        return rf"$\gamma^*_{{{self.k}}} \in {self.enclosure}$ (certified)"


def validate_request(k: object, digits: object, method: str) -> tuple[int, int]:
    """Return k and digits as ints, or refuse a request that is malformed or past a limit."""
    if method not in get_args(Method):
        raise InputError(f"unknown method {quoted(method)}; choose partition or closed-form")
    units = whole_number(k, "k", 1, MAX_K)
    places = whole_number(digits, "digits", 1, MAX_DIGITS)
    if units * places**2 > MAX_RATIO_WORK:
        raise InputError(
            f"k = {units} at {places} digits is past the limit k·digits² <= {MAX_RATIO_WORK:,}"
        )
    if method == "closed-form" and units > recursion.MAX_RECURSION_K:
        raise InputError(
            f"k = {units} is past the closed-form method's limit of {recursion.MAX_RECURSION_K}; "
            "use the partition method"
        )
    return units, places


def proved_ratio(certificate: RatioCertificate, digits: int, method: Method) -> TightRatio:
    """Prove a certificate, by the paper's route too if `method` asks, and round it outward."""
    if method == "closed-form":
        recursion.prove_bracket(certificate.k, certificate.lower, certificate.upper)
    return TightRatio._proved(certificate, digits)


def tight_ratio(k: int, digits: int = 10, *, method: Method = "partition") -> TightRatio:
    """Return certified bounds on γ*_k, the best guarantee of any k-unit OCRS.

    Precision rises by itself, and past its cap the answer is an `UndecidedError`.

    Args:
        k: The number of units, up to 1,000,000.
        digits: The decimals of each bound. The two are at most 10^-digits apart.
        method: "partition", or "closed-form" for the paper's own recursion, up to k = 200.

    Returns:
        A `TightRatio`, which the checker has passed.

    >>> tight_ratio(2)
    γ*_2 ∈ [0.6147696737, 0.6147696738] (certified)
    >>> tight_ratio(1).lower
    Fraction(1, 2)
    """
    return searched_ratio(*validate_request(k, digits, method), method)


def searched_ratio(k: int, digits: int, method: Method, *, sweep: bool = False) -> TightRatio:
    """Search for a partition and prove it. With `sweep`, neighbouring k share the search."""
    if k == 1:
        # The only partition has one step, of area 1, so its two bounds meet.
        bound = 1 / (1 + Fraction(k))
        return proved_ratio(RatioCertificate(k, bound, bound, ()), digits, method)
    if method == "partition":
        estimates = search.estimates(k, digits, sweep=sweep)
    else:
        estimates = closed_form.estimates(k, digits)
    for estimate in estimates:
        if estimate.accuracy > digits + MAX_EXTRA_DIGITS:
            break
        error = Fraction(1, 10**estimate.accuracy)
        if bounds := Enclosure(estimate.ratio - error, estimate.ratio + error).settled(digits):
            certificate = RatioCertificate(k, bounds.lower, bounds.upper, estimate.witness)
            try:
                return proved_ratio(certificate, digits, method)
            except ProofError:
                continue  # the estimate was less accurate than it seemed
    raise UndecidedError(
        f"γ*_{k} could not be settled to {digits} decimals with {MAX_EXTRA_DIGITS} more in hand"
    )
