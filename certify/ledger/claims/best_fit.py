"""Claims about the Best-fit Magician."""

from fractions import Fraction

from certify.check.certificate import require
from certify.check.knapsack.best_fit import exact_steps
from certify.knapsack.inputs import knapsack_input
from certify.ledger.claim import Claim, Note, step
from certify.ledger.principles import (
    AVERAGES,
    CHORD,
    EXPECTATION,
    EXPONENTIAL,
    INDUCTION,
    LIMITS,
    TAIL_FORMULA,
)
from certify.ledger.run import Run
from derivations.obligations import knapsack

_ANY_SEQUENCE = (
    "Every input, and every non-increasing sequence with γ_1 > 0 whose thresholds exist."
)

LEMMA_4 = Claim(
    "lemma-4",
    "Lemma 4",
    "Let best-fit serve query $t$ with chance $γ_t$, for a non-increasing sequence that starts at "
    "$γ$. Let $μ(a, b]$ be the chance that the utilisation lies in $(a, b]$. If the thresholds "
    "have existed so far, then $μ(0, b] ≤ γ·e^{-μ(b, 1 - b]/γ}$ for every $0 ≤ b ≤ 1/2$.",
    _ANY_SEQUENCE,
    [
        step(
            "Fix $b$. Let $F$ be the distribution function of the utilisation before query $t$. "
            "Put $x = μ(0, b]$, $y = μ(b, 1 - b]$ and $E = e^{-y/γ}$. The invariant is $x ≤ γE$, "
            "and it holds at the start, where $x = 0$."
        ),
        step("As $y ≥ 0$, we have $0 ≤ E ≤ 1$ and $γE ≥ γ - y$.", EXPONENTIAL),
        step(
            "Suppose that the query has the size $d$. Its threshold exists, which means that "
            "$F(1 - d) ≥ γ_t$. Best-fit moves the top $γ_t$ of that mass. "
            "Of that, $M(z)$ comes from utilisations up to $z$, so $F(z)$ falls "
            "by $M(z) - M(z - d)$. The values of $F$ are ordered as their points are, and nothing "
            "comes from below $0$. Let $x$ and $y$ change by $Δ_x$ and $Δ_y$."
        ),
        step(
            "If $d ≤ b$, then $x$ stays under the tangent of the bound at $y$.", knapsack.SMALL_SIZE
        ),
        step("So it does if $b < d ≤ 1 - b$, where $b - d$ is negative.", knapsack.MIDDLE_SIZE),
        step(
            "And so it does if $d > 1 - b$, where $1 - b - d$ is negative too.", knapsack.LARGE_SIZE
        ),
        step(
            "That inequality is linear in $Δ_x$ and $Δ_y$, and holds with no change when the query "
            "does not come. So it holds for the mix of all its sizes.",
            EXPECTATION,
        ),
        step(
            "Finally $γE·(1 - Δ_y/γ) ≤ γE·e^{-Δ_y/γ}$, which is the bound after the query.",
            EXPONENTIAL,
            INDUCTION,
        ),
    ],
    figure="invariant",
)

LEMMA_3 = Claim(
    "lemma-3",
    "Lemma 3",
    "Under best-fit at one $γ$, the law $μ$ of the utilisation has "
    "$μ(0, b] ≤ γ·e^{-μ(b, 1 - b]/γ}$ for every $0 ≤ b ≤ 1/2$, after every query.",
    "Every input, and every γ > 0 whose thresholds exist.",
    [step("This is Lemma 4 for a constant sequence.", "lemma-4")],
)


def _unrouted_load(_: Run) -> Note:
    gamma, routed = Fraction(1, 3), knapsack_input([("1/2", 1)] * 2)
    *_steps, (_cuts, law) = exact_steps(routed, [gamma] * 2)
    mean = routed.lattice.step * Fraction(sum(x * m for x, m in law.masses.items()), law.unit)
    require(mean != 2 * gamma, "the printed ψ gives the mean utilisation on the witness")
    return Note(
        "assumption",
        "For two sure queries of size 1 the LP routes half of each. The printed ψ_t = E[d_t] sum "
        f"to 2, and at γ = {gamma} give H = {2 * gamma}, while the mean utilisation is {mean}.",
        "The theorem is true as printed, since a larger ψ only weakens it. The 0.3557 that follows "
        "needs ψ_t to be the routed load, the sum of p_t(d)·d.",
    )


