"""Claims about the unit-density curve."""

from fractions import Fraction

from certify.check.certificate import require
from certify.check.knapsack.unit_density import time_to_level
from certify.ledger.claim import Claim, Note, step
from certify.ledger.claims.ratios import nearest_decimal
from certify.ledger.principles import (
    AVERAGES,
    COMPARISON,
    CONVEXITY,
    EXPECTATION,
    EXPONENTIAL,
    INDUCTION,
)
from certify.ledger.run import Run
from derivations import derive
from derivations.obligations import knapsack

PRINTED_RATIO, PRINTED_START = "0.3557", "0.3977"


def _another_solution(_: Run) -> Note:
    start, height = Fraction(PRINTED_START), Fraction(1, 10)
    # Up to time 1 its integral is at most its height, and the exponential is at most 1.
    require(height <= min(start, 1 - start - 2 * height), "the witness does not solve the equation")
    return Note(
        "gap",
        f"The equation does not determine h. From γ₀ = {PRINTED_START}, the function that is "
        f"{height} at every t > 0 solves it too, as its own left limit is the least of the terms.",
        "Take the solution with the largest integral, as the paper's numbers do.",
    )


LEMMA_5 = Claim(
    "lemma-5",
    "Lemma 5",
    "Of the solutions of Section 5.2's equation from the start $γ_0$, let $h$ have the largest "
    "integral. Its averages "
    "$γ_t$ over spans of lengths $ψ_t$ meet the constraints of OP: they never rise, and each is at "
    "most Theorem 5's bound after the queries before it.",
    "Every 0 < γ₀ < 1, and every ψ > 0 of sum at most 1.",
    [
        step(
            "Let $H$ be the integral of $h$, and $f(H)$ the least of $γ_0$ and Theorem 5's two "
            "bounds at $γ_0$. Both bounds fall as $H ≥ 0$ rises. Here $G_i = e^{-2H_i/γ}$.",
            knapsack.BOUNDS_FALL_WITH_MEAN,
            EXPONENTIAL,
        ),
        step(
            "The solution of $H' = f(H)$ starts with a positive slope, and cannot cross a root of "
            "$f$, since a constant root is a solution too. So its slope is not negative and never "
            "rises. That slope solves the paper's equation. Any solution has $H' ≤ f(H)$, so none "
            "has a larger integral.",
            COMPARISON,
        ),
        step(
            "So the averages $γ_t$ of $h$ never rise, and lie in $[0, γ_0]$, with $γ_1 > 0$. At "
            "the end of span $t$, $H = Σ γ_τ ψ_τ$, and the next average is at most $f(H)$.",
            AVERAGES,
        ),
        step(
            "The constraints of OP have $γ_1 ≤ γ_0$ in place of $γ_0$, which only raises both "
            "bounds. Here $G_i = e^{-2H/γ_i}$.",
            knapsack.BOUNDS_FALL_WITH_GAMMA,
            EXPONENTIAL,
        ),
    ],
    notes=[_another_solution],
)


def _concave_speed(_: Run) -> str:
    derive(topic="unit-density")  # which raises unless the second derivative has its sign
    return "SymPy found the first bound linear in γ₀, and the second concave."


def _largest_area(run: Run) -> str:
    ratio = run.constants.unit_density
    reached = Fraction(PRINTED_RATIO) <= ratio.lower and nearest_decimal(ratio, 4) == PRINTED_RATIO
    require(reached, f"the maximum lies in {ratio}")
    return f"A certificate places the largest H(1) in {ratio}."


UNIT_DENSITY = Claim(
    "unit-density",
    "Section 5.2",
    "When rewards equal sizes, the best curve guarantees $0.3557$ of the LP's value.",
    "Every unit-density input, with ψ as its routed load. The maximum is over all 0 < γ₀ < 1.",
    [
        step(
            "Drop the queries that are never routed, and serve the others by the averages of $h$. "
            "They meet the constraints of OP.",
            "lemma-5",
        ),
        step(
            "So before each query the knapsack is empty with a chance of at least its $γ_t$, and "
            "its thresholds exist.",
            "theorem-5",
            INDUCTION,
        ),
        step(
            "The LP is worth the load $L ≤ 1$, and the policy earns $Σ γ_t ψ_t = H(L)$.",
            EXPECTATION,
        ),
        step("As $h$ never rises, that is at least $L·H(1)$.", AVERAGES, knapsack.SHORT_LOAD),
        step(
            "The curve from $γ_0$ reaches a level $c$ at the time $τ = ∫ dH/f$, taken from $0$ to "
            "$c$. For each $H$, $f$ is concave in $γ_0$. So $τ$ is convex in $γ_0$.",
            _concave_speed,
            CONVEXITY,
        ),
        step(
            "The certificate has a level $c$, a bound $b$ and three starts $a < m < z$. Its first "
            "condition is $τ(m) < 1$, so the maximum is above $c$. Its second is that $τ(a)$ and "
            "$τ(z)$ exceed $1$, so every maximiser lies between $a$ and $z$.",
            CONVEXITY,
        ),
        step(
            "With $r = (z - m)/(m - a)$, the two chords bound $τ$ from below by "
            "$L = τ(m) - max((τ(a) - τ(m))·r, (τ(z) - τ(m))/r)$. As $f ≤ 1/2$, going on from $c$ "
            "to $b$ takes at least $2·(b - c)$. The third condition is $L + 2·(b - c) > 1$, so no "
            "curve reaches $b$.",
            CONVEXITY,
            _largest_area,
        ),
    ],
)


def _best_start(run: Run) -> str:
    start, printed = run.constants.unit_density_gamma0, Fraction(PRINTED_START)
    distance = max(abs(start.lower - printed), abs(start.upper - printed))
    require(distance < Fraction(1, 10**4), f"the maximiser lies in {start}")
    in_time = time_to_level(printed, Fraction(PRINTED_RATIO), 64).upper < 1
    require(in_time, "the printed start falls short")
    return f"The maximiser lies in {start}, and the printed start reaches {PRINTED_RATIO} too."


UNIT_DENSITY_START = Claim(
    "unit-density-start",
    "Section 5.2",
    "The best curve starts at $γ_0 ≈ 0.3977$.",
    "All 0 < γ₀ < 1.",
    [step("The same certificate encloses every maximiser.", "unit-density", _best_start)],
    basis="certificate",
)
