"""Lemma 4, Theorem 5 and the constraints of OP(ψ), decided on exact inputs in balls."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from flint import arb, fmpq

from certify.arithmetic.balls import precision, rational, require_at_most
from certify.arithmetic.precision import with_rising_precision
from certify.arithmetic.text import short_text
from certify.check.certificate import require
from certify.check.knapsack.best_fit import ExactLaw


def _require_at_most(left: Callable[[], arb], right: Callable[[], arb], statement: str) -> None:
    """Prove left() <= right(), at whatever precision that takes."""

    def attempt(bits: int) -> None:
        with precision(bits):
            require_at_most(left(), right(), statement)

    with_rising_precision(attempt, 64)


def _require_below_exp(value: fmpq, exponent: fmpq, statement: str) -> None:
    """Prove value <= e^exponent. They can be equal only at 1, where both balls are exact."""
    _require_at_most(lambda: arb(value), lambda: arb(exponent).exp(), statement)


def _require_above_exp(value: fmpq, exponent: fmpq, statement: str) -> None:
    """Prove value >= e^exponent."""
    _require_at_most(lambda: arb(exponent).exp(), lambda: arb(value), statement)


def prove_invariant(law: ExactLaw, first: Fraction, step: Fraction) -> int:
    """Prove μ(0, b] <= γ_1·exp(−μ(b, 1 − b]/γ_1) for all b in (0, 1/2]; count the comparisons.

    `first` is γ_1, and `step` is one lattice step as a share of the capacity. Between two atoms
    the left side is constant and the right side rises, so only the atoms matter as b.
    """
    atoms = sorted(law.masses)[1:]
    sums = [first.denominator * total for total in accumulate(law.masses[x] for x in atoms)]
    unit, small = law.unit * first.numerator, atoms[: bisect_right(atoms, 1 / (2 * step))]
    with precision(64):
        for b, below in zip(small, sums, strict=False):
            middle = sums[bisect_right(atoms, law.capacity - b) - 1] - below
            # Most comparisons are far from tight, and need no reduced fractions.
            if not arb(below) / unit <= (arb(-middle) / unit).exp():
                statement = f"the invariant holds at b = {short_text(b * step)}"
                _require_below_exp(fmpq(below, unit), fmpq(-middle, unit), statement)
    return len(small)


def prove_empty_bound(law: ExactLaw, first: Fraction, used: Fraction) -> None:
    """Prove Theorem 5's bound on P(X = 0), where `used` is Σ γ_τ·ψ_τ so far."""
    empty, gamma, mean = fmpq(law.masses[0], law.unit), rational(first), rational(used)
    if empty >= 1 - gamma - mean:
        return
    statement = "P(X = 0) reaches the bound of Theorem 5"
    _require_below_exp((1 - 2 * mean - empty) / gamma, -2 * mean / gamma, statement)


def prove_sequence_feasible(gammas: Sequence[Fraction], loads: Sequence[Fraction]) -> None:
    """Prove the constraints of OP(ψ). By Theorem 5, Algorithm 3 then never runs out of paths."""
    require(len(gammas) == len(loads), "there is not one γ for each query")
    values = [rational(gamma) for gamma in gammas]
    falling = all(a >= b for a, b in pairwise([fmpq(1), *values, fmpq(0)]))
    require(falling, "the sequence does not fall from at most 1 to at least 0")
    used = fmpq(0)
    for t, ((gamma, following), load) in enumerate(zip(pairwise(values), loads, strict=False), 2):
        if following == 0:
            return
        used += gamma * rational(load)
        require(following <= 1 - values[0] - used, f"γ_{t} breaks the first constraint of OP")
        room, exponent = (1 - 2 * used - following) / values[0], -2 * used / values[0]
        _require_above_exp(room, exponent, f"γ_{t} meets the second constraint of OP")