THEOREM_5 = Claim(
    "theorem-5",
    "Theorem 5",
    "Run best-fit as in Lemma 4, with $γ = γ_1$. Let $ψ_t$ be the mean size of query $t$, and let "
    "$H$ be $Σ γ_t ψ_t$ so far, or any larger number. Then the knapsack is "
    "empty with probability at least $min(1 - γ - H, 1 - 2H - γ·e^{-2H/γ})$.",
    _ANY_SEQUENCE,
    [
        step(
            "Each size of query $t$ is served with chance $γ_t$, so the mean utilisation is at "
            "most $H$.",
            EXPECTATION,
        ),
        step(
            "Let $U(s)$ be the chance of a utilisation in $(0, s]$, and $z = U(1)$. Suppose that "
            "$1 - z$ is under both bounds. Then it still is for some $h > H$ in place of $H$. Put "
            "$G = e^{-2h/γ}$.",
            LIMITS,
        ),
        step(
            "Fix $b ≤ 1/2$, and put $x = U(b)$, $w = U(1 - b)$ and $y = w - x$. With "
            "$E = e^{-y/γ}$, the invariant says that $x ≤ γE$.",
            "lemma-4",
        ),
        step("If $y ≤ 2h$, then $E$ lies under the chord from $1$ to $G$.", CHORD),
        step("Either way, $x + w ≤ 2z - 2h$.", knapsack.PAIRED_LEVELS),
        step(
            "The mean utilisation is $z$ less the integral of $U(b) + U(1 - b)$ over $b ≤ 1/2$. So "
            "it is at least $h$, which contradicts the first step.",
            TAIL_FORMULA,
            AVERAGES,
        ),
    ],
    notes=[_unrouted_load],
)

THEOREM_3 = Claim(
    "theorem-3",
    "Theorem 3",
    "At $γ = 1/(3 + e^{-2})$ best-fit is feasible, and earns that share of the LP's value.",
    "Every input of load at most 1.",
    [
        step(
            "Suppose that the thresholds have existed so far. As the load is at most $1$, "
            "$Σ γψ_t ≤ γ$. So Theorem 5 applies with $H = γ$.",
            "theorem-5",
        ),
        step(
            "With $G = e^{-2}$, both of its bounds are at least $γ$. So the knapsack is empty with "
            "at least that chance.",
            knapsack.ROOM_FOR_ANY_SIZE,
            EXPONENTIAL,
        ),
        step(
            "Any size fits an empty knapsack. So the next query's thresholds exist too, and so on "
            "to the end.",
            INDUCTION,
        ),
        step(
            "Each routed query is then served with chance $γ$, whatever its size and reward. So "
            "the policy earns $γ$ times the LP's value.",
            EXPECTATION,
        ),
    ],
)

DISCRETISATION = Claim(
    "discretisation",
    "Section 5.1",
    "Rounding sizes up to multiples of $1/(KT)$ keeps at least $K/(K + 1)$ of the LP's value, and "
    "so of the guarantee.",
    "Every input of T queries on a capacity of 1, and every whole K ≥ 1.",
    [
        step(
            "Take an optimal routing, of load $L ≤ 1$. Rounding adds at most $1/(KT)$ to each of "
            "$T$ queries, and so $A ≤ 1/K$ to the load.",
            EXPECTATION,
        ),
        step("Scaled by $s = K/(K + 1)$, the routing is feasible again.", knapsack.ROUNDED_LOAD),
        step(
            "Best-fit earns its share of that, and what fits when rounded up still fits.",
            "theorem-3",
        ),
    ],
)
